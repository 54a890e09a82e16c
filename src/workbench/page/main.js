// Starts the page, and draws whichever screen is shown.

import { ask, send } from "./api.js";
import { button, byId, counted, input, render, select, tag } from "./dom.js";
import { nameOf, openDrawing, renderDrawing } from "./drawing-dialog.js";
import { renderShapes } from "./shape-dialog.js";
import { listenForDrops } from "./drops.js";
import { renderCheck, renderDryRun } from "./dry-run.js";
import { foldedSettings } from "./fields.js";
import { listenForHands } from "./hand.js";
import { MACHINE_FIELDS, machinePanel, materialPanel } from "./machine-panel.js";
import { note, renderNotices } from "./messages.js";
import { renderNest } from "./nest-screen.js";
import { partsPanel } from "./parts-panel.js";
import { stockPanel } from "./stock-panel.js";
import { changes, inTurn, nest, openJob, show, shown, state } from "./store.js";

/** @type {Record<string, {title: string, render: () => void} | undefined>} */
const SCREENS = {
  job: { title: "1  Job", render: renderJob },
  nest: { title: "2  Nest", render: renderNest },
  "dry-run": { title: "3  Dry run", render: renderDryRun },
  check: { title: "Check a program", render: renderCheck },
};
const SEARCH_TIMES = [
  ["", "Up to 10 s"],
  ["30", "30 s"],
  ["60", "1 min"],
  ["300", "5 min"],
];

/** @param {Record<string, unknown>} command @param {string} screen */
const goToJob = (command, screen) => inTurn(async () => openJob((await send(shown(), command)).job, screen));

function renderTop() {
  const others = state.overview?.jobs.filter((name) => name !== state.jobName) ?? [];
  const tabs = Object.entries(SCREENS).map(([name, own]) =>
    button(own?.title, () => show(name), { "aria-current": name === state.screen ? "page" : undefined }),
  );
  render(
    byId("top"),
    tag("h1", {}, "nestcut"),
    tag("nav", {}, tabs),
    tag(
      "label.beside",
      {},
      "Job name",
      input(state.jobName, (name) => goToJob({ do: "rename", name }, state.screen), { id: "job-name" }),
    ),
    others.length > 0 &&
      select(
        [["", "Open a job…"], ...others.map((name) => [name, name])],
        "",
        (name) => inTurn(() => openJob(name, "job")),
        { "aria-label": "Open a job" },
      ),
    button("New job", () => goToJob({ do: "new-job" }, "job")),
  );
  document.title = `${state.jobName} · nestcut`;
}

/** @param {Check} check */
function ready({ parts = 0, diagnostics = [] }) {
  const own = diagnostics.filter(({ code }) => code !== "other-reading");
  const toRead = own.length > 0 ? ` Read ${counted(own.length, "warning")} below.` : "";
  return [note("good", `Ready to nest ${counted(parts, "part")}.${toRead}`), own.map((said) => note("warning", said))];
}

/** @param {JobView} job */
function readiness({ parts }) {
  const { check } = state;
  if (!check) return note("info", "Checking the job…");
  if (!check.error) return ready(check);
  const { code, file } = check.diagnostic ?? {};
  const isNextStep = parts.length === 0 || code === "not-ready" || check.diagnostic?.remedies[0]?.kind === "add-stock";
  const place = parts.findIndex((part) => file && part.file === file);
  const toDrawing = place >= 0 && [
    " ",
    button(`Open ${nameOf(parts[place])}`, () => openDrawing(place), { class: "link" }),
  ];
  return note(isNextStep ? "info" : "error", check.diagnostic ?? check.error, toDrawing);
}

function renderJob() {
  const { job, overview } = state;
  render(byId("parts"), job ? partsPanel(job) : state.jobError && note("error", state.jobError));
  render(
    byId("setup"),
    job &&
      overview && [
        machinePanel(job, overview),
        materialPanel(job),
        stockPanel(job),
        tag("div", {}, foldedSettings(job, MACHINE_FIELDS)),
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
      button("Nest", nest, { id: "nest", class: "primary" }),
    ],
  );
}

function renderAll() {
  Object.keys(SCREENS).forEach((name) => (byId(`${name}-screen`).hidden = name !== state.screen));
  renderTop();
  SCREENS[state.screen]?.render();
  renderDrawing();
  renderShapes();
  renderNotices();
}

async function start() {
  const [wanted, { jobs }] = [new URLSearchParams(location.hash.slice(1)), await ask("overview", {})];
  const name =
    jobs.find((/** @type {string} */ own) => own === wanted.get("job")) ??
    jobs[0] ??
    (await send({}, { do: "new-job" })).job;
  const [screen, layout] = [wanted.get("screen") ?? "job", await ask("nesting", { job: name })];
  await openJob(name, layout.isRunning ? "nest" : Object.hasOwn(SCREENS, screen) ? screen : "job");
}

changes.addEventListener("change", renderAll);
listenForDrops();
listenForHands();
void inTurn(start);
