// A form for each standard shape and for lettering, with a picture that follows the typing.

import { ask } from "./api.js";
import { button, byId, input, labelled, render, select, tag, valueOf } from "./dom.js";
import { note } from "./messages.js";
import { thumbnail } from "./pictures.js";
import { changed, edit, failureOf, state } from "./store.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("shape"));
const open = {
  forms: /** @type {ShapeForm[]} */ ([]),
  form: /** @type {ShapeForm | null} */ (null),
  values: /** @type {Texts} */ ({}),
  /** The last answer, and the words that it is the answer to. */
  drawing: /** @type {Drawing | null} */ (null),
  shown: "",
  isAsking: false,
};

/** As it would be typed on the command line. */
function words() {
  const typed = (/** @type {ShapeField} */ { key }) => {
    const value = open.values[key]?.trim() ?? "";
    const quoted = value.includes("=") ? `"${value}"` : value;
    return key && value ? `${key}=${quoted}` : quoted;
  };
  return [open.form?.word, ...(open.form?.fields.map(typed) ?? [])].filter(Boolean).join(" ");
}

/** One question at a time, so that answers cannot overtake one another. */
async function follow() {
  changed();
  if (open.isAsking) return;
  open.isAsking = true;
  for (let text = words(); text !== open.shown; text = words()) {
    open.drawing = await ask("shape", { job: state.jobName, text }).catch(failureOf);
    open.shown = text;
    changed();
  }
  open.isAsking = false;
}

/** @param {ShapeForm} form */
function choose(form) {
  open.form = form;
  open.values = Object.fromEntries(form.fields.map(({ key, example }) => [key, example]));
  return follow();
}

export async function openShapes() {
  /** @type {ShapeForms} */
  const { forms } = await ask("shapes", { job: state.jobName });
  Object.assign(open, { forms, drawing: null, shown: "" });
  dialog.showModal();
  await choose(forms.find((form) => form.word === open.form?.word) ?? forms[0]);
}

/** @param {ShapeField} field */
function control({ key, label, choices }) {
  const change = (/** @type {string} */ text) => {
    open.values[key] = text;
    return follow();
  };
  const [value, options] = [open.values[key] ?? "", choices.map((own) => [own, own])];
  const oninput = (/** @type {Event} */ event) => change(valueOf(event));
  return labelled(
    label,
    choices.length ? select(options, value || choices[0], change) : input(value, change, { oninput }),
  );
}

export function renderShapes() {
  if (!dialog.open || !open.form) return;
  const { drawing, form } = open;
  const notes = drawing?.notes ?? [];
  const isSound = Boolean(drawing?.picture) && !notes.some((own) => own.isError);
  const add = async () => (await edit({ kind: "add", list: "part", text: words() })) && dialog.close();
  const sizes = drawing?.sizes ?? [];
  render(
    byId("shape-form"),
    tag(
      "div.stack",
      {},
      tag("h2", { id: "shape-title" }, "Add a shape or lettering"),
      tag(
        "div.row",
        {},
        open.forms.map((own) => button(own.label, () => choose(own), { "aria-pressed": own === form })),
      ),
      tag(
        "div.columns",
        {},
        tag("div", {}, tag("div.columns", { key: form.word }, form.fields.map(control))),
        tag(
          "div.stack",
          { "aria-live": "polite" },
          drawing?.picture ? thumbnail(drawing.picture) : "",
          drawing?.error && note("error", drawing.diagnostic ?? drawing.error),
          isSound && note("good", sizes.length === 1 ? sizes[0] : `${sizes.length} parts`),
          notes.map((own) => note(own.isError ? "error" : "warning", own.diagnostic)),
        ),
      ),
      tag(
        "div.row",
        {},
        tag(
          "small.grow",
          {},
          form.word === "text" ? "To use a font of your own, drop its file on the page first." : "",
        ),
        button("Cancel", () => dialog.close()),
        button("Add", add, { class: "primary", disabled: !isSound || open.shown !== words() }),
      ),
    ),
  );
}

dialog.onclose = changed;
