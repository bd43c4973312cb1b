"""Suggest a fix for an implausible row, by trying each common typing error in turn."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ferryfit.clean.checks.rules import LENGTHS, rules_for, with_helpers
from ferryfit.ingest.dictionary import FIELDS
from ferryfit.ingest.values.units import conversion
from ferryfit.physics import Array

_FOOT = conversion("ft", "m") or np.nan


class SuggestedFix(NamedTuple):
    """New values by field, and the question that proposes them to the user."""

    changes: dict[str, float]
    question: str


def likely_fix(
    row: Mapping[str, float], family: str | None, suspects: Sequence[str]
) -> SuggestedFix | None:
    """The most plausible single fix that makes a row pass every check; None if none does.

    `row` holds the printed values, and `suspects` names the fields that failed a check.
    """
    # Changing nothing comes first: if that passes, the trouble is in a derived value.
    fixes = [
        SuggestedFix({}, ""),
        *_candidate_fixes(row, [name for name in suspects if not np.isnan(row[name])]),
    ]
    values = {name: np.array([fix.changes.get(name, row[name]) for fix in fixes]) for name in row}
    implausibility = _implausibility(values, family, len(fixes))
    is_fixable = np.isinf(implausibility[0]) and np.isfinite(implausibility).any()
    return fixes[int(np.argmin(implausibility))] if is_fixable else None


def _candidate_fixes(row: Mapping[str, float], suspects: list[str]) -> Iterator[SuggestedFix]:
    given = [name for name, value in row.items() if not np.isnan(value)]
    yield from _all_lengths_in_feet(row, given, suspects)
    yield from _swapped_columns(row, given, suspects)
    for name in suspects:
        yield from _mistyped_value(name, row[name])


def _all_lengths_in_feet(
    row: Mapping[str, float], given: list[str], suspects: list[str]
) -> Iterator[SuggestedFix]:
    lengths = [name for name in given if name in LENGTHS]
    if len(lengths) > 1 and set(suspects) & set(lengths):
        metres = f"{row[lengths[0]]:g} ft is {row[lengths[0]] * _FOOT:.1f} m"
        question = f"Are the lengths in feet? {metres}; if so, put (ft) in their headers."
        yield SuggestedFix({name: row[name] * _FOOT for name in lengths}, question)


def _swapped_columns(
    row: Mapping[str, float], given: list[str], suspects: list[str]
) -> Iterator[SuggestedFix]:
    for first, second in combinations(given, 2):
        alike = (
            FIELDS[first].unit == FIELDS[second].unit and FIELDS[first].kind == FIELDS[second].kind
        )
        if alike and (first in suspects or second in suspects):
            changes = {first: row[second], second: row[first]}
            yield SuggestedFix(changes, f"Are {first} and {second} swapped?")


def _mistyped_value(name: str, value: float) -> Iterator[SuggestedFix]:
    """A wrong sign, a misplaced decimal point, or one length in feet."""
    if value < 0:
        yield SuggestedFix({name: -value}, f"Was {-value:g} meant?")
    for shift in (0.1, 10, 0.01, 100, 0.001, 1000):
        if FIELDS[name].kind != "count" or round(value * shift, 6) % 1 == 0:
            yield SuggestedFix({name: value * shift}, f"Was {value * shift:g} meant?")
    if name in LENGTHS:
        question = f"Is {value:g} in feet? That is {value * _FOOT:.2f} m."
        yield SuggestedFix({name: value * _FOOT}, question)


def _implausibility(values: dict[str, Array], family: str | None, count: int) -> Array:
    """Infinite where a rule is broken; else the distance from the middle of what is usual."""
    total = np.zeros(count)
    for name, trial in values.items():
        low, high = FIELDS[name].range or (-np.inf, np.inf)
        total[(trial < low) | (trial > high)] = np.inf
    if family:
        values = with_helpers(values, np.full(count, family))
    for rule in rules_for(values):
        (low, high), trial = rule.usual, rule.value(values)
        total[(trial < low) | (trial > high)] = np.inf
        if low > 0 and np.isfinite(high):
            total += np.nan_to_num(np.log(np.clip(trial, low, high) / np.sqrt(low * high)) ** 2)
    return total
