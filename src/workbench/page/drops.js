// Files that are dropped on the page, or chosen.

import { upload } from "./api.js";
import { byId } from "./dom.js";
import { inTurn, loadJob, openJob, show, shown, state, tell } from "./store.js";

/** @param {string} purpose @param {File[]} files */
function take(purpose, files) {
  return inTurn(async () => {
    const limit = state.overview?.uploadLimit ?? 0;
    // The names are sent too.
    if (files.reduce((sum, file) => sum + file.size + 1024, 0) > limit * 2 ** 20) {
      throw new Error(`One drop may be ${limit} MB at most. Drop fewer files at a time, or use the command line.`);
    }
    const { job, diagnostics, programs, hasLayout } = /** @type {DropView} */ (await upload(shown(), purpose, files));
    if (job !== state.jobName || hasLayout) await openJob(job, hasLayout ? "nest" : "job");
    else await loadJob();
    if (programs.length) state.program = programs[0];
    if (!hasLayout) show(programs.length === files.length || purpose === "programs" ? "check" : "job");
    tell("warning", [
      ...diagnostics.filter(({ severity }) => severity !== "error"),
      ...(programs.length > 1 ? [`Only ${programs[0]} is shown. Drop programs one at a time.`] : []),
    ]);
    tell(
      "error",
      diagnostics.filter(({ severity }) => severity === "error"),
    );
  });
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
  if (files.length) await take(state.screen === "check" && files.every(isProgram) ? "programs" : "parts", files);
}

export function listenForDrops() {
  const veil = byId("drop-veil");
  addEventListener("dragenter", (event) => (veil.hidden = !event.dataTransfer?.types.includes("Files")));
  addEventListener("message", (event) => event.data?.isDragging && (veil.hidden = false));
  veil.ondragleave = veil.onclick = () => (veil.hidden = true);
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    veil.hidden = true;
    /** @type {HTMLDialogElement} */ (byId("drawing")).close();
    if (event.dataTransfer)
      takeDropped(event.dataTransfer).catch(() =>
        tell("error", ["Those files cannot be read. Check that they are there."]),
      );
  });
}
