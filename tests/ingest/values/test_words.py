"""Words beside a number are understood, or the cell is refused. All ships are made up."""

import csv
import io
from pathlib import Path

import openpyxl
import pytest

from ferryfit.ingest.values.propulsion import plant_in_prose

CASES = Path(__file__).parents[1] / "cases"


def table(header, *cells):
    text = io.StringIO()
    csv.writer(text).writerows([["code", header], *([f"PC{i}", c] for i, c in enumerate(cells))])
    return text.getvalue()


@pytest.mark.parametrize(
    ("name", "field", "values"),
    [
        ("year_in_service.csv", "year", [1961, 1972]),
        ("feet_inches_cols.csv", "draught_m", [1.499, 1.295]),
        ("scaled_price.xlsx", "price_million", [9.5, 6.2]),
        ("price_dollar_cells.csv", "price_million", [9.5, 6.2, 8.1]),
        ("speed_kmt.csv", "service_speed_kn", [34.02, 29.16, 31.86]),
        ("refused_cells.csv", "service_speed_kn", [40, 29, 32.5]),
        ("refused_cells.csv", "installed_power_kw", [4000, 2160, 3480]),
        ("refused_cells.csv", "range_nm", [400, 300, 300]),
        ("propulsion_prose.csv", "installed_power_kw", [11520, 4640]),
        ("propulsion_prose.csv", "engines", [4, 2]),
    ],
)
def test_cases(name, field, values, read):
    assert read(CASES / name)[field] == pytest.approx(values, rel=4e-4)


def test_each_cell_whose_words_change_its_meaning_is_named(read):
    refused = {f.value for f in read(CASES / "qualifier_cells.csv").findings if f.level == "error"}
    assert refused == {
        "38 max",
        "33 (29 service)",
        "2012 (built 1998)",
        "300 (+50 outside)",
        "12 (trucks)",
    }


def test_a_limit_is_read_with_a_note(read):
    assert "in >40, the limit was read" in read(CASES / "refused_cells.csv").said("note")


def test_figures_on_two_lines_are_not_one_number(read):
    assert "on two lines" in read(CASES / "newline_pax.xlsx").said("error")
    assert read(CASES / "newline_pax.xlsx", stored=True)["passengers"] == [2350, 240]


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("Top speed", "38 max", "max_speed_kn", 38),
        ("Speed (km/h)", "55.56 service", "service_speed_kn", 30),
        ("Speed (km/h)", "55.56 @ 90% MCR", "service_speed_kn", 30),
        ("Speed", "12 @ 85%", "service_speed_kn", 12),
        ("Speed", "over 35 knots", "service_speed_kn", 35),
        ("Speed", "34 kN", "service_speed_kn", 34),
        ("Range (km)", "926 at 28 kn", "range_nm", 500),
        ("Range", "300 Nm", "range_nm", 300),
        ("Passengers", "up to 400", "passengers", 400),
        ("Passengers", "400 (incl. 50 outside)", "passengers", 400),
        ("Power (hp)", "2 @ 1000", "installed_power_kw", 1491.4),
        ("Power (hp)", "2000 (2 x 1000)", "installed_power_kw", 1491.4),
        ("Power", "1000 hp x 2", "installed_power_kw", 1491.4),
        ("Power", "4640 kW total", "installed_power_kw", 4640),
        ("Power", "2 x 2320 kW (3111 hp)", "installed_power_kw", 4640),
        ("Power", "2 x 2320 kW (MTU 16V4000)", "installed_power_kw", 4640),
        ("Draught", "1 , 45", "draught_m", 1.45),
        ("Year", "1998 (rebuilt 2012)", "year", 1998),
        ("Year", "c. März 2004", "year", 2004),
        ("Price", "€12,500,000", "price_million", 12.5),
        ("Price", "KRW 25000 million", "price_million", 25000),
        ("price_million", "150000", "price_million", 150000),
    ],
)
def test_what_is_understood(header, cell, field, value, read):
    assert read(table(header, cell))[field] == pytest.approx([value], rel=1e-4)


@pytest.mark.parametrize(
    ("header", "cell", "field", "stored"),
    [
        ("Speed", "max 38", "service_speed_kn", 38),
        ("Speed", "up to 38", "service_speed_kn", 38),
        ("Speed", "41 (trials)", "service_speed_kn", 41),
        ("Speed", "38 (33)", "service_speed_kn", 38),
        ("LWL", "41 oa", "lwl_m", 41),
        ("LOA", "37 (waterline)", "loa_m", 37),
        ("Beam", "3 (demihull)", "beam_m", 3),
        ("Draught", "1.2 (light)", "draught_m", 1.2),
        ("Passengers", "350 (incl. crew)", "passengers", 350),
        ("Passengers", "300 (50 outside)", "passengers", 300),
        ("Power", "2 x 120 kW (auxiliary)", "installed_power_kw", 240),
        ("Year", "rebuilt 2012", "year", 2012),
        ("Year", "2015 (decommissioned)", "year", 2015),
        ("Price", "85000", "price_million", 85000),
        ("Price (USD million)", "9500000", "price_million", 9500000),
    ],
)
def test_what_is_refused_still_opens_in_a_workspace(header, cell, field, stored, read):
    assert f'row 2 (PC0), column "{header}"' in read(table(header, cell)).said("error")
    assert read(table(header, cell), stored=True)[field] == [stored]


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Power", "2000 (2 x 1080)"), ("Speed", "30 , 35"), ("Speed", "30 at 35 kn")],
)
def test_figures_that_disagree(header, cell, read):
    assert cell in read(table(header, cell)).said("error")


@pytest.mark.parametrize(
    ("cell", "power"),
    [
        ("Two Caterpillar C32 diesels, 1,081 kW each", 2162),
        ("4 MTU 20V8000, 9,100 kW (12,203 hp) each", 36400),
        ("Twin diesels, total 2.4 MW", 2400),
        ("2 @ 1000 kW", 2000),
        ("2 x MTU 16V4000, 2320 kW", None),
        ("MTU 16V4000, 2320 kW each", None),
        ("2 x MTU, 2320 kW each + 1 x gas turbine", None),
        ("2 x MTU, 2000-2320 kW each", None),
        ("2 x Volvo generators, 120 kW each", None),
    ],
)
def test_a_plant_in_prose_must_leave_no_doubt(cell, power):
    plant = plant_in_prose(cell)
    assert (plant and plant.installed_power_kw) == power


def test_a_stored_plant_in_prose_gains_no_power(read):
    assert read(CASES / "propulsion_prose.csv", stored=True)["installed_power_kw"] == [None, None]


@pytest.mark.parametrize(
    ("text", "draught"),
    [
        ("code,Draft (ft),in\nPC1,4,6\n", 1.3716),
        ("code,Draft,\n,ft,in\nPC1,4,6\n", 1.3716),
        ("code,Draft (ft),Draft (in)\nPC1,4,\n", 1.2192),
        ("code,Draft (ft),Draft (in)\nPC1,4.5,54\n", 1.3716),
    ],
)
def test_feet_and_inches_in_two_columns(text, draught, read):
    assert read(text)["draught_m"] == pytest.approx([draught])


def test_a_format_that_divides_gives_the_figure_in_the_header_s_unit(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["code", "Power (MW)", "Fuel"])
    book.active.append(["PC1", 7200, 12000])
    book.active["B2"].number_format = book.active["C2"].number_format = "0.0,"
    book.save(tmp_path / "ships.xlsx")
    found = read(tmp_path / "ships.xlsx")
    assert (found["installed_power_kw"], found["fuel_l"]) == ([7200], [12000])
