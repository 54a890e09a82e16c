// What the page knows, and the steps that change it. The server has the last word on all of it.

import { ask, send } from "./api.js";
import { latest, link } from "./placements.js";

/** In milliseconds. A search is looked at sooner at first, so that its first layout is not kept waiting. */
const [FIRST_POLL, POLL_EVERY] = [20, 120];
const NOTICE_STAYS = 12_000;
/** The factor on each wait until it is the usual one. */
const POLL_GROWTH = 1.3;

/** The server lets a tab undo only its own steps. It keeps its name through a reload. */
const TAB = (sessionStorage.tab ??= crypto.randomUUID());

export const state = {
  screen: "job",
  jobName: "",
  overview: /** @type {Overview | null} */ (null),
  job: /** @type {JobView | null} */ (null),
  /** Why the job cannot be opened. */
  jobError: "",
  /** It is null while it is being made, and so is the layout. */
  check: /** @type {Check | null} */ (null),
  layout: /** @type {Layout | null} */ (null),
  /** Among the different sheets. */
  sheet: 0,
  selected: /** @type {PlacementView | null} */ (null),
  /** What a click on the sheet is about: `parts`, `toolpath` or `recut`. */
  mode: "parts",
  /** Among the job's, the one whose feed and kerf are shown. */
  material: 0,
  jobs: /** @type {Answer<Jobs> | null} */ (null),
  rack: /** @type {Answer<RackView> | null} */ (null),
  rackFilter: "",
  searchSeconds: "",
  /** The name of the one that was dropped to be checked. */
  program: "",
  /** The steps that are waiting or under way. */
  pending: 0,
  notices: /** @type {Notice[]} */ ([]),
};

export const changes = new EventTarget();
let isDrawing = false;

/** Drawing can take the focus from a button, whose handler then makes a change of its own. That waits its turn. */
export function changed() {
  if (isDrawing) return queueMicrotask(changed);
  isDrawing = true;
  changes.dispatchEvent(new Event("change"));
  isDrawing = false;
}

/** @param {unknown} error */
const wordsOf = (error) => (error instanceof Error ? error.message : String(error));

/** With the server's own message, if it is the server that refused. @param {unknown} error @returns {Partial<Failure>} */
export const failureOf = (error) => ({
  error: wordsOf(error),
  diagnostic: error instanceof Error ? /** @type {Message | undefined} */ (error.cause) : undefined,
});

/** @param {Message | string} said */
const textOf = (said) => (typeof said === "string" ? said : said.text);

/** @param {Notice} notice */
export function dismiss(notice) {
  state.notices = state.notices.filter((other) => other !== notice);
  changed();
}

/** Only an error or a warning stays until it is dismissed. @param {string} kind @param {(Message | string)[]} all @param {Notice["action"]} [action] */
export function tell(kind, all, action) {
  for (const said of all) {
    const notice = { kind, said, action };
    state.notices = state.notices.filter((known) => textOf(known.said) !== textOf(said));
    state.notices.push(notice);
    if (kind === "info") setTimeout(() => dismiss(notice), NOTICE_STAYS);
  }
  changed();
}

let queue = Promise.resolve(true);

/**
 * Runs a step after all earlier ones, and says whether it worked. One that fails takes those behind it along, so that
 * Nest never runs on a value that was just refused.
 * @param {() => Promise<unknown>} step
 */
export function inTurn(step) {
  if (state.pending++ === 0) {
    queue = Promise.resolve(true);
    state.notices = state.notices.filter((notice) => notice.kind !== "error");
  }
  queue = queue.then(async (isWell) => {
    try {
      if (isWell) await step();
      return isWell;
    } catch (error) {
      const { diagnostic } = failureOf(error);
      tell("error", [diagnostic ?? wordsOf(error)]);
      // What is shown may be out of date, or hold a value that was refused.
      if (state.job) await reload().catch(() => {});
      return false;
    } finally {
      state.pending--;
      changed();
    }
  });
  return queue;
}

/** Names the job and the layout that are shown. @returns {Query} */
export const shown = () => ({
  job: state.jobName,
  "job-revision": state.job?.revision,
  revision: state.layout?.revision,
  tab: TAB,
});

/** An answer that comes after a later one was asked for is of no use. */
const asked = { job: 0, check: 0, layout: 0 };

async function loadCheck() {
  const turn = ++asked.check;
  state.check = null;
  const check = await ask("check", shown()).catch(failureOf);
  if (turn === asked.check) state.check = check;
  changed();
}

/** @param {number} [checked] The revision that needs no new check. */
export async function loadJob(checked) {
  state.overview = await ask("overview", {});
  try {
    const [turn, job] = [++asked.job, await ask("job", { ...shown(), material: state.material })];
    if (turn !== asked.job) return;
    Object.assign(state, { job, jobError: "" });
    if (job.revision !== checked) void loadCheck();
  } catch (error) {
    Object.assign(state, { job: null, jobError: wordsOf(error) });
  }
}

let pollAfter = FIRST_POLL;

/** @param {Layout} layout @param {PlacementView} [moved] */
export function takeLayout(layout, moved) {
  const wasSearching = state.layout?.state === "searching";
  asked.layout++;
  if (!wasSearching) link(state.layout, layout, moved);
  state.selected &&= latest(state.selected);
  state.layout = layout.state === "searching" && wasSearching ? { ...state.layout, ...layout } : layout;
  pollAfter = wasSearching ? Math.min(POLL_GROWTH * pollAfter, POLL_EVERY) : FIRST_POLL;
  if (layout.state === "searching") setTimeout(loadLayout, pollAfter);
  else if (wasSearching) void loadJob().then(changed, () => {});
  tellAll({ diagnostics: layout.news ?? [] });
  if (layout.failure && !layout.news?.length) tell("error", [layout.failure]);
}

export async function loadLayout() {
  const turn = ++asked.layout;
  const answer = ask("layout", { ...shown(), known: state.layout?.count });
  const layout = await answer.catch((error) => ({ state: "none", failure: wordsOf(error) }));
  if (turn === asked.layout) takeLayout(layout);
  changed();
}

/** Whatever the screen that is shown needs besides the job. */
async function loadScreen() {
  if (state.screen === "nest" || state.screen === "dry-run") await loadLayout();
  if (state.screen === "jobs") state.jobs = await ask("jobs", {}).catch(failureOf);
  if (state.screen === "rack")
    state.rack = await ask("rack", { ...shown(), filter: state.rackFilter }).catch(failureOf);
  changed();
}

/** After another tab, or another program, may have changed something. */
export async function reload() {
  await loadJob(state.job?.revision);
  await loadScreen();
}

/** The address names the job and the screen, so that a reload comes back to them. @param {string} screen */
export function show(screen) {
  // The layout that was shown last may be of the job as it was.
  if (state.screen !== "nest" && state.screen !== "dry-run" && state.layout?.state !== "searching") state.layout = null;
  state.screen = screen;
  history.replaceState(null, "", `#${new URLSearchParams({ job: state.jobName, screen })}`);
  void queue.then(screen === "job" ? reload : loadScreen).catch(() => {});
  changed();
}

/** @param {string} name @param {string} screen */
export async function openJob(name, screen) {
  Object.assign(state, { jobName: name, job: null, layout: null, sheet: 0, material: 0, mode: "parts", notices: [] });
  await loadJob();
  show(screen);
}

/** The job that the server answers with. @param {Record<string, unknown>} command @param {string} screen */
export const goToJob = (command, screen) =>
  inTurn(async () => {
    const { job, diagnostics } = await send(shown(), command);
    await openJob(job, screen);
    tellAll({ diagnostics });
  });

/** Each by its severity, and with its button if it has one. @param {{diagnostics: Message[], offers?: Offer[]}} told */
export function tellAll({ diagnostics, offers = [] }) {
  for (const said of diagnostics) {
    const offer = offers.find((own) => own.about === said.text);
    const action = offer && { label: offer.label, act: () => offer.edits.map((own) => edit(JSON.parse(own))) };
    tell(said.severity === "note" ? "info" : said.severity, [said], action);
  }
}

/** Sends a command, says what it did, and looks at the job again. @param {() => Record<string, unknown>} make */
function commandInTurn(make) {
  const job = state.jobName;
  return inTurn(async () => {
    if (job !== state.jobName) throw new Error("Another job has been opened meanwhile, so that was not done.");
    tellAll(await send(shown(), make()));
    await loadJob();
    await loadScreen();
  });
}

/** @param {Record<string, unknown>} sent */
export const command = (sent) => commandInTurn(() => sent);

/**
 * For an edit that builds on a value. Clicks come faster than answers, so it is made from the job as it is at its turn.
 * @param {(job: JobView | null) => Record<string, unknown>} make
 */
export const editFrom = (make) => commandInTurn(() => ({ do: "edit", edit: make(state.job) }));

/** The same, for one of a part's own values. @param {Texts} part @param {string} key @param {(now: Texts) => string} make */
export const editPartFrom = (part, key, make) =>
  editFrom((job) => {
    const text = make(job?.parts.find((own) => own.key === part.key) ?? part);
    return { kind: "change", list: "part", id: part.key, key, text };
  });

/** @param {Record<string, unknown>} change */
export const edit = (change) => command({ do: "edit", edit: change });

/** @param {Record<string, string>} values */
export const set = (values) => edit({ kind: "set", values, material: state.job?.material });

/** The notices that were on the screen when it was asked for have been seen, and go unless they offer something. */
export function nest() {
  const seen = state.notices.filter((own) => !own.action);
  return inTurn(async () => {
    await send(shown(), { do: "nest", seconds: Number(state.searchSeconds) || null });
    state.notices = state.notices.filter((own) => !seen.includes(own));
    Object.assign(state, { layout: { state: "searching" }, sheet: 0, mode: "parts" });
    show("nest");
  });
}

/** The different sheets of the whole order. @returns {ShownSheet[]} */
export function sheets() {
  const materials = state.layout?.materials ?? [];
  const count = materials.flatMap((own) => own.sheets).reduce((sum, sheet) => sum + sheet.repeats, 0);
  let before = 0;
  return materials.flatMap((material, ofMaterial) =>
    material.sheets.map((sheet) => {
      const inOrder = before;
      before += sheet.repeats;
      const numbers = sheet.repeats > 1 ? `Sheets ${inOrder + 1} to ${before}` : `Sheet ${before}`;
      const title = `${numbers} of ${count}: ${[materials.length > 1 && material.name, sheet.stock].filter(Boolean).join(", ")}`;
      return { sheet, material, ofMaterial, inOrder, title };
    }),
  );
}

/** @returns {ShownSheet | undefined} */
export const shownSheet = () => sheets()[state.sheet] ?? sheets().at(-1);

/** Whether the layout is of the job as it is. */
export const isOpen = () => state.layout?.state === "ready" && !state.layout.isStale;

/** Whether it has passed its checks too. */
export const isSound = () => isOpen() && !state.layout?.fault;

export const canBeChanged = () => isOpen() && !state.layout?.isBooked;
