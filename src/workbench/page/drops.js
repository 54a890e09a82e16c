// Files that are dropped on the page, or chosen.

import { send, upload } from "./api.js";
import { byId } from "./dom.js";
import { openList } from "./list-dialog.js";
import { inTurn, loadJob, openJob, show, shown, state, tell, tellAll } from "./store.js";

/** A job that has no name of its own takes that of its zip. */
async function nameAfterOrder() {
  const zip = [...(state.job?.lists ?? []), state.job?.waitingList].find((name) =>
    name?.toLowerCase().endsWith(".zip"),
  );
  if (!zip || !/^job(-\d+)?$/.test(state.jobName)) return;
  await openJob((await send(shown(), { do: "rename", name: zip.slice(0, -".zip".length) })).job, state.screen);
}

/** @param {string} purpose @param {File[]} files */
function take(purpose, files) {
  return inTurn(async () => {
    const limit = state.overview?.uploadLimit ?? 0;
    // The names are sent too.
    if (files.reduce((sum, file) => sum + file.size + 1024, 0) > limit * 2 ** 20) {
      throw new Error(`One drop may be ${limit} MB at most. Drop fewer files at a time, or use the command line.`);
    }
    const [wasWaiting, hadParts] = [state.job?.waitingList, Boolean(state.job?.parts.length)];
    const dropped = /** @type {DropView} */ (await upload(shown(), purpose, files));
    const { job, programs, hasLayout } = dropped;
    if (job !== state.jobName || hasLayout) await openJob(job, hasLayout ? "nest" : "job");
    else await loadJob();
    if (!hadParts) await nameAfterOrder();
    if (programs.length) state.program = programs[0];
    const screen = programs.length === files.length || purpose === "programs" ? "check" : "job";
    if (!hasLayout) show(purpose === "rack" ? "rack" : screen);
    const waiting = state.job?.waitingList;
    const isNew = waiting && (waiting !== wasWaiting || files.some((file) => file.name === waiting));
    // The list's own dialog says what is wrong with it.
    if (isNew) await openList(waiting);
    tellAll({
      ...dropped,
      diagnostics: dropped.diagnostics.filter(
        ({ code, severity }) => !(isNew && code === "bad-list" && severity === "error"),
      ),
    });
    if (programs.length > 1) tell("warning", [`Only ${programs[0]} is shown. Drop programs one at a time.`]);
  });
}

export function stockEndings() {
  const { drawings = [], lists = [] } = state.overview?.endings ?? {};
  return [...drawings, ...lists, "xlsx", "xls", "ods"].map((ending) => `.${ending}`).join();
}

/** @param {string} purpose @param {string} accept The endings to offer. */
export function chooseFiles(purpose, accept) {
  const chooser = Object.assign(/** @type {HTMLInputElement} */ (byId("chooser")), { accept, value: "" });
  chooser.onchange = () => chooser.files?.length && take(purpose, [...chooser.files]);
  chooser.click();
}

/** A folder gives the files in it and in its folders, but for hidden ones. @param {FileSystemEntry} entry @returns {Promise<File[]>} */
async function filesOf(entry) {
  if (entry.name.startsWith(".")) return [];
  if (entry.isFile)
    return [await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject))];
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = /** @type {File[]} */ ([]);
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (some.length === 0) return files;
    files.push(...(await Promise.all(some.map(filesOf))).flat());
  }
}

/** @param {DataTransfer} dropped */
async function takeDropped(dropped) {
  const each = [...dropped.items]
    .filter((item) => item.kind === "file")
    .map((item) => {
      const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
      return entry?.isDirectory ? filesOf(entry) : file ? [file] : [];
    });
  const files = (await Promise.all(each)).flat();
  // Some controllers' programs end in .txt, as a cut list may.
  const others = Object.values(state.overview?.endings ?? {})
    .flat()
    .filter((ending) => ending !== "txt");
  const isProgram = (/** @type {File} */ file) =>
    !others.some((ending) => file.name.toLowerCase().endsWith(`.${ending}`));
  const purpose = state.screen === "check" && files.every(isProgram) ? "programs" : "parts";
  if (files.length) await take(state.screen === "rack" ? "rack" : purpose, files);
}

export function listenForDrops() {
  const veil = byId("drop-veil");
  addEventListener("dragenter", (event) => {
    veil.hidden = !event.dataTransfer?.types.includes("Files");
    veil.textContent = state.screen === "rack" ? "Drop to put into the rack" : "Drop to add";
  });
  addEventListener("message", (event) => event.data?.isDragging && (veil.hidden = false));
  veil.ondragleave = veil.onclick = () => (veil.hidden = true);
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    veil.hidden = true;
    document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
    if (event.dataTransfer)
      takeDropped(event.dataTransfer).catch(() =>
        tell("error", ["Those files cannot be read. Check that they are there."]),
      );
  });
}
