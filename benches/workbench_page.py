"""A workbench in a scratch folder, and the steps that an operator takes on its page in Chromium."""

import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from common import NESTCUT
from playwright.sync_api import Locator, Page, expect, sync_playwright

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_MS = 60_000
DROP = """files => {
  const dataTransfer = new DataTransfer();
  for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
ON_SCREEN = """async at => {
  const { view } = await import("./sheet-picture.js");
  await new Promise(requestAnimationFrame);
  const [[x, y], box] = [view.onScreen(at), view.canvas.getBoundingClientRect()];
  return [box.x + x, box.y + y];
}"""
# The middle of a part's box may be in a hole, or beside the part.
GRIP = """async part => {
  const [{ partAt }, { shownSheet }] = [await import("./sheet-picture.js"), await import("./store.js")];
  const [x, y, width, height] = shownSheet().sheet.placements[part].frame;
  const shares = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9];
  const spots = shares.flatMap(across => shares.map(up => [x + across * width, y + up * height]));
  return spots.find(([x, y]) => [-4, 4].every(by => partAt([x + by, y]) === part && partAt([x, y + by]) === part));
}"""
SETTLE = """async () => {
  const [{ state }, { hand }] = [await import("./store.js"), await import("./hand.js")];
  do await new Promise(requestAnimationFrame);
  while (state.pending > 0 || hand.move);
}"""


@dataclass
class Workbench:
    page: Page
    folder: Path
    server: subprocess.Popen[str]
    # Console messages, script errors and requests to anywhere else.
    trouble: list[str]

    def button(self, name: str) -> Locator:
        return self.page.get_by_role("button", name=name, exact=True)

    def drop(self, files: Iterable[Path]) -> None:
        self.page.evaluate(DROP, [[file.name, list(file.read_bytes())] for file in files])

    def settle(self) -> None:
        self.page.evaluate(SETTLE)

    def type_in(self, field: Locator, text: str) -> None:
        field.fill(text)
        field.press("Enter")
        self.settle()

    def set_up(self, files: Iterable[Path], sheet: str = "600x400", post: str = "grbl") -> None:
        self.drop(files)
        self.page.select_option("#field-post", post)
        self.type_in(self.page.locator("#add-sheet"), sheet)

    def stop(self) -> None:
        expect(self.page.get_by_text("Utilisation")).to_be_visible()
        self.button("Stop and keep the best").click()
        expect(self.page.get_by_text("Passed its dry run.")).to_be_visible()

    def download(self, button: str = "Download program") -> Path:
        with self.page.expect_download() as coming:
            self.button(button).click()
        path = self.folder.parent / coming.value.suggested_filename
        coming.value.save_as(path)
        return path

    def placements(self) -> list[dict]:
        return self.page.evaluate("async () => (await import('./store.js')).shownSheet().sheet.placements")

    def on_screen(self, x: float, y: float) -> list[float]:
        return self.page.evaluate(ON_SCREEN, [x, y])

    def grip_on(self, part: int) -> list[float]:
        return self.on_screen(*self.page.evaluate(GRIP, part))

    def drag(self, part: int, x: float, y: float) -> None:
        """Takes a part to that place on the sheet."""
        left, top = self.grip_on(part)
        self.page.mouse.move(left, top)
        self.page.mouse.down()
        left, top = self.on_screen(x, y)
        self.page.mouse.move(left, top, steps=8)
        self.page.mouse.up()
        self.settle()


@contextmanager
def served() -> Iterator[tuple[Path, subprocess.Popen[str], str]]:
    """Its folder, its process and its address."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "jobs")
        command = [NESTCUT, "serve", "--folder", str(folder), "--no-open"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                yield folder, server, server.stdout.readline().split()[-1]
            finally:
                server.kill()


@contextmanager
def workbench() -> Iterator[Workbench]:
    expect.set_options(timeout=PATIENCE_MS)
    with served() as (folder, server, address), sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        context = browser.new_context(viewport={"width": 1280, "height": 720}, has_touch=True)
        context.set_default_timeout(PATIENCE_MS)
        trouble: list[str] = []
        context.on("console", lambda message: trouble.append(message.text))
        context.on("weberror", lambda error: trouble.append(str(error.error)))
        context.on("request", lambda own: None if own.url.startswith(address) else trouble.append(own.url))
        page = context.new_page()
        page.goto(address)
        expect(page.get_by_text("Drop your drawings here")).to_be_visible()
        yield Workbench(page, folder, server, trouble)
