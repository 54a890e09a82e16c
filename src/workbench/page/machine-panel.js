// The machine: which one, its controller and its kind.

import { labelled, select, tag } from "./dom.js";
import { chooseFiles } from "./drops.js";
import { message } from "./messages.js";
import { changed, edit, set, state } from "./store.js";

/** The settings that have their controls here. */
export const MACHINE_FIELDS = ["post", "preset", "shop-units"];
/** No machine or post is called so. */
const [NEW, RENAME, DELETE, OWN] = ["/new", "/rename", "/delete", "/own"];

/** @param {string} choice */
function useMachine(choice) {
  const machine = state.job?.machine ?? "";
  const named = (/** @type {string} */ kind, /** @type {string | null} */ name) =>
    name ? edit({ kind, name }) : changed();
  if (choice === NEW) return named("new-machine", prompt("A name for the new machine"));
  if (choice === RENAME) return named("rename-machine", prompt(`A new name for ${machine}`, machine));
  if (choice !== DELETE) return named("use-machine", choice);
  return confirm(`Delete the machine ${machine}? Its jobs keep their programs.`)
    ? edit({ kind: "delete-machine" })
    : changed();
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
    name === OWN ? [chooseFiles("parts", ".toml"), changed()] : set({ post: name });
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
    ...(overview.machines.includes(job.machine ?? "") ? [] : [[job.machine ?? "", job.machine ?? "Choose…"]]),
    ...overview.machines.map((name) => [name, name]),
    [NEW, "New machine…"],
    ...(overview.machines.includes(job.machine ?? "")
      ? [
          [RENAME, "Rename this machine…"],
          [DELETE, "Delete this machine…"],
        ]
      : []),
  ];
  return tag(
    "div.stack",
    {},
    tag(
      "div.row",
      {},
      tag("h2.grow", {}, "Machine"),
      (overview.machines.length > 0 || job.machine) &&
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
    post?.caution && tag("small", {}, tag("strong", {}, "Take care: "), message(post.caution)),
    post && tag("small", {}, `Checked: ${post.checked}`),
  );
}
