// What the server sends. Shapes are SVG path data in millimetres; a frame is left, bottom, width and height.

interface Field {
  table: string;
  name: string;
  heading: string;
  help: string;
  choices: string[];
  measure: "length" | "feed" | "area-price" | null;
  repeats: boolean;
}

interface Overview {
  folder: string;
  jobs: string[];
  machines: string[];
  fields: Field[];
  ofMachine: string[];
  posts: { name: string; about: string; checked: string; presets: string[] }[];
  presets: Record<string, string>;
  uploadLimit: number;
}

type Texts = Record<string, string | undefined>;

interface Job {
  name: string;
  unit: string;
  machine: string | null;
  parts: (Texts & { stamp: string })[];
  stock: Texts[];
  usualSheets: string[];
  pins: number;
  hasLayout: boolean;
  values: Texts;
  usual: Texts;
  preset: string;
  rows: { material: string; thickness: string; label: string; isChosen: boolean }[];
}

interface Check {
  error?: string;
  parts?: number;
  warnings?: string[];
}

interface PartPicture {
  outline: string;
  openCuts: string;
  marks: string;
  spots: string;
}

interface DrawingPicture {
  frame: number[];
  drawn: string;
  parts: PartPicture[];
}

interface Note {
  isError: boolean;
  text: string;
  places: number[][];
}

interface LayerRow {
  name: string;
  entry: string;
  becomes: string[];
  reason: string | null;
}

/** One that cannot be read has only its error. */
interface Drawing {
  error?: string;
  picture?: DrawingPicture;
  sizes?: string[];
  notes?: Note[];
  hasIdeas?: boolean;
  layers?: LayerRow[];
  colours?: LayerRow[];
}

interface Remedy {
  flags: string[];
  line: string;
  gives: string;
  picture: DrawingPicture;
}

interface Figures {
  utilisation: string | null;
  sheets: string;
  length: string;
  time: string | null;
  cost: string | null;
}

interface Placement {
  item: number;
  matrix: number[];
  frame: number[];
  turn: number;
  isPinned: boolean;
  clashes: boolean;
}

interface Sheet {
  sheet: number;
  repeats: number;
  stock: string;
  outline: string;
  frame: number[];
  usable: number[];
  clamps: number[][];
  zero: number[];
  placements: Placement[];
}

interface Material {
  name: string | null;
  unit: { name: string; size: number };
  parts: { name: string; picture: PartPicture }[];
  sheets: Sheet[];
  takenOff: number[];
  left: number[];
  figures: Figures;
  offers?: { names: string[]; figures: Figures }[];
  details?: [string, string][];
}

interface Layout {
  state: "none" | "searching" | "ready";
  materials?: Material[];
  failure?: string | null;
  notices?: string[];
  /** While it is searched for. */
  count?: number;
  elapsed?: number;
  seconds?: number | null;
  /** Once it is ready. */
  revision?: number;
  isStale?: boolean;
  fault?: string | null;
  canUndo?: boolean;
  canRedo?: boolean;
  programs?: string[];
  warnings?: string[];
  priceDoubts?: string[];
}

/** A sheet with its material, and its place among all of the order's. */
interface ShownSheet {
  sheet: Sheet;
  material: Material;
  ofMaterial: number;
  inOrder: number;
  title: string;
}

/** Where a part that is being moved would come to rest. */
interface Trial {
  matrix: number[];
  others: number[];
  trouble: string | null;
}

type Query = Record<string, string | number | boolean | undefined>;

interface Tag {
  name: string;
  properties: Record<string, unknown>;
  children: (Tag | string)[];
}

type Content = Tag | string | false | null | undefined | Content[];
