"""The held-out designs that a release keeps, for a fair comparison with its successor."""

import csv
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ferryfit.calibrate.ships import RealShips, designs_of
from ferryfit.coefficients import Release, ReleaseError
from ferryfit.engine import Brief
from ferryfit.engine.calibration.error_bands import BANDED
from ferryfit.engine.calibration.similar_ships import vessel_rows
from ferryfit.physics import Array
from ferryfit.text import to_csv, unguarded

HELD_OUT = "held_out.csv"


class PreviousDesigns(NamedTuple):
    """An earlier release's designs of today's ships."""

    designs: dict[str, Array]
    had: np.ndarray
    """The ships that were in its database."""
    blind: np.ndarray
    """The ships whose designs it made without having seen them."""


def held_out_csv(ships: RealShips, held_out: Mapping[str, Array]) -> str:
    """The text of a release's `held_out.csv`: each ship's code, brief and held-out figures."""
    figures = np.column_stack([held_out[name] for name in BANDED]).tolist()
    rows = (
        [code, _brief_text(brief), *(f"{value:.7g}" for value in row)]
        for code, brief, row in zip(ships.codes, ships.briefs, figures, strict=True)
    )
    return to_csv(["code", "brief", *BANDED], rows)


def previous_designs(ships: RealShips, release: Release) -> PreviousDesigns:
    """An earlier release's designs of the ships: held out where it kept one, or else made anew."""
    designs, kept = designs_of(ships, [release]), _kept_designs(release)
    codes = {unguarded(row["code"]) for row in vessel_rows(release)}
    had = np.array([code in codes for code in ships.codes], bool)
    blind = ~had
    for index, (code, brief) in enumerate(zip(ships.codes, ships.briefs, strict=True)):
        if figures := kept.get((code, _brief_text(brief))):
            blind[index] = True
            for name, value in zip(BANDED, figures, strict=True):
                designs[name][index] = value
    return PreviousDesigns(designs, had, blind)


def _kept_designs(release: Release) -> dict[tuple[str, str], list[float]]:
    path = Path(release.path or "").parent / HELD_OUT
    if not (release.path and path.is_file()):
        return {}
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            return {
                (unguarded(row["code"]), row["brief"]): [float(row[name]) for name in BANDED]
                for row in csv.DictReader(file)
            }
    except (KeyError, TypeError, ValueError, csv.Error) as error:
        raise ReleaseError(f"{path} is damaged ({error}). Restore it from a good copy.") from None


def _brief_text(brief: Brief) -> str:
    load = f"{brief.passengers:g} passengers, {brief.cars:g} cars, {brief.lane_m or 0:g} m of lane"
    return f"{brief.family}, {load}, {brief.service_speed_kn:.4g} kn"
