"""Every figure of a batch of designs, by name."""

from typing import NamedTuple

import numpy as np

from ferryfit.engine.brief import COMFORT_RATIOS, HULL_RATIOS, OUTFITTING, Briefs, Method
from ferryfit.engine.calibration.breakdown import added_by_calibration, factors_used
from ferryfit.engine.calibration.factors import Factors
from ferryfit.engine.costs import costs
from ferryfit.engine.feasibility import reasons_for_no_design
from ferryfit.engine.hull.dimensions import first_hull, passenger_area_m2
from ferryfit.engine.hull.known_dimensions import with_known_dimensions
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.standalone import bow_height
from ferryfit.engine.weights import masses
from ferryfit.engine.weights.mass_balance import balance
from ferryfit.physics import Array, froude_number

_FROM_THE_BRIEF = ("passengers", "cars", "service_speed_kn", *COMFORT_RATIOS)
FACTOR_KEYS = {step: f"{step}_factor" for step in Factors._fields}
"""The name of each step's factor among the particulars. A design gathers them in `factors`."""
_LEAST_RULE_BLOCK = "old_rule_block_coefficient"


class Particulars(NamedTuple):
    """Each figure as an array over the batch, and the reason for each failure by position."""

    values: dict[str, Array]
    failures: dict[int, str]


def particulars(briefs: Briefs, basis: ReleaseReader, method: Method) -> Particulars:
    """Size, power, weigh, balance and cost a batch of ships. The names are the keys of `Design`."""
    # An impossible brief overflows or takes the root of a negative; its failure then says why.
    with np.errstate(all="ignore"):
        release, usual = basis.release, first_hull(briefs, basis, method.sizing)
        ship = balance(with_known_dimensions(usual, briefs, release), briefs, basis, method)
        hull, used = ship.hull, factors_used(ship, briefs, basis, method)
        froude = froude_number(briefs.service_speed_kn, hull.lwl_m)
        bow_wave = bow_height.bow_wave_m("tasaki", hull.hull_beam_m, froude, release)
        rule_block = np.maximum(hull.block_coefficient, release.constant(_LEAST_RULE_BLOCK))
        load_line_mm = bow_height.old_load_line_mm(hull.lwl_m, rule_block, release)
        power_kw = ship.power.installed_power_kw
        cost = costs(ship.lightship, power_kw, ship.loa_m, briefs, basis)
        units = masses.propulsion(power_kw, briefs, basis)
        machinery_factor = briefs.parent_factor("machinery_mass")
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
            **{name: machinery_factor * mass for name, mass in units._asdict().items()},
            "lane_m": briefs.lane_m,
            "deck_ratio": hull.plan_area_m2 / usual.plan_area_m2,
            "other_deadweight_t": ship.deadweight.other_t,
            **added_by_calibration(ship, cost.building_cost_musd, used, briefs),
            **dict(zip(FACTOR_KEYS.values(), used, strict=True)),
        }
        return Particulars(values, reasons_for_no_design(ship, briefs, release, method))


def figures_of(briefs: Briefs, basis: ReleaseReader, method: Method) -> dict[str, Array]:
    """The particulars alone, with NaN for the ships that have no design."""
    values, failures = particulars(briefs, basis, method)
    if not failures:
        return values
    failed = np.isin(np.arange(len(briefs)), list(failures))
    return {name: np.where(failed, np.nan, column) for name, column in values.items()}
