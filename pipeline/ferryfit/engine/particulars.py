"""Every figure of a batch of designs, by name."""

from typing import NamedTuple

import numpy as np

from ferryfit.engine._plant import propulsor_of
from ferryfit.engine.brief import COMFORT_RATIOS, HULL_RATIOS, OUTFITTING, Briefs, Method
from ferryfit.engine.calibration.breakdown import added_by_calibration, factors_used
from ferryfit.engine.calibration.factors import Factors
from ferryfit.engine.costs import costs
from ferryfit.engine.feasibility import reasons_for_no_design
from ferryfit.engine.hull._stability_screen import km_m
from ferryfit.engine.hull.dimensions import Hull, first_hull, passenger_area_m2
from ferryfit.engine.hull.known_dimensions import with_known_dimensions
from ferryfit.engine.hydrodynamics._propulsors import Drive, Propellers, propellers
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.standalone import bow_height
from ferryfit.engine.weights import _machinery
from ferryfit.engine.weights._limits import paying_for_limits
from ferryfit.engine.weights.mass_balance import Ship, balance
from ferryfit.engine.weights.masses import Propulsion
from ferryfit.physics import Array, froude_number

_FROM_THE_BRIEF = ("passengers", "cars", "service_speed_kn", *COMFORT_RATIOS)
FACTOR_KEYS = {step: f"{step}_factor" for step in Factors._fields}
"""The name of each step's factor among the particulars. A design gathers them in `factors`."""
_LEAST_RULE_BLOCK = "old_rule_block_coefficient"
_OF_SOME_SHIPS = (
    "km_m", "battery_kwh", "battery_mass_t", "battery_wh_per_kg", "battery_usable_percent",
    *Propellers._fields,
)  # fmt: skip


class Particulars(NamedTuple):
    """Each figure as an array over the batch, and the reason for each failure by position."""

    values: dict[str, Array]
    failures: dict[int, str]


def particulars(briefs: Briefs, basis: ReleaseReader, method: Method) -> Particulars:
    """Size, power, weigh, balance and cost a batch of ships. The names are the keys of `Design`."""
    # An impossible brief overflows or takes the root of a negative; its failure then says why.
    with np.errstate(all="ignore"):
        usual, first, briefs = _before_balance(briefs, basis, method)
        release, ship = basis.release, balance(first, briefs, basis, method)
        hull, used = ship.hull, factors_used(ship, briefs, basis, method)
        froude = froude_number(briefs.service_speed_kn, hull.lwl_m)
        bow_wave = bow_height.bow_wave_m("tasaki", hull.hull_beam_m, froude, release)
        rule_block = np.maximum(hull.block_coefficient, release.constant(_LEAST_RULE_BLOCK))
        load_line_mm = bow_height.old_load_line_mm(hull.lwl_m, rule_block, release)
        power_kw = ship.power.installed_power_kw
        cost = costs(ship.lightship, power_kw, ship.loa_m, briefs, basis, ship.battery_kwh)
        parts = _machinery.component_masses(power_kw, ship.battery_kwh, briefs, basis)
        none, calibrated_musd = np.zeros(len(briefs)), cost.building_cost_musd
        if ship.battery_kwh is not None:
            battery_musd = basis.predict("battery_cost", battery_kwh=ship.battery_kwh)
            calibrated_musd = calibrated_musd - battery_musd
        values = {
            **{name: getattr(briefs, name) for name in (*_FROM_THE_BRIEF, *OUTFITTING)},
            "engines": np.round(briefs.engines),
            "crew": np.where(briefs.asked["crew"], briefs.crew, np.round(briefs.crew)),
            "loa_m": ship.loa_m,
            **{n: getattr(hull, n) for n in ("lwl_m", "beam_m", "hull_beam_m", "separation_m")},
            "draught_m": hull.draught_m,
            "depth_m": ship.depth_m,
            **{name: getattr(hull, name) for name in HULL_RATIOS},
            "passenger_area_m2": passenger_area_m2(briefs),
            "bow_height_m": bow_height.summation(hull.lwl_m, bow_wave, release).total_m,
            "load_line_bow_height_m": load_line_mm / 1000,
            "froude_number": froude,
            **ship.power._asdict(),
            **ship.lightship._asdict(),
            "lightship_t": ship.lightship_t,
            **ship.deadweight._asdict(),
            "total_mass_t": ship.total_mass_t,
            "displacement_t": hull.displacement_t,
            **cost._asdict(),
            **{key: parts.get(key.removesuffix("_mass_t"), none) for key in Propulsion._fields},
            "lane_m": briefs.lane_m,
            "deck_ratio": hull.plan_area_m2 / usual.plan_area_m2,
            "other_deadweight_t": ship.deadweight.other_t,
            **added_by_calibration(ship, calibrated_musd, used, briefs, parts.get("battery", 0.0)),
            **dict(zip(FACTOR_KEYS.values(), used, strict=True)),
            **_load_and_margins(ship, briefs, basis),
            **_of_some_ships(ship, briefs, basis),
        }
        return Particulars(values, reasons_for_no_design(ship, briefs, release, method))


def _before_balance(
    briefs: Briefs, basis: ReleaseReader, method: Method
) -> tuple[Hull, Hull, Briefs]:
    """The hull for the load alone, that at the owner's dimensions, and the briefs to balance."""
    usual = first_hull(briefs, basis, method.sizing)
    first = with_known_dimensions(usual, briefs, basis.release)
    if basis.methods.limits_cost:
        briefs = paying_for_limits(briefs, usual, first, basis, method)
    return usual, first, briefs


def _load_and_margins(ship: Ship, briefs: Briefs, basis: ReleaseReader) -> dict[str, Array]:
    load, power, ones = ship.deadweight, ship.power, np.ones(len(briefs))
    lorries = briefs.lane_m * basis.constant("lane_mass_t_per_m") if briefs.lane_m.any() else 0
    return {
        "mass_per_passenger_kg": 1000 * load.passenger_mass_t / briefs.passengers,
        "mass_per_car_t": np.where(
            briefs.cars > 0, (load.car_mass_t - lorries) / briefs.cars, np.nan
        ),
        "freight_t": ones * briefs.freight_t,
        "service_mcr_percent": 100 * power.delivered_power_kw / power.installed_power_kw,
        "weight_margin_percent": briefs.stated_or("weight_margin_percent", 0.0),
        "weight_margin_t": ones * ship.weight_margin_t,
        "further_deck_m2": briefs.further_decks * ship.loa_m * ship.hull.beam_m,
        "added_structure_t": ones * ship.added_structure_t,
    }


def _of_some_ships(ship: Ship, briefs: Briefs, basis: ReleaseReader) -> dict[str, Array]:
    """The figures that only a monohull, a battery ship or a propeller ship has; NaN for others."""
    found = dict.fromkeys(_OF_SOME_SHIPS, np.full(len(briefs), np.nan))
    if briefs.hulls == 1 and basis.methods.stability_screen:
        found["km_m"] = km_m(ship.hull, basis.constant("monohull_waterplane_coefficient"))
    if ship.battery_kwh is not None:
        mass = _machinery.battery_mass_t(ship.battery_kwh, briefs, basis)
        found |= {
            "battery_kwh": ship.battery_kwh,
            "battery_mass_t": mass,
            "battery_wh_per_kg": ship.battery_kwh / mass,
            "battery_usable_percent": _machinery.usable_percent(briefs, basis),
        }
    if propulsor_of(basis.release, briefs.propulsor).is_propeller:
        drive = Drive(briefs.propulsor, briefs.engines, briefs.max_draught_m)
        found |= propellers(ship.hull, drive, basis)._asdict()
    return found


def figures_of(briefs: Briefs, basis: ReleaseReader, method: Method) -> dict[str, Array]:
    """The particulars alone, with NaN for the ships that have no design."""
    values, failures = particulars(briefs, basis, method)
    if not failures:
        return values
    failed = np.isin(np.arange(len(briefs)), list(failures))
    return {name: np.where(failed, np.nan, column) for name, column in values.items()}
