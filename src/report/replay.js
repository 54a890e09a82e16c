
/** @type {(id: string) => any} */
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const [canvas, code, scrub] = ["sheet", "code", "scrub"].map(byId);

const ROW = 22;
// Browsers limit an element's height, so a long program's scroll bar is scaled.
const TALLEST = 8e6;
const CUT = 2, MARK = 4;

/** @typedef {{x0: number, y0: number, x1: number, y1: number, bulge: number, action: number, shared: number, line: number, start: number, end: number}} Move */
/** @type {Move[]} */
const moves = data.moves.map(([x0, y0, x1, y1, bulge, action, shared, line, start, end]) =>
  ({ x0, y0, x1, y1, bulge, action, shared, line, start, end }));
const total = moves.length ? moves.at(-1).end : 0;
const state = { time: 0, line: 1, playing: false, scale: 1, x: 0, y: 0, focus: null };
const view = new SheetView(canvas, drawSheet, state);
const [pen, stroke] = [view.pen, view.stroke.bind(view)];

/** The first move that passes a test which, once true, stays true. @type {(test: (move: Move) => boolean) => number} */
function firstMove(test) {
  let [low, high] = [0, moves.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(moves[middle])) high = middle; else low = middle + 1;
  }
  return low;
}

/** Centre, radius, start angle and sweep. @type {(move: Move) => number[]} */
function circle({ x0, y0, x1, y1, bulge }) {
  const off = (1 - bulge * bulge) / (4 * bulge);
  const [x, y] = [(x0 + x1) / 2 - (y1 - y0) * off, (y0 + y1) / 2 + (x1 - x0) * off];
  return [x, y, Math.hypot(x0 - x, y0 - y), Math.atan2(y0 - y, x0 - x), 4 * Math.atan(bulge)];
}

/** @type {(move: Move, share: number) => number[]} */
function pointOn(move, share) {
  if (!move.bulge) return [move.x0 + (move.x1 - move.x0) * share, move.y0 + (move.y1 - move.y0) * share];
  const [x, y, radius, from, sweep] = circle(move);
  return [x + radius * Math.cos(from + sweep * share), y + radius * Math.sin(from + sweep * share)];
}

/** @type {(path: Path2D, move: Move, share: number) => void} */
function trace(path, move, share) {
  path.moveTo(move.x0, move.y0);
  if (!move.bulge) return path.lineTo(...pointOn(move, share));
  const [x, y, radius, from, sweep] = circle(move);
  path.arc(x, y, radius, from, from + sweep * share, sweep < 0);
}

const [allCuts, allShared] = [new Path2D(), new Path2D()];
moves.filter((move) => move.action >= CUT).forEach((move) => trace(allCuts, move, 1));
moves.filter((move) => move.shared).forEach((move) => trace(allShared, move, 1));

// What has been done so far. It grows while time runs on, and is rebuilt when time goes back.
let done = null;
/** @type {(count: number) => void} */
function catchUp(count) {
  if (!done || done.count > count) {
    done = { count: 0, pieces: [], rapids: new Path2D(), marks: new Path2D(), cuts: data.shades.map(() => new Path2D()) };
  }
  for (; done.count < count; done.count++) {
    const move = moves[done.count];
    const shade = Math.floor((done.count / moves.length) * data.shades.length);
    trace(move.action < CUT ? done.rapids : move.action === MARK ? done.marks : done.cuts[shade], move, 1);
  }
  while (data.pieces[done.pieces.length]?.[0] < count) {
    const [ring, path] = [data.pieces[done.pieces.length][1], new Path2D()];
    for (let i = 0; i < ring.length; i += 2) path.lineTo(ring[i], ring[i + 1]);
    done.pieces.push(path);
  }
}

function drawSheet() {
  view.begin();
  const { time } = state;
  const count = firstMove((move) => move.end > time);
  catchUp(count);
  if (data.sheet) {
    const sheet = new Path2D();
    sheet.rect(...data.sheet);
    stroke(sheet, "#999", 1);
  }
  pen.fillStyle = "#f4cfbf";
  for (const clamp of data.clamps) pen.fillRect(...clamp);
  pen.fillStyle = "#dfe4ea";
  done.pieces.forEach((piece) => pen.fill(piece));
  stroke(allShared, "#b5e6cf", 5);
  stroke(allCuts, "#b4b4b4", 1);
  stroke(done.rapids, "#777", 0.7, [4, 4]);
  stroke(done.marks, "#8a3ffc", 1.6, [0.1, 3]);
  done.cuts.forEach((cuts, i) => stroke(cuts, data.shades[i], 1.8));
  const move = moves[Math.min(count, moves.length - 1)];
  if (move) {
    const share = Math.min(1, Math.max(0, (time - move.start) / (move.end - move.start || 1)));
    const [current, lit] = [new Path2D(), move.action >= CUT && count < moves.length];
    trace(current, move, share);
    stroke(current, "#d53e00", 2, move.action >= CUT ? [] : [4, 4]);
    pen.fillStyle = lit ? "#d53e00" : "white";
    pen.fill(view.dot(pointOn(move, share), 6));
    stroke(view.dot(pointOn(move, share), 6), "#1a1a1a", 1.5);
  }
  if (state.focus) stroke(view.dot(state.focus, 22), "#d53e00", 3);
  view.inPixels();
  drawMarkers(canvas.clientWidth, canvas.clientHeight);
}

/** Pierces, tabs and the scale bar, which keep their size at any zoom. @type {(width: number, height: number) => void} */
function drawMarkers(width, height) {
  const onScreen = (at) => view.onScreen(at);
  Object.assign(pen, { fillStyle: "#1a1a1a", strokeStyle: "#1a1a1a", lineWidth: 1, font: "10px sans-serif" });
  data.tabs.map(onScreen).forEach(([x, y]) => pen.strokeRect(x - 3, y - 3, 6, 6));
  const taken = new Set();
  data.pierces.map(onScreen).forEach(([x, y], i) => {
    if (x < 0 || y < 0 || x > width || y > height) return;
    pen.fillRect(x - 1, y - 1, 2.5, 2.5);
    const [column, row] = [Math.floor(x / 24), Math.floor(y / 14)];
    if ([-1, 0, 1].some((i) => [-1, 0, 1].some((j) => taken.has(`${column + i} ${row + j}`)))) return;
    taken.add(`${column} ${row}`);
    pen.fillText(data.firstPierce + i, x + 3, y - 3);
  });
  view.scaleBar(data.unit);
}

const rowsShown = () => Math.floor(code.clientHeight / ROW);
const scrollPerRow = () => (code.scrollHeight - code.clientHeight) / Math.max(1, data.lines.length - rowsShown()) || 1;

function drawCode() {
  const first = Math.round(code.scrollTop / scrollPerRow());
  const rows = byId("rows");
  const shown = data.lines.slice(first, first + rowsShown());
  // Rows are reused, so that one that is being clicked is not replaced under the pointer.
  while (rows.children.length > shown.length) rows.lastChild.remove();
  shown.forEach((text, i) => {
    const row = rows.children[i] ?? rows.appendChild(document.createElement("div"));
    row.dataset.line = first + i + 1;
    row.textContent = `${String(first + i + 1).padStart(6)}  ${text}`;
    row.className = first + i + 1 === state.line ? "now" : "";
  });
}

/** @type {(time: number, line?: number) => void} */
function seek(time, line) {
  state.time = Math.min(total, Math.max(0, time));
  state.line = line ?? moves[Math.min(firstMove((move) => move.end > state.time), moves.length - 1)]?.line ?? 1;
  const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
  byId("clock").textContent = `${clock(state.time)} / ${clock(total)}`;
  scrub.value = state.time;
  const first = code.scrollTop / scrollPerRow();
  if (state.line <= first || state.line > first + rowsShown()) code.scrollTop = (state.line - rowsShown() / 2) * scrollPerRow();
  drawCode();
  drawSheet();
  tellSpot();
}

/** Shows the machine just after that line has run. @type {(line: number) => void} */
function goToLine(line) {
  const within = Math.min(data.lines.length, Math.max(1, line));
  play(false);
  seek(moves[firstMove((move) => move.line > within) - 1]?.end ?? 0, within);
}

let frame = 0;
/** @type {(playing: boolean) => void} */
function play(playing) {
  cancelAnimationFrame(frame);
  state.playing = playing;
  byId("play").textContent = playing ? "Pause" : "Play";
  if (!playing) return tellSpot();
  if (state.time >= total) state.time = 0;
  let before = null;
  frame = requestAnimationFrame(function tick(now) {
    seek(state.time + ((now - (before ?? now)) / 1000) * byId("speed").value);
    before = now;
    if (state.time >= total) play(false); else frame = requestAnimationFrame(tick);
  });
}

function fit() {
  const [[left, bottom], [right, top]] = data.view;
  state.focus = null;
  view.fit([left, bottom, right - left, top - bottom]);
}

/** @type {(move: Move) => number} */
function lengthOf(move) {
  const [, , radius, , sweep] = circle(move);
  return move.bulge ? radius * Math.abs(sweep) : Math.hypot(move.x1 - move.x0, move.y1 - move.y0);
}

/** Shows the machine at the nearest point of a cut. @type {(at: number[]) => void} */
function pick([x, y]) {
  let best = { gap: 16 / state.scale, move: null, share: 0 };
  for (const move of moves.filter((move) => move.action >= CUT)) {
    const [ux, uy] = [move.x1 - move.x0, move.y1 - move.y0];
    let share = ((x - move.x0) * ux + (y - move.y0) * uy) / (ux * ux + uy * uy);
    if (move.bulge) {
      const [cx, cy, , from, sweep] = circle(move);
      const turn = Math.atan2(y - cy, x - cx) - from - sweep / 2;
      share = 0.5 + Math.atan2(Math.sin(turn), Math.cos(turn)) / sweep;
    }
    share = Math.min(0.999, Math.max(0, share));
    const [px, py] = pointOn(move, share);
    if (Math.hypot(px - x, py - y) < best.gap) best = { gap: Math.hypot(px - x, py - y), move, share };
  }
  if (!best.move) return;
  play(false);
  seek(best.move.start + best.share * (best.move.end - best.move.start), best.move.line);
}

/** Tells a workbench that frames this page where the machine stands, so that it can resume from there. */
function tellSpot() {
  const place = firstMove((move) => move.end > state.time);
  const move = moves[place];
  if (parent === window || !move || state.playing) return parent === window || parent.postMessage({ spot: null }, "*");
  const share = Math.max(0, (state.time - move.start) / (move.end - move.start || 1));
  const earlier = moves.slice(firstMove((other) => other.line >= move.line), place).filter((other) => other.line === move.line);
  const along = move.action < CUT ? 0 : earlier.reduce((sum, other) => sum + lengthOf(other), share * lengthOf(move));
  parent.postMessage({ spot: { line: move.line, along, move: place } }, "*");
}

view.listen(pick);
// A file that is dragged over a framed replay is for the workbench.
window.ondragenter = () => parent === window || parent.postMessage({ isDragging: true }, "*");

const keys = {
  ...view.keys,
  " ": () => play(!state.playing),
  ArrowLeft: () => seek(state.time - total / 200),
  ArrowRight: () => seek(state.time + total / 200),
  ArrowUp: () => goToLine(state.line - 1),
  ArrowDown: () => goToLine(state.line + 1),
  Home: () => seek(0),
  End: () => seek(total),
  0: fit,
};
document.onkeydown = (event) => {
  const ownKey = event.target.tagName === "SELECT" || (event.target.tagName === "BUTTON" && event.key === " ");
  if (ownKey || event.ctrlKey || event.metaKey || event.altKey || !keys[event.key]) return;
  event.preventDefault();
  keys[event.key]();
};

for (const finding of data.findings) {
  const button = byId("findings").appendChild(document.createElement("button"));
  // The workbench has a field for each flag, under the same words.
  const text = parent === window ? finding.text : finding.text.replace(/--([a-z-]+)/g, (_, name) => `“${name.replaceAll("-", " ")}”`);
  button.textContent = `${finding.error ? "Error" : "Warning"}, ${text}`;
  button.className = finding.error ? "error" : "";
  button.onclick = () => {
    fit();
    if (finding.at) Object.assign(state, { x: finding.at[0], y: finding.at[1], scale: 3 * state.scale, focus: finding.at });
    goToLine(finding.line);
  };
}
byId("spacer").style.height = `${Math.min(TALLEST, (data.lines.length + 1) * ROW)}px`;
byId("rows").onclick = (event) => event.target.dataset.line && goToLine(Number(event.target.dataset.line));
byId("play").onclick = keys[" "];
byId("in").onclick = keys["+"];
byId("out").onclick = keys["-"];
byId("fit").onclick = fit;
scrub.max = total;
scrub.oninput = () => seek(Number(scrub.value));
code.onscroll = drawCode;
// A framed page may have no size yet when it starts.
let isFitted = canvas.clientWidth > 0;
new ResizeObserver(() => {
  if (!isFitted) fit();
  isFitted ||= canvas.clientWidth > 0;
  seek(state.time, state.line);
}).observe(canvas);
fit();
seek(total);
