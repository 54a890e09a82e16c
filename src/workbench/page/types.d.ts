// The page's own types. Those of what the server sends are generated, in views.d.ts.

type Texts = Record<string, string | undefined>;
type PartPicture = Record<string, string>;

/** A view, or else why there is none. */
type Answer<View> = Partial<View> & Partial<Failure>;
type Check = Answer<CheckView>;
type Drawing = Answer<DrawingView>;
/** The page makes up one of its own while it waits for the server's. */
type Layout = Partial<LayoutView>;

/** What is said over the page: the server's message, or the page's own words. */
interface Notice {
  kind: string;
  said: Message | string;
  /** What its button says and does. */
  action?: { label: string; act: () => unknown };
}

/** A sheet with its material, and its place among all of the order's. */
interface ShownSheet {
  sheet: SheetPicture;
  material: MaterialView;
  ofMaterial: number;
  inOrder: number;
  title: string;
}

type Query = Record<string, string | number | boolean | undefined>;

interface Tag {
  name: string;
  properties: Record<string, unknown>;
  children: (Tag | string)[];
}

type Content = Tag | string | false | null | undefined | Content[];
