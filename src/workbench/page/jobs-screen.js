// All the jobs, with whose they are, when they are due and how far they have got.

import { send } from "./api.js";
import { button, byId, input, onceButton, render, table, tableRow, tag } from "./dom.js";
import { note } from "./messages.js";
import { changed, goToJob, inTurn, openJob, reload, shown, state, tell } from "./store.js";

/** @type {Texts} */
const STATES = {
  new: "Not nested",
  nested: "Nested",
  changed: "Changed since it was nested",
  booked: "Booked",
  damaged: "Cannot be opened",
};
const MOST_LISTED = 200;
let filter = "";

/** @param {string} name @param {boolean} isBooked */
const deleteJob = (name, isBooked) =>
  inTurn(async () => {
    const { keptAs } = await send(shown(), { do: "delete-job", name });
    const other = state.jobs?.jobs?.find((own) => own.name !== name)?.name;
    if (name === state.jobName) await openJob(other ?? (await send({}, { do: "new-job" })).job, "jobs");
    else await reload();
    const ofTheRack = isBooked ? " Its booking stays in the rack. To undo that, bring the job back first." : "";
    tell("warning", [`The job ${name} is deleted.${ofTheRack}`], {
      label: "Undo",
      act: () => goToJob({ do: "restore-job", name, from: keptAs }, "jobs"),
    });
  });

/** What is yet to be cut comes first, by its due date. @param {JobRow} job */
const rank = ({ state: own, due }) => (own === "booked" ? "2" : due ? `0${due}` : "1");

/** @param {JobRow} job */
function row({ name, customers, orders, due, parts, machine, state: own }) {
  const isLate = own !== "booked" && due && due < new Date().toLocaleDateString("sv");
  const open = () => inTurn(() => openJob(name, own === "new" ? "job" : "nest"));
  return tableRow(
    [
      button(name, open, { class: "link" }),
      customers.join(", "),
      orders.join(", "),
      isLate ? tag("span.error-text", {}, `${due}, late`) : due,
      parts > 0 && String(parts),
      machine,
      STATES[own],
      onceButton("Delete", () => deleteJob(name, own === "booked"), { "aria-label": `Delete ${name}` }),
    ],
    { key: name, "aria-current": name === state.jobName },
  );
}

export function renderJobs() {
  const words = filter.toLowerCase().split(" ");
  const textOf = (/** @type {JobRow} */ job) =>
    [job.name, job.customers, job.orders, job.due, job.machine, STATES[job.state]].join(" ").toLowerCase();
  const jobs = (state.jobs?.jobs ?? []).filter((job) => words.every((word) => textOf(job).includes(word)));
  const find = (/** @type {string} */ text) => {
    filter = text;
    changed();
  };
  const oninput = (/** @type {Event} */ event) => find(/** @type {HTMLInputElement} */ (event.target).value);
  render(
    byId("jobs"),
    tag(
      "div.row",
      {},
      tag("h2.grow", {}, "Jobs"),
      input(filter, find, {
        oninput,
        size: 30,
        placeholder: "Find a job, customer or order",
        "aria-label": "Find a job",
      }),
    ),
    state.jobs?.error && note("error", state.jobs.error),
    table(
      ["Job", "Customer", "Order", "Due", "Parts", "Machine", "State", ""],
      jobs
        .toSorted((a, b) => rank(a).localeCompare(rank(b)))
        .slice(0, MOST_LISTED)
        .map(row),
    ),
    jobs.length > MOST_LISTED &&
      tag("p", {}, `${jobs.length - MOST_LISTED} more are not listed. Type a word to find one.`),
    state.jobs && jobs.length === 0 && tag("p", {}, "No job has those words."),
  );
}
