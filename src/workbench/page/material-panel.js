// The job's material, the values that each of its materials is cut with, and the test cuts that find them.

import { download } from "./api.js";
import { button, input, labelled, select, tag } from "./dom.js";
import { chooseFiles } from "./drops.js";
import { control, unitOf } from "./fields.js";
import { inTurn, loadJob, set, shown, state } from "./store.js";
import { labelOf } from "./wording.js";

/** No row is called so. */
const OWN = "/own";

/** @param {JobView} job */
const mainValues = ({ preset }) => ["feed", "kerf", preset.startsWith("plasma") ? "pierce-time" : "power"];

/** The settings that have their controls here. @param {JobView} job */
export const materialFields = (job) => ["material", "thickness", "chart", ...(job.values.post ? mainValues(job) : [])];

/** @param {JobView} job */
function ownMaterial({ rows, values, unit, parts }) {
  const chosen = rows.findIndex((row) => row.isChosen);
  const isLeftToParts = parts.length > 0 && parts.every((part) => part.material);
  const options = [
    ["", !values.post ? "Choose the controller first" : isLeftToParts ? "Each part names its own" : "Not in the chart"],
    ...(chosen < 0 && values.material ? [[OWN, values.material]] : []),
    ...rows.map((row, place) => [String(place), row.label]),
  ];
  const change = (/** @type {string} */ place) =>
    set({ material: rows[parseInt(place)]?.material ?? "", thickness: rows[parseInt(place)]?.thickness ?? "" });
  const value = chosen >= 0 ? String(chosen) : values.material ? OWN : "";
  return tag(
    "div.row.labelled",
    {},
    tag(
      "label.grow",
      {},
      tag("h2", {}, "Material"),
      select(options, value, change, { id: "field-material", disabled: !values.post }),
    ),
    labelled(
      `Thickness, ${unit}`,
      input(values.thickness ?? "", (thickness) => set({ thickness }), {
        id: "field-thickness",
        size: 9,
        disabled: !values.material && !values.thickness,
      }),
    ),
  );
}

/** Which material the values below are for, unless that is plain. @param {JobView} job */
function whose({ materials, material, parts }) {
  if (materials.length === 1 && !parts.some((part) => part.material || part.thickness)) return null;
  const choose = (/** @type {string} */ place) =>
    inTurn(async () => {
      state.material = Number(place);
      await loadJob(state.job?.revision);
    });
  const options = materials.map((name, place) => [String(place), name || "parts of no named material"]);
  return tag(
    "label.beside",
    {},
    tag("span", {}, "Values for"),
    select(options, String(material), choose, { id: "values-for", class: "grow" }),
  );
}

/** @param {JobView} job */
function cuttingValues(job) {
  const { values, hasRow, materials, material } = job;
  const fields = mainValues(job).flatMap((name) => state.overview?.fields.filter((field) => field.name === name) ?? []);
  const test = (/** @type {string} */ label, /** @type {string} */ what) =>
    button(label, () => inTurn(() => download({ ...shown(), what, material })), { class: "link" });
  const source = !hasRow
    ? "The chart has no row for it, so give its feed."
    : materials[material]
      ? "Those in italics are the chart's."
      : "Those in italics are assumed.";
  return [
    whose(job),
    tag(
      "div.thirds",
      {},
      fields.map((field) =>
        labelled(labelOf(field.name) + unitOf(field, job), control(field, hasRow ? job : { ...job, usual: {} })),
      ),
    ),
    tag(
      "small",
      {},
      `${source} Find your own with a `,
      test("kerf test", "kerf-test"),
      " or a ",
      test("feed test", "material-test"),
      ". ",
      button(
        values.chart ? `Stop using ${values.chart}` : "Use your own chart",
        () => (values.chart ? set({ chart: "" }) : chooseFiles("chart", "")),
        {
          id: "field-chart",
          class: "link",
        },
      ),
    ),
  ];
}

/** @param {JobView} job */
export const materialPanel = (job) => tag("div.stack", {}, ownMaterial(job), job.values.post && cuttingValues(job));
