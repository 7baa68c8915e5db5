"""The work round the sizing of a valve, in Chromium: drafts, corrected lists, finding runs, and figures that agree."""

import itertools
import math
import re

import pypdf
import pytest

import trimsizer
from support import AIR, ROOT, TWO_STAGES
from timing.web import served
from web_support import (
    NITROGEN,
    ask,
    browser,
    downloaded,
    ended,
    field,
    fits_the_screen,
    open_case,
    open_tab,
    page,
    press,
    server,
    shown_run,
    until,
)

expect = pytest.importorskip("playwright.sync_api").expect
__all__ = ["browser", "page", "server"]  # fixtures

TYPED = ROOT / "tests" / "data" / "typed"
SMALL = AIR | {"service": AIR["service"] | {"flow": "1 kg/s", "outlet_pressure": "5 bar"}}
# With an xT these are catalogue valves, which take no time.
LIST = """Tag,Service,MW,k,xT,P1 [barg],P2 [barg],T1 [degC],Durchsatz
КР-1,Purge supply,29,1.4,0.7,8,4,20,3600
PV-2,Flare sweep,29,1.4,0.7,8,9,20,3600
PV-3,Spare,29,1.4,0.7,8,4,20,soon
"""


def choose_table(page, text, name):
    page.set_input_files("#table-file", {"name": name, "mimeType": "text/csv", "buffer": text.encode()})


def kept(server, text):
    until(lambda: text in str(ask(server, "drafts")))


def finished(page, words):
    expect(page.locator("#page-list").get_by_role("status")).to_contain_text(words)
    expect(page.get_by_role("link", name="schedule.pdf")).to_be_visible()


def test_a_half_filled_form_outlasts_back_and_forward_and_a_double_click_makes_one_run(page, server):
    open_case(page, SMALL | {"name": "First", "tag": "PV-77"})
    page.locator("#start").dblclick(delay=150)
    expect(page.locator(".verdict h2")).to_have_text("PV-77 First")
    assert [path.name for path in server.runs.glob("first*")] == ["first"]
    titles = page.locator("#panel .card h3").all_inner_texts()
    assert titles[:3] == ["What to order", "Duty", "To decide or confirm"]
    expect(page.get_by_role("cell", name="globe, class")).to_be_in_viewport()

    press(page, "Clear")
    field(page, "Tag").fill("PV-78")
    page.go_back()
    expect(field(page, "Tag")).to_have_value("PV-77")
    page.go_forward()
    expect(field(page, "Tag")).to_have_value("PV-78")

    press(page, "Clear")
    expect(field(page, "Tag")).to_have_value("")
    page.locator(".drafts").get_by_role("link", name="PV-78").click()
    expect(field(page, "Tag")).to_have_value("PV-78")


def test_a_form_outlasts_its_tab_and_the_server_and_nothing_stays_running(browser, tmp_path):
    with served(tmp_path / "runs") as first:
        tab = browser.new_page()
        tab.goto(first.address)
        field(tab, "Flow").fill("12 kg/s")
        kept(first, "12 kg/s")
        tab.close()
        tab = browser.new_page()
        tab.goto(first.address)
        expect(field(tab, "Flow")).to_have_value("12 kg/s")
        ask(first, "start", form=NITROGEN | {"limits.noise": "30 dBA"})  # its remedies take some seconds
        expect(tab.get_by_text("Running: Purge")).to_be_visible()
    expect(tab.get_by_text("Running: Purge")).to_be_hidden()
    expect(tab.get_by_text("The server does not answer.")).to_be_visible()
    with served(tmp_path / "runs") as second:
        tab.goto(second.address)
        expect(field(tab, "Flow")).to_have_value("12 kg/s")
    tab.close()


def test_two_tabs_do_not_overwrite_each_others_form(page, server):
    field(page, "Tag").fill("PV-10")
    kept(server, "PV-10")
    other = page.context.new_page()
    other.goto(server.address)
    field(other, "Tag").fill("PV-11")
    kept(server, "PV-11")
    field(page, "Flow").fill("3 kg/s")
    kept(server, "3 kg/s")
    assert {each["title"] for each in ask(server, "drafts").values()} == {"PV-10", "PV-11"}


def test_a_removed_duty_comes_back_and_a_fault_has_the_forms_words(page):
    duties = [SMALL["service"] | {"name": name} for name in ("low", "high")]
    open_case(page, SMALL | {"name": "Two", "service": duties, "gas": {"molar_mass": 29}})
    press(page, "Remove duty 2")
    page.reload()
    expect(field(page, "Duty")).to_have_value("low")
    press(page, "Undo")
    (outlet := field(page, "Outlet pressure, duty 2")).fill("")
    outlet.press("Enter")
    expect(outlet).to_have_accessible_description(
        "Outlet pressure, duty 'high' is missing. Give a value such as 3 bar."
    )
    assert not re.search(r"\w_\w|service\[|`", " ".join(page.locator(".fault, #case-status").all_inner_texts()))


def test_another_persons_data_sheet_fills_the_form_and_a_pdf_is_refused(page):
    page.set_input_files("#case-file", TYPED / "customer_data_sheet.xlsx")
    expect(field(page, "Flow, duty 3")).to_have_value("4 MMSCF/D")
    expect(field(page, "Design pressure")).to_have_value("290 psig")
    page.set_input_files("#case-file", {"name": "sheet.pdf", "mimeType": "application/pdf", "buffer": b"%PDF"})
    expect(page.locator("#notices")).to_contain_text("save that as .xlsx")


def test_a_hand_edit_is_in_the_pages_units_outlasts_a_reload_and_keeps_its_body(page, server):
    open_case(page, SMALL | {"name": "Axial", "valve": {"style": "axial"}})
    press(page, "Size the valve")
    page.get_by_role("link", name="Quotation as PDF").wait_for()
    design = trimsizer.load_result(server.runs / "axial")
    page.select_option("#units", "us")
    expect(page.get_by_role("cell", name=re.compile(r" in outside"))).to_be_visible()
    text = pypdf.PdfReader(downloaded(page, page.get_by_role("link", name="Quotation as PDF"))).pages[0].extract_text()
    assert f"{design.piping.pipe_inner_diameter_m / 0.0254:.4g} in" in text
    assert " mm" not in text

    open_tab(page, "Edit by hand")
    hole = page.locator(".editor").get_by_label("Hole diameter, stage 1")
    expect(hole).to_have_value(f"{round(design.trim.bores_m[0] / 0.0254, 4):g} in")
    edited = f"{1e3 * design.trim.bores_m[0] + 0.1:.1f} mm"
    hole.fill(edited)
    page.reload()
    expect(hole).to_have_value(edited)
    press(page, "Keep as a new run")
    page.wait_for_url("**/axial-2")
    expect(page.get_by_role("cell", name=f"NPS {design.body.size_nps:g} axial")).to_be_visible()
    kept_valve = trimsizer.load_result(server.runs / "axial-2")
    assert kept_valve.body.size_nps == design.body.size_nps
    assert kept_valve.trim.bores_m[1:] == pytest.approx(design.trim.bores_m[1:], rel=1e-9)
    until(lambda: not ask(server, "drafts"))


def test_compare_shows_what_follows_the_valve_and_where_its_noise_is_heard(page, server):
    service = TWO_STAGES["service"] | {"inlet_pressure": "2.5 bar", "outlet_pressure": "atm"}
    for name, more in {
        "vent": {"downstream": {"vent": True}},
        "lagged": {"downstream": {"vent": False}, "pipe": TWO_STAGES["pipe"] | {"insulation": "B2"}},
    }.items():
        case = trimsizer.load_case(TWO_STAGES | {"name": name, "service": service} | more)
        trimsizer.write_run(trimsizer.rate(case, "orifice"), server.runs / "compared" / name, formats=[])
    page.goto(f"{server.address}#valve/compared/vent")
    open_tab(page, "Compare")
    page.get_by_label("Compare with").select_option("compared/lagged")
    expect(page.get_by_text("that of A is at 30 m from the vent, and that of B is at 1 m from")).to_be_visible()
    for label, words in (("Body", "axial"), ("Plates after the valve", "none"), ("Insulation", "class B2")):
        row = page.locator(".comparison tr").filter(has=page.get_by_role("cell", name=label, exact=True)).first
        expect(row).to_contain_text(words)


def test_no_alternative_hides_another(page, server):
    design = trimsizer.size(trimsizer.load_case(SMALL), "orifice")
    alike = [design.alternatives[0].model_copy(update={"label": each, "chosen": each == "A"}) for each in "ABCD"]
    trimsizer.write_run(design.model_copy(update={"alternatives": alike}), server.runs / "alike", formats=[])
    page.goto(f"{server.address}#valve/alike")
    open_tab(page, "Alternatives")
    expect(circles := page.locator(".option circle")).to_have_count(4)
    found = circles.evaluate_all("all => all.map((each) => ['cx', 'cy', 'r'].map((key) => +each.getAttribute(key)))")
    assert all(math.dist(a[:2], b[:2]) > a[2] + b[2] for a, b in itertools.combinations(found, 2))


def test_two_columns_of_one_name_are_matched_apart(page):
    page.get_by_role("link", name="List of valves").click()
    choose_table(page, (TYPED / "same_header_twice.csv").read_text(), "twice.csv")
    field(page, "Meaning of Pressure [barg], column D").select_option("service.inlet_pressure")
    field(page, "Meaning of Pressure [barg], column E").select_option("service.outlet_pressure")
    expect(page.get_by_role("button", name="Size 1 valve")).to_be_enabled()


def test_a_list_is_corrected_in_place_and_its_valves_are_found_again(page, server):
    def results():
        return {path.parent.name: path.stat().st_mtime_ns for path in server.runs.glob("unit-7/cases/*/result.json")}

    page.get_by_role("link", name="List of valves").click()
    choose_table(page, LIST, "Unit 7.csv")
    column = page.locator(".columns tr", has_text="Durchsatz")
    field(page, "Meaning of Durchsatz").select_option("service.flow")
    choose_table(page, LIST.replace("soon", "36"), "Unit 7.csv")
    expect(column).to_contain_text("has no unit")
    field(page, "Unit of Durchsatz").fill("bananas")
    expect(column).to_contain_text("is in 'bananas'")
    expect(page.locator("#start-list")).to_be_disabled()
    field(page, "Unit of Durchsatz").fill("kg/h")
    choose_table(page, LIST, "Unit 7.csv")
    expect(column).to_contain_text("soon")
    page.reload()
    expect(column).to_contain_text("matched")
    page.locator("#start-list").dblclick(delay=100)
    finished(page, "1 done, 2 bad input")
    assert [path.name for path in server.runs.glob("unit-7*")] == ["unit-7"]
    expect(page.locator(".valves tr", has_text="PV-2")).to_contain_text("Row 3, P2 [barg]: 9 barg is not below")
    first = results()

    press(page, "Edit PV-2")
    field(page, "P2 [barg], row 3").fill("3")
    page.reload()
    expect(field(page, "P2 [barg], row 3")).to_have_value("3")
    assert fits_the_screen(page)
    press(page, "Size it again")
    finished(page, "2 done, 1 bad input")
    press(page, "Leave out PV-3")
    finished(page, "2 of 2 valves finished: 2 done.")
    second = results()
    assert (second.keys(), second["КР-1"]) == ({"КР-1", "PV-2"}, first["КР-1"])
    assert "Durchsatz [kg/h]" in downloaded(page, page.get_by_role("link", name="summary.csv")).read_text("utf-8")

    header, *rows = LIST.replace("20,3600", "20,7200", 1).replace("soon", "x").splitlines()
    choose_table(page, "\n".join([header, *reversed(rows)]), "Unit 7 rev B.csv")
    press(page, "Size what changed")
    finished(page, "1 bad input, 2 done")
    expect(page.get_by_text("The new file changes PV-3")).to_be_visible()
    assert (results()["PV-2"], results()["КР-1"] > first["КР-1"]) == (second["PV-2"], True)
    assert trimsizer.load_result(server.runs / "unit-7" / "cases" / "КР-1").points[0].duty_kg_s == pytest.approx(2)
    assert (
        "Flare sweep"
        in pypdf.PdfReader(downloaded(page, page.get_by_role("link", name="schedule.pdf"))).pages[0].extract_text()
    )

    page.get_by_role("link", name="Runs", exact=True).click()
    expect(page.locator(".runs tr", has_text="Unit 7")).to_contain_text("1 of 3 failed")
    assert fits_the_screen(page)
    page.get_by_label("Find a run").fill("flare sweep")
    expect(page.locator(".runs tbody tr")).to_have_count(1)
    page.get_by_role("link", name="Flare sweep").click()
    expect(field(page, "Tag")).to_have_value("PV-2")
    assert shown_run(page) == "unit-7/cases/PV-2"


def test_a_run_is_found_by_its_labels_in_a_subfolder_and_archived(page, server):
    labels = {"name": "Blanket gas", "tag": "20-PV-555", "customer": "Nordgas", "project": "Terminal"}
    design = trimsizer.rate(trimsizer.load_case(TWO_STAGES | labels), "orifice")
    trimsizer.write_run(design, server.runs / "2027" / "north" / "a", formats=[])
    ended(server, ask(server, "start", form=NITROGEN)["run"])
    page.get_by_role("link", name="Runs", exact=True).click()
    rows = page.locator(".runs tbody tr")
    for words in ("pv555", "blanket", "nordgas terminal"):
        page.get_by_label("Find a run").fill("nothing of the kind")
        expect(rows).to_have_count(0)
        page.get_by_label("Find a run").fill(words)
        expect(rows).to_have_text([re.compile("20-PV-555")])
    press(page, "Archive Blanket gas")
    expect(rows).to_have_count(0)
    page.get_by_label("Show archived (1)").check()
    press(page, "Unarchive Blanket gas")
    expect(page.get_by_label("Show archived (0)")).to_be_visible()
    assert trimsizer.load_result(server.runs / "2027" / "north" / "a").trim == design.trim
