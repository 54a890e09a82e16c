"""A shop's week in Chromium: orders, the rack, signs, the toolpath, second clicks and second tabs."""

import json
import re
import zipfile
from dataclasses import replace

import pytest
from common import ROOT, SHARED, nestcut
from playwright.sync_api import expect
from workbench_page import workbench

DRAWINGS = [ROOT / "samples" / name for name in ("cover.dxf", "bracket.dxf", "rib.dxf")]
PASSED = "Passed its dry run."
MOST_ACTIONS = 10
STOCK = """material,thickness,size,count
A36,1/4,96x48,4
A36,3/8,96x48,4
HRS,3/8,96x48,4
304 SS,1/8,96x48,4
5052-H32,0.125,96x48,4
"""
FLAG = re.compile(r"(?<![\w-])--[a-z]")
FIRST_HANDLE = """async kind => {
  const { toolpath } = await import("./toolpath.js");
  while (!toolpath()[kind]) await new Promise(requestAnimationFrame);
  return toolpath()[kind][0].at;
}"""
WORDED = """async texts => {
  const [{ message }, { render }] = [await import("./messages.js"), await import("./dom.js")];
  const box = document.createElement("p");
  return texts.map(text => (render(box, message(text)), box.textContent));
}"""


@pytest.fixture
def bench():
    with workbench() as own:
        yield own
        assert own.trouble == []
        assert not FLAG.search(own.page.locator("body").text_content() or "")


def act(bench, *actions):
    assert len(actions) <= MOST_ACTIONS
    for action in actions:
        last = action()
        bench.settle()
    return last


def nested(bench, post="grbl"):
    bench.set_up(DRAWINGS, post=post)
    bench.button("Nest").click()
    expect(bench.page.get_by_text(PASSED)).to_be_visible()


def part_names(bench):
    return bench.page.locator("#parts .card h3")


def test_ten_actions_take_a_zipped_order_to_a_booked_job_and_its_quote(bench, tmp_path):
    (tmp_path / "stock.csv").write_text(STOCK)
    page = bench.page
    quote = act(
        bench,
        lambda: page.select_option("#field-shop-units", "in"),
        lambda: page.select_option("#field-post", "qtplasmac"),
        lambda: bench.button("Rack").click(),
        lambda: bench.drop([tmp_path / "stock.csv"]),
        lambda: bench.button("1 Job").click(),
        lambda: bench.drop([SHARED / "cases/order-4471.zip"]),
        lambda: bench.button("Nest").click(),
        lambda: bench.button("Book as cut").click(),
        lambda: bench.download("Quote CSV"),
    )
    expect(page.get_by_text("Booked on")).to_be_visible()
    expect(page.get_by_text("The whole job")).to_be_visible()
    expect(page.get_by_text(re.compile(r"order-4471-1\.nc to order-4471-\d\.nc"))).to_be_visible()
    price = re.search(r"comes to ([\d.]+\d)", page.locator("#result").inner_text())
    assert price and price[1] in quote.read_text(encoding="utf-8-sig").splitlines()[-1]
    pieces = json.loads(nestcut("rack", "list", "--json", "--rack", bench.folder / "rack.db").stdout)
    assert sum(own["count"] for own in pieces if not own["remnant"]) <= 15 and any(own["remnant"] for own in pieces)
    bench.button("Jobs").click()
    expect(page.get_by_role("row", name="order-4471")).to_contain_text(re.compile("116.*Booked"))


def test_ten_actions_take_a_drawing_of_a_sign_to_a_bridged_program(bench):
    page = bench.page
    program = act(
        bench,
        lambda: bench.drop([SHARED / "cases/lettered-sign.dxf"]),
        lambda: page.select_option("#field-post", "grbl-plasma"),
        lambda: bench.button("1200 × 800").click(),
        lambda: page.get_by_role("button", name=re.compile("^(Open|Mend)$")).click(),
        lambda: bench.type_in(page.locator("#drawing").get_by_label("Finished width"), "24in"),
        lambda: page.locator(".remedy", has_text="bridges").first.click(),
        lambda: bench.button("Done").click(),
        lambda: bench.button("Nest").click(),
        lambda: bench.download(),
    )
    [sign] = bench.placements()
    assert max(sign["frame"][2:]) == pytest.approx(609.6, abs=0.01)
    assert "islands bridge" in (bench.folder / "job/job.toml").read_text()
    assert nestcut("check", program).returncode == 0


def test_a_list_is_matched_on_the_screen(bench, tmp_path):
    with zipfile.ZipFile(tmp_path / "po.zip", "w") as packed:
        packed.writestr("bom.csv", "Ref,Wanted\nrib,3\nB-2,2\n")
        for drawing in DRAWINGS:
            packed.write(drawing, drawing.name)
    bench.drop([tmp_path / "po.zip"])
    for label, value in (("Ref", "file"), ("Wanted", "quantity"), ("B-2", "cover.dxf")):
        expect(bench.button("Add its parts")).to_be_disabled()
        bench.page.get_by_label(label, exact=True).select_option(value)
    expect(bench.page.get_by_text("It asks for 5 parts.")).to_be_visible()
    bench.button("Add its parts").click()
    expect(part_names(bench)).to_have_text(["rib.dxf", "cover.dxf"])


def test_quick_taps_on_a_quantity_all_count(bench):
    bench.drop(DRAWINGS[:1])
    for _ in range(12):
        bench.button("One more").click()
    bench.settle()
    expect(bench.page.get_by_label("Quantity", exact=True)).to_have_value("13")


def test_a_double_click_removes_one_part_and_undo_brings_it_back(bench):
    bench.drop(DRAWINGS)
    for delay in (0, 150):
        bench.button("Remove").first.dblclick(delay=delay)
        bench.settle()
        expect(part_names(bench)).to_have_text(["bracket.dxf", "rib.dxf"])
        bench.button("Undo").click()
        expect(part_names(bench)).to_have_text(["cover.dxf", "bracket.dxf", "rib.dxf"])


def test_the_part_that_is_selected_just_after_a_delete_is_the_one_deleted_next(bench):
    nested(bench)
    kept, grips, held = bench.placements()[2], [bench.grip_on(part) for part in (0, 1)], []
    bench.page.route("**/api/do*", lambda route: held.append(route), times=1)
    bench.page.mouse.click(*grips[0])
    bench.page.keyboard.press("Delete")
    bench.page.mouse.click(*grips[1])
    held[0].continue_()
    bench.settle()
    bench.page.keyboard.press("Delete")
    bench.settle()
    assert bench.placements() == [kept]


def test_a_quantity_from_a_second_tab_lands_on_no_other_part(bench):
    bench.drop(DRAWINGS)
    bench.settle()
    other = replace(bench, page=bench.page.context.new_page())
    other.page.goto(bench.page.url)
    expect(part_names(other)).to_have_count(3)
    bench.button("Remove").first.click()
    bench.settle()
    for _ in range(2):
        other.type_in(other.page.get_by_role("group", name="bracket.dxf").get_by_label("Quantity"), "9")
    expect(part_names(other)).to_have_text(["bracket.dxf", "rib.dxf"])
    assert [own.input_value() for own in other.page.get_by_label("Quantity", exact=True).all()] == ["9", "1"]


def test_a_stopped_search_offers_each_layout_once(bench):
    bench.set_up(DRAWINGS)
    bench.page.select_option("#search-time", "300")
    bench.button("Nest").click()
    bench.stop()
    layouts = json.loads((bench.folder / "job/job.nest").read_text())["choices"]
    expect(bench.page.locator("#offers button")).to_have_count(len(layouts))


def test_a_start_and_a_tab_are_dragged_on_the_layout(bench):
    bench.page.select_option("#field-post", "grbl-plasma")
    bench.type_in(bench.page.get_by_label("Add a plain shape"), "rect 200x200")
    bench.button("600 × 400").click()
    bench.button("Nest").click()
    expect(bench.page.get_by_text(PASSED)).to_be_visible()
    bench.button("Toolpath").click()
    left, bottom, _, _ = bench.placements()[0]["frame"]

    def handle(kind):
        bench.settle()
        return bench.page.evaluate(FIRST_HANDLE, kind)

    def drag(kind, x, y):
        bench.page.mouse.move(*bench.on_screen(*handle(kind)))
        bench.page.mouse.down()
        bench.page.mouse.move(*bench.on_screen(left + x, bottom + y), steps=4)
        bench.page.mouse.up()
        assert handle(kind) == pytest.approx([left + x, bottom + y], abs=2)

    drag("starts", 200, 70)
    bench.button("Add tab").click()
    bench.page.mouse.click(*bench.on_screen(left + 50, bottom + 200))
    drag("tabs", 120, 200)
    assert bench.download().read_text().count("\nM3") == 2
    bench.page.mouse.click(*bench.on_screen(*handle("tabs")))
    bench.button("Remove tab").click()
    bench.settle()
    assert bench.download().read_text().count("\nM3") == 1


def test_spoiled_parts_are_clicked_and_recut(bench):
    nested(bench)
    bench.button("Book as cut").click()
    expect(bench.page.get_by_text("Booked on")).to_be_visible()
    bench.button("Recut parts…").click()
    bench.page.mouse.click(*bench.grip_on([own["item"] for own in bench.placements()].index(1)))
    bench.button("Make a job of them").click()
    expect(bench.page.get_by_label("Job name")).to_have_value("job recut")
    bench.button("1 Job").click()
    expect(part_names(bench)).to_have_text(["bracket.dxf"])


def test_a_sheet_is_given_a_material_and_a_job_is_deleted(bench):
    bench.set_up(DRAWINGS)
    bench.type_in(bench.page.get_by_label("Of material", exact=True), "acrylic")
    assert 'material = "acrylic"' in (bench.folder / "job/job.toml").read_text()
    bench.button("Jobs").click()
    bench.button("Delete job").click()
    expect(bench.page.get_by_text("The job job is deleted.")).to_be_visible()
    assert not (bench.folder / "job/cover.dxf").exists()


def test_a_verdict_follows_the_tables_size(bench):
    nested(bench)
    bench.drop([bench.download()])
    bench.page.get_by_label("Check it for").select_option("true")
    expect(bench.page.get_by_text("No faults found")).to_be_visible()
    bench.button("1 Job").click()
    bench.page.locator("summary", has_text="Table").click()
    bench.type_in(bench.page.locator("#field-table"), "50x50")
    bench.button("Check a program").click()
    expect(bench.page.get_by_text("Do not run it")).to_be_visible()


def test_a_click_on_the_second_round_of_a_loop_resumes_that_round(bench):
    original = SHARED / "programs/sheetcam-monokrom.ngc"
    cuts = [own for own in json.loads(nestcut("check", original, "--json", "--moves").stdout)["moves"] if own["lit"]]
    bench.drop([original])
    replay = bench.page.frame_locator("#check-screen iframe")
    scrub = replay.locator("input[type=range]")
    scrub.evaluate("own => { own.value = 0.9 * own.max; own.dispatchEvent(new Event('input')) }")
    resumed = bench.download("Resume from its pierce")
    rest = [own for own in json.loads(nestcut("check", resumed, "--json", "--moves").stdout)["moves"] if own["lit"]]
    assert 0 < len(rest) <= len(cuts) / 2
    assert rest[0]["start"] == pytest.approx(cuts[-len(rest)]["start"], abs=0.01)


def test_notices_cover_no_control(bench, tmp_path):
    for number in range(6):
        (tmp_path / f"photo{number}.jpg").write_bytes(b"")
    bench.drop([*DRAWINGS, *tmp_path.glob("*.jpg")])
    expect(bench.page.locator("#notices .note")).to_have_count(6)
    ours = bench.page.locator("#notices").bounding_box()
    for name in ("top", "parts", "setup", "job-bar"):
        other = bench.page.locator(f"#{name}").bounding_box()
        overlaps = [
            min(ours[at] + ours[size], other[at] + other[size]) - max(ours[at], other[at])
            for at, size in (("x", "width"), ("y", "height"))
        ]
        assert min(overlaps) <= 0.5, name


def test_no_message_in_the_source_names_a_flag_on_the_page(bench):
    # A remedy's words for the command line are never sent: the page makes a button of it.
    for_a_terminal = re.compile(r"^cli/|tests|diagnostic/remedy")
    sources = [own for own in (ROOT / "src").rglob("*.rs") if not for_a_terminal.search(str(own.relative_to(ROOT / "src")))]
    code = [re.sub(r"//.*", "", own.read_text().split("#[cfg(test)]\nmod tests")[0]) for own in sources]
    literals = [own for text in code for own in re.findall(r'"((?:[^"\\]|\\.)*)"', text, flags=re.DOTALL)]
    texts = [re.sub(r"\\\n\s*", "", own).replace('\\"', '"') for own in literals]
    messages = [own for own in texts if FLAG.search(own) and len(own.split()) > 3]
    assert len(messages) > 100
    assert [own for own in bench.page.evaluate(WORDED, messages) if FLAG.search(own)] == []


def test_no_controllers_caution_names_a_flag(bench):
    for post in (ROOT / "postprocessors").glob("*.toml"):
        bench.page.select_option("#field-post", post.stem)
        bench.settle()
        assert not FLAG.search(bench.page.locator("#setup").text_content())
    expect(bench.page.get_by_text("Checked: ")).to_be_visible()


def test_a_remedy_shows_what_it_gave_and_a_double_click_uses_no_second_one(bench):
    bench.set_up([SHARED / "cases/lettered-sign.dxf"])
    bench.button("Open").click()
    bench.page.locator(".remedy", has_text="bridges").first.dblclick(delay=300)
    expect(bench.page.locator(".remedy", has_text="Frame")).to_be_visible()
    expect(bench.page.get_by_text("It is read with: centres of letters bridge.")).to_be_visible()
    expect(bench.page.get_by_text("A preview")).to_be_hidden()


def test_a_note_about_a_layer_is_a_whole_sentence(bench):
    bench.set_up([ROOT / "samples/hinge.svg"])
    bench.button("Open").click()
    notes = bench.page.locator("#drawing .note")
    expect(notes.filter(has_text="items on layer")).to_have_text(re.compile(r"Note: Hatched .* on layer engrave\.\s*$"))


def test_a_job_whose_stock_has_gone_does_not_pass(bench):
    bench.drop(DRAWINGS)
    bench.page.select_option("#field-post", "grbl-plasma")
    stock, rack = bench.folder.parent / "stock.csv", ["--rack", bench.folder / "rack.db"]
    stock.write_text("id,material,thickness,size,count\nS1,A36,6,600x400,1\n")
    bench.button("Rack").click()
    bench.drop([stock])
    bench.settle()
    bench.button("1 Job").click()
    bench.button("Nest").click()
    expect(bench.page.get_by_text(PASSED)).to_be_visible()
    expect(bench.page.get_by_text("Fetch S1 from the rack")).to_be_in_viewport()
    assert nestcut("rack", "remove", "S1", *rack).returncode == 0
    bench.page.reload()
    expect(bench.page.get_by_role("alert").get_by_text("The stock has gone")).to_be_in_viewport()
    expect(bench.page.get_by_text(PASSED)).to_have_count(0)
