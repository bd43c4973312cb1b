"""Totals and averages among a table's rows, told by their arithmetic as well as by their words."""

import math
import re
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from functools import cache
from itertools import filterfalse
from typing import NamedTuple

from ferryfit.ingest.dictionary import Field
from ferryfit.ingest.files.sheet import is_empty_mark, tidy
from ferryfit.ingest.findings import Level
from ferryfit.ingest.values.decimals import rough_figure

_SUMS = "total totals subtotal sum summe gesamt totale totaal totalt summa suma \u03c3"
_MEANS = "average averages avg mean mittelwert durchschnitt moyenne promedio gemiddelde ø"
_OTHERS = "median min minimum max maximum count std stdev deviation"

Statistic = Callable[[list[float]], float]
_STATISTICS: dict[str, Sequence[Statistic]] = {
    # A row of totals often averages the columns that cannot be added.
    **dict.fromkeys(_SUMS.split(), (math.fsum, statistics.fmean, len)),
    **dict.fromkeys(_MEANS.split(), (statistics.fmean,)),
    **dict.fromkeys(("std", "stdev", "deviation"), (statistics.stdev, statistics.pstdev)),
    **dict.fromkeys(("min", "minimum"), (min,)),
    **dict.fromkeys(("max", "maximum"), (max,)),
    "median": (statistics.median,),
    "count": (len,),
}
_ANY_WORD = "(?:" + "|".join(_STATISTICS) + ")"
_WORD = re.compile(rf"\b{_ANY_WORD}\b")
_WHOLE_LABEL = re.compile(
    rf"\W*(?:(?:grand|sub|fleet|overall|weighted|standard|[pv][a-z])[ -])?{_ANY_WORD}"
    rf"(?:\W+{_ANY_WORD}|\W+(?:dev|fleet|[pv][a-z])| (?:of|for|all) .*|\W*\(.*\)|\W+\d+ \w+)?\W*"
)
# Each test against all the rows above costs a pass over them, so only the last rows get one.
_LAST_ROWS = 20
_RECENT_ROWS = 200
_ROUGHLY = 0.1


class TotalRow(NamedTuple):
    level: Level
    message: str
    is_left_out: bool = True


class _Fit(IntEnum):
    NONE = 0
    ROUGH = 1
    """Near a mean, or beyond every row as a sum would be."""
    MEAN = 2
    """A mean or another statistic, to its last digit."""
    SUM = 3


class _Evidence(NamedTuple):
    fits: list[_Fit]
    """One for each of the row's figures that proves anything."""
    rows: int

    def share(self, least: _Fit) -> float:
        return sum(fit >= least for fit in self.fits) / max(len(self.fits), 1)

    def is_beyond_chance(self) -> bool:
        """A ship may be called Mean Machine, and a brief Average, but they will not pass this."""
        figures = sum(fit >= _Fit.MEAN for fit in self.fits)
        if self.share(_Fit.MEAN) < 0.75:
            return False
        return figures >= 2 if _Fit.SUM in self.fits else figures >= 2 and figures + self.rows > 5


def find_total_rows(
    rows: list[list[str]], fields: Sequence[Field | None], stored: bool = False
) -> dict[int, TotalRow]:
    """By index, the rows that summarise others, or look as if they might."""
    table = _Table(rows, fields)
    if not table.numeric or not rows:
        return {}
    found = {}
    for index in sorted({*table.labels, len(rows) - 1}):
        label = table.labels.get(index, "")
        summary = _labelled(table, index, label, stored) if label else _unlabelled(table, index)
        if stored and summary and summary.is_left_out and table.has_code(index, label):
            # It was added as a ship, and the fits may have been released with it.
            summary = _kept(label or "the row")
        if summary:
            found[index] = summary
            if summary.is_left_out:
                table.left_out.append(index)
    return found


def _labelled(table: "_Table", index: int, label: str, stored: bool) -> TotalRow | None:
    words = _WORD.findall(label.lower())
    is_whole = bool(_WHOLE_LABEL.fullmatch(label.lower()))
    is_sum = bool(set(words) & set(_SUMS.split()))
    is_described = table.is_described(index, label)
    # A word that many rows have is a value, such as the grade `average`.
    is_repeated = table.uses[label] > 1 and not is_sum
    if table.has_own_name(index, label):
        return None
    if not is_whole and (is_repeated or not table.may_end_a_run(index)):
        return None
    evidence = table.evidence(index, [of for word in words for of in _STATISTICS[word]])
    if evidence.is_beyond_chance():
        return _certain(label)
    stands_out = not is_described and table.others_are_described
    if not is_whole:
        return _certain(label) if stands_out and evidence.share(_Fit.MEAN) >= 0.75 else None
    is_agreed = evidence.share(_Fit.MEAN) >= 0.5
    if is_agreed and (_Fit.SUM in evidence.fits or (stands_out and len(evidence.fits) > 1)):
        return _certain(label)
    if is_described or (is_repeated and not stands_out and not is_agreed):
        return _kept(label) if index == len(table.rows) - 1 and not is_repeated else None
    if table.is_a_note(index, label) or (stored and not is_agreed):
        return _kept(label) if stands_out else None
    is_adding = is_sum or bool(set(words) & set(_MEANS.split()))
    is_beside_one = index - 1 in table.left_out[-1:] or index + 1 in table.labels
    # Under a single row there is no arithmetic to go by.
    is_untested = not evidence.fits and (is_sum or stands_out or index == len(table.rows) - 1)
    if (is_agreed or is_untested) and (is_adding or (is_beside_one and not is_repeated)):
        return _certain(label)
    if stands_out or (is_adding and evidence.share(_Fit.ROUGH) >= 0.75):
        message = (
            f'"{label}" was taken for a summary, though its figures do not quite follow from the '
            "other rows. If it is a row like them, rename it."
        )
        return TotalRow("warning", message)
    return _kept(label) if is_adding else None


def _unlabelled(table: "_Table", index: int) -> TotalRow | None:
    """The last row may be a summary with no label, or with one in a language that is not known."""
    if index < 2 or len(table.numeric) < 2:
        return None
    lacks_words = table.lacks_words(index)
    # The arithmetic is slow on a long table, so there only a likely sum is tested.
    is_worth_testing = index <= _RECENT_ROWS or table.is_largest(index)
    if not lacks_words and not (index > 3 and is_worth_testing):
        return None
    evidence = table.evidence(index, (math.fsum, statistics.fmean))
    if not evidence.is_beyond_chance():
        return None
    if lacks_words:
        return TotalRow("note", "sums or averages the rows above it, and was not read.")
    what = "sum" if _Fit.SUM in evidence.fits else "mean"
    message = (
        f"equals the {what} of the rows above it, and was read. If it is a summary, delete it."
    )
    return TotalRow("warning", message, is_left_out=False)


def _certain(label: str) -> TotalRow:
    return TotalRow("note", f'"{label[:60]}" summarises other rows, and was not read.')


def _kept(label: str) -> TotalRow:
    message = f'"{label[:60]}" was read as a row like the others. If it is a summary, delete it.'
    return TotalRow("warning", message, is_left_out=False)


class _Table:
    def __init__(self, rows: list[list[str]], fields: Sequence[Field | None]) -> None:
        self.rows, self.fields = rows, fields
        self.numeric = [i for i, field in enumerate(fields) if field and not field.is_text]
        self.labels = _labels(rows) if self.numeric else {}
        self.uses = Counter(self.labels.values())
        self.left_out: list[int] = []
        plain = [index for index in range(min(len(rows), 20)) if index not in self.labels]
        self.others_are_described = bool(plain) and all(self.is_described(i, "") for i in plain)

    def has_own_name(self, index: int, label: str) -> bool:
        """Whether the label is some other cell of a row that has a name. `3 ships` is none."""
        return any(not text[0].isdigit() for text in self._texts(index, label, "name", "model"))

    def is_described(self, index: int, label: str) -> bool:
        texts = self._texts(index, label, "code", "family", "hull_form", "builder", "maker")
        return any(not text.isdigit() for text in texts)

    def is_a_note(self, index: int, label: str) -> bool:
        return label in self._texts(index, "", "note")

    def has_code(self, index: int, label: str) -> bool:
        return bool(self._texts(index, label, "code", "source"))

    def may_end_a_run(self, index: int) -> bool:
        """Whether a summary could stand here. It spares the arithmetic for most ships named Max."""
        is_outermost = index == 0 or len(self.rows) - index <= _LAST_ROWS
        return is_outermost or self.is_largest(index) or not self.is_described(index, "")

    def lacks_words(self, index: int) -> bool:
        """Whether this row has no words at all, where every row before it has some."""
        worded = (any(cell[:1].isalpha() for cell in row) for row in self.rows[index::-1])
        return not next(worded) and all(worded)

    def is_largest(self, index: int) -> bool:
        recent = self.rows[max(index - 10, 0) : index]
        return not any(
            rough_figure(self.rows[index][i]) < rough_figure(row[i])
            for row in recent
            for i in self.numeric
        )

    def evidence(self, index: int, of: Sequence[Statistic]) -> _Evidence:
        """The best that any run of rows gives for the row's being a statistic `of` them."""
        best = _Evidence([], 0)
        for run in self._runs(index):
            fits = [
                _fit(self.rows[index][i], (self.rows[row][i] for row in run), of)
                for i in self.numeric
            ]
            found = _Evidence([fit for fit in fits if fit is not None], len(run))
            if not best.fits or sum(found.fits) > sum(best.fits):
                best = found
            if best.is_beyond_chance():
                break
        return best

    def _runs(self, index: int) -> list[list[int]]:
        """The rows since the last summary, all those above, or those below a summary at the top."""
        if index == len(self.left_out):
            below = range(index + 1, len(self.rows))
            return [[row for row in below if row not in self.labels]]
        end, earlier = index, list(self.left_out[-_LAST_ROWS:])
        while earlier and earlier[-1] == end - 1:
            end = earlier.pop()
        start = earlier[-1] + 1 if earlier else 0
        if len(self.rows) - index > _LAST_ROWS:
            is_long = end - start > _RECENT_ROWS and len(self.labels) > _RECENT_ROWS
            return [] if is_long else [list(range(start, end))]
        left_out = set(self.left_out)
        everything = [row for row in range(index) if row not in left_out]
        return [list(range(start, end)), everything] if start else [everything]

    def _texts(self, index: int, label: str, *names: str) -> list[str]:
        pairs = zip(self.fields, self.rows[index], strict=True)
        cells = [tidy(cell) for field, cell in pairs if field and field.name in names]
        return [cell for cell in cells if cell != label and not is_empty_mark(cell)]


def _labels(rows: list[list[str]]) -> dict[int, str]:
    """By row, the cell that has a word such as Total in it."""
    # Nearly all of a large table is figures, and without them the search is quick.
    everything = "\0".join(map("\t".join, rows)).encode(errors="replace")
    lines = everything.translate(None, b"0123456789").decode().lower().split("\0")
    wanted = set(filter(_WORD.search, set(lines)))
    labels = {}
    for index, row in enumerate(rows):
        if len(lines) != len(rows) or lines[index] in wanted:
            cells = [c for c in map(tidy, row) if not c[:1].isdigit() and _WORD.search(c.lower())]
            if cells:
                whole = (cell for cell in cells if _WHOLE_LABEL.fullmatch(cell.lower()))
                labels[index] = next(whole, cells[0])
    return labels


def _fit(cell: str, others: Iterable[str], of: Sequence[Statistic]) -> _Fit | None:
    """None if the figure proves nothing, as in a column whose values are all the same."""
    value = rough_figure(cell)
    if math.isnan(value):
        return None
    run = list(filterfalse(math.isnan, map(cache(rough_figure), others)))
    if len(run) < 2 or min(run) == max(run) == value:
        return None
    decimals = re.search(r"[.,](\d+)", cell)
    half_a_digit = 0.5001 * 10.0 ** -min(len(decimals[1]) if decimals else 0, 20)
    # With three decimals the cell may also be in thousands.
    readings = (
        [value, value * 1000, value / 1000] if decimals and len(decimals[1]) == 3 else [value]
    )
    for statistic in of:
        result = statistic(run)
        if any(math.isclose(each, result, abs_tol=half_a_digit) for each in readings):
            return _Fit.SUM if statistic is math.fsum else _Fit.MEAN
    is_beyond = math.fsum in of and value > max(run)
    is_near = math.isclose(value, statistics.fmean(run), rel_tol=_ROUGHLY)
    return _Fit.ROUGH if is_beyond or is_near else _Fit.NONE
