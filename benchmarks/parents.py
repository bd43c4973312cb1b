"""Does a parent ship beat the plain design? Measured on the bundled fleet.

Usage: python benchmarks/parents.py. Each ship is designed by the release that never saw its
design: plainly, from its nearest sister, and from the nearest ship of another design. Then it
is designed from every other ship of its family, to show how the benefit falls with distance.
"""

from itertools import pairwise

import numpy as np

from ferryfit.calibrate import Calibrated
from ferryfit.calibrate.backtest import MEASURES, paired_difference
from ferryfit.calibrate.ships import RealShips
from ferryfit.coefficients import Release
from ferryfit.engine import design_many
from ferryfit.engine.calibration.parent_ship import distance
from ferryfit.engine.defaults import car_spaces
from ferryfit.jobs.stages import rebuild
from ferryfit.physics import Array
from ferryfit.workspace import bundled

SHOWN = ("length", "beam", "draught", "power")
DISTANCES = (0, 0.1, 0.2, 0.3, 0.5, 5)


def distances_between(ships: RealShips, release: Release) -> Array:
    loads = np.array([[b.passengers, b.cars, b.service_speed_kn] for b in ships.briefs])
    lanes = np.array([brief.lane_m or 0.0 for brief in ships.briefs])
    loads[:, 1] = car_spaces(loads[:, 1], lanes, release)
    return distance(loads[:, None], loads)


def possible_parents(ships: RealShips, sisters: bool) -> np.ndarray:
    allowed = (ships.families[:, None] == ships.families) & np.isfinite(ships.real["loa_m"])
    return allowed & ((ships.designs[:, None] == ships.designs) == sisters)


def nearest(ships: RealShips, distances: Array, sisters: bool) -> np.ndarray:
    """Each ship's parent, by its place in the fleet; -1 if it has none.

    A sister with the same brief may be the same ship in another source, and does not count.
    """
    allowed = possible_parents(ships, sisters)
    if sisters:
        allowed &= distances > 0
    return np.where(allowed.any(axis=1), np.where(allowed, distances, np.inf).argmin(axis=1), -1)


def log_errors(run: Calibrated, children: np.ndarray, parents: np.ndarray) -> dict[str, Array]:
    """By measure, two rows of absolute log errors: without the parent, and with it."""
    ships = run.ships
    found = {measure: np.full((2, len(children)), np.nan) for measure in SHOWN}
    for fold, held_out in enumerate(run.folds):
        # Parents are looked up in the vessels table beside a release's file.
        release = Release(held_out.document, str(bundled().clean / "coefficients.json"))
        pairs = np.flatnonzero(ships.folds[children] == fold)
        briefs = [ships.briefs[children[n]]._replace(parent=ships.codes[parents[n]]) for n in pairs]
        designs, rows = design_many(briefs, release), children[pairs]
        for measure, errors in found.items():
            figure = MEASURES[measure]
            both = [run.held_out[figure][rows], [design.get(figure, np.nan) for design in designs]]
            errors[:, pairs] = np.abs(np.log(both / ships.real[figure][rows]))
    return found


def show(label: str, errors: dict[str, Array], designs: np.ndarray) -> None:
    for measure, (plain, scaled) in errors.items():
        both = np.isfinite(plain + scaled)
        if gap := paired_difference((scaled - plain)[both], designs[both]):
            print(
                f"{label:27}{measure:8}{both.sum():5} {np.median(plain[both]):6.1%} -> "
                f"{np.median(scaled[both]):5.1%}  {100 * gap.mean:+.1f} ({100 * gap.low:+.1f} to "
                f"{100 * gap.high:+.1f})"
            )


def main() -> None:
    run = rebuild(bundled())
    ships, distances = run.ships, distances_between(run.ships, run.folds[0])
    print("parent, measure, pairs, median error plain -> from parent, mean difference (95% limits)")
    for label, sisters in (("sister", True), ("nearest", False)):
        parents = nearest(ships, distances, sisters)
        children = np.flatnonzero(parents >= 0)
        show(label, log_errors(run, children, parents[children]), ships.designs[children])
    vessels = run.data.tables["vessels"]
    builders = vessels.set_index("code")["builder"].loc[ships.codes].fillna("").to_numpy()
    one_builder = (builders[:, None] == builders) & (builders != "")
    others = possible_parents(ships, sisters=False)
    kinds = {
        "sister": possible_parents(ships, sisters=True) & (distances > 0),
        "same builder": others & one_builder,
        "other builder": others & ~one_builder,
    }
    for kind, allowed in kinds.items():
        children, parents = np.nonzero(allowed)
        errors, apart = log_errors(run, children, parents), distances[children, parents]
        for low, high in pairwise(DISTANCES):
            within = (low <= apart) & (apart < high)
            chosen = {measure: each[:, within] for measure, each in errors.items()}
            show(f"{kind}, {low} to {high}", chosen, ships.designs[children[within]])


if __name__ == "__main__":
    main()
