"""Every carried regression is complete: given rows, it refits and finds their known parameters."""

import numpy as np
import pytest

from ferryfit.jobs.stages import rebuild
from ferryfit.workspace.create import create
from support import write_rows

KNOWN = {
    "diesel_mass": [7.5, 0.8],
    "diesel_cost": [0.05, 0.00025],
    "gas_turbine_mass": [2.0, 0.0007],
    "gas_turbine_cost": [0.0005, -2e-9],
    "waterjet_mass": [0.0003, 1.1],
    "waterjet_cost": [0.002, 0.7],
    "motor_mass": [0.001],
    "motor_cost": [0.0004],
    "propeller_mass": [0.0004, 1.05],
    "propeller_cost": [0.001, 0.7],
    "battery_mass": [0.006],
    "battery_cost": [0.0002],
    "gearbox_mass": [0.005, 0.7],
    "gearbox_cost": [3e-5, -1e-10],
    "waterjet_efficiency": [15.0],
    "pc_plan_area": [120, 1.0],
    "catamaran_depth": [3.0, 0.5],
    "small_catamaran_hull_mass": [0.0012, 1.6],
    "large_catamaran_hull_mass": [0.25, 0.95],
    "remaining_machinery_mass": [0.62],
    "remaining_machinery_cost": [0.33],
    "monohull_price": [1.0, 0.01, 0.1, 0.2],
    "catamaran_price": [2.0, 0.02, 0.08, 0.3],
}


def store(workspace, table, **columns):
    (workspace.raw / table).mkdir(exist_ok=True)
    size = max(np.size(values) for values in columns.values())
    rows = zip(
        *(np.broadcast_to(values, size).tolist() for values in columns.values()), strict=True
    )
    write_rows(workspace.raw / table / f"{len(columns)}-{size}.csv", [list(columns), *rows])


def law(name, x):
    return KNOWN[name][0] * x ** KNOWN[name][1]


def terms(name, *columns):
    return sum(c * column for c, column in zip(KNOWN[name], columns, strict=True))


def names(prefix, count=12):
    return [f"{prefix}{100 + n}" for n in range(count)]


def tank_results(workspace, hulls, cr):
    speeds = np.repeat([0.15, 0.2, 0.25, 0.3, 0.35], len(hulls))
    x, y = (np.tile(hulls[name], 5) for name in ("slenderness", "beam_draught_ratio"))
    store(
        workspace,
        "ferry_series_resistance",
        hull=np.tile(hulls["hull"], 5),
        froude_number=speeds,
        cr_e3=cr(x, y, speeds),
    )


@pytest.fixture(scope="module")
def recovered(tmp_path_factory, shipped):
    workspace, random = create(tmp_path_factory.mktemp("recovery")), np.random.default_rng(2)
    # The shipped observations of these models would pull the fits off the known values.
    for path in [
        *(workspace.raw / "vessels").iterdir(),
        workspace.raw / "diesels.csv",
        workspace.raw / "gas_turbines.csv",
        workspace.raw / "hull_masses.csv",
        workspace.raw / "machinery_masses.csv",
    ]:
        path.unlink()
    ledger = workspace.raw / "corrections.csv"
    ledger.write_text(
        "".join(
            line for line in ledger.read_text().splitlines(True) if not line.startswith("vessels,")
        )
    )

    p, rpm = np.linspace(1000, 9000, 12), random.uniform(900, 2100, 12)
    units = {"maker": "Test", "model": names("M"), "power_kw": p}
    store(
        workspace,
        "diesels",
        **units,
        speed_rpm=rpm,
        dry_mass_t=law("diesel_mass", p / rpm),
        price_million=terms("diesel_cost", 1, p),
        price_currency="USD",
        price_year=1999,
    )
    store(
        workspace,
        "gas_turbines",
        **units,
        dry_mass_t=terms("gas_turbine_mass", 1, p),
        price_1999_musd=terms("gas_turbine_cost", p, p**2),
    )
    store(
        workspace,
        "waterjets",
        **units,
        dry_mass_t=law("waterjet_mass", p),
        price_1999_musd=law("waterjet_cost", p),
    )
    store(
        workspace,
        "gearboxes",
        **units,
        dry_mass_t=law("gearbox_mass", p),
        price_1999_musd=terms("gearbox_cost", p, p**2),
    )
    store(
        workspace,
        "motors",
        **units,
        dry_mass_t=terms("motor_mass", p),
        price_1999_musd=terms("motor_cost", p),
    )
    store(
        workspace,
        "propellers",
        **units,
        dry_mass_t=law("propeller_mass", p),
        price_1999_musd=law("propeller_cost", p),
    )
    store(
        workspace,
        "batteries",
        maker="Test",
        model=names("M"),
        battery_kwh=p,
        battery_mass_t=terms("battery_mass", p),
        price_1999_musd=terms("battery_cost", p),
    )
    speed = np.linspace(25, 47, 12)
    store(
        workspace,
        "waterjet_efficiencies",
        maker="Test",
        model=names("M"),
        speed_kn=speed,
        efficiency=1 / (1 + 15 / speed),
    )
    store(
        workspace,
        "machinery_masses",
        code=names("R"),
        propulsion_mass_t=p / 50,
        remaining_mass_t=0.62 * p / 50,
    )
    store(
        workspace,
        "cost_breakdowns",
        code=names("C"),
        propulsion_cost_musd=p / 500,
        remaining_cost_musd=0.33 * p / 500,
    )

    loa = np.linspace(25, 120, 16)
    beam, depth = loa / 4, terms("catamaran_depth", 1, loa / 4)
    numeral = 2 * loa * (beam / 4 + 2) + 0.85 * loa * (depth - 2) + 1.6 * loa * beam / 2
    mass = np.where(
        numeral <= 3025,
        law("small_catamaran_hull_mass", numeral),
        law("large_catamaran_hull_mass", numeral),
    )
    store(
        workspace,
        "hull_masses",
        code=names("H", 16),
        hull_form="Cat",
        loa_m=loa,
        beam_m=beam,
        overall_depth_m=depth,
        draught_m=2,
        demihull_beam_m=beam / 4,
        hull_mass_t=mass,
    )

    area = np.linspace(150, 500, 12)
    store(
        workspace,
        "vessels",
        code=names("PC"),
        passenger_area_m2=area,
        beam_m=11,
        lwl_m=terms("pc_plan_area", 1, area) / 11,
    )
    load = {
        "passengers": random.integers(500, 1500, 24),
        "cars": random.integers(50, 400, 24),
        "service_speed_kn": random.uniform(30, 45, 24),
    }
    prices = np.where(
        np.arange(24) < 12,
        *(terms(f"{form}_price", 1, *load.values()) for form in ("monohull", "catamaran")),
    )
    store(workspace, "vessels", code=names("VM") + names("VW"), **load, price_1999_musd=prices)
    tank_results(
        workspace,
        shipped.data.tables["ferry_series_hulls"],
        lambda x, y, fn: 4 - 0.4 * x + 0.1 * y + 20 * fn**2,
    )
    return rebuild(workspace)


@pytest.mark.parametrize("name", KNOWN)
@pytest.mark.slow
def test_known_parameters_are_recovered(recovered, name):
    model = recovered.candidate()[name]
    assert model.status == "refit"
    assert model.equations[0].coefficients == pytest.approx(KNOWN[name], rel=1e-5)


@pytest.mark.slow
def test_tank_results_refit_the_ferry_series(recovered):
    model = recovered.candidate()["ferry_series_residuary"]
    assert model.status == "refit"
    assert model.predict(
        slenderness=6.5, beam_draught_ratio=3.5, froude_number=0.22
    ) == pytest.approx(4 - 2.6 + 0.35 + 20 * 0.22**2)


def test_no_carried_regression_is_left_untested(shipped):
    carried = {name for name, r in shipped.results.items() if r.status == "carried" and r.spec.rows}
    tested_apart = {"ferry_series_residuary", "wetted_surface_coefficient"}
    tested_apart |= {"trial_power", "propeller_trial_power"}
    assert carried <= {*KNOWN, *tested_apart}


@pytest.mark.slow
def test_refitted_branches_still_meet(recovered):
    release = recovered.candidate()
    join = {"equipment_numeral_m2": release.constant("catamaran_branch_numeral_m2")}
    assert join["equipment_numeral_m2"] == pytest.approx((0.25 / 0.0012) ** (1 / 0.65))
    assert release["small_catamaran_hull_mass"].evaluate(join) == pytest.approx(
        release["large_catamaran_hull_mass"].evaluate(join)
    )


@pytest.mark.slow
def test_a_formulas_own_output_is_no_evidence(workspace, shipped, published):
    def own_output(x, y, fn):
        return published["ferry_series_residuary"].evaluate(
            {"slenderness": x, "beam_draught_ratio": y, "froude_number": fn}
        )

    tank_results(workspace, shipped.data.tables["ferry_series_hulls"], own_output)
    result = rebuild(workspace).results["ferry_series_residuary"]
    assert result.status == "carried"
    assert result.reason.startswith("Not refitted: the evidence is circular")
