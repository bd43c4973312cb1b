"""What rows that are about to be added would do to the fits."""

from collections.abc import Collection, Iterator

import numpy as np

from ferryfit.fit.diagnostics.findings import outliers
from ferryfit.fit.refit import Refit
from ferryfit.fit.result import Result
from ferryfit.text import listed


def impact(before: Refit, after: Refit, keys: Collection[str]) -> Iterator[str]:
    """A line for each model and ratio that moves. `keys` name the new rows.

    `before` need not be calibrated.
    """
    for name, new in after.results.items():
        if new.spec.calibrates:
            # Any change moves every factor's rows a little. The reference designs show how much.
            changes = list(_new_calibration_data(new, keys))
        elif name not in before.results:
            changes = [f"new, with {len(new.rows):,} rows. {new.reason}"]
        elif _same_rows(before.results[name], new):
            changes = []
        else:
            changes = list(_changes(before.results[name], new, keys))
        if changes:
            yield f"{name}: {', '.join(changes)}"
    for name, ratio in after.ratios.items():
        old, now = (f"{each.record()['typical']:.3g}" for each in (before.ratios[name], ratio))
        if old != now:
            yield f"default {name}: {old} -> {now}"


def _new_calibration_data(factor: Result, keys: Collection[str]) -> Iterator[str]:
    if used := set(keys).intersection(factor.rows.labels):
        yield f"{len(used):,} of its {len(factor.rows):,} rows from this file"
        if factor.status != "refit":
            yield f"{factor.status} because {factor.failed_gates[0]}"
    yield from _remarks_on_new_rows(factor, keys)


def _same_rows(old: Result, new: Result) -> bool:
    first, second = (np.sort([r.rows.response, *r.rows.inputs.values()]) for r in (old, new))
    return np.array_equal(first, second) and old.selection.excluded == new.selection.excluded


def _changes(old: Result, new: Result, keys: Collection[str]) -> Iterator[str]:
    yield f"{len(old.rows)} -> {len(new.rows)} rows"
    before, after = (result.pooled("held_out").r2 for result in (old, new))
    if after is not None:
        yield f"held-out R² {'none' if before is None else f'{before:.2f}'} -> {after:.2f}"
    if old.status != new.status:
        yield f"{old.status} -> {new.status}"
    if new.status != "refit":
        still = "still " if old.status == new.status else ""
        yield f"{still}{new.status} because {new.failed_gates[0]}"
    yield from _remarks_on_new_rows(new, keys)


def _remarks_on_new_rows(new: Result, keys: Collection[str]) -> Iterator[str]:
    outlying = [
        label
        for fit in new.fits.values()
        for label in fit.rows.labels[outliers(fit)]
        if label in keys
    ]
    if outlying:
        yield f"{listed(outlying)} {'is an outlier' if len(outlying) == 1 else 'are outliers'}"
    if kept_out := [label for label in new.selection.excluded if label in keys]:
        reason = new.selection.excluded[kept_out[0]].partition(":")[0]
        yield f"{listed(kept_out)} kept out ({reason})"
