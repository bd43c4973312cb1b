"""Run a table's schema, and turn its failures into findings and doubtful values."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ferryfit.clean.checks.rules import STANDS_FOR, Rule, rules_for, with_helpers
from ferryfit.clean.checks.schemas import Failure, failures, schema_for
from ferryfit.clean.checks.suggest_fix import SuggestedFix, likely_fix
from ferryfit.clean.derived.columns import Tables
from ferryfit.clean.derived.printed_ratios import RELATIONS, Relation
from ferryfit.clean.table_frame import TableFrame, columns_of, frame_of
from ferryfit.ingest.dictionary import describe
from ferryfit.ingest.findings import Finding, Level

# Printed ratios have three or four digits, and some were computed from a slightly different part.
_AGREEMENT = (1 / 1.02, 1.02)
# Searching for a suggested fix takes milliseconds a row, and nobody reads more than this.
_MAX_FIX_SEARCHES = 200


@dataclass
class ValidationResult:
    """A table's findings, and why each doubtful value is so, by row position and field."""

    findings: list[Finding] = field(default_factory=list)
    doubts: dict[tuple[int, str], str] = field(default_factory=dict)


def validate(draft: TableFrame, rows: pd.DataFrame, tables: Tables) -> ValidationResult:
    """Check a table's keys, ranges, plausibility rules and printed ratios.

    Parameters
    ----------
    draft
        The table as printed, which locates each cell in its file.
    rows
        The same rows with their derived values.
    tables
        The clean tables that this one may refer to.

    Returns
    -------
    The findings, and the values to keep out of the fits.
    """
    return _Validation(draft, rows).run(tables)


def _columns_in(rule: Rule) -> list[str]:
    """The table's columns behind the quantities of a rule."""
    return [STANDS_FOR.get(name, name) for name in rule.term]


class _Validation:
    def __init__(self, frame: TableFrame, rows: pd.DataFrame) -> None:
        self.frame, self.result = frame, ValidationResult()
        # Later columns take no part in the rules, so they cannot make an older value doubtful.
        self.numbers = [name for name, f in frame.table.earlier.fields.items() if not f.is_text]
        self.later = [name for name in frame.table.later if not frame.table.fields[name].is_text]
        self.columns = columns_of(rows)
        self.values = {name: self.columns[name] for name in self.numbers}
        printed = self.columns if rows is frame.printed else columns_of(frame.printed)
        # Values that the ledger marks as doubtful are gone from `rows`, and are not checked.
        self.printed = {
            name: np.where(np.isnan(values), np.nan, printed[name])
            for name, values in self.values.items()
        }
        self.families = self.columns.get("family")
        self.checks: dict[str, Rule | Relation] = {}
        if self.families is not None:
            self.values = with_helpers(self.values, self.families)
            self.checks = {f"{relation.ratio} agrees": relation for relation in RELATIONS}
        self.checks |= {f"rule {i}": rule for i, rule in enumerate(rules_for(self.values))}
        self.searches_left = _MAX_FIX_SEARCHES

    def run(self, tables: Tables) -> ValidationResult:
        columns, bounds = dict(self.columns), {}
        for name, check in self.checks.items():
            if isinstance(check, Rule):
                columns[name], bounds[name] = check.value(self.values), check.usual
            else:
                with np.errstate(all="ignore"):
                    columns[name] = self.printed[check.ratio] / check.computed(self.values)
                bounds[name] = _AGREEMENT
        columns["key"] = columns["key"].copy()
        columns["key"][columns["superseded"]] = None
        self.checked = columns
        empty = {
            name for name in (*self.numbers, *self.later, *bounds) if np.isnan(columns[name]).all()
        }
        schema = schema_for(self.frame.table, tables, bounds, empty)
        by_row = defaultdict(list)
        for failure in failures(schema, frame_of({name: columns[name] for name in schema.columns})):
            by_row[failure.row].append(failure)
        for row in sorted(by_row):
            self._report_row(row, by_row[row])
        return self.result

    def _report_row(self, row: int, found: list[Failure]) -> None:
        """Turn one row's schema failures into findings."""
        for failure in found:
            if failure.check != "range":
                self._structural(failure)
        names = {failure.column for failure in found if failure.check == "range"}
        for name in filter(names.__contains__, self.later):
            self._out_of_range(self.frame.place(row).batch.level_of_fault(name), row, name, None)
        failed = [check for name, check in self.checks.items() if name in names]
        outside = [name for name in self.numbers if name in names]
        impossible = [name for name in outside if self._is_printed(row, name)]
        if failed or impossible:
            self._report_faulty_cells(row, impossible, failed)
        else:
            # Only derived values are out of range, and no cell can be blamed for them.
            for name in outside:
                self._out_of_range("warning", row, name, None)

    def _report_faulty_cells(
        self, row: int, impossible: list[str], failed: list[Rule | Relation]
    ) -> None:
        """Report the printed values that are out of range, and the checks across columns."""
        rules = [check for check in failed if isinstance(check, Rule)]
        suspects = [*impossible, *(name for rule in rules for name in _columns_in(rule))]
        fix = self._suggest_fix(row, suspects)
        for name in impossible:
            self._out_of_range("error", row, name, fix)
        if not impossible:
            self._disagreements(row, [check for check in failed if isinstance(check, Relation)])
        self._report_rules(row, rules, fix, set(impossible))

    def _report_rules(
        self, row: int, rules: list[Rule], fix: SuggestedFix | None, reported: set[str]
    ) -> None:
        """One typing error breaks many rules, so report each column once, the errors first."""
        fixed_columns = fix.changes if fix else {}
        for rule in sorted(rules, key=lambda rule: self._level(row, rule)):
            if reported.isdisjoint([*_columns_in(rule), *fixed_columns]):
                reported |= self._broken_rule(row, rule, fix)

    def _is_printed(self, row: int, name: str) -> bool:
        return not np.isnan(self.printed[name][row])

    def _suggest_fix(self, row: int, suspects: list[str]) -> SuggestedFix | None:
        if not suspects or not self.searches_left:
            return None
        self.searches_left -= 1
        family = None if self.families is None else self.families[row]
        printed = {name: self.printed[name][row] for name in self.numbers}
        return likely_fix(printed, family, list(dict.fromkeys(suspects)))

    def _report(self, level: Level, row: int, name: str, message: str, *doubtful: str) -> None:
        self.result.findings.append(self.frame.finding(level, row, name, message))
        self.result.doubts |= {(row, other): message for other in doubtful}

    def _structural(self, failure: Failure) -> None:
        row, name, check = failure
        value = self.checked[name][row]
        if check == "unique":
            if value is not None:
                first = int(np.flatnonzero(self.checked["key"] == value)[0])
                message = (
                    f"{value} is repeated from {self.frame.where(first)}. Rename or remove one."
                )
                self._report("error", row, self.frame.table.key[0], message)
        elif check != "required":
            self._report("error", row, name, f'"{value}" is unknown. It must be {check}.')
        elif not self.frame.cell(row, name):
            self._report("error", row, name, "is empty, but the row needs it. Give a value.")

    def _out_of_range(self, level: Level, row: int, name: str, fix: SuggestedFix | None) -> None:
        entry = self.frame.table.fields[name]
        low, high = entry.range or (0, 0)
        origin = "" if self.frame.cell(row, name) else ", which follows from the row's other cells,"
        message = (
            f"{entry.quantity(self.columns[name][row])}{origin} is outside {low:g} to "
            f"{entry.quantity(high)}. {fix.question if fix else 'Check the value and its unit.'}"
        )
        self._report(level, row, name, message, name)

    def _level(self, row: int, rule: Rule) -> Level:
        low, high = rule.possible
        return "warning" if low <= self._product(row, rule) <= high else "error"

    def _product(self, row: int, rule: Rule) -> float:
        return float(rule.value({name: self.values[name][row] for name in rule.term}))

    def _broken_rule(self, row: int, rule: Rule, fix: SuggestedFix | None) -> set[str]:
        names = _columns_in(rule)
        doubtful = [name for name in fix.changes if name in self.printed] if fix else names[:1]
        if rule.ratio and self._is_printed(row, rule.ratio):
            # Where a part was recovered from the ratio, the other part is an independent reading.
            independent = all(self._is_printed(row, name) for name in names)
            doubtful, fix = [rule.ratio, *(names[:1] if independent else [])], None
        column = next((name for name in names if name in doubtful), doubtful[0])
        shown = [describe(name).quantity(self.values[name][row]) for name in names]
        if column != names[0] and describe(names[0]).unit:
            shown[0] = f"{names[0]} of {shown[0]}"
        text = rule.text.format(
            suspect=shown[0],
            other=shown[1] if len(shown) > 1 else shown[0],
            value=self._product(row, rule),
        )
        message = f"{text} {fix.question if fix else 'Check it against the source.'}"
        self._report(self._level(row, rule), row, column, message, *doubtful)
        return set(doubtful)

    def _disagreements(self, row: int, failed: list[Relation]) -> None:
        """Blame the value most contradicted and least confirmed; on a tie, the ratio."""
        votes: Counter[str] = Counter()
        for name, check in self.checks.items():
            if isinstance(check, Relation) and not np.isnan(self.checked[name][row]):
                votes.update(dict.fromkeys(check.members, 1 if check in failed else -1))
        contradicted_by = defaultdict(list)
        for relation in failed:
            contradicted_by[max(relation.members, key=votes.__getitem__)].append(relation)
        values = {name: self.values[name][row] for name in self.numbers}
        for name, relations in contradicted_by.items():
            first = relations[0]
            is_ratio = name == first.ratio
            implied = first.computed(values) if is_ratio else first.solved_for(name, values)
            others = first.parts if is_ratio else [relation.ratio for relation in relations]
            message = (
                f"{describe(name).quantity(values[name])} contradicts {' and '.join(others)}, "
                f"which give {implied:.4g}. Correct whichever is wrong."
            )
            self._report("warning", row, name, message, name)
