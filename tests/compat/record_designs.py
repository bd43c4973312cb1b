"""Print the designs of a release, for the version of ferryfit that is being released with it.

Usage: python tests/compat/record_designs.py VERSION > tests/compat/designs_VERSION.jsonl

The first line names the figures, and each further line is one design. Of a message only the
numbers are kept, so that its wording may improve. A record is never made again from later code.
"""

import json
import re
import sys

from ferryfit.coefficients import load
from ferryfit.engine import Method, design_many

PM = {"family": "PM", "passengers": 400, "service_speed_kn": 33}
PC = {"family": "PC", "passengers": 300, "service_speed_kn": 30}
VM = {"family": "VM", "passengers": 600, "cars": 120, "service_speed_kn": 36}
VC = {"family": "VC", "passengers": 650, "cars": 150, "service_speed_kn": 36}
# Each with a length and a beam that are somewhat less than its own.
SHIPS = [(PM, 38, 7.2), (PC, 33, 9.2), (VM, 84, 14.5), (VC, 72, 20)]
METHODS = [
    {"balance": False},
    *({"balance_method": number} for number in (1, 2, 3)),
    {"fuel_basis": "effective"},
    {"sizing": "fleet"},
    {"calibrated": False},
]
SPECIAL = [
    PM | {"slenderness": 7.5, "beam_draught_ratio": 5, "block_coefficient": 0.42},
    PC | {"separation_ratio": 0.25, "seat_area_m2": 0.7, "passenger_area_ratio": 1.2},
    PC | {"comfort": "luxury", "engines": 4, "engine_rpm": 2100, "crew": 6, "decks": 2},
    PM | {"deadweight_t": 46, "range_nm": 600},
    PC | {"deadweight_t": 60},
    VC | {"deadweight_t": 300},
    VC | {"lane_m": 200},
    VM | {"cars": 0, "lane_m": 300, "comfort": "economy"},
    VM | {"range_nm": 900},
    PC | {"passengers": 40, "service_speed_kn": 48},
    PM | {"service_speed_kn": 14},
    VC | {"passengers": 1500, "cars": 450, "service_speed_kn": 42},
    *({"parent": code} for code in ("PM1", "PC10c", "RF9", "RF5", "RF4", "VC3")),
    {"parent": "PM3", "passengers": 250, "service_speed_kn": 30},
    {"parent": "VM1", "max_draught_m": 2.2},
    {"parent": "RF60", "cars": 160, "fixed_loa_m": 82, "engine": "gas_turbine"},
    PC | {"max_loa_m": 12},
    VC | {"max_draught_m": 0.5},
    VM | {"fixed_loa_m": 40, "fixed_beam_m": 8},
    PM | {"range_nm": 20000},
    PC | {"deadweight_t": 5},
    PC | {"cars": 10},
]
# These have fields that came with 1.3.0.
BATTERY = {"family": "PC", "passengers": 150, "service_speed_kn": 23, "engine": "battery"}
SPECIAL += [
    PC | {"mass_per_passenger_kg": 85, "freight_t": 2, "service_mcr_percent": 85},
    VM | {"mass_per_car_t": 1.6, "weight_margin_percent": 5},
    VC | {"like_builder": "Austal"},
    PM | {"propulsor": "propeller", "service_speed_kn": 24, "max_draught_m": 1.8},
    PC | {"hull_material": "composite"},
    BATTERY | {"propulsor": "propeller", "range_nm": 25},
    BATTERY | {"range_nm": 15, "battery_wh_per_kg": 160, "battery_usable_percent": 80},
    BATTERY | {"range_nm": 400},
    BATTERY | {"route_nm": 12, "crossings_per_year": 4000, "grid_co2_kg_per_kwh": 0.3},
    VC | {"route_nm": 60, "crossings_per_year": 1400, "turnaround_min": 45, "fuel_usd_per_t": 700},
]
NOT_FIGURES = ("name", "family", "engine", "release", "parent")


def cases():
    """Each brief, with its method and the seed of its bands."""
    for number, (ship, loa, beam) in enumerate(SHIPS):
        yield ship, {}, 1
        yield ship | {"max_loa_m": loa, "max_beam_m": beam}, {}, 1
        for more in (
            {"max_loa_m": loa},
            {"max_beam_m": beam},
            {"max_draught_m": 2.4 if "cars" in ship else 1.2},
            {"fixed_loa_m": loa},
            {"fixed_beam_m": round(beam * 1.2, 1)},
            {"fixed_loa_m": round(loa * 1.2), "fixed_beam_m": beam},
            {"engine": "gas_turbine"},
        ):
            yield ship | more, {}, None
        # Each method meets one monohull and one catamaran.
        for method in METHODS[number // 2 :: 2]:
            yield ship, method, None
    for number, brief in enumerate(SPECIAL):
        yield brief, {}, None if number % 5 else 1


def numbers_in(message):
    return " ".join(re.findall(r"(?<![\w.])\d+(?:[.,]\d+)*", message))


def outcome(release, brief, method, seed):
    """What is recorded of one design, by name. A nested figure is named as `factors.power`."""
    [ship] = design_many([brief], release, Method(**method), uncertainty_seed=seed)
    if "error" in ship:
        return {"error": numbers_in(ship["error"])}
    found = {
        key: value
        for key, value in ship.items()
        if key not in NOT_FIGURES and not isinstance(value, str | list | dict)
    }
    found |= {f"factors.{step}": factor for step, factor in ship["factors"].items()}
    for key, band in ship.get("uncertainty", {}).get("bands", {}).items():
        found[f"bands.{key}"] = band
    found["warnings"] = [numbers_in(warning) for warning in ship["warnings"]]
    return found


def compact(value):
    return json.dumps(value, separators=(",", ":")).replace(".0,", ",")


if __name__ == "__main__":
    release = load(sys.argv[1])
    outcomes = [(case, outcome(release, *case)) for case in cases()]
    designs = [found for _, found in outcomes if "error" not in found]
    common = [key for key in designs[0] if all(key in found for found in designs)]
    print(compact(common))
    for case, found in outcomes:
        figures = [found.pop(key) for key in common if key in found]
        print(compact([case, figures, found]))
