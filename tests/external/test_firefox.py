"""A first job in Debian's Firefox, on a screen of its own, with the system's file chooser."""

import os
import shutil
import socket
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from common import ROOT, nestcut
from marionette_driver import By, Keys  # type: ignore[import-untyped]
from marionette_driver.marionette import Marionette  # type: ignore[import-untyped]
from workbench_page import served

PATIENCE_SECONDS = 90
Found = TypeVar("Found")


def awaited(find: Callable[[], list[Found]]) -> Found:
    end = time.monotonic() + PATIENCE_SECONDS
    while not (found := find()):
        assert time.monotonic() < end
        time.sleep(0.1)
    return found[0]


@contextmanager
def running(command: list[str], environment: dict[str, str]) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as own:
        try:
            yield own
        finally:
            own.terminate()


@contextmanager
def firefox(home: Path) -> Iterator[tuple[Marionette, dict[str, str]]]:
    """With the environment that leads to its screen. Its downloads go to `home`."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    (home / "profile").mkdir()
    (home / "profile/user.js").write_text(
        f'user_pref("marionette.port", {port});\n'
        f'user_pref("browser.download.dir", "{home}");\n'
        'user_pref("browser.download.folderList", 2);\n'
    )
    with running(["Xvfb", "-displayfd", "1", "-screen", "0", "1280x900x24"], dict(os.environ)) as screen:
        assert screen.stdout
        environment = {**os.environ, "HOME": str(home), "DISPLAY": f":{screen.stdout.readline().strip()}"}
        with running(["firefox-esr", "--marionette", "--no-remote", "--profile", str(home / "profile")], environment):
            browser = Marionette("127.0.0.1", port=port)
            browser.start_session(timeout=PATIENCE_SECONDS)
            browser.set_window_rect(0, 0, 800, 1280)
            yield browser, environment


def choose_in_the_systems_dialog(path: Path, environment: dict[str, str]) -> None:
    def xdotool(*words: str) -> list[str]:
        return subprocess.run(["xdotool", *words], env=environment, capture_output=True, text=True, check=False).stdout.split()

    def dialogs() -> list[str]:
        return xdotool("search", "--onlyvisible", "--name", "File Upload")

    def is_answered() -> list[bool]:
        # It takes no keys until it has listed its folder, so they may have to be typed again.
        xdotool("windowfocus", dialog, "key", "ctrl+l", "ctrl+a", "type", str(path))
        xdotool("sleep", "0.5", "key", "Return", "sleep", "1")
        return [] if dialogs() else [True]

    dialog = awaited(dialogs)
    awaited(is_answered)


def test_a_first_job_in_firefox(tmp_path):
    drawing = Path(shutil.copy(ROOT / "samples/cover.dxf", tmp_path))
    with served() as (folder, _, address), firefox(tmp_path) as (browser, environment):

        def element(path):
            return awaited(lambda: [own for own in browser.find_elements(By.XPATH, path) if own.is_enabled()])

        browser.navigate(address)
        element("//button[.='Choose files…']").click()
        choose_in_the_systems_dialog(drawing, environment)
        element("//h3[.='cover.dxf']")
        element("//select[@id='field-post']/option[@value='grbl']").click()
        element("//input[@id='field-feed']")
        element("//input[@id='add-sheet']").send_keys("600x400", Keys.ENTER)
        element("//button[@id='nest']").click()
        element("//button[.='Download program']").click()
        program = awaited(lambda: [own for own in tmp_path.glob("job.nc") if "M2" in own.read_text()])
        assert nestcut("cut", folder / "job/job.nest", "-o", tmp_path / "again.nc").returncode == 0
        assert program.read_bytes() == (tmp_path / "again.nc").read_bytes()
