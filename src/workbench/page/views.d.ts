// Generated from api/views.rs by `UPDATE=1 cargo test`.

type Code = "unreadable-file" | "file-too-large" | "wrong-format" | "bad-zip" | "newer-format" | "outside-folder" | "unwritable-file" | "file-in-the-way" | "stale-file" | "program-name" | "no-leftover" | "no-picture" | "unprintable" | "bad-drawing" | "bad-instance" | "open-outline" | "crossing-outlines" | "not-flat" | "more-errors" | "units-assumed" | "doubtful-scale" | "repaired" | "not-applied" | "lines-left-out" | "as-shown" | "font" | "pages" | "colours" | "layer-role" | "open-line" | "divider" | "overlap" | "frame" | "countersink" | "lettering" | "part-in-hole" | "islands" | "too-thin" | "resized" | "spot" | "label" | "other-reading" | "bad-job-file" | "bad-list" | "list-not-used" | "list-matched" | "assemblies" | "revision" | "due-date" | "missing-file" | "bad-quantity" | "no-parts" | "files-passed-over" | "job-files-differ" | "over-limit" | "no-stock" | "stock-not-used" | "stock-ran-out" | "no-room" | "doubtful-price" | "unknown-material" | "materials-alike" | "bad-pin" | "unknown-part" | "renested" | "bad-rack" | "rack-stock" | "booking" | "bad-value" | "unusual-value" | "conflict" | "no-effect" | "shared-value" | "value-replaced" | "bad-chart" | "not-in-chart" | "interpolated" | "bad-post" | "not-written" | "drawing-changed" | "chart-changed" | "fill-limit" | "bad-outline" | "narrow-slot" | "small-hole" | "open-cut-shortened" | "spans-sheet" | "mirrored" | "does-not-fit" | "loose-nest" | "as-drawn" | "bad-layout-file" | "unsound-layout" | "less-spacing" | "taken-off" | "across-the-grain" | "not-covered" | "not-as-planned" | "router-stood-in" | "short-of-tabs" | "may-tip" | "not-as-fixed" | "not-pierced" | "no-loop" | "heat" | "sheet-turned" | "short-lead" | "chains" | "no-crop" | "sliver" | "clamp" | "out-of-reach" | "unreadable" | "rapid-with-tool-on" | "no-feed" | "bad-arc" | "off-table" | "off-sheet" | "in-clamp" | "early-drop" | "not-armed" | "bad-height" | "bad-power" | "tool-left-on" | "refused" | "live-character" | "odd-dwell" | "not-simulated" | "cut-twice" | "lead-out-in-loose-piece" | "low-rapid" | "pierce-on-edge" | "deep-probe" | "fast-probe" | "wipes-zero" | "relay-power" | "material" | "material-feed" | "height-control" | "wrong-process" | "nothing-cut" | "cannot-resume" | "before-starting" | "bad-request" | "out-of-date" | "not-ready" | "bad-name" | "job-changed" | "system-fault";

type Severity = "error" | "warning" | "note";

type RemedyRecord = { "kind": "change", setting: string, value: string | null, } | { "kind": "read", flags: Array<string>, label: string, gives: string, } | { "kind": "inspect" } | { "kind": "add-stock" } | { "kind": "nest-again" } | { "kind": "rename-program" };

type Message = { code: Code, severity: Severity,
/**
 * As the command line words it.
 */
text: string,
/**
 * Without its location, and without the remedies that a page makes buttons of.
 */
message: string, file: string | null, line: number | null, part: string | null, points: Array<[number, number]>, remedies: Array<RemedyRecord>, };

type Measure = "length" | "feed" | "area-price";

type Scope = "machine" | "material" | "job";

type Source = "parts" | "flag" | "cutting" | "job-file" | "profile" | "layout" | "instance" | "chart" | "post" | "preset";

type Field = {
/**
 * The job file's table that holds it.
 */
table: string, name: string, heading: string, scope: Scope, help: string,
/**
 * If there are only so many values.
 */
choices: Array<string>, measure: Measure | null,
/**
 * It may be given several times, and is typed one to a line.
 */
repeats: boolean, };

type Failure = { error: string, diagnostic: Message, };

type Overview = { folder: string, jobs: Array<string>, machines: Array<string>, fields: Array<Field>, ofMachine: Array<string>,
/**
 * The settings that each material has for itself.
 */
ofMaterial: Array<string>, hasRack: boolean, posts: Array<PostView>, presets: { [key in string]: string },
/**
 * In megabytes.
 */
uploadLimit: number, endings: Endings, lineFields: Array<LineField>,
/**
 * What a layer may become.
 */
roles: Array<string>, operations: Array<OperationView>, };

type PostView = { name: string, about: string, checked: string, caution: string | null, presets: Array<string>, };

type Endings = { drawings: Array<string>, lists: Array<string>,
/**
 * Of job files, profiles and layouts.
 */
jobs: Array<string>, };

type LineField = { key: string, label: string, hint: string, choices: Array<string>, };

type OperationView = { key: string, colour: string, width: number, };

type JobView = { name: string,
/**
 * An edit names the one that it was made on.
 */
revision: number, canUndo: boolean,
/**
 * The date.
 */
booked: string | null, unit: string, machine: string | null, parts: Array<PartEntry>,
/**
 * Those that its parts came from, and one that cannot be read yet.
 */
lists: Array<string>, waitingList: string | null,
/**
 * Those that it is cut from, the one whose values are shown, and whether that can be cut with them.
 */
materials: Array<string>, material: number, hasRow: boolean, stock: Array<{ [key in string]: string }>, usualSheets: [string, string, string, string], pins: number, hasLayout: boolean,
/**
 * As they were typed, and as the job would be cut.
 */
values: { [key in string]: string }, usual: { [key in string]: string },
/**
 * Where each value comes from.
 */
sources: { [key in string]: Source }, preset: string, rows: Array<ChartRow>, };

type PartEntry = {
/**
 * It changes whenever the part's picture may have.
 */
stamp: string, } & ({ [key in string]: string });

type ChartRow = { material: string, thickness: string, label: string, isChosen: boolean, };

type CheckView = { parts: number, warnings: Array<string>, diagnostics: Array<Message>, };

type DrawingPicture = { frame: Array<number>, drawn: string, parts: Array<{ [key in string]: string }>, };

type NoteView = { isError: boolean, text: string, places: Array<[number, number]>, diagnostic: Message, };

type LayerView = { name: string, entry: string, becomes: Array<string>, reason: string | null,
/**
 * Its own power, feed and passes.
 */
values: { [key in string]: string }, };

type DrawingView = { picture: DrawingPicture, sizes: Array<string>, notes: Array<NoteView>, hasIdeas: boolean, layers: Array<LayerView>, colours: Array<LayerView>,
/**
 * The middle of each.
 */
bridges: Array<[number, number]>, };

type ShapeForms = { forms: Array<ShapeForm>, };

type ShapeForm = { word: string, label: string, fields: Array<ShapeField>, };

type ShapeField = {
/**
 * It is empty for what follows the shape's word.
 */
key: string, label: string, example: string, choices: Array<string>, };

type RemedyView = { flags: Array<string>, line: string, label: string, gives: string, picture: DrawingPicture, };

type Remedies = { remedies: Array<RemedyView>, };

type Headline = { utilisation: string | null, sheets: string, length: string, time: string | null, cost: string | null, };

type PlacementView = { item: number, matrix: Array<number>, frame: Array<number>, turn: number, isPinned: boolean, clashes: boolean, };

type SheetPicture = { sheet: number, repeats: number, stock: string, outline: string, frame: Array<number>, usable: Array<number>, clamps: Array<Array<number>>, zero: [number, number], placements: Array<PlacementView>, };

type UnitView = { name: string, size: number, };

type PartView = { name: string, picture: { [key in string]: string }, };

type OfferView = { names: Array<string>, figures: Headline, };

type MaterialView = { name: string | null, unit: UnitView, parts: Array<PartView>, sheets: Array<SheetPicture>, takenOff: Array<number>, left: Array<number>, figures: Headline,
/**
 * These two are empty until the layout is ready.
 */
offers: Array<OfferView>, details: Array<[string, string]>, };

type LayoutView = { state: string, materials?: Array<MaterialView>,
/**
 * What is told once: why the last search failed, and what else a change did. `news` has both.
 */
failure: string | null, notices: Array<string>, news: Array<Message>,
/**
 * While it is searched for.
 */
count?: number, elapsed?: number, seconds: number | null,
/**
 * Once it is ready.
 */
revision?: number, isStale: boolean, fault: string | null,
/**
 * Among all of the order's, if the fault is on one.
 */
faultSheet: number | null, isBooked: boolean, isFromRack: boolean, canUndo: boolean, canRedo: boolean,
/**
 * Once it has passed its checks.
 */
programs?: Array<string>,
/**
 * For each program, the piece of the rack to fetch and the remnants to keep. It is empty if there is no rack.
 */
rackNotes: Array<string>, warnings: Array<string>, diagnostics: Array<Message>, priceDoubts: Array<string>, total: Total | null, };

type Total = { figures: Headline, price: string,
/**
 * Whose each order is, if there are several.
 */
orders: Array<string>, };

type HandleView = { part: number, at: [number, number], };

type ToolpathView = { rapids: string,
/**
 * All that is cut in the scrap.
 */
leads: string, starts: Array<HandleView>, tabs: Array<HandleView>,
/**
 * The parts as they are finished, and those whose toolpath was changed by hand.
 */
order: Array<number>, changed: Array<number>, };

type Jobs = { jobs: Array<JobRow>, };

type JobRow = { name: string, customers: Array<string>, orders: Array<string>, due: string | null, parts: number, machine: string | null, state: string, };

type RackView = { revision: number, headings: Array<string>, pieces: Array<PieceView>, unlisted: number, };

type PieceView = { id: string, cells: Array<string>, };

type ListView = { columns: Array<ColumnView>,
/**
 * All that a column may hold.
 */
keys: Array<string>, rows: Array<RowView>, drawings: Array<string>,
/**
 * How many it asks for, or else why it cannot be read.
 */
parts: number | null, fault: Message | null, };

type ColumnView = { heading: string, example: string, key: string | null, };

type RowView = { name: string, drawing: string | null, trouble: string | null, };

type Offer = { about: string, label: string, edits: Array<string>, };

type Trial = { matrix: Array<number>, others: Array<number>, trouble: string | null, };

type Verdict = { dialect: string, errors: number, warnings: number, moves: number, };

type Resumed = { name: string, text: string, warnings: Array<string>, diagnostics: Array<Message>, };

type DropView = { job: string, notices: Array<string>, errors: Array<string>, diagnostics: Array<Message>, offers: Array<Offer>, programs: Array<string>, hasLayout: boolean, };

type Edited = { notices: Array<string>, diagnostics: Array<Message>, offers: Array<Offer>, };

type JobName = { job: string, diagnostics: Array<Message>, };

type Deleted = {
/**
 * What it can be restored by.
 */
keptAs: string, };

type Running = { isRunning: boolean, };

type Stopped = { stopped: boolean, };
