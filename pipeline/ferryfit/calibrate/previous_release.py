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
    """By figure, in the first split."""
    had: np.ndarray
    """The ships that were in its database."""
    blind: np.ndarray
    """The ships whose designs it made without having seen them."""


def held_out_csv(ships: RealShips, held_out: Mapping[str, Array]) -> str:
    """The text of a release's `held_out.csv`: each ship's code, brief and held-out figures.

    Each figure of `held_out` has a value for each ship, in a line for each split.
    """
    by_split = np.array([np.atleast_2d(held_out[name]) for name in BANDED])
    figures = np.concatenate(by_split.transpose(1, 0, 2)).T.tolist()
    rows = (
        [code, _brief_text(brief), *(f"{value:.7g}" for value in row)]
        for code, brief, row in zip(ships.codes, ships.briefs, figures, strict=True)
    )
    columns = [name for split in range(by_split.shape[1]) for name in _columns(split)]
    return to_csv(["code", "brief", *columns], rows)


def _columns(split: int) -> list[str]:
    return [f"{name}_split_{split + 1}" if split else name for name in BANDED]


def previous_designs(ships: RealShips, release: Release) -> PreviousDesigns:
    """An earlier release's designs of the ships: held out where it kept one, or else made anew."""
    return previous_splits(ships, release)[0]


def previous_splits(ships: RealShips, release: Release) -> list[PreviousDesigns]:
    """The same for each split that the release kept, and at least for one."""
    anew = designs_of(ships, [release])
    codes = {unguarded(row["code"]) for row in vessel_rows(release)}
    had = np.array([code in codes for code in ships.codes], bool)
    keys = list(zip(ships.codes, map(_brief_text, ships.briefs), strict=True))
    found = []
    for kept in _kept_designs(release) or [{}]:
        designs, blind = {name: values.copy() for name, values in anew.items()}, ~had
        for index, key in enumerate(keys):
            if figures := kept.get(key):
                blind[index] = True
                for name, value in zip(BANDED, figures, strict=True):
                    designs[name][index] = value
        found.append(PreviousDesigns(designs, had, blind))
    return found


def _kept_designs(release: Release) -> list[dict[tuple[str, str], list[float]]]:
    """For each split, the figures by code and brief."""
    path = Path(release.path or "").parent / HELD_OUT
    if not (release.path and path.is_file()):
        return []
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            reader = csv.DictReader(file)
            rows = {(unguarded(row["code"]), row["brief"]): row for row in reader}
            splits = 1 + sum(name.startswith("loa_m_split_") for name in reader.fieldnames or ())
        return [
            {key: [_figure(row, name) for name in columns] for key, row in rows.items()}
            for columns in map(_columns, range(splits))
        ]
    except (KeyError, TypeError, ValueError, csv.Error) as error:
        raise ReleaseError(f"{path} is damaged ({error}). Restore it from a good copy.") from None


def _figure(row: Mapping[str, str], column: str) -> float:
    """Releases before 1.3.0 kept no lightship, and so cannot be compared in it."""
    return np.nan if column.startswith("lightship_t") and column not in row else float(row[column])


def _brief_text(brief: Brief) -> str:
    load = f"{brief.passengers:g} passengers, {brief.cars:g} cars, {brief.lane_m or 0:g} m of lane"
    return f"{brief.family}, {load}, {brief.service_speed_kn:.4g} kn"
