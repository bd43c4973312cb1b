"""The underwater form of a real ship, with the gaps in its row filled in one stated way."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.calibration.similar_ships import DESIGNED_AS, trusted_figures
from ferryfit.engine.hull.dimensions import Hull
from ferryfit.engine.stored_ships import Row
from ferryfit.physics import SEA_WATER_T_M3, Array

_FIGURES = (
    "loa_m", "lwl_m", "beam_m", "demihull_beam_m", "separation_m", "draught_m",
    "displacement_t", "lightship_t", "deadweight_t",
)  # fmt: skip


class StoredHull(NamedTuple):
    """A real ship's hull at its own displacement, in metres and tonnes. None means not known."""

    hulls: int
    lwl_m: float | None
    hull_beam_m: float | None
    separation_m: float | None
    draught_m: float | None
    displacement_t: float | None
    estimates: dict[str, str]
    """How each field that the ship's row lacks was filled, as a phrase."""

    @property
    def lacking(self) -> list[str]:
        """The columns of `vessels` without which the ship's resistance cannot be found."""
        needed = {"lwl_m": self.lwl_m, "draught_m": self.draught_m}
        if self.hulls == 1:
            needed["beam_m"] = self.hull_beam_m
        elif self.hull_beam_m:
            needed["separation_m"] = self.separation_m
        else:
            needed["demihull_beam_m"] = None
        return [name for name, value in needed.items() if not value]

    def at(self, displacement_t: Array) -> Hull:
        """The hull at these displacements. Nothing may be `lacking`.

        If the ship's own displacement is not known, its draught is taken to hold at all of them.
        """
        length, beam, separation, draught = (
            np.full_like(displacement_t, value or 0.0)
            for value in (self.lwl_m, self.hull_beam_m, self.separation_m, self.draught_m)
        )
        box_t = self.hulls * length * beam * draught * SEA_WATER_T_M3
        block = (self.displacement_t or displacement_t) / box_t
        return at_displacement(
            Hull(self.hulls, length, beam, separation, draught, block), displacement_t
        )


def stored_hull(row: Row, release: Release) -> StoredHull:
    """Read a ship's hull from its row of `vessels`, without its doubtful values.

    A missing waterline length follows from the length overall by the family's usual ratio. Of a
    catamaran's beam, demihull beam and separation, any two give the third. A missing displacement
    is lightship plus deadweight.

    Parameters
    ----------
    row
        The row of a monohull or a catamaran.
    release
        Supplies the usual ratio of length overall to waterline length.

    Returns
    -------
    The hull, and how each gap was filled.
    """
    family, known = DESIGNED_AS[row["family"]], trusted_figures(row, _FIGURES, release)
    estimates = {}
    if "lwl_m" not in known and "loa_m" in known:
        usual = release.ratio(f"{family.lower()}_overall_length_ratio")["typical"]
        known["lwl_m"] = known["loa_m"] / usual
        estimates["lwl_m"] = f"the waterline length is taken as the length overall / {usual:.3g}"
    if "displacement_t" not in known and known.keys() >= {"lightship_t", "deadweight_t"}:
        known["displacement_t"] = known["lightship_t"] + known["deadweight_t"]
        estimates["displacement_t"] = "the displacement is taken as lightship plus deadweight"
    hulls, beam, separation = 1, known.get("beam_m"), None
    if family[1] == "C":
        hulls, beam = 2, demihull_beam_m(known)
        separation = known.get("separation_m") or _beam_less(known, "demihull_beam_m")
        if beam and "demihull_beam_m" not in known:
            estimates["hull_beam_m"] = "the demihull beam is taken as the beam less the separation"
        if separation and "separation_m" not in known:
            estimates["separation_m"] = "the separation is taken as the beam less the demihull beam"
    length, draught, mass = map(known.get, ("lwl_m", "draught_m", "displacement_t"))
    return StoredHull(hulls, length, beam, separation, draught, mass, estimates)


def demihull_beam_m(known: Mapping[str, float]) -> float | None:
    """A catamaran's demihull beam in metres: as stated, else its beam less its separation."""
    return known.get("demihull_beam_m") or _beam_less(known, "separation_m")


def _beam_less(known: Mapping[str, float], part: str) -> float | None:
    rest = known.get("beam_m", np.nan) - known.get(part, np.nan)
    return rest if rest > 0 else None


def at_displacement(hull: Hull, displacement_t: Array) -> Hull:
    """The same hull, floating at another displacement with the same length and beam.

    The draught varies as the displacement to the power CB / CWP. The waterplane coefficient CWP is
    estimated by a common rule of thumb, as (1 + 2 CB) / 3.

    Parameters
    ----------
    hull
        Waterline dimensions in metres.
    displacement_t
        The new displacement of the whole ship, in tonnes.

    Returns
    -------
    The hull with its new draught and block coefficient.
    """
    growth, block = displacement_t / hull.displacement_t, hull.block_coefficient
    sinkage = growth ** (3 * block / (1 + 2 * block))
    return hull._replace(
        draught_m=hull.draught_m * sinkage, block_coefficient=block * growth / sinkage
    )
