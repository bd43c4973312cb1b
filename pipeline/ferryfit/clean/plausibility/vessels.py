"""Which figure of a ship to question, and what to say of it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ferryfit.clean.plausibility.causes import Cause, possible_causes
from ferryfit.clean.plausibility.scatter import (
    FIGURES,
    PREDICTORS,
    STAND_INS,
    FleetScatter,
    Ships,
)
from ferryfit.ingest.dictionary import FIELDS
from ferryfit.physics import Array

# In standard deviations. Load, speed and beam are an owner's choice, and sound ships stray further
# in them. With these limits, under 5% of the bundled ships are questioned.
_LIMIT = 3.25
_WIDER_LIMITS = {"beam_m": 3.75, "service_speed_kn": 4.0, "load": 4.5}
_LIMITS = np.array([_WIDER_LIMITS.get(name, _LIMIT) for name in FIGURES])
# A slip is named only if the figure is this close to what is usual without it.
_EXPLAINED = 2.5
_IN_WORDS = dict(zip(PREDICTORS, ("length", "beam", "load", "speed", "power"), strict=True))
# The mass of a passenger in the IMO High-Speed Craft Code (2000), 2.10.
_PASSENGER_T = 0.075
# Too few weight reports are public to give a scatter. So each figure of one is set against the
# ship's size, within limits that are about three times beyond the usual on either side.
_WEIGHT_REPORT_LIMITS = {
    "hull_mass_t": (("loa_m", "beam_m"), "length and beam", 0.04, 0.7),
    "outfit_mass_t": (("loa_m", "beam_m"), "length and beam", 0.015, 0.3),
    "machinery_mass_t": (("installed_power_kw",), "installed power", 0.002, 0.03),
    "overall_depth_m": (("beam_m",), "beam", 0.25, 2.5),
}


class Question(NamedTuple):
    """A ship's code, the column that is questioned, and why."""

    code: str
    column: str
    message: str


def questioned(ships: Ships, fleet: FleetScatter) -> list[Question]:
    """Question the least plausible figure of each ship that has one beyond the fleet's scatter.

    One wrong figure makes the ship's others look odd too, so only the worst is named. A deadweight
    that cannot carry the ship's passengers is questioned as well, and so is a figure of a weight
    report that is out of all proportion to the ship.
    """
    ratio, score = fleet.deviations(ships)
    excess = np.nan_to_num(np.abs(score)) / _LIMITS
    rows = np.flatnonzero(excess.max(axis=1, initial=0) > 1).tolist()
    causes = _likeliest_causes(ships, rows, score, fleet)
    questions = [*_light_deadweights(ships), *_odd_weight_reports(ships)]
    for row in rows:
        columns = [_column(ships, row, name) for name in FIGURES]
        cause = causes.get(row)
        figure = columns.index(cause.column) if cause else int(excess[row].argmax())
        others = [
            words
            for index, words in enumerate(_IN_WORDS.values())
            if index != figure and not np.isnan(score[row, index])
        ]
        said = _comparison(ships, row, columns[figure], ratio[row, figure], others)
        cure = cause.question if cause else "Check these figures against the source."
        message = (
            f"{said} The difference is {abs(score[row, figure]):.1f} standard deviations. {cure}"
        )
        questions.append(Question(ships["code"][row], columns[figure], message))
    return questions


def _column(ships: Ships, row: int, figure: str) -> str:
    """The column that gave a ship's figure."""
    if figure == "load":
        return "passengers"
    is_stood_in_for = figure in STAND_INS and np.isnan(ships[figure][row])
    return STAND_INS[figure][0] if is_stood_in_for else figure


def _comparison(ships: Ships, row: int, column: str, ratio: float, others: list[str]) -> str:
    value = ships[column][row]
    basis = " and ".join(filter(None, (", ".join(others[:-1]), *others[-1:]))) or "other figures"
    if column == "passengers":
        cars = f" and {ships['cars'][row]:g} cars" if ships["cars"][row] > 0 else ""
        return (
            f"{value:g} passengers{cars} are implausible beside this ship's {basis}: the fleet "
            f"suggests {1 / ratio:.2g} times that load."
        )
    usual = FIELDS[column].quantity(float(f"{value / ratio:.3g}"))
    shown = FIELDS[column].quantity(value)
    return f"{shown} is implausible beside this ship's {basis}: the fleet suggests {usual}."


def _likeliest_causes(
    ships: Ships, rows: list[int], score: Array, fleet: FleetScatter
) -> dict[int, Cause]:
    """By row, the slip without which the ship is most ordinary, if it is then not questioned."""
    tried: list[tuple[int, Cause]] = []
    figures = []
    for row in rows:
        ship = {name: values[row] for name, values in ships.items()}
        for figure in np.flatnonzero(np.abs(score[row]) > _LIMIT).tolist():
            column, is_high = _column(ships, row, FIGURES[figure]), score[row, figure] > 0
            for cause in possible_causes(ship, column, is_high):
                if FIELDS[column].allows(cause.changes[column]):
                    tried.append((row, cause))
                    figures.append(figure)
    if not tried:
        return {}
    mended = {name: values[[row for row, _ in tried]] for name, values in ships.items()}
    for index, (_, cause) in enumerate(tried):
        for name, value in cause.changes.items():
            mended[name][index] = value
    after = np.nan_to_num(np.abs(fleet.deviations(mended).score))
    own = after[np.arange(len(tried)), figures]
    passing = np.flatnonzero((after <= _LIMITS).all(axis=1) & (own <= _EXPLAINED)).tolist()
    misfit = (after**2).sum(axis=1)
    # The best comes last, and so is the one that stays.
    passing.sort(key=lambda index: misfit[index], reverse=True)
    return dict(tried[index] for index in passing)


def _light_deadweights(ships: Ships) -> Iterator[Question]:
    deadweight, passengers = ships["deadweight_t"], ships["passengers"]
    for row in np.flatnonzero(deadweight < _PASSENGER_T * passengers).tolist():
        message = (
            f"{deadweight[row]:g} t is implausible: the {passengers[row]:g} passengers alone weigh "
            f"{_PASSENGER_T * passengers[row]:g} t, at the 75 kg a head of the IMO High-Speed "
            "Craft Code. Check both figures against the source."
        )
        yield Question(ships["code"][row], "deadweight_t", message)


def _odd_weight_reports(ships: Ships) -> Iterator[Question]:
    for column, (measures, words, low, high) in _WEIGHT_REPORT_LIMITS.items():
        ratio = ships[column] / np.prod([ships[name] for name in measures], axis=0)
        for row in np.flatnonzero((ratio < low) | (ratio > high)).tolist():
            value, shift = ships[column][row], 10 if ratio[row] < low else 0.1
            is_slip = low <= ratio[row] * shift <= high
            cure = f"Was {value * shift:g} meant?" if is_slip else "Check it and its unit."
            message = f"{FIELDS[column].quantity(value)} is implausible beside this ship's {words}."
            yield Question(ships["code"][row], column, f"{message} {cure}")
