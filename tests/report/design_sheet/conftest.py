import functools
import re

import pytest

from ferryfit.coefficients import Model, load
from ferryfit.engine import Brief, Method, design
from ferryfit.jobs.prices import add_prices
from ferryfit.report.design_sheet.content import sheet_of
from ferryfit.report.design_sheet.workings import workings_of
from ferryfit.workspace import bundled

FERRY = Brief("VC", 650, 36, 150)
ELECTRIC = Brief("PC", 150, 23, engine="battery", propulsor="propeller", range_nm=25)
STATED = {
    "mass_per_passenger_kg": 82.5, "mass_per_car_t": 1.6, "freight_t": 20,
    "service_mcr_percent": 80, "weight_margin_percent": 5, "engine_rpm": 1200,
}  # fmt: skip
CASES = {
    "catamaran": (FERRY, "new", {}),
    "another year": (Brief("VM", 700, 36, 120, lane_m=80), "new", {"inflation": 1.6}),
    "turbine": (Brief("PM", 300, 36, engine="gas_turbine"), "new", {"calibrated": False}),
    "fixed": (Brief("PC", 300, 32, fixed_loa_m=38, fixed_beam_m=10), "new", {"balance": False}),
    "short of fuel": (FERRY._replace(deadweight_t=250), "new", {"fuel_basis": "effective"}),
    "parent": (Brief("VC", 700, 37, 160, parent="VC3"), "new", {}),
    "builder": (Brief("PM", 300, 32, like_builder="Rodri"), "new", {}),
    "stated": (Brief("VM", 900, 36, 200, max_beam_m=13, **STATED), "new", {}),
    "battery": (ELECTRIC._replace(hull_material="composite"), "new", {"inflation": 1.6}),
    "short route": (ELECTRIC._replace(range_nm=None, route_nm=4), "new", {}),
    "shallow": (Brief("PM", 300, 26, propulsor="propeller", max_draught_m=1.7), "new", {}),
    "flattened": (Brief("PC", 350, 37, max_draught_m=1.6), "new", {}),
    "own plant": (Brief("PC", 300, 30, engine="liquid_gas"), "own", {}),
    "1.2.0": (Brief("PM", 150, 38), "1.2.0", {}),
    "1.1.0": (Brief("PM", 250, 33), "1.1.0", {"inflation": 1.6}),
    "1.0.0": (Brief("PC", 300, 34, engines=3), "1.0.0", {}),
    "published": (Brief("VM", 700, 36, 150), "published", {}),
}
UNITS = r" (t/m³|kg/kWh|kW/kWh|Wh/kg|kg/h|\$/(t|h|kWh)|h/t|t/m|M\$|kWh?|rpm|kn|m[²³]?|t|h)(?![\w/])"


@pytest.fixture(scope="session")
def sheet_for():
    """Gives the design of a brief and its sheet. With inflation, the year is 2020."""

    def make(brief, release, inflation=1, **method):
        ship = design(brief, release, Method(**method), uncertainty_seed=0)
        if inflation != 1:
            add_prices([ship], 2020, inflation)
        return ship, sheet_of(workings_of(ship, brief, release, Method(**method), inflation))

    return make


@pytest.fixture(scope="session")
def made(sheet_for, release, published):
    """Gives the design, the sheet, the release and the brief of one of the cases."""
    parts = [
        {"name": name, "title": title, "mass_model": f"{like}_mass", "cost_model": f"{like}_cost"}
        for name, title, like in (
            ("gas_engine", "Gas engines", "diesel"),
            ("tank", "LNG tanks", "gearbox"),
        )
    ]
    plant = {"title": "gas engines", "consumption": "fuel_consumption_kg_kwh", "components": parts}
    by_trials = release["trial_power"].record | {"status": "refit", "coefficients": [1.1, 1]}
    own = release.replacing([Model("trial_power", by_trials)])
    own.document = own.document | {"plants": {"liquid_gas": plant}}

    def make(case):
        brief, name, options = CASES[case]
        chosen = {"new": release, "published": published, "own": own}.get(name)
        chosen = chosen or load(bundled().releases / name)
        return *sheet_for(brief, chosen, **options), chosen, brief

    return functools.cache(make)


@pytest.fixture(params=CASES)
def case(request, made):
    return made(request.param)


@pytest.fixture(scope="session")
def calculated():
    """Gives the value of a printed equation for its printed inputs, as a calculator would."""

    def bare(words):
        words = re.sub(r"(?<=\d),(?=\d)", "", words.replace("\xa0", " ").replace("−", "-"))
        return re.sub(UNITS, "", words).replace("%", "e-2").strip(" †‡")

    def value(equation, inputs=""):
        known = {n: float(v) for n, v in re.findall(r"(\w+) = ([\d.]+)", bare(inputs))}
        sum_ = re.sub(r" [×x] (factor )?|(?<=[\w)]) (?=[\w(])|·", "*", bare(equation))
        scale = 1e-6 if "$" in equation else 1e-3 if " kg" in equation else 1
        return scale * eval(sum_.replace("^", "**"), {"__builtins__": {}}, known)

    return value
