"""The replay page, driven in headless Chromium."""
import shutil

import pytest
from common import ROOT, nestcut
from playwright.sync_api import sync_playwright

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
HOSTILE = "(</script><script>window.escaped=1</script>"


@pytest.fixture
def page(tmp_path):
    part, program = tmp_path / "<script>.dxf", tmp_path / "<script>.nc"
    shutil.copy(ROOT / "samples/cover.dxf", part)
    assert nestcut("cut", f"{part}:4", "--strip", 250, "--gap", 8, "--rapids", "direct", "--generations", 0, "-o", program).returncode == 0
    program.write_text(f"{HOSTILE})\n{program.read_text()}")
    assert nestcut("plot", program, "-o", tmp_path / "replay.html").returncode == 0
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page, trouble = browser.new_page(has_touch=True), []
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("request", lambda request: request.is_navigation_request() or trouble.append(request.url))
        page.goto((tmp_path / "replay.html").as_uri())
        yield page
        assert trouble == []


def state(page):
    return page.evaluate("state")


def test_names_stay_text(page):
    page.keyboard.press("Home")
    page.evaluate("code.scrollTop = 0; drawCode()")
    assert page.inner_text("h1") == "<script>.nc" and HOSTILE in page.inner_text("#rows") and page.evaluate("window.escaped") is None


def test_play_scrub_and_lines_keep_in_step(page):
    page.click("#play")
    page.wait_for_function("() => state.playing && state.time > 1")
    page.click("#play")
    early = state(page)
    page.click("#scrub")
    middle = state(page)
    assert not middle["playing"] and middle["time"] > early["time"] and middle["line"] > early["line"]
    assert page.get_attribute("#rows .now", "data-line") == str(middle["line"]) and page.evaluate("done.pieces.length") > 0
    page.locator("#rows div").first.click()
    assert state(page)["line"] < middle["line"] and state(page)["time"] < middle["time"]
    page.locator("#findings button").first.click()
    assert f"line {state(page)['line']}," in page.locator("#findings button").first.inner_text() and state(page)["scale"] > middle["scale"]


def test_keyboard_and_touch(page):
    before = state(page)
    for key in ("Home", "ArrowRight", "+", "a"):
        page.keyboard.press(key)
    after = state(page)
    assert 0 < after["time"] < before["time"] and after["scale"] > before["scale"] and after["x"] < before["x"]
    page.tap("#fit")
    x, y, line = page.evaluate("""() => {
        const move = moves.findLast((move) => move.action === CUT && Math.abs(move.x1 - move.x0) > 30);
        const [x, y] = pointOn(move, 0.5);
        return [canvas.clientWidth / 2 + (x - state.x) * state.scale, canvas.clientHeight / 2 - (y - state.y) * state.scale, move.line];
    }""")
    page.tap("#sheet", position={"x": x, "y": y})
    assert state(page)["line"] == line
    touch = page.context.new_cdp_session(page)
    for kind, spread in [("touchStart", [-30, 30]), ("touchMove", [-90, 90]), ("touchEnd", [])]:
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": 400 + dx, "y": 300, "id": i} for i, dx in enumerate(spread)]})
    page.wait_for_function(f"() => state.scale > {2 * before['scale']}")


def test_a_replay_that_starts_with_no_size_is_fitted_once_it_has_one(page, tmp_path):
    fitted = page.evaluate("state.scale")
    framing = tmp_path / "framing.html"
    framing.write_text('<iframe src="replay.html" width="1280" height="720" style="display: none"></iframe>')
    page.goto(framing.as_uri())
    page.locator("iframe").evaluate("frame => (frame.style.display = 'block')")
    page.frames[1].wait_for_selector("#rows div")
    assert page.frames[1].evaluate("state.scale") == pytest.approx(fitted, rel=0.05)
