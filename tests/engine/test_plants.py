"""Batteries, propellers, composite hulls, and plants that a user declares."""

import re

import pytest

from ferryfit.engine import Brief, Method, NoDesignError, design, design_many
from ferryfit.errors import UsageError
from ferryfit.fit.model_specs import read_declarations
from ferryfit.ingest.findings import DataError
from ferryfit.jobs.stages import rebuild
from support import ROOT, write_rows

ELECTRIC = Brief("PC", 150, 23, engine="battery", propulsor="propeller", range_nm=25)
PC = Brief("PC", 350, 30)


def parts(ship):
    return {part["name"]: part for part in ship["components"]}


@pytest.mark.parametrize("engine", ["diesel", "gas_turbine", "battery"])
@pytest.mark.parametrize("propulsor", ["waterjet", "propeller"])
def test_the_components_add_up_to_the_machinery(engine, propulsor, release):
    ship = design(PC._replace(engine=engine, propulsor=propulsor, range_nm=30), release)
    found = parts(ship)
    battery = found.pop("battery", {"mass_t": 0, "cost_musd": 0})
    assert list(found) == ["engine", "gearbox", propulsor, "auxiliaries"]
    mass, cost = (sum(part[key] for part in found.values()) for key in ("mass_t", "cost_musd"))
    assert ship["machinery_mass_t"] == pytest.approx(mass + battery["mass_t"])
    with_factor = ship["factors"]["cost"] * cost + battery["cost_musd"]
    assert ship["machinery_cost_musd"] == pytest.approx(with_factor, rel=1e-5)
    assert ship["displacement_t"] == pytest.approx(ship["total_mass_t"], rel=1e-4)


def test_the_battery_follows_from_the_power_and_the_range(release):
    ship = design(ELECTRIC, release)
    kwh = ship["delivered_power_kw"] * 25 / 23 * 1.05 / 0.92 / 0.7
    assert ship["battery_kwh"] == pytest.approx(kwh)
    assert ship["battery_mass_t"] == pytest.approx(kwh / 130, rel=1e-5)
    assert ship["fuel_mass_t"] == 0
    assert sum("assumed figures" in warning for warning in ship["warnings"]) == 1


def test_the_price_of_a_battery_is_converted_from_dollars_of_2024(shipped, release):
    cpi = shipped.data.trusted["us_cpi"].set_index("year")["cpi"]
    ship = design(ELECTRIC, release)
    per_kwh = 1e6 * parts(ship)["battery"]["cost_musd"] / ship["battery_kwh"]
    assert per_kwh * cpi[2024] / cpi[1999] == pytest.approx(425, rel=1e-4)


def test_a_battery_for_a_short_hop_is_sized_by_its_power(release):
    two, four = design_many([ELECTRIC._replace(range_nm=nm) for nm in (2, 4)], release)
    assert two["battery_kwh"] == pytest.approx(two["installed_power_kw"] * 1.05 / 0.92 / 2)
    assert four["battery_kwh"] == pytest.approx(two["battery_kwh"], rel=0.001)


def test_the_brief_may_state_its_battery(release):
    ship = design(ELECTRIC._replace(battery_wh_per_kg=200, battery_usable_percent=80), release)
    assert ship["battery_mass_t"] == pytest.approx(ship["battery_kwh"] / 200)
    assert ship["battery_kwh"] == pytest.approx(ship["delivered_power_kw"] * 25 / 23 * 1.05 / 0.736)


def test_the_battery_grows_faster_than_the_range(release):
    ships = design_many([ELECTRIC._replace(range_nm=nm) for nm in (15, 30, 45, 60)], release)
    per_mile = [ship["battery_kwh"] / ship["range_nm"] for ship in ships]
    assert per_mile == sorted(set(per_mile))


@pytest.mark.parametrize(
    ("brief", "method"),
    [
        (ELECTRIC, Method()),
        (ELECTRIC._replace(max_loa_m=26, weight_margin_percent=5), Method()),
        (ELECTRIC, Method(balance_method=3)),
        (Brief("PM", 300, 30, engine="battery"), Method()),
        (Brief("VM", 900, 36, 200, engine="battery"), Method()),
        (Brief("VC", 900, 30, 200, engine="battery"), Method()),
    ],
)
def test_the_longest_range_that_an_error_gives_is_the_longest(brief, method, release):
    with pytest.raises(NoDesignError, match="no battery ship meets this brief") as error:
        design(brief._replace(range_nm=600), release, method)
    longest = float(re.search(r"at that speed is (\d+) nmi", str(error.value))[1])
    briefs = [brief._replace(range_nm=nm) for nm in (longest, 1.07 * longest)]
    assert ["error" in ship for ship in design_many(briefs, release, method)] == [False, True]


def test_a_battery_ship_must_state_its_range_or_route(release):
    with pytest.raises(UsageError, match="range_nm or route_nm"):
        design(ELECTRIC._replace(range_nm=None), release)
    assert design(ELECTRIC._replace(range_nm=None, route_nm=12), release)["range_nm"] == 12
    with pytest.raises(UsageError, match="range_nm or route_nm"):
        design(Brief(None, None, None, parent="PM33", engine="battery"), release)


@pytest.mark.parametrize(
    "field", [{"engine": "battery"}, {"propulsor": "propeller"}, {"hull_material": "composite"}]
)
def test_an_earlier_release_says_what_it_lacks(field):
    with pytest.raises(UsageError, match=rf"release 1\.2\.0 has no method for {next(iter(field))}"):
        design(PC._replace(range_nm=20, **field), "1.2.0")


def test_propellers_keep_within_a_limit_on_draught(release):
    free = design(PC._replace(propulsor="propeller"), release)
    limit = 1.1 * free["draught_m"]
    ship = design(PC._replace(propulsor="propeller", max_draught_m=limit), release)
    assert ship["extreme_draught_m"] == pytest.approx(limit) != free["extreme_draught_m"]
    assert ship["propeller_diameter_m"] < free["propeller_diameter_m"]
    assert ship["installed_power_kw"] > free["installed_power_kw"]


def test_a_composite_hull_is_lighter_and_dearer(release):
    alone = Method(balance=False)
    metal, carbon = design_many([PC, PC._replace(hull_material="Composite")], release, alone)
    assert carbon["hull_mass_t"] == pytest.approx(0.7 * metal["hull_mass_t"])
    assert carbon["hull_cost_musd"] == pytest.approx(1.2 * metal["hull_cost_musd"])
    assert carbon["outfit_mass_t"] == metal["outfit_mass_t"]


def test_a_parent_passes_on_its_plant_or_warns_that_it_cannot(release):
    codes = ("PM30", "BF1", "RF46")
    screw, electric, combined = design_many([{"parent": code} for code in codes], release)
    assert screw["propulsor"] == "propeller"
    assert (electric["engine"], electric["hull_material"]) == ("battery", "composite")
    assert any("combined plant" in warning for warning in combined["warnings"])


@pytest.mark.slow
def test_a_users_data_and_plant_reach_the_designs(ferryfit, workspace, release):
    """One refit serves for three things: the manual's plant, a catalogue and composite hulls."""
    manual = (ROOT / "docs/reference/models.md").read_text("utf-8")
    [methanol] = re.findall(r"```toml\n(\[plants\.methanol\].*?)```", manual, re.S)
    (workspace.models / "methanol.toml").write_text(methanol, "utf-8")
    packs = [["Test", f"Pack {kwh}", kwh, kwh / 160] for kwh in (200, 500, 900, 2000, 4000)]
    write_rows("packs.csv", [["maker", "model", "battery_kwh", "battery_mass_t"], *packs])
    assert ferryfit("add packs.csv --table batteries").status == 0
    briefs = [Brief("PC", n, 28, hull_material="composite") for n in (150, 200, 260, 330, 420)]
    figures = ["loa_m", "lwl_m", "beam_m", "draught_m", "passengers", "service_speed_kn"]
    header = ["name", "family", "hull_material", "hull_mass_t", "demihull_beam_m", *figures]
    before = design_many(briefs, release)
    rows = [
        [
            f"Test {n}",
            "PC",
            "composite",
            0.8 * s["hull_mass_t"],
            s["hull_beam_m"],
            *map(s.get, figures),
        ]
        for n, s in enumerate(before)
    ]
    write_rows("carbon.csv", [header, *rows])
    assert ferryfit("add carbon.csv").status == 0
    refitted = rebuild(workspace).without_bands()

    diesel, ship = design_many([PC, PC._replace(engine="methanol")], refitted)
    per_kw = [each["fuel_mass_t"] / each["delivered_power_kw"] for each in (diesel, ship)]
    assert per_kw[1] / per_kw[0] == pytest.approx(0.47 / 0.22)
    assert design(ELECTRIC, refitted)["battery_wh_per_kg"] == pytest.approx(160)
    after = design(briefs[2], refitted)
    assert after["hull_mass_t"] == pytest.approx(0.8 * before[2]["hull_mass_t"], rel=0.04)
    assert diesel["hull_mass_t"] == pytest.approx(design(PC, release)["hull_mass_t"], rel=0.03)


@pytest.mark.parametrize(
    ("mass_model", "consumption", "fault"),
    [
        ("diesel_mas", "fuel_consumption_kg_kwh", "diesel_mas, which is not declared"),
        ("outfit_mass", "fuel_consumption_kg_kwh", "may there read only power_kw"),
        ("diesel_mass", "lng_kg_kwh", "lng_kg_kwh, which is not declared"),
    ],
)
def test_a_plant_that_cannot_work_is_refused(mass_model, consumption, fault, workspace):
    models = f'mass_model = "{mass_model}", cost_model = "diesel_cost"'
    part = f'name = "engine", title = "Engines", {models}'
    plant = (
        f'[plants.lng]\ntitle = "gas"\nconsumption = "{consumption}"\ncomponents = [{{ {part} }}]'
    )
    (workspace.models / "own.toml").write_text(plant)
    with pytest.raises(DataError, match=rf"own\.toml: plants\.lng .*{fault}"):
        read_declarations(workspace)
