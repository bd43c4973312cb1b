"""Does a parent ship beat the plain design? Measured on the bundled fleet.

Usage: python benchmarks/parents.py. Each ship is designed by the release that never saw its
design: plainly, from its nearest sister, and from the nearest ship of another design.
"""

import numpy as np

from ferryfit.calibrate import Calibrated
from ferryfit.calibrate.backtest import MEASURES, paired_difference
from ferryfit.calibrate.ships import RealShips
from ferryfit.coefficients import Release
from ferryfit.engine import design_many
from ferryfit.jobs.stages import rebuild
from ferryfit.physics import Array
from ferryfit.workspace import bundled

SHOWN = ("length", "beam", "draught", "power")


def nearest(ships: RealShips, sisters: bool) -> np.ndarray:
    """Each ship's parent, by its place in the fleet; -1 if it has none.

    A sister with the same brief may be the same ship in another source, and does not count.
    """
    places = np.log1p([[b.passengers, b.cars, b.service_speed_kn] for b in ships.briefs])
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    allowed = (ships.families[:, None] == ships.families) & np.isfinite(ships.real["loa_m"])
    allowed &= (ships.designs[:, None] == ships.designs) == sisters
    if sisters:
        allowed &= distances > 0
    return np.where(allowed.any(axis=1), np.where(allowed, distances, np.inf).argmin(axis=1), -1)


def from_parents(run: Calibrated, parents: np.ndarray) -> dict[str, Array]:
    ships = run.ships
    found = {MEASURES[measure]: np.full(len(ships), np.nan) for measure in SHOWN}
    for fold, held_out in enumerate(run.folds):
        # Parents are looked up in the vessels table beside a release's file.
        release = Release(held_out.document, str(bundled().clean / "coefficients.json"))
        rows = np.flatnonzero((ships.folds == fold) & (parents >= 0))
        briefs = [ships.briefs[row]._replace(parent=ships.codes[parents[row]]) for row in rows]
        designs = design_many(briefs, release)
        for figure, values in found.items():
            values[rows] = [design.get(figure, np.nan) for design in designs]
    return found


def main() -> None:
    run = rebuild(bundled())
    print("parent, measure, ships, median error plain -> from parent, mean difference (95% limits)")
    for label, sisters in (("sister", True), ("nearest", False)):
        designs = from_parents(run, nearest(run.ships, sisters))
        for measure in SHOWN:
            figure = MEASURES[measure]
            plain = np.abs(run.held_out[figure] / run.ships.real[figure] - 1)
            scaled = np.abs(designs[figure] / run.ships.real[figure] - 1)
            both = np.isfinite(plain + scaled)
            gap = paired_difference((scaled - plain)[both], run.ships.designs[both])
            assert gap
            print(
                f"{label:8}{measure:8}{both.sum():4} {np.median(plain[both]):6.1%} -> "
                f"{np.median(scaled[both]):5.1%}  {100 * gap.mean:+.1f} ({100 * gap.low:+.1f} to "
                f"{100 * gap.high:+.1f})"
            )


if __name__ == "__main__":
    main()
