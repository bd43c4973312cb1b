"""What rows that are about to be added would do to the fits."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping

import numpy as np

from ferryfit.fit.diagnostics.findings import outliers
from ferryfit.fit.refit import Refit
from ferryfit.fit.result import Result
from ferryfit.report.summaries.row_use import NO_VALUE, by_reason, row_use, trial_points
from ferryfit.text import counted, listed

_MOST_NAMED, _MOST_REASONS, _MOST_GAPS = 5, 6, 4
_LEAST_CHANGE = 0.05


def impact(before: Refit, after: Refit, keys: Collection[str]) -> Iterator[str]:
    """Say what new rows do to the fits, and which of them are only stored.

    Parameters
    ----------
    before, after
        The refits without and with the rows. `before` need not be calibrated.
    keys
        The keys of the new rows.

    Yields
    ------
    A line for each model and ratio that moves, and then a line for each reason why new rows are
    not used.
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
    yield from _unused_rows(after, {*keys, *trial_points(after, keys)})


def _unused_rows(run: Refit, keys: set[str]) -> Iterator[str]:
    """The new rows that a model is offered and does not use, and those that no model uses."""
    use, models_by_case = row_use(run), dict[tuple[str, tuple[str, ...]], list[str]]()
    for name, rows in use.models.items():
        for why, labels in _grouped({k: why for k, why in rows.unused.items() if k in keys}):
            models_by_case.setdefault((why, labels), []).append(name)
    yield from _case_lines(models_by_case)
    told = {label for _, labels in models_by_case for label in labels}
    for table, unused in use.stored_only.items():
        new = {key: why for key, why in unused.items() if key in keys}
        for why, labels in _grouped({key: why for key, why in new.items() if key not in told}):
            yield f"{_named(labels)} not used by any model: {why}"
        if new:
            yield f"In all, no model uses {counted(len(new), 'new row')} of {table}"


def _case_lines(models_by_case: Mapping[tuple[str, tuple[str, ...]], list[str]]) -> Iterator[str]:
    """A line for each reason and its rows. A ship often lacks many values, which share a line."""
    gaps = [case for case in models_by_case if case[0].startswith(NO_VALUE)]
    summed_up = gaps if len(gaps) > _MOST_GAPS else []
    for (why, labels), models in models_by_case.items():
        if (why, labels) not in summed_up:
            yield f"{_named(labels)} not used by {listed(models, _MOST_NAMED)}: {why}"
    counts = Counter[str]()
    for case in summed_up:
        counts.update(dict.fromkeys(models_by_case[case], len(case[1])))
    if counts:
        models = [f"{name} ({counted(count, 'row')})" for name, count in counts.items()]
        yield (
            f"New rows that lack a value are not used by {', '.join(models)}. "
            "`ferryfit explain` names the values"
        )


def _grouped(unused: Mapping[str, str]) -> Iterator[tuple[str, tuple[str, ...]]]:
    """The commonest reasons, each with all of its rows. The rest are lumped together."""
    reasons = [group["reason"] for group in by_reason(unused)[:_MOST_REASONS]]
    for why in reasons:
        yield why, tuple(label for label in unused if unused[label] == why)
    if rest := tuple(label for label in unused if unused[label] not in reasons):
        yield "there are other reasons, which `ferryfit explain` gives", rest


def _named(labels: tuple[str, ...]) -> str:
    if len(labels) == 1:
        return f"{labels[0]} is"
    return f"{len(labels):,} rows ({listed(labels, 3)}) are"


def _new_calibration_data(factor: Result, keys: Collection[str]) -> Iterator[str]:
    if used := set(keys).intersection(factor.rows.labels):
        yield f"{len(used):,} of its {len(factor.rows):,} rows from this file"
        if factor.status != "refit":
            yield f"{factor.status} because {factor.failed_gates[0]}"
    yield from _outlying_rows(factor, keys)


def _same_rows(old: Result, new: Result) -> bool:
    first, second = (np.sort([r.rows.response, *r.rows.inputs.values()]) for r in (old, new))
    return np.array_equal(first, second) and old.status == new.status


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
    if old.released and new.released and new.status == "refit" and not new.spec.axes:
        ratios = new.released.evaluate(new.rows.inputs) / old.released.evaluate(new.rows.inputs)
        if abs(change := float(np.median(ratios)) - 1) >= _LEAST_CHANGE:
            yield f"its values change by {change:+.0%}"
    yield from _outlying_rows(new, keys)


def _outlying_rows(new: Result, keys: Collection[str]) -> Iterator[str]:
    outlying = [
        label
        for fit in new.fits.values()
        for label in fit.rows.labels[outliers(fit)]
        if label in keys
    ]
    if outlying:
        yield f"{listed(outlying)} {'is an outlier' if len(outlying) == 1 else 'are outliers'}"
