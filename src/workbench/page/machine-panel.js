// The machine and the material.

import { button, input, labelled, select, tag } from "./dom.js";
import { chooseFiles } from "./drops.js";
import { edit, set } from "./store.js";

/** The settings that have their controls here. */
export const MACHINE_FIELDS = ["post", "preset", "shop-units", "material", "thickness", "chart"];
/** No machine, post or row is called so. */
const [NEW, OWN] = ["/new", "/own"];

/** @param {string} name */
function useMachine(name) {
  const typed = name === NEW ? prompt("A name for the new machine") : name;
  return typed ? edit({ kind: name === NEW ? "new-machine" : "use-machine", name: typed }) : set({});
}

/** @param {JobView} job @param {Overview} overview */
function controller({ values }, { posts }) {
  const post = values.post ?? "";
  const options = [
    ...(posts.some((own) => own.name === post) ? [] : [[post, post ? `Your own: ${post}` : "Choose your controller…"]]),
    ...posts.map((own) => [own.name, own.about]),
    [OWN, "Your own post-processor or profile…"],
  ];
  const change = (/** @type {string} */ name) =>
    name === OWN ? [chooseFiles("parts", ".toml"), set({})] : set({ post: name });
  return labelled("Controller", select(options, post, change, { id: "field-post" }));
}

/** @param {JobView} job @param {Overview} overview */
export function machinePanel(job, overview) {
  const post = overview.posts.find((own) => own.name === job.values.post);
  const kinds = (post?.presets ?? Object.keys(overview.presets)).map((name) => [
    name,
    overview.presets[name].split(",")[0],
  ]);
  const machines = [
    ...(job.machine ? [] : [["", "Choose…"]]),
    ...overview.machines.map((name) => [name, name]),
    [NEW, "New machine…"],
  ];
  return tag(
    "div.stack",
    {},
    tag(
      "div.row",
      {},
      tag("h2.grow", {}, "Machine"),
      overview.machines.length > 0 &&
        select(machines, job.machine ?? "", useMachine, { id: "machine", class: "grow", "aria-label": "Machine" }),
      select(
        [
          ["mm", "Millimetres"],
          ["in", "Inches"],
        ],
        job.unit,
        (unit) => set({ "shop-units": unit }),
        { id: "field-shop-units", "aria-label": "Units" },
      ),
    ),
    tag(
      job.values.post ? "div.columns" : "div.stack",
      {},
      controller(job, overview),
      job.values.post &&
        labelled(
          "Kind of machine",
          select(kinds, job.preset, (preset) => set({ preset }), { id: "field-preset" }),
        ),
    ),
    post?.caution && tag("small", {}, tag("strong", {}, "Take care: "), post.caution),
    post && tag("small", {}, `Checked: ${post.checked}`),
  );
}

/** @param {JobView} job */
export function materialPanel({ rows, values, usual, unit }) {
  const chosen = rows.findIndex((row) => row.isChosen);
  const options = [
    ["", values.post ? "Not in the chart" : "Choose the controller first"],
    ...(chosen < 0 && values.material ? [[OWN, values.material]] : []),
    ...rows.map((row, place) => [String(place), row.label]),
  ];
  const change = (/** @type {string} */ place) =>
    set({ material: rows[parseInt(place)]?.material ?? "", thickness: rows[parseInt(place)]?.thickness ?? "" });
  const value = chosen >= 0 ? String(chosen) : values.material ? OWN : "";
  return tag(
    "div.stack",
    {},
    tag(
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
    ),
    values.post &&
      usual.feed &&
      tag(
        "small",
        {},
        `${values.material ? "Starts from" : "With no material, it assumes"} feed ${usual.feed} ${unit}/min, kerf ${usual.kerf} ${unit}, gap ${usual.gap} ${unit}. `,
        button(
          values.chart ? `Stop using ${values.chart}` : "Use your own chart",
          () => (values.chart ? set({ chart: "" }) : chooseFiles("chart", "")),
          { id: "field-chart", class: "link" },
        ),
      ),
  );
}
