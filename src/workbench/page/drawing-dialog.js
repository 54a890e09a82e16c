// One drawing, large: its problems circled, its remedies, and what its layers and colours become.

import { ask } from "./api.js";
import { button, byId, capitalised, input, labelled, render, select, tag } from "./dom.js";
import { optionsOf } from "./fields.js";
import { note, worded } from "./messages.js";
import { COLOURS, paintDrawing, thumbnail } from "./pictures.js";
import { SheetView } from "./sheet-view.js";
import { changed, edit, failureOf, state } from "./store.js";

/** In pixels. */
const CIRCLE = 16;
/** How much nearer a problem is shown than the whole drawing. */
const CLOSE_UP = 6;

const dialog = /** @type {HTMLDialogElement} */ (byId("drawing"));
const view = new SheetView(/** @type {HTMLCanvasElement} */ (byId("drawing-picture")), paint);
/** Answers by their question and the part's stamp. One that is awaited is null. @type {Map<string, unknown>} */
const answers = new Map();
const open = { place: 0, fitted: "", preview: /** @type {DrawingPicture | null} */ (null) };

/** Asks for it if it is not known yet. @param {string} question @param {number} place */
function answer(question, place) {
  const key = `${question} ${state.job?.parts[place]?.stamp}`;
  if (!answers.has(key)) {
    answers.set(key, null);
    void ask(question, { job: state.jobName, part: place })
      .catch(failureOf)
      .then((own) => answers.set(key, own))
      .then(changed);
  }
  return answers.get(key);
}

/** @param {number} place */
export const drawingOf = (place) => /** @type {Drawing | null} */ (answer("drawing", place));

/** @param {Texts} part */
export const nameOf = (part) => part.name ?? part.file ?? "";

/** @param {number} place */
export function openDrawing(place) {
  Object.assign(open, { place, fitted: "", preview: null });
  dialog.showModal();
  changed();
}

/** Without those whose circles would cross an earlier one's at this zoom. @param {number[][]} places */
function spaced(places) {
  const [kept, apart] = [/** @type {number[][]} */ ([]), (2 * CIRCLE) / view.camera.scale];
  for (const [x, y] of places) if (kept.every((at) => Math.hypot(at[0] - x, at[1] - y) > apart)) kept.push([x, y]);
  return kept;
}

function paint() {
  const drawing = dialog.open ? drawingOf(open.place) : null;
  view.begin();
  if (open.preview) return paintDrawing(view, open.preview);
  if (!drawing?.picture) return;
  paintDrawing(view, drawing.picture);
  drawing.notes?.forEach(({ isError, places }, place) => {
    const colour = isError ? COLOURS.alert : COLOURS.doubt;
    view.inMillimetres();
    spaced(places).forEach((at) => view.stroke(view.dot(at, CIRCLE), colour, 3, isError ? [] : [4, 6]));
    view.inPixels();
    Object.assign(view.pen, { fillStyle: colour, font: "bold 18px system-ui" });
    places
      .slice(0, 1)
      .map((at) => view.onScreen(at))
      .forEach(([x, y]) => view.pen.fillText(String(place + 1), x + CIRCLE, y - CIRCLE));
  });
}

const shownFrame = () => (open.preview ?? drawingOf(open.place)?.picture)?.frame ?? [0, 0, 1, 1];

/** @param {DrawingPicture | null} picture */
function preview(picture) {
  open.preview = picture;
  changed();
}

/** @param {NoteView} problem @param {number} place */
function problemNote({ isError, diagnostic, places }, place) {
  const closeUp = () => {
    view.fit(shownFrame());
    Object.assign(view.camera, { x: places[0][0], y: places[0][1] });
    view.zoom(CLOSE_UP);
  };
  return tag(
    `p.note.${isError ? "error" : "warning"}`,
    {},
    tag("b", {}, `${place + 1}. ${isError ? "Error" : "Note"}: `),
    worded(diagnostic),
    " ",
    places.length > 0 && button("Show", closeUp, { class: "link" }),
  );
}

/** @param {boolean} isRefused */
function remedies(isRefused) {
  const found = /** @type {Answer<Remedies> | null} */ (answer("remedies", open.place));
  if (!found) return note("info", "Trying other ways to read it…");
  if (!found.remedies?.length)
    return (
      isRefused && note("info", found.error ?? "No other reading gives a program. Mend the drawing, and drop it again.")
    );
  const remedy = (/** @type {RemedyView} */ { flags, label: title, gives, picture }) => {
    const [look, leave] = [() => preview(picture), () => preview(null)];
    const label = [
      thumbnail(picture),
      tag("span.grow", {}, tag("b", {}, capitalised(title)), tag("br"), `Gives ${gives}`),
    ];
    const use = () => edit({ kind: "remedy", place: open.place, flags }).then(leave);
    return button(label, use, {
      class: "remedy",
      onpointerenter: look,
      onfocus: look,
      onpointerleave: leave,
      onblur: leave,
    });
  };
  return [
    tag("h3", {}, isRefused ? "Remedies: choose the one that you meant" : "Other ways to read it"),
    found.remedies.map(remedy),
  ];
}

/** @param {string} heading @param {LayerView[]} rows */
function operations(heading, rows) {
  const row = (/** @type {LayerView} */ { name, entry, becomes, reason }) =>
    tag(
      "div.row",
      { role: "group", "aria-label": name },
      tag("span.grow", { title: reason ?? undefined }, name),
      tag(
        "div.operations",
        {},
        state.overview?.roles.map((operation) => {
          const use = () => edit({ kind: "layer", place: open.place, entry, operation });
          return button(capitalised(operation), use, { "aria-pressed": becomes.includes(operation) });
        }),
      ),
    );
  return [tag("h3", {}, heading), rows.map(row)];
}

/** @param {Texts} part */
function ownSettings(part) {
  const change = (/** @type {string} */ key) => (/** @type {string} */ text) =>
    edit({ kind: "change", list: "part", place: open.place, key, text });
  const field = (/** @type {string} */ key, /** @type {string} */ placeholder) =>
    input(part[key] ?? "", change(key), { placeholder });
  const lineField = (/** @type {LineField} */ { key, label, hint, choices }) =>
    labelled(label, choices.length ? select(optionsOf(choices, hint), part[key] ?? "", change(key)) : field(key, hint));
  const flagged = (/** @type {string} */ name) => new RegExp(`(?:^|\\s)--${name}[ =]("[^"]*"|\\S+)`);
  const flag = (/** @type {string} */ name) => part.flags?.match(flagged(name))?.[1].replaceAll('"', "") ?? "";
  const setFlag = (/** @type {string} */ name) => (/** @type {string} */ text) => {
    const others = (part.flags ?? "").replace(flagged(name), "");
    const value = /\s/.test(text.trim()) ? `"${text.trim().replaceAll('"', "in")}"` : text.trim().replaceAll('"', "in");
    return change("flags")(`${others} ${value && `--${name} ${value}`}`.trim());
  };
  const size = (/** @type {string} */ name) => input(flag(name), setFlag(name), { placeholder: "as drawn" });
  return [
    tag("h3", {}, "For this part only"),
    tag(
      "div.columns",
      {},
      state.overview?.lineFields.map(lineField),
      labelled("Drawn in", field("drawing-units", "as its file says")),
      labelled("Finished width", size("fit-width")),
      labelled("Finished height", size("fit-height")),
      labelled(
        "Centres of letters",
        select(optionsOf(["parts", "bridge", "drop"], "As the job"), flag("islands"), setFlag("islands")),
      ),
      labelled(
        "Bridge width",
        input(flag("bridge-width"), setFlag("bridge-width"), { placeholder: "to suit the material" }),
      ),
    ),
    part.flags &&
      tag(
        "div.row.labelled",
        {},
        tag("label.grow", {}, tag("span", {}, "How it is read"), field("flags", "")),
        button("Read it as drawn", () => change("flags")("")),
      ),
  ];
}

export function renderDrawing() {
  const part = state.job?.parts[open.place];
  if (!dialog.open || !part) return dialog.close();
  const drawing = drawingOf(open.place);
  const isRefused = drawing?.notes?.some((own) => own.isError) ?? false;
  const legend = "Black is cut, blue an open cut, violet marked, and red dashes are left out.";
  render(
    byId("drawing-top"),
    tag(
      "div.grow",
      {},
      tag("h2", { id: "drawing-title" }, nameOf(part)),
      tag("small", {}, open.preview ? "A preview of that remedy. " : "", legend),
    ),
    button("+", view.keys["+"], { "aria-label": "Zoom in" }),
    button("−", view.keys["-"], { "aria-label": "Zoom out" }),
    button("Fit", () => view.fit(shownFrame())),
    button("Done", () => dialog.close(), { class: "primary" }),
  );
  // The last reading stays while the next is made, so that a button keeps its focus.
  if (!drawing && open.fitted) return;
  const notes = drawing?.notes ?? [];
  render(
    byId("drawing-side"),
    drawing ? drawing.error && note("error", drawing.diagnostic ?? drawing.error) : note("info", "Reading it…"),
    drawing?.sizes &&
      !isRefused &&
      note(
        "good",
        `Can be cut: ${drawing.sizes.length > 3 ? `${drawing.sizes.length} parts` : drawing.sizes.join(", ")}`,
      ),
    tag(
      "div.stack",
      {},
      notes.slice(0, 1).map(problemNote),
      drawing?.hasIdeas && remedies(isRefused),
      notes.map(problemNote).slice(1),
    ),
    tag("div.stack", {}, drawing?.layers?.length ? operations("Layers", drawing.layers) : ""),
    tag(
      "div.stack",
      {},
      (drawing?.colours?.length ?? 0) > (drawing?.layers?.length ? 1 : 0) &&
        operations("Colours", drawing?.colours ?? []),
    ),
    tag("div.stack", {}, ownSettings(part)),
  );
  if (drawing && open.fitted !== String(shownFrame())) view.fit(shownFrame());
  if (drawing) open.fitted = String(shownFrame());
  paint();
}

view.listen(() => {});
view.canvas.onkeydown = (event) => view.keys[event.key]?.();
dialog.onclose = changed;
