"""What a design sheet says, checked as its reader would check it with a calculator."""

import re

import pytest

from ferryfit.engine import Brief
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve
from ferryfit.report.design_sheet.page import sheet_html
from ferryfit.report.design_sheet.records import Number

FERRY = Brief("VC", 650, 36, 150)


def by_label(table):
    return {row.cells[0]: row.cells for row in table.rows}


def test_each_printed_equation_gives_its_printed_value(case, calculated):
    _, sheet, *_ = case
    power = by_label(sheet.statements[0])
    powers = f", PE = {power['Effective, PE'][5]}"
    rows = [row.cells for table in sheet.statements for row in table.rows if len(row.cells) > 2]
    sums = [cells for cells in rows if re.match(r"[\d−]|(W|PE) ×", cells[1])]
    assert len(sums) >= 18
    for label, equation, inputs, value, _, result in sums:
        expected = (value or result).value
        assert calculated(equation, inputs + powers) == pytest.approx(expected, rel=0.01), label
    weights = sheet.statements[1]
    numeral = weights.notes[0].partition(": ")[2].rstrip(".").translate(str.maketrans("[]", "()"))
    assert calculated(numeral, "") == pytest.approx(
        calculated("E", weights.rows[0].cells[2]), rel=0.003
    )


def test_the_columns_add_up_to_the_design_and_the_factors_are_its_own(case):
    ship, sheet, *_ = case
    power, weights, costs = map(by_label, sheet.statements[:3])
    for name in ("Lightship", "Deadweight", "Total mass"):
        assert weights[name][5].value == pytest.approx(ship[f"{name.lower().replace(' ', '_')}_t"])
    assert costs["Building cost"][5].value == pytest.approx(
        ship.get("price_musd", ship["building_cost_musd"])
    )
    effective, delivered, hull = (
        sheet.statements[table].rows[row].cells[4].value for table, row in ((0, 0), (0, 1), (1, 0))
    )
    found = [
        ("lightship", hull),
        ("lightship", weights["Outfit"][4].value),
        ("deadweight", weights["Deadweight"][4].value),
        ("power", effective * delivered),
        *(("cost", costs[name][4].value) for name in ("Hull", "Outfit", "Machinery")),
    ]
    for step, factor in found:
        assert factor == pytest.approx(ship["factors"][step], rel=1e-4), step
    assert weights["Machinery"][4].value == power["Installed"][4].value == 1
    if ship["release"] != "1.1.0":
        others = weights.keys() & {"Fuel", "Water and provisions", "Battery", "Weight margin"}
        assert {weights[name][4].value for name in others} == {1}


def test_the_curve_passes_through_the_design(case):
    ship, sheet, *_ = case
    point = sheet.curve.traces[-1]
    speed, _, effective, delivered, *_ = sheet.curve.data.rows[point.rows[0]].cells
    assert speed.value == ship["service_speed_kn"]
    assert effective.value == pytest.approx(ship["effective_power_kw"], rel=1e-4)
    assert delivered.value == pytest.approx(ship["delivered_power_kw"], rel=1e-4)


@pytest.mark.parametrize(("brief", "marks"), [(FERRY, 2), (Brief("PM", 250, 33), 1)])
def test_the_curve_is_solid_only_where_resistance_is_in_range(sheet_for, release, brief, marks):
    ship, sheet = sheet_for(brief, release)
    data = sheet.curve.data
    sizes = (ship[name] for name in ("lwl_m", "hull_beam_m", "draught_m", "displacement_t"))
    hull = hull_from(*sizes, separation_m=ship["separation_m"])
    speeds = data.numbers(0, range(len(data.rows)))
    inside = [row["in_range"] for row in power_curve(hull, release, speeds_kn=speeds)["rows"]]
    solid = [t.rows for t in sheet.curve.traces if (t.style, t.column) == ("solid", 3)]
    assert [any(n in rows for rows in solid) for n in range(len(speeds))] == inside
    assert len(set(inside)) == marks
    assert ("its B/T is" in data.notes[1]) == (not any(inside))


def test_a_price_year_moves_every_cost_and_nothing_else(sheet_for, release):
    (_, old), (_, new) = sheet_for(FERRY, release), sheet_for(FERRY, release, inflation=1.6)
    assert new.statements[:2] == old.statements[:2]
    assert new.particulars.rows[:-1] == old.particulars.rows
    assert "1999 US dollars" in old.particulars.rows[-1].cells[0]
    before, after = ([*s.statements[2].rows, s.particulars.rows[-1]] for s in (old, new))
    ratios = [
        b.value / a.value
        for then, now in zip(before, after, strict=True)
        for a, b in zip(then.cells, now.cells, strict=True)
        if isinstance(a, Number) and a.decimals == 2
    ]
    assert ratios == pytest.approx([1.6] * 17)
    assert "2020 US dollars" in new.statements[2].title
    assert "2020 US dollars" in new.particulars.rows[-1].cells[0]


def test_the_brief_tells_given_from_inherited_and_assumed(sheet_for, release):
    ship, sheet = sheet_for(Brief(None, 700, None, parent="VC3", fixed_beam_m=23), release)
    sources = {label: cells[3] for label, cells in by_label(sheet.brief).items()}
    assert [label for label, source in sources.items() if source == "given"] == [
        "Passengers", "Fixed beam", "Parent ship",
    ]  # fmt: skip
    assert (sources["Cars"], sources["Mass of a car"]) == ("parent's", "assumed")
    particulars = by_label(sheet.particulars)
    assert particulars["Beam"][3:] == ["", ""]
    ends = [end.value for end in particulars["Length overall"][3:]]
    assert ends == ship["uncertainty"]["bands"]["loa_m"]
    assert release.document["inputs_sha256"] in by_label(sheet.origin)["SHA-256 of its inputs"]


def test_a_ship_without_a_cost_has_dashes(sheet_for, release):
    ship, sheet = sheet_for(Brief("PC", 100, 22, engines=24), release, inflation=1.6)
    costs = by_label(sheet.statements[2])
    assert ship["building_cost_musd"] is None
    assert str(costs["diesels"][3]) == str(costs["Building cost"][5]) == "–"
    assert any("no building cost" in warning for warning in sheet.warnings)


def test_published_has_no_bands_and_its_warnings_follow_the_price_year(sheet_for, published):
    _, sheet = sheet_for(Brief("PC", 200, 28), published, inflation=2)
    [warning] = (each for each in sheet.warnings if "M$" in each)
    low, high = published["remaining_machinery_cost"].range["propulsion_cost_musd"]
    assert warning.endswith(f"{2 * low:g} to {2 * high:g} M$.")
    assert sheet.particulars.notes[0].startswith("There are no bands")


def test_an_owner_meets_no_identifier_and_no_average_of_decks_or_engine_speed(case):
    ship, sheet, _, brief = case
    words = re.sub(r"<style>.*?</style>|<[^>]*>", " ", sheet_html(sheet), flags=re.S)
    assert not re.findall(r"\w+_\w+", words)
    assert ("rpm" in words) == bool(brief.engine_rpm)
    assert not re.search(r"decks\s+(=\s)?\d\.\d", words, re.I)
    assert bool(sheet.warnings) >= bool(ship["warnings"])


def test_a_warning_names_a_field_in_words(made):
    _, sheet, *_ = made("1.0.0")
    assert sheet.warnings[-1].startswith("The number of engines (3) cannot be shared")
    assert any(each.startswith("Outfit mass comes from an equation") for each in sheet.warnings)


@pytest.mark.parametrize(("name", "reason"), [("battery", "range"), ("short route", "power")])
def test_the_battery_is_sized_by_the_greater_need(made, calculated, name, reason):
    ship, sheet, *_ = made(name)
    [note] = (each for each in sheet.statements[1].notes if f"sized by the {reason}" in each)
    equation = note.partition(": ")[2].partition(" = ")[0]
    assert calculated(equation) == pytest.approx(ship["battery_kwh"], rel=2e-3)
    assert "no band for draught" in sheet.particulars.notes[0]


def test_what_a_limit_adds_has_its_own_line(made):
    ship, sheet, *_ = made("stated")
    added = by_label(sheet.statements[1])["Structure for the limits"][5].value
    assert added == ship["added_structure_t"] > 0
    assert "no stability calculation" in sheet.particulars.notes[-1]
    power = by_label(made("flattened")[1].statements[0])
    assert power["Delivered, by this hull"][5].value < power["Delivered, PD"][5].value


def test_a_route_and_a_builder_are_shown(made):
    assert made("short route")[1].statements[-1].title == "Route of 4 nmi"
    ship, sheet, *_ = made("builder")
    assert by_label(sheet.brief)["At the level of"][1] == ship["like_builder"] != "Rodri"
