"""The workbench, used in headless Chromium as an operator would use it."""

import shutil

import pytest
from common import ROOT, nestcut, reference_check
from playwright.sync_api import expect
from workbench_page import workbench

DRAWINGS = [ROOT / "samples" / name for name in ("cover.dxf", "bracket.dxf", "rib.dxf")]
# Of the CO2 laser that goes with GRBL.
KERF = 0.2
PASSED = "Passed its dry run."
# No part of these small jobs is nested this far along the sheet.
CLEAR_SPOT = (480, 280)


@pytest.fixture
def bench():
    with workbench() as own:
        yield own
        assert own.trouble == []


def nested(bench):
    bench.set_up(DRAWINGS)
    bench.button("Nest").click()
    expect(bench.page.get_by_text(PASSED)).to_be_visible()


def assert_is_sound_and_repeatable(bench, program):
    [layout] = bench.folder.glob("*/job.nest")
    again = bench.folder.parent / "again" / program.name
    again.parent.mkdir()
    assert nestcut("cut", layout, "-o", again).returncode == 0
    assert again.read_bytes() == program.read_bytes()
    assert reference_check([program], map(str, DRAWINGS), "--kerf", KERF, "--sheet", "600x400")["faults"] == []


def test_five_actions_lead_from_three_drawings_to_a_program(bench):
    bench.drop(DRAWINGS)
    bench.page.select_option("#field-post", "grbl")
    bench.type_in(bench.page.locator("#add-sheet"), "600x400")
    bench.button("Nest").click()
    assert_is_sound_and_repeatable(bench, bench.download())


def test_slits_in_another_colour_are_mended_by_a_remedy(bench, tmp_path):
    slits = "".join(f"M{x} {y}v8" for x in range(10, 190, 3) for y in range(10, 120, 10))
    (tmp_path / "slits.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg" width="200mm" height="130mm" viewBox="0 0 200 130" fill="none">'
        f'<rect width="200" height="130" stroke="black"/><path d="{slits}" stroke="lime"/></svg>'
    )
    bench.set_up([tmp_path / "slits.svg"])
    expect(bench.page.get_by_text("not cut: an open line").first).to_be_visible()
    bench.page.get_by_role("button", name="Open", exact=True).click()
    bench.page.locator(".remedy", has_text="Open lines: cut").first.click()
    expect(bench.page.get_by_text("not cut: an open line")).to_have_count(0)
    expect(bench.page.get_by_text("Can be cut")).to_be_visible()
    bench.button("Done").click()
    bench.button("Nest").click()
    program = bench.download()
    [job] = bench.folder.glob("*/job.toml")
    assert nestcut("cut", job, "--generations", 0, "-o", program.with_name("again.nc")).returncode == 0
    pierces = [path.read_text().count("\nM4") for path in (program, program.with_name("again.nc"))]
    assert pierces[0] == pytest.approx(pierces[1], abs=10)
    assert pierces[0] > 600


def test_a_part_is_dragged_undone_pinned_and_nested_round(bench):
    nested(bench)
    before = bench.placements()
    bench.drag(0, *CLEAR_SPOT)
    assert bench.placements()[0]["frame"] != before[0]["frame"]
    bench.button("Undo").click()
    bench.settle()
    assert bench.placements() == before

    bench.drag(0, *CLEAR_SPOT)
    bench.button("Pin").click()
    bench.settle()
    pinned = bench.placements()[0]["frame"]
    bench.button("Nest again round 1 pin").click()
    bench.settle()
    program = bench.download()
    assert [part["frame"] for part in bench.placements() if part["isPinned"]] == [pytest.approx(pinned, abs=1e-3)]
    assert_is_sound_and_repeatable(bench, program)


def test_an_overlap_is_shown_as_it_happens_and_cannot_be_downloaded(bench):
    nested(bench)
    bench.page.mouse.move(*bench.grip_on(0))
    bench.page.mouse.down()
    bench.page.mouse.move(*bench.grip_on(1), steps=4)
    expect(bench.page.locator("#over-sheet .error")).to_be_visible()
    bench.page.mouse.up()
    expect(bench.page.locator("#result").get_by_text("Cannot be cut")).to_be_visible()
    expect(bench.button("Download program")).to_be_disabled()
    bench.page.keyboard.press("Control+z")
    expect(bench.button("Download program")).to_be_enabled()


def test_a_reload_comes_back_to_the_running_search(bench):
    bench.set_up(DRAWINGS)
    bench.type_in(bench.page.get_by_label("Quantity").nth(1), "9")
    bench.page.select_option("#search-time", "300")
    bench.button("Nest").click()
    expect(bench.page.get_by_text("Utilisation")).to_be_visible()
    bench.page.reload()
    bench.stop()
    assert len(bench.placements()) == 11


def test_keys_and_touch_move_a_part(bench):
    nested(bench)
    bench.drag(0, *CLEAR_SPOT)
    x, y, width, height = bench.placements()[0]["frame"]
    for key in ("Escape", "n", "Shift+ArrowLeft"):
        bench.page.keyboard.press(key)
    bench.settle()
    assert bench.placements()[0]["frame"] == pytest.approx([x - 10, y, width, height], abs=0.01)

    touch, (left, top) = bench.page.context.new_cdp_session(bench.page), bench.grip_on(0)
    for kind, by in (("touchStart", 0), ("touchMove", 20), ("touchMove", 40)):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": left - by, "y": top}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    bench.settle()
    assert bench.grip_on(0) == pytest.approx([left - 40, top], abs=1)


def test_names_stay_text(bench):
    name = "<img src=x onerror=alert(1)>"
    drawing = bench.folder.parent / f"{name}.dxf"
    shutil.copy(DRAWINGS[0], drawing)
    bench.set_up([drawing])
    expect(bench.page.locator("#parts h3")).to_contain_text("onerror=alert(1)")
    assert bench.page.locator("img").count() == 0
    bench.button("Nest").click()
    bench.button("Dry run").click()
    expect(bench.page.frame_locator("#dry-run-screen iframe").locator("#rows")).to_contain_text("G")
    assert [frame.locator("img").count() for frame in bench.page.frames] == [0, 0]


def test_a_shapes_form_shows_its_size_or_its_fault_and_adds_it(bench):
    bench.button("Shapes and lettering…").click()
    bench.button("Flange").click()
    form = bench.page.locator("#shape")
    form.get_by_label("Bolt circle's diameter").fill("149")
    expect(form.get_by_text("break through the rim")).to_be_visible()
    expect(form.get_by_role("button", name="Add")).to_be_disabled()
    form.get_by_label("Outside diameter").fill("200")
    expect(form.get_by_text("200 x 200 mm")).to_be_visible()
    form.get_by_role("button", name="Add").click()
    expect(bench.page.get_by_role("heading", name="flange od=200 id=80 holes=6 hole=12 pcd=149")).to_be_visible()


def test_one_part_is_given_its_size_and_its_bridges(bench):
    bench.set_up([ROOT / "samples/sign.svg"])
    bench.button("Open").click()
    bench.page.locator("#drawing").get_by_label("Centres of letters").select_option("bridge")
    expect(bench.page.get_by_text("Can be cut: 148 x 68 mm")).to_be_visible()
    bench.type_in(bench.page.locator("#drawing").get_by_label("Finished width"), "296")
    expect(bench.page.get_by_text("Can be cut: 296 x 136 mm")).to_be_visible()
