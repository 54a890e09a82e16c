// What the page knows, and the steps that change it. The server has the last word on all of it.

import { ask, send } from "./api.js";

/** In milliseconds. */
const POLL_EVERY = 120;
const NOTICE_STAYS = 12_000;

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

/** Only an error or a warning stays until it is dismissed. @param {string} kind @param {(Message | string)[]} all */
export function tell(kind, all) {
  for (const said of all.filter((own) => state.notices.every((known) => textOf(known.said) !== textOf(own)))) {
    const notice = { kind, said };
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
      tell("error", [failureOf(error).diagnostic ?? wordsOf(error)]);
      return false;
    } finally {
      state.pending--;
      changed();
    }
  });
  return queue;
}

/** Names the job and the layout that are shown. @returns {Query} */
export const shown = () => ({ job: state.jobName, revision: state.layout?.revision });

/** An answer that comes after a later one was asked for is of no use. */
const asked = { check: 0, layout: 0 };

async function loadCheck() {
  const turn = ++asked.check;
  state.check = null;
  const check = await ask("check", shown()).catch(failureOf);
  if (turn === asked.check) state.check = check;
  changed();
}

export async function loadJob() {
  state.overview = await ask("overview", {});
  try {
    Object.assign(state, { job: await ask("job", shown()), jobError: "" });
    void loadCheck();
  } catch (error) {
    Object.assign(state, { job: null, jobError: wordsOf(error) });
  }
}

/** @param {Layout} layout */
export function takeLayout(layout) {
  const wasSearching = state.layout?.state === "searching";
  asked.layout++;
  state.layout = layout.state === "searching" && wasSearching ? { ...state.layout, ...layout } : layout;
  if (layout.state === "searching") setTimeout(loadLayout, POLL_EVERY);
  else if (wasSearching) void loadJob().then(changed, () => {});
  tell(layout.failure ? "error" : "info", layout.news?.length ? layout.news : layout.failure ? [layout.failure] : []);
}

export async function loadLayout() {
  const turn = ++asked.layout;
  const answer = ask("layout", { job: state.jobName, known: state.layout?.count });
  const layout = await answer.catch((error) => ({ state: "none", failure: wordsOf(error) }));
  if (turn === asked.layout) takeLayout(layout);
}

/** The address names the job and the screen, so that a reload comes back to them. @param {string} screen */
export function show(screen) {
  const wasOnJob = state.screen === "job";
  state.screen = screen;
  history.replaceState(null, "", `#${new URLSearchParams({ job: state.jobName, screen })}`);
  if (wasOnJob && state.layout?.state !== "searching") state.layout = null;
  if (screen === "job") void inTurn(loadJob);
  else if (screen !== "check") void queue.then(loadLayout);
  changed();
}

/** @param {string} name @param {string} screen */
export async function openJob(name, screen) {
  Object.assign(state, { jobName: name, job: null, layout: null, sheet: 0 });
  await loadJob();
  show(screen);
}

/** @param {Record<string, unknown>} change */
export function edit(change) {
  return inTurn(async () => {
    tell("info", (await send(shown(), { do: "edit", edit: change })).diagnostics);
    await loadJob();
  });
}

/** @param {Record<string, string>} values */
export const set = (values) => edit({ kind: "set", values });

export function nest() {
  return inTurn(async () => {
    await send(shown(), { do: "nest", seconds: Number(state.searchSeconds) || null });
    Object.assign(state, { layout: { state: "searching" }, sheet: 0 });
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

/** Whether the layout can be changed by hand. */
export const isOpen = () => state.layout?.state === "ready" && !state.layout.isStale;

/** Whether it has passed its checks too. */
export const isSound = () => isOpen() && !state.layout?.fault;
