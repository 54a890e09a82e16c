// The job: its parts, its machine, material and stock, and whether it is ready.

import { button, byId, counted, render, select, tag } from "./dom.js";
import { nameOf, openDrawing } from "./drawing-dialog.js";
import { foldedSettings } from "./fields.js";
import { MACHINE_FIELDS, machinePanel } from "./machine-panel.js";
import { materialFields, materialPanel } from "./material-panel.js";
import { note } from "./messages.js";
import { partsPanel } from "./parts-panel.js";
import { stockPanel } from "./stock-panel.js";
import { nest, show, state } from "./store.js";

const SEARCH_TIMES = [
  ["", "Up to 10 s"],
  ["30", "30 s"],
  ["60", "1 min"],
  ["300", "5 min"],
];

/** @param {Check} check */
function ready({ parts = 0, diagnostics = [] }) {
  const own = diagnostics.filter(({ code }) => code !== "other-reading");
  const toRead = own.length > 0 ? ` Read ${counted(own.length, "warning")} below.` : "";
  return [note("good", `Ready to nest ${counted(parts, "part")}.${toRead}`), own.map((said) => note("warning", said))];
}

/** @param {JobView} job */
function readiness({ parts, booked }) {
  const { check } = state;
  if (booked)
    return note(
      "info",
      `This job was booked on ${booked}, and stays as it was cut. `,
      button("See its layout", () => show("nest"), { class: "link" }),
    );
  if (!check) return note("info", "Checking the job…");
  if (!check.error) return ready(check);
  const { code, file } = check.diagnostic ?? {};
  const isNextStep = parts.length === 0 || code === "not-ready" || check.diagnostic?.remedies[0]?.kind === "add-stock";
  const part = parts.find((own) => file && own.file === file);
  const toDrawing = part && [" ", button(`Open ${nameOf(part)}`, () => openDrawing(part), { class: "link" })];
  // A drawing's further errors are with its part.
  const first =
    check.diagnostic && part
      ? { ...check.diagnostic, message: check.diagnostic.message.split("\n")[0] }
      : check.diagnostic;
  return note(isNextStep ? "info" : "error", first ?? check.error, toDrawing);
}

export function renderJob() {
  const { job, overview } = state;
  render(byId("parts"), job ? partsPanel(job) : state.jobError && note("error", state.jobError));
  render(
    byId("setup"),
    job &&
      overview && [
        machinePanel(job, overview),
        materialPanel(job),
        stockPanel(job),
        tag("div", {}, foldedSettings(job, [...MACHINE_FIELDS, ...materialFields(job), "rack"])),
      ],
  );
  render(
    byId("job-bar"),
    job && [
      tag("div.grow.stack.status", { role: "status" }, readiness(job)),
      tag(
        "label.beside",
        {},
        "Search for",
        select(SEARCH_TIMES, state.searchSeconds, (seconds) => (state.searchSeconds = seconds), { id: "search-time" }),
      ),
      button("Nest", nest, { id: "nest", class: "primary", disabled: Boolean(job.booked) }),
    ],
  );
}
