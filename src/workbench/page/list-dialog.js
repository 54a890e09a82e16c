// A cut list as it is understood: what each column holds, and which drawing each row stands for.

import { ask } from "./api.js";
import { button, byId, capitalised, counted, render, select, table, tableRow, tag } from "./dom.js";
import { note } from "./messages.js";
import { changed, edit, editFrom, failureOf, inTurn, shown, state } from "./store.js";

const IGNORE = "ignore";
/** Those that need a drawing come first. */
const MOST_ROWS = 200;
/** @type {Texts} */
const KEY_LABELS = {
  file: "Drawing or part number",
  drawingunits: "Drawn in",
  flags: "How it is read",
  enabled: "Is to be cut",
  disabled: "Is not to be cut",
  item: "Item number",
  level: "Level in an assembly",
  name: "Name of a plain shape",
  due: "Due date",
  tabat: "Tabs at",
  startat: "Start at",
  pierceat: "Pierce at",
  cutorder: "Turn in the order",
};

const dialog = /** @type {HTMLDialogElement} */ (byId("list"));
const open = { name: "", list: /** @type {Answer<ListView>} */ ({}) };

async function load() {
  open.list = await ask("list", { ...shown(), name: open.name }).catch(failureOf);
}

/** @param {string} name */
export async function openList(name) {
  open.name = name;
  await load();
  if (!dialog.open) dialog.showModal();
}

/**
 * Adds `name=value` to a setting that has one to a line, in place of the lines that `isReplaced` holds for.
 * @param {string} setting @param {string} name @param {string} value @param {(line: string) => boolean} isReplaced
 */
function choose(setting, name, value, isReplaced = () => false) {
  void editFrom((job) => {
    const lines = (job?.values[setting] ?? "").split("\n");
    const others = lines.filter((line) => !line.startsWith(`${name}=`) && !isReplaced(line));
    return { kind: "set", values: { [setting]: [...others, value && `${name}=${value}`].join("\n") } };
  });
  return inTurn(load);
}

/** @param {ColumnView} column @param {string[]} keys */
function columnRow({ heading, example, key }, keys) {
  const options = [[IGNORE, "Not used"], ...keys.map((own) => [own, KEY_LABELS[own] ?? capitalised(own)])];
  const change = (/** @type {string} */ own) =>
    choose("column", heading, own, (line) => own !== IGNORE && line.endsWith(`=${own}`));
  return tableRow([tag("b", {}, heading), example, select(options, key ?? IGNORE, change, { "aria-label": heading })]);
}

/** @param {RowView} row @param {string[]} drawings */
function partRow({ name, drawing }, drawings) {
  const all = [...new Set([...drawings, drawing ?? IGNORE])].filter((own) => own !== IGNORE);
  const options = [
    ...(drawing ? [] : [["", "Choose its drawing…"]]),
    [IGNORE, "Leave it out"],
    ...all.map((own) => [own, own]),
  ];
  const change = (/** @type {string} */ file) => choose("drawing-for", name, file);
  return tableRow([
    tag(drawing ? "b" : "b.error-text", {}, name),
    select(options, drawing ?? "", change, { "aria-label": name }),
  ]);
}

export function renderList() {
  if (!dialog.open) return;
  const { columns = [], keys = [], rows = [], drawings = [], parts, fault, diagnostic, error } = open.list;
  const [isWaiting, trouble] = [state.job?.waitingList === open.name, fault ?? diagnostic ?? error];
  const andClose = (/** @type {Record<string, unknown>} */ change) => async () =>
    (await edit(change)) && dialog.close();
  render(
    byId("list-top"),
    tag("h2.grow", { id: "list-title" }, open.name),
    isWaiting && button("Give up this list", andClose({ kind: "discard-list" })),
    button("Close", () => dialog.close()),
    button(
      isWaiting ? "Add its parts" : "Read it again",
      andClose({ kind: "read-list", name: open.name, beside: !isWaiting }),
      {
        class: "primary",
        disabled: Boolean(trouble),
      },
    ),
  );
  const lacking = rows.filter((row) => !row.drawing);
  const sorted =
    rows.length > MOST_ROWS ? [...lacking, ...rows.filter((row) => row.drawing)].slice(0, MOST_ROWS) : rows;
  render(
    byId("list-body"),
    lacking.length > 0
      ? note(
          "error",
          `There is no drawing for ${lacking.length} of its ${counted(rows.length, "part")}. Choose one for each below, or drop the drawings on the page.`,
        )
      : columns.length > 0 && columns.every((own) => !own.key)
        ? note("error", "None of its columns is known. Choose below which holds the drawing, and which the quantity.")
        : trouble
          ? note("error", trouble)
          : note("good", `It asks for ${counted(parts ?? 0, "part")}.`),
    tag(
      "div.columns",
      {},
      table(
        ["Column", "For example", "Holds"],
        columns.map((own) => columnRow(own, keys)),
      ),
      rows.length > 0 &&
        table(
          ["Row", "Drawing"],
          sorted.map((own) => partRow(own, drawings)),
        ),
    ),
  );
}

dialog.onclose = changed;
