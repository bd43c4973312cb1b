"""The design sheet as a browser and a spreadsheet open it, and the commands that write it."""

import io
import json
import re

import openpyxl
import pytest
from playwright.sync_api import sync_playwright

from ferryfit.engine import Brief
from ferryfit.report.design_sheet.page import sheet_html
from ferryfit.report.design_sheet.workbook import sheet_xlsx
from support import python, tool

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
AWKWARD = '=1+1 </title><img src=x> "A&B"'
FERRY = "--family VC --passengers 650 --cars 150 --service-speed-kn"


@pytest.fixture(scope="module")
def named(sheet_for, release):
    """A design and its sheet, in which the brief and a real ship have an awkward name."""
    ship, sheet = sheet_for(Brief("VC", 650, 36, 150, name=AWKWARD), release, inflation=1.6)
    sheet.ships.rows[1].cells[0] = sheet.fleet.data.rows[3].cells[0] = AWKWARD
    return ship, sheet


@pytest.mark.slow
def test_the_page_prints_on_two_sheets_and_fits_a_phone(named, sheet_for, release, made):
    brief = Brief(
        "VM", 700, 31, 120, lane_m=40, name="W" * 500, like_builder="Rodri", engine="battery",
        propulsor="propeller", hull_material="composite", max_loa_m=90, max_beam_m=13,
        max_draught_m=3.6, weight_margin_percent=5, freight_t=20, decks=2, slenderness=7,
        beam_draught_ratio=4, block_coefficient=0.4, route_nm=12, crossings_per_year=3000,
    )  # fmt: skip
    _, long = sheet_for(brief, release)
    warned = [long._replace(warnings=["A warning of one line."] * n) for n in (2, 14, 28)]
    with sync_playwright() as playwright:
        chromium = tool("chromium", "chromium-browser", "google-chrome")
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page(offline=True, viewport={"width": 360, "height": 740})
        for sheet in (*warned, made("battery")[1], named[1]):
            page.set_content(sheet_html(sheet))
            assert page.evaluate("document.documentElement.scrollWidth") <= 360
            assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) == 2
        assert page.inner_text("h1") == page.inner_text(".nearest .item td") == AWKWARD
        assert page.locator("img, script, [src], [href]:not([href='data:,'])").count() == 0
        assert page.locator("svg").count() == 2
        assert page.text_content("td:has-text('0.00348')").startswith("4 × 0.00348 P^0.75")
        browser.close()


def test_the_workbook_has_formulas_that_give_their_stored_values(named):
    ship, sheet = named
    content = sheet_xlsx(sheet)
    book, stored = (openpyxl.load_workbook(io.BytesIO(content), data_only=x) for x in (False, True))
    values = stored["Weights and costs"]
    formulas = [cell for tab in book for row in tab for cell in row if cell.data_type == "f"]
    assert {cell.parent.title for cell in formulas} == {values.title}
    assert len(formulas) > 20
    for cell in formulas:
        terms = [values[place].value for place in re.findall(r"[A-Z]\d+", cell.value)]
        expected = sum(terms) if cell.value.startswith("=SUM") else terms[0] * terms[1]
        assert values[cell.coordinate].value == pytest.approx(expected, rel=1e-4), cell
    results = {row[0]: row[5] for row in values.values}
    assert results["Building cost"] == pytest.approx(ship["price_musd"])
    assert [len(tab._charts) for tab in book] == [0, 0, 1, 1]
    assert {tab.page_setup.paperSize for tab in book} == {9}
    assert [row[0] for row in book["Real ships"].values].count(AWKWARD) == 3


@pytest.mark.slow
def test_one_brief_gives_a_sheet_and_several_a_table(ferryfit, workspace):
    root = workspace.root
    printed = ferryfit(f"design {FERRY} 36 --json --price-year 2020 --output ship.html").out
    page = (root / "ship.html").read_text("utf-8")
    assert "uncertainty" not in json.loads(printed)
    assert f">{json.loads(printed)['price_musd']:.2f}<" in page
    assert "Nine real ships in ten" in page

    (root / "one.csv").write_text("family,passengers,cars,service_speed_kn\nVC,650,150,36\n")
    for command in ("design --briefs one.csv", f"sweep {FERRY} 36"):
        assert ferryfit(f"{command} --price-year 2020 --output same.html").status == 0
        assert (root / "same.html").read_text("utf-8") == page
        (root / "same.html").unlink()

    assert ferryfit(f"sweep {FERRY} 30,36,200 --output study.xlsx").status == 0
    header, *rows = openpyxl.load_workbook(root / "study.xlsx").active.values
    assert rows[1][header.index("loa_m")] == json.loads(printed)["loa_m"]
    assert [bool(row[-1]) for row in rows] == [False, False, True]
    refused = ferryfit(f"sweep {FERRY} 30,36 --output study.html")
    assert refused.status == 2
    assert "there are 2 briefs" in refused.err


def test_a_brief_without_a_design_leaves_the_file_as_it_was(ferryfit, workspace):
    (workspace.root / "one.csv").write_text("family,passengers,service_speed_kn\nPM,300,200\n")
    kept = workspace.root / "ship.xlsx"
    kept.write_text("earlier")
    for command in (f"design {FERRY} 200", "design --briefs one.csv", f"sweep {FERRY} 200"):
        assert ferryfit(f"{command} --output ship.xlsx").status == 1
        assert kept.read_text() == "earlier"


@pytest.mark.slow
def test_a_plain_design_does_not_load_the_sheet():
    code = "import sys, ferryfit.jobs.designs, ferryfit.report.terminal.design; print(*sys.modules)"
    loaded = python(code).stdout
    assert "ferryfit.jobs.designs" in loaded
    assert not re.search(r"design_sheet\.[a-z]|ingest|jinja2|xlsxwriter", loaded)
