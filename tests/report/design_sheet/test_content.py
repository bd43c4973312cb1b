"""What a design sheet says, checked as its reader would check it with a calculator."""

import re

import pytest

from ferryfit.coefficients import load
from ferryfit.engine import Brief
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve
from ferryfit.report.design_sheet.records import Number
from ferryfit.workspace import bundled

FERRY = Brief("VC", 650, 36, 150)
CASES = {
    "catamaran": (FERRY, "new", {}),
    "another year": (Brief("VM", 700, 36, 120, lane_m=80), "new", {"inflation": 1.6}),
    "turbine": (Brief("PM", 300, 36, engine="gas_turbine"), "new", {"calibrated": False}),
    "fixed": (Brief("PC", 300, 32, fixed_loa_m=38, fixed_beam_m=10), "new", {"balance": False}),
    "short of fuel": (FERRY._replace(deadweight_t=250), "new", {"fuel_basis": "effective"}),
    "parent": (Brief("VC", 700, 37, 160, parent="VC3"), "new", {}),
    "1.1.0": (Brief("PM", 250, 33), "1.1.0", {"inflation": 1.6}),
    "1.0.0": (Brief("PC", 300, 34), "1.0.0", {}),
    "published": (Brief("VM", 700, 36, 150), "published", {}),
}
UNITS = r" (t/m³|kg/kWh|kg/h|\$/t|\$/h|h/t|t/m|M\$|kW|rpm|kn|m²|m³|m|t|h)(?![\w/])"


@pytest.fixture(scope="module", params=CASES)
def case(request, sheet_for, release, published):
    brief, name, options = CASES[request.param]
    chosen = {"new": release, "published": published}.get(name) or load(bundled().releases / name)
    return *sheet_for(brief, chosen, **options), options.get("inflation", 1)


def by_label(table):
    return {row.cells[0]: row.cells for row in table.rows}


def calculated(equation, inputs):
    """The value of a printed equation for its printed inputs."""

    def bare(words):
        words = re.sub(r"(?<=\d),(?=\d)", "", words.replace("\xa0", " ").replace("−", "-"))
        return re.sub(UNITS, "", words).strip(" †‡")

    known = {n: float(v) for n, v in re.findall(r"(\w+) = ([\d.]+)", bare(inputs))}
    sum_ = re.sub(r"(?<=[\w)]) (?=[\w(])| × |·", "*", bare(equation)).replace("^", "**")
    scale = 1e-6 if "$" in equation else 1e-3 if "kg" in equation else 1
    return scale * eval(sum_, {"__builtins__": {}}, known)


def test_each_printed_equation_gives_its_printed_value(case):
    _, sheet, _ = case
    power = by_label(sheet.statements[0])
    powers = f", PE = {power['Effective, PE'][5]}, PD = {power['Delivered, PD'][5]}"
    rows = [row.cells for table in sheet.statements for row in table.rows if len(row.cells) > 1]
    sums = [cells for cells in rows if re.match(r"[\d−]|(W|PE|PD) ×", cells[1])]
    assert len(sums) >= 20
    for label, equation, inputs, value, _, result in sums:
        expected = (value or result).value
        assert calculated(equation, inputs + powers) == pytest.approx(expected, rel=0.01), label
    weights = sheet.statements[1]
    numeral = weights.notes[0].partition(": ")[2].rstrip(".").translate(str.maketrans("[]", "()"))
    assert calculated(numeral, "") == pytest.approx(
        calculated("E", by_label(weights)["Hull"][2]), rel=0.003
    )


def test_the_columns_add_up_to_the_design_and_the_factors_are_its_own(case):
    ship, sheet, inflation = case
    power, weights, costs = map(by_label, sheet.statements)
    for name in ("Lightship", "Deadweight", "Total mass"):
        assert weights[name][5].value == pytest.approx(ship[f"{name.lower().replace(' ', '_')}_t"])
    assert costs["Building cost"][5].value == pytest.approx(inflation * ship["building_cost_musd"])
    found = [
        ("lightship", weights["Hull"][4].value),
        ("lightship", weights["Outfit"][4].value),
        ("deadweight", weights["Deadweight"][4].value),
        ("power", power["Effective, PE"][4].value * power["Delivered, PD"][4].value),
        *(("cost", costs[name][4].value) for name in ("Hull", "Outfit", "Machinery")),
    ]
    for step, factor in found:
        assert factor == pytest.approx(ship["factors"][step], rel=1e-4), step
    assert weights["Machinery"][4].value == power["Installed"][4].value == 1
    if ship["release"] != "1.1.0":
        assert weights["Fuel"][4].value == weights["Water and provisions"][4].value == 1


def test_the_curve_passes_through_the_design(case):
    ship, sheet, _ = case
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
    assert new.particulars.rows[:-1] == old.particulars.rows[:-1]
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
    assert (sources["Cars"], sources["Decks"]) == ("parent's", "assumed")
    particulars = by_label(sheet.particulars)
    assert particulars["Beam"][3:] == ["", ""]
    ends = [end.value for end in particulars["Length overall"][3:]]
    assert ends == ship["uncertainty"]["bands"]["loa_m"]
    assert release.document["inputs_sha256"] in by_label(sheet.origin)["SHA-256 of its inputs"]


def test_a_ship_without_a_cost_has_dashes(sheet_for, release):
    ship, sheet = sheet_for(Brief("PC", 100, 22, engines=24), release, inflation=1.6)
    costs = by_label(sheet.statements[2])
    assert ship["building_cost_musd"] is None
    assert str(costs["engines"][3]) == str(costs["Building cost"][5]) == "–"
    assert any("no building cost" in warning for warning in sheet.warnings)


def test_published_has_no_bands_and_its_warnings_follow_the_price_year(sheet_for, published):
    _, sheet = sheet_for(Brief("PC", 200, 28), published, inflation=2)
    [warning] = (each for each in sheet.warnings if "_musd" in each)
    low, high = published["remaining_machinery_cost"].range["propulsion_cost_musd"]
    assert warning.endswith(f"{2 * low:g} to {2 * high:g}.")
    assert sheet.particulars.notes[0].startswith("There are no bands")
