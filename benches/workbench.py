"""How quickly the workbench answers with 200 parts on one sheet, in Chromium, beside the command line's own times."""

import statistics
import time

from common import NESTCUT, ROOT, fastest
from playwright.sync_api import expect
from workbench_page import Workbench, workbench

PARTS = [ROOT / "samples" / f"{name}.dxf" for name in ("cover", "bracket", "rib", "collar", "tag")]
COPIES = 40
SHEET = "3000x1500"
# No part is nested this far along the sheet.
CLEAR_SPOT = (2700, 1200)
RUNS = 5
DRAG_SECONDS = 2
SCREEN_RATE = 60
# Takes the pointer round a circle at each frame, and counts the frames in which the part has followed it.
CIRCLE = """async ([x, y, seconds]) => {
  const { view, picked } = await import("./sheet-picture.js");
  const start = performance.now();
  let [frames, last] = [0, picked.trial];
  for (let now = start; now - start < 1000 * seconds; now = await new Promise(requestAnimationFrame)) {
    const [clientX, clientY] = [x + 60 * Math.cos(now / 300), y + 60 * Math.sin(now / 300)];
    view.canvas.dispatchEvent(new PointerEvent("pointermove", { clientX, clientY, pointerId: 1, buttons: 1 }));
    if (picked.trial !== last) frames++;
    last = picked.trial;
  }
  return frames / seconds;
}"""
SHOWS = """async words => {
  do await new Promise(requestAnimationFrame);
  while (!document.getElementById("result").innerText.includes(words));
}"""


def first_layout(bench: Workbench) -> float:
    bench.button("1 Job").click()
    expect(bench.page.get_by_text(f"Ready to nest {len(PARTS) * COPIES} parts")).to_be_visible()
    start = time.monotonic()
    bench.button("Nest").click()
    bench.page.evaluate(SHOWS, "Improving the layout")
    bench.page.evaluate(SHOWS, "Utilisation")
    seconds = time.monotonic() - start
    bench.stop()
    assert len(bench.placements()) == len(PARTS) * COPIES
    return seconds


def drag_and_drop(bench: Workbench, part: int) -> tuple[float, float]:
    """Frames a second among the other parts, and the seconds from the drop to the checked route."""
    before, (left, top) = bench.placements()[part], bench.grip_on(part)
    bench.page.mouse.move(left, top)
    bench.page.mouse.down()
    rate = bench.page.evaluate(CIRCLE, [left, top, DRAG_SECONDS])
    left, top = bench.on_screen(*CLEAR_SPOT)
    bench.page.mouse.move(left, top)
    start = time.monotonic()
    bench.page.mouse.up()
    bench.settle()
    seconds = time.monotonic() - start
    expect(bench.page.get_by_text("Passed its dry run.")).to_be_visible()
    assert bench.placements()[part] != before
    bench.button("Undo").click()
    bench.settle()
    return rate, seconds


def row(name: str, values: list[float], worst: float, baseline: float) -> None:
    median = statistics.median(values)
    print(f"| {name} | {median:.2f} | {worst:.2f} | {baseline:.2f} | {median / baseline:.2f} |")


def main() -> None:
    with workbench() as bench:
        bench.set_up(PARTS, SHEET)
        for place in range(len(PARTS)):
            bench.type_in(bench.page.get_by_label("Quantity").nth(place), str(COPIES))
        firsts = [first_layout(bench) for _ in range(RUNS)]
        drags = [drag_and_drop(bench, part) for part in range(0, len(PARTS) * COPIES, len(PARTS) * COPIES // RUNS)]
        [job] = bench.folder.glob("*/job.toml")
        drafted = fastest(NESTCUT, "cut", job, "--generations", 0, "-o", "job.nc")
        assert bench.trouble == []
    rates, routes = [drag[0] for drag in drags], [drag[1] for drag in drags]
    print("| Step | Median | Worst | Baseline | Ratio |\n|---|---|---|---|---|")
    row("Seconds to the first layout", firsts, max(firsts), drafted)
    row("Seconds from a drop to the checked route", routes, max(routes), drafted)
    row("Frames a second while dragging", rates, min(rates), SCREEN_RATE)


if __name__ == "__main__":
    main()
