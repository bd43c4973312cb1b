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
# Searching for a cure takes milliseconds a row, and nobody reads more than this.
_MOST_CURES = 200


@dataclass
class Verdict:
    findings: list[Finding] = field(default_factory=list)
    doubts: dict[tuple[int, str], str] = field(default_factory=dict)


def validate(draft: TableFrame, rows: pd.DataFrame, tables: Tables) -> Verdict:
    """`rows` is the draft with its derived values."""
    return _Validation(draft, rows).run(tables)


class _Validation:
    def __init__(self, draft: TableFrame, rows: pd.DataFrame) -> None:
        self.draft, self.verdict = draft, Verdict()
        self.numbers = [name for name, f in draft.table.fields.items() if not f.is_text]
        self.columns = columns_of(rows)
        self.values = {name: self.columns[name] for name in self.numbers}
        printed = self.columns if rows is draft.printed else columns_of(draft.printed)
        # What the ledger doubts is gone from `rows`, and is not judged again.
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
        self.cures_left = _MOST_CURES

    def run(self, tables: Tables) -> Verdict:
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
        self.judged = columns
        empty = {name for name in (*self.numbers, *bounds) if np.isnan(columns[name]).all()}
        schema = schema_for(self.draft.table, tables, bounds, empty)
        by_row = defaultdict(list)
        for failure in failures(schema, frame_of({name: columns[name] for name in schema.columns})):
            by_row[failure.row].append(failure)
        for row in sorted(by_row):
            self._judge(row, by_row[row])
        return self.verdict

    def _judge(self, row: int, found: list[Failure]) -> None:
        for failure in found:
            if failure.check != "range":
                self._structural(failure)
        names = [failure.column for failure in found if failure.check == "range"]
        failed = [check for name, check in self.checks.items() if name in names]
        outside = [name for name in self.numbers if name in names]
        impossible = [name for name in outside if self._is_printed(row, name)]
        rules = [check for check in failed if isinstance(check, Rule)]
        suspects = [*impossible, *(STANDS_FOR.get(n, n) for rule in rules for n in rule.term)]
        cure = self._cure(row, suspects)
        for name in impossible:
            self._out_of_range("error", row, name, cure)
        if not impossible:
            self._disagreements(row, [check for check in failed if isinstance(check, Relation)])
        # One slip breaks many rules: say it once for each column, the errors first.
        said = set(impossible)
        for rule in sorted(rules, key=lambda rule: self._level(row, rule)):
            involved = {STANDS_FOR.get(name, name) for name in rule.term}
            if not involved & said and not (cure and said & set(cure.changes)):
                said |= self._broken_rule(row, rule, cure)
        if not failed and not impossible:
            for name in outside:
                self._out_of_range("warning", row, name, None)

    def _is_printed(self, row: int, name: str) -> bool:
        return not np.isnan(self.printed[name][row])

    def _cure(self, row: int, suspects: list[str]) -> SuggestedFix | None:
        if not suspects or not self.cures_left:
            return None
        self.cures_left -= 1
        family = None if self.families is None else self.families[row]
        printed = {name: self.printed[name][row] for name in self.numbers}
        return likely_fix(printed, family, list(dict.fromkeys(suspects)))

    def _say(self, level: Level, row: int, name: str, message: str, *doubtful: str) -> None:
        self.verdict.findings.append(self.draft.finding(level, row, name, message))
        self.verdict.doubts |= {(row, other): message for other in doubtful}

    def _structural(self, failure: Failure) -> None:
        row, name, check = failure
        value = self.judged[name][row]
        if check == "unique":
            if value is not None:
                first = int(np.flatnonzero(self.judged["key"] == value)[0])
                message = (
                    f"{value} is repeated from {self.draft.where(first)}. Rename or remove one."
                )
                self._say("error", row, self.draft.table.key[0], message)
        elif check != "required":
            self._say("error", row, name, f'"{value}" is unknown. It must be {check}.')
        elif not self.draft.cell(row, name):
            self._say("error", row, name, "is empty, but the row needs it. Give a value.")

    def _out_of_range(self, level: Level, row: int, name: str, cure: SuggestedFix | None) -> None:
        entry = self.draft.table.fields[name]
        low, high = entry.range or (0, 0)
        origin = "" if level == "error" else ", which follows from the row's other cells,"
        message = (
            f"{entry.quantity(self.values[name][row])}{origin} is outside {low:g} to "
            f"{entry.quantity(high)}. {cure.question if cure else 'Check the value and its unit.'}"
        )
        self._say(level, row, name, message, name)

    def _level(self, row: int, rule: Rule) -> Level:
        low, high = rule.possible
        return "warning" if low <= self._product(row, rule) <= high else "error"

    def _product(self, row: int, rule: Rule) -> float:
        return float(rule.value({name: self.values[name][row] for name in rule.term}))

    def _broken_rule(self, row: int, rule: Rule, cure: SuggestedFix | None) -> set[str]:
        names = [STANDS_FOR.get(name, name) for name in rule.term]
        doubtful = [name for name in cure.changes if name in self.printed] if cure else names[:1]
        if rule.ratio and self._is_printed(row, rule.ratio):
            # Where a part was recovered from the ratio, the other part is an independent reading.
            independent = all(self._is_printed(row, name) for name in names)
            doubtful, cure = [rule.ratio, *(names[:1] if independent else [])], None
        column = next((name for name in names if name in doubtful), doubtful[0])
        shown = [describe(name).quantity(self.values[name][row]) for name in names]
        if column != names[0] and describe(names[0]).unit:
            shown[0] = f"{names[0]} of {shown[0]}"
        text = rule.text.format(
            suspect=shown[0], other=shown[:2][-1], value=self._product(row, rule)
        )
        message = f"{text} {cure.question if cure else 'Check it against the source.'}"
        self._say(self._level(row, rule), row, column, message, *doubtful)
        return set(doubtful)

    def _disagreements(self, row: int, failed: list[Relation]) -> None:
        """Blame the value most contradicted and least confirmed; on a tie, the ratio."""
        votes: Counter[str] = Counter()
        for name, check in self.checks.items():
            if isinstance(check, Relation) and not np.isnan(self.judged[name][row]):
                votes.update(dict.fromkeys(check.members, 1 if check in failed else -1))
        witnesses = defaultdict(list)
        for relation in failed:
            witnesses[max(relation.members, key=votes.__getitem__)].append(relation)
        values = {name: self.values[name][row] for name in self.numbers}
        for name, relations in witnesses.items():
            first = relations[0]
            is_ratio = name == first.ratio
            implied = first.computed(values) if is_ratio else first.solved_for(name, values)
            others = first.parts if is_ratio else [relation.ratio for relation in relations]
            message = (
                f"{describe(name).quantity(values[name])} contradicts {' and '.join(others)}, "
                f"which give {implied:.4g}. Correct whichever is wrong."
            )
            self._say("warning", row, name, message, name)
