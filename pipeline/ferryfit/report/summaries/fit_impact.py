"""What rows that are about to be added would do to the fits."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np

from ferryfit.fit.diagnostics.findings import outliers
from ferryfit.fit.refit import Refit
from ferryfit.fit.result import Result
from ferryfit.report.summaries.model_change import NOTICEABLE, median_change
from ferryfit.report.summaries.unused_new_rows import RowNames, unused_new_rows
from ferryfit.text import counted

_RATIOS = {
    "seat_area_m2": "area per seat",
    "passenger_area_ratio": "ratio of passenger area to seating area",
    "beam_draught_ratio": "B/T",
    "separation_ratio": "S/L",
    "length_beam_ratio": "L/B",
    "length_demihull_beam_ratio": "L/b of a demihull",
    "overall_length_ratio": "LOA/LWL",
}


class FitChange(NamedTuple):
    """How one equation, calibration factor or default ratio changes."""

    kind: str
    """`equation`, `calibration factor` or `default ratio`."""
    text: str
    """Its name and its changes, in whole sentences."""
    is_notable: bool = False
    """Whether it changes status, moves noticeably, or has an outlier among the new rows."""
    size: float = 0
    """How far its values move, as a fraction."""


def impact(before: Refit, after: Refit, keys: Collection[str]) -> Iterator[str]:
    """Yield the text of each of the `fit_changes`, and then the lines of `unused_new_rows`."""
    yield from (change.text for change in fit_changes(before, after, keys))
    yield from unused_new_rows(after, keys)


def fit_changes(before: Refit, after: Refit, keys: Collection[str]) -> list[FitChange]:
    """Say what new rows do to the fits.

    Parameters
    ----------
    before, after
        The refits without and with the rows. `before` need not be calibrated.
    keys
        The keys of the new rows.

    Returns
    -------
    A record for each model and ratio that changes. The notable ones are first, largest first.
    """
    names, found = RowNames(after), list[FitChange]()
    for name, new in after.results.items():
        outlying = _outliers(new, keys, names)
        if new.spec.calibrates:
            found += _factor_change(new, keys, outlying)
        elif name not in before.results:
            text = f"{_title(new)} is new, with {counted(len(new.rows), 'row')}. {new.reason}"
            found.append(FitChange("equation", text, True, np.inf))
        elif not _same_rows(before.results[name], new):
            found.append(_equation_change(before.results[name], new, outlying))
    found += _ratio_changes(before, after)
    return sorted(found, key=lambda change: (not change.is_notable, -change.size))


def summed_up(changes: Collection[FitChange]) -> list[str]:
    """The lines of the notable changes, and one line that counts the others."""
    lines = [change.text for change in changes if change.is_notable]
    small = [change.kind for change in changes if not change.is_notable]
    parts = []
    if count := small.count("equation") + small.count("default ratio"):
        kinds = [k for k in ("equation", "default ratio") if k in small]
        named = " and ".join(counted(small.count(kind), kind) for kind in kinds)
        parts.append(
            f"{'Besides these, ' if lines else ''}{named} {'moves' if count == 1 else 'move'} by "
            f"less than {NOTICEABLE:.0%}."
        )
    if count := small.count("calibration factor"):
        parts.append(f"The rows enter {counted(count, 'calibration factor')}.")
    return [*lines, " ".join(parts)] if parts else lines


def _title(result: Result) -> str:
    return f"{result.spec.title} ({result.name})"


def _same_rows(old: Result, new: Result) -> bool:
    first, second = (np.sort([r.rows.response, *r.rows.inputs.values()]) for r in (old, new))
    return np.array_equal(first, second) and old.status == new.status


def _equation_change(old: Result, new: Result, outlying: list[str]) -> FitChange:
    change = median_change(old.released, new)
    size, is_refit = abs(change or 0), new.status == "refit"
    verbs = []
    if old.status != new.status:
        verbs.append("is now refitted" if is_refit else "is no longer refitted")
    if size >= 0.005:
        verbs.append(f"gives {size:.0%} {'more' if (change or 0) > 0 else 'less'}")
    otherwise = "is fitted again" if is_refit else "is still not refitted"
    parts = [f"{_title(new)} {' and '.join(verbs) or otherwise}.", _rows_and_quality(old, new)]
    if new.waived_gates:
        parts.append(f"It beats the published equation, but {new.waived_gates[0]}.")
    elif old.status == "refit" and not is_refit:
        parts.append(f"It fails because {new.failed_gates[0]}.")
    # No one figure says how far a grouped model moves, so it is always shown.
    is_unmeasured = is_refit and change is None
    is_notable = old.status != new.status or size >= NOTICEABLE or is_unmeasured or bool(outlying)
    return FitChange("equation", " ".join([*parts, *outlying]), is_notable, size)


def _rows_and_quality(old: Result, new: Result) -> str:
    text = f"It has {counted(len(new.rows), 'row')}"
    if len(old.rows) != len(new.rows):
        text += f" (was {len(old.rows):,})"
    before, after = (result.pooled("held_out").r2 for result in (old, new))
    if after is not None and new.status == "refit":
        text += f", and a cross-validated R² of {after:z.2f}"
        if before is not None and old.status == "refit":
            text += f" (was {before:z.2f})"
    return f"{text}."


def _factor_change(
    factor: Result, keys: Collection[str], outlying: list[str]
) -> Iterator[FitChange]:
    """Any change moves every factor a little. The reference designs show how much."""
    if used := set(keys).intersection(factor.rows.labels):
        text = f"{_title(factor)} takes {len(used):,} of its {len(factor.rows):,} rows from these."
        yield FitChange("calibration factor", " ".join([text, *outlying]), bool(outlying))


def _ratio_changes(before: Refit, after: Refit) -> Iterator[FitChange]:
    for name, ratio in after.ratios.items():
        old, now = (each.record()["typical"] for each in (before.ratios[name], ratio))
        if f"{old:.3g}" != f"{now:.3g}":
            family, _, quantity = name.partition("_")
            words = _RATIOS.get(quantity, quantity.replace("_", " "))
            text = f"The usual {words} of a {family.upper()} ({name}) goes from {old:.3g} to "
            size = abs(now / old - 1) if old else np.inf
            yield FitChange("default ratio", f"{text}{now:.3g}.", size >= NOTICEABLE, size)


def _outliers(new: Result, keys: Collection[str], names: RowNames) -> list[str]:
    """A sentence on the new rows that are outliers, if there are any."""
    labels = [label for fit in new.fits.values() for label in fit.rows.labels[outliers(fit)]]
    if outlying := [label for label in labels if label in keys]:
        verb = "is an outlier" if len(outlying) == 1 else "are outliers"
        return [f"{names.of(outlying)} {verb}."]
    return []
