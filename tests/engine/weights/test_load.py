"""What the owner states is used exactly, and the rest of the deadweight has a reason."""

import pytest

from ferryfit.calibrate.ships import real_ships
from ferryfit.engine import Brief, Method, NoDesignError, design, design_many
from ferryfit.errors import UsageError

PM, PC = Brief("PM", 300, 30), Brief("PC", 350, 30)
VM, VC = Brief("VM", 900, 36, 200), Brief("VC", 900, 36, 200)
in_every_family = pytest.mark.parametrize("brief", [PM, PC, VM, VC], ids=lambda brief: brief.family)
ITEMS = ("passenger_mass_t", "car_mass_t", "crew_mass_t", "fuel_mass_t", "water_mass_t")


@in_every_family
@pytest.mark.parametrize("method", [Method(), Method(calibrated=False)])
def test_what_is_stated_is_used_exactly(brief, method, release):
    stated = brief._replace(
        mass_per_passenger_kg=88,
        mass_per_car_t=1.6,
        freight_t=12,
        service_mcr_percent=80,
        weight_margin_percent=4,
    )
    ship = design(stated, release, method)
    groups = ship["hull_mass_t"] + ship["outfit_mass_t"] + ship["machinery_mass_t"]
    assert ship["passenger_mass_t"] == pytest.approx(brief.passengers * 0.088)
    assert ship["car_mass_t"] == pytest.approx((brief.cars or 0) * 1.6)
    assert ship["other_deadweight_t"] == pytest.approx(12)
    assert ship["deadweight_t"] == pytest.approx(sum(ship[item] for item in ITEMS) + 12)
    assert ship["delivered_power_kw"] == pytest.approx(0.8 * ship["installed_power_kw"])
    assert ship["weight_margin_t"] == pytest.approx(0.04 * groups)
    assert ship["lightship_t"] == pytest.approx(1.04 * groups)
    assert ship["displacement_t"] == pytest.approx(ship["lightship_t"] + ship["deadweight_t"], 1e-4)
    assert ship["constants"]["passenger_mass_t"] == pytest.approx(0.088)


@in_every_family
def test_the_remainder_follows_neither_range_nor_speed_nor_a_stated_mass(brief, release):
    changes = [{"range_nm": 60}, {"range_nm": 900}, {"mass_per_passenger_kg": 120}]
    changes += [{"service_speed_kn": brief.service_speed_kn + 4}]
    usual, *others = design_many([brief, *(brief._replace(**c) for c in changes)], release)
    assert usual["weight_margin_t"] == 0
    for ship in others:
        assert ship["other_deadweight_t"] == pytest.approx(usual["other_deadweight_t"], abs=1e-5)


def test_only_passenger_ferries_get_the_lighter_passenger(release):
    masses = [ship["mass_per_passenger_kg"] for ship in design_many([PM, PC, VM, VC], release)]
    assert masses == [75, 75, 105, 105]


def test_the_water_is_about_what_real_passenger_ferries_have_tanks_for(shipped, release):
    ships = shipped.data.trusted["vessels"].query("family in ('PM', 'PC')")
    litres = (ships["fresh_water_l"] / ships["passengers"]).median()
    assert 1000 * design(PC, release)["water_mass_t"] / 350 == pytest.approx(litres, rel=0.2)


def test_water_follows_the_range_that_is_sailed(release):
    full, short = design_many(
        [PC._replace(range_nm=200), PC._replace(range_nm=200, deadweight_t=31)], release
    )
    assert 50 < short["range_nm"] < 190
    assert short["water_mass_t"] == pytest.approx(
        full["water_mass_t"] * short["range_nm"] / 200, 1e-4
    )
    assert short["other_deadweight_t"] == pytest.approx(0, abs=1e-5)


def test_a_small_deadweight_costs_luggage_unless_the_passengers_mass_is_stated(release):
    ship = design(VC._replace(deadweight_t=290), release)
    assert 75 < ship["mass_per_passenger_kg"] < 105
    assert ship["range_nm"] == pytest.approx(50)
    with pytest.raises(NoDesignError, match="deadweight_t = 290 leaves nothing for fuel"):
        design(VC._replace(deadweight_t=290, mass_per_passenger_kg=105), release)


@pytest.mark.slow
def test_no_parent_gives_negative_freight(shipped, release):
    ships = real_ships(shipped.data, shipped.declared, release)
    known = [(c, t) for c, t in zip(ships.codes, ships.real["deadweight_t"], strict=True) if t > 0]
    designs = design_many([Brief(None, None, None, parent=code) for code, _ in known], release)
    pairs = [
        (ship, real) for ship, (_, real) in zip(designs, known, strict=True) if "loa_m" in ship
    ]
    assert len(pairs) > 0.9 * len(known)
    assert min(ship["other_deadweight_t"] for ship, _ in pairs) > -1e-5
    assert all(ship["deadweight_t"] == pytest.approx(real, rel=0.011) for ship, real in pairs)
    lighter = [ship for ship, _ in pairs if ship["mass_per_passenger_kg"] < 74]
    assert lighter
    assert all("the parent carries less" in " ".join(ship["warnings"]) for ship in lighter)


@pytest.mark.parametrize(
    ("field", "value", "unit"),
    [
        ("mass_per_passenger_kg", 0.09, "kilograms"),
        ("mass_per_car_t", 1500, "tonnes"),
        ("service_mcr_percent", 0.85, "per cent"),
        ("service_mcr_percent", 110, "per cent"),
        ("weight_margin_percent", -3, "per cent"),
    ],
)
def test_a_value_in_another_unit_is_refused(field, value, unit, release):
    with pytest.raises(UsageError, match=f"{field} is {value:g}. Give it in {unit}"):
        design(VC._replace(**{field: value}), release)


def test_an_earlier_release_refuses_a_stated_load():
    with pytest.raises(UsageError, match=r"release 1\.2\.0 has no method for freight_t"):
        design(PC._replace(freight_t=0), "1.2.0")


def test_what_a_stated_deadweight_leaves_beyond_the_freight_is_named(release):
    ship = design(PC._replace(freight_t=2, deadweight_t=60), release)
    spare = f"room for {ship['other_deadweight_t'] - 2:.1f} t besides the 2 t of freight"
    assert any(spare in warning for warning in ship["warnings"])


@pytest.mark.slow
def test_a_table_of_designs_reads_back_as_briefs(ferryfit):
    """Its car_mass_t and passenger_mass_t are totals, and not the masses of one."""
    for brief in ("VC --cars 10", "PC --engine battery --range-nm 20"):
        made = (
            f"design --passengers 400 --service-speed-kn 30 --family {brief} --output d.csv --json"
        )
        first, [again] = ferryfit(made).json, ferryfit("design --briefs d.csv --json").json
        for key in ("car_mass_t", "passenger_mass_t"):
            assert again[key] == pytest.approx(first[key])
