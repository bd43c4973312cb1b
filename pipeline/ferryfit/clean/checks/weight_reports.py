"""Whether a ship's weight report adds up, and whether its material and trial point can be used.

Only the columns of the weight report itself are ever kept out of the fits here. Lightship,
deadweight and displacement were read by older releases, whose fits must not change.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from ferryfit.clean.checks.validation import ValidationResult
from ferryfit.clean.table_frame import TableFrame, columns_of
from ferryfit.clean.trials import POINT
from ferryfit.ingest.dictionary import FIELDS
from ferryfit.ingest.findings import Level
from ferryfit.text import listed

GROUPS = ("hull_mass_t", "outfit_mass_t", "machinery_mass_t")

# Masses agree if they are within 2%, or within what rounding to whole tonnes can do.
_TOLERANCE, _ROUNDING_T = 0.02, 1.5
# Up to this share of lightship may be design, building and growth margins, which no group holds.
_MOST_MARGIN = 0.15

Columns = dict[str, np.ndarray]


class _Fault(NamedTuple):
    level: Level
    row: int
    column: str
    message: str
    doubtful: tuple[str, ...] = ()


def check_weight_reports(
    frame: TableFrame, vessels: pd.DataFrame, result: ValidationResult
) -> None:
    """Add to `result` the findings about weight reports, and the values to keep out of the fits.

    `vessels` has the frame's rows with their derived values. A value that `result` already has as
    doubtful is not checked again.
    """
    ships = {name: values.copy() for name, values in columns_of(vessels).items()}
    for row, name in result.doubts:
        ships[name][row] = None
    for check in (_groups, _loading, _overall_depth, _materials, _trial_points):
        for level, row, column, message, doubtful in check(ships):
            # A ship that was stored with this warning must not stop every later `refit --strict`.
            is_said = not doubtful and frame.place(row).batch.stored
            result.findings.append(
                frame.finding("note" if is_said else level, row, column, message)
            )
            result.doubts |= {(row, name): message for name in doubtful}


def _rows(flags: np.ndarray) -> list[int]:
    return np.flatnonzero(flags).tolist()


def _slack(total: np.ndarray) -> np.ndarray:
    return np.maximum(_TOLERANCE * total, _ROUNDING_T)


def _groups(ships: Columns) -> Iterator[_Fault]:
    """Hull, outfit and machinery against lightship, or else displacement less deadweight."""
    groups = np.column_stack([ships[name] for name in GROUPS])
    known, total = ~np.isnan(groups), np.nansum(groups, axis=1)
    stated, displacement = ships["lightship_t"], ships["displacement_t"]
    implied = displacement - ships["deadweight_t"]
    lightship = np.where(np.isnan(stated), implied, stated)
    # A lightship may be quoted with its margin or without.
    margin = ships["margin_mass_t"]
    has_margin = (margin > 0) & (np.abs(lightship - total) > np.abs(lightship - total - margin))
    total = np.where(has_margin, total + margin, total)
    is_whole, rest = known.all(axis=1), lightship - total
    is_over = np.where(is_whole, rest < -_slack(lightship), rest <= 0) & known.any(axis=1)
    is_short = is_whole & (rest > _slack(lightship))
    for row in _rows(is_over | is_short | (np.isnan(lightship) & (total >= displacement))):
        given = tuple(name for name, has in zip(GROUPS, known[row], strict=True) if has)
        parts = listed(f"{name.partition('_')[0]} {ships[name][row]:g} t" for name in given)
        parts += f", margin {margin[row]:g} t" if has_margin[row] else ""
        said = f"the weight groups ({parts}) add up to {total[row]:g} t, but "
        if np.isnan(lightship[row]):
            said += f"the whole displacement is {displacement[row]:g} t."
        elif np.isnan(stated[row]):
            said += f"displacement less deadweight leaves a lightship of {implied[row]:g} t."
        else:
            said += f"the lightship is {stated[row]:g} t."
        if is_short[row] and np.isnan(margin[row]) and rest[row] <= _MOST_MARGIN * lightship[row]:
            said += f" The other {rest[row]:.4g} t are taken to be a margin."
            yield _Fault("note", row, given[0], said)
            continue
        if is_over[row] and not is_whole[row]:
            said += " That leaves nothing for the other groups."
        cure = " The groups are kept out of the fits until the wrong figure is corrected."
        yield _Fault("warning", row, given[0], said + cure, given)


def _loading(ships: Columns) -> Iterator[_Fault]:
    """Lightship and deadweight against displacement."""
    lightship, deadweight = ships["lightship_t"], ships["deadweight_t"]
    displacement = ships["displacement_t"]
    full, is_empty = lightship + deadweight, displacement <= lightship
    for row in _rows(is_empty | (np.abs(full - displacement) > _slack(displacement))):
        said = f"lightship and deadweight add up to {full[row]:g} t, not {displacement[row]:g} t."
        if is_empty[row]:
            said = f"{displacement[row]:g} t is no more than the lightship, {lightship[row]:g} t."
        if lightship[row] <= displacement[row] and not displacement[row] > full[row]:
            cure = (
                "Is this a lighter loading? The fits take it for full load, so give the full-load "
                "displacement here, and that of a trial under trial_displacement_t."
            )
        else:
            cure = "The fits use these figures as they are, so correct whichever is wrong."
        yield _Fault("warning", row, "displacement_t", f"{said} {cure}")


def _overall_depth(ships: Columns) -> Iterator[_Fault]:
    overall, depth, draught = ships["overall_depth_m"], ships["depth_m"], ships["draught_m"]
    for row in _rows((overall < depth) | (overall <= draught)):
        other = "depth" if overall[row] < depth[row] else "draught"
        message = (
            f"{overall[row]:g} m does not exceed the {other}, {ships[f'{other}_m'][row]:g} m. Give "
            "the depth from the keel to the top of the superstructure."
        )
        yield _Fault("warning", row, "overall_depth_m", message, ("overall_depth_m",))


def _materials(ships: Columns) -> Iterator[_Fault]:
    """One finding for each word that is not understood."""
    for name, outcome in (("hull_material", "aluminium"), ("propulsor", "a water jet")):
        texts, choices = ships[name].tolist(), FIELDS[name].choices
        for text in dict.fromkeys(texts):
            if text and text not in choices:
                message = (
                    f'"{text}" is not understood. It is stored as written, and is not taken for '
                    f"{outcome}. If it is one of {listed(choices)}, write that."
                )
                yield _Fault("warning", texts.index(text), name, message)


def _trial_points(ships: Columns) -> Iterator[_Fault]:
    names = [f"trial_{name}" for name in POINT]
    known = ~np.isnan(np.column_stack([ships[name] for name in names]))
    for row in _rows(known.any(axis=1) & ~known.all(axis=1)):
        lacking = [name for name, has in zip(names, known[row], strict=True) if not has]
        message = (
            "is stored, but does not enter the table trials. A trial point needs speed, power and "
            f"displacement, and this one has no usable {' or '.join(lacking)}."
        )
        yield _Fault("warning", row, names[int(known[row].argmax())], message)
