"""Recognise total rows: sums, means and other statistics of a table's own rows.

A word such as Total is not enough, since a ship may be called Mean Machine. The row's figures are
compared with those of the other rows too. A row has an identity if it gives a code, family, hull
form, builder or maker, which a total row seldom does.
"""

import math
import re
import statistics
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from enum import IntEnum
from functools import cache, cached_property
from itertools import filterfalse
from typing import NamedTuple

from ferryfit.ingest.dictionary import Field
from ferryfit.ingest.files.sheet import is_empty_mark, tidy
from ferryfit.ingest.findings import Level
from ferryfit.ingest.values.decimals import rough_figure

_SUMS = "total totals subtotal sum summe gesamt totale totaal totalt summa suma toplam \u03c3"
_MEANS = (
    "average averages avg mean mittelwert durchschnitt moyenne promedio gemiddelde ø "
    "gjennomsnitt snitt media ortalama"
)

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
    """What to say about a row that looks like a total, and whether to leave it out."""

    level: Level
    message: str
    is_left_out: bool = True


class _Match(IntEnum):
    """How closely one figure matches a statistic of the other rows."""

    NONE = 0
    ROUGH = 1
    """Near a mean, or beyond every row as a sum would be."""
    MEAN = 2
    """A mean or another statistic, to its last digit."""
    SUM = 3


class _Evidence(NamedTuple):
    """How a row's figures match a group of other rows, and how many rows the group has."""

    matches: list[_Match]
    """One for each of the row's figures that proves anything."""
    rows: int

    def share(self, least: _Match) -> float:
        """The fraction of the figures that match at least this closely."""
        return sum(match >= least for match in self.matches) / max(len(self.matches), 1)

    def is_beyond_chance(self) -> bool:
        """Whether so many figures match exactly that no real ship would do so by chance."""
        figures = sum(match >= _Match.MEAN for match in self.matches)
        if self.share(_Match.MEAN) < 0.75:
            return False
        return (
            figures >= 2 if _Match.SUM in self.matches else figures >= 2 and figures + self.rows > 5
        )


def find_total_rows(
    rows: list[list[str]], fields: Sequence[Field | None], stored: bool = False
) -> dict[int, TotalRow]:
    """Find the rows that total or average other rows, or look as if they might.

    Parameters
    ----------
    rows
        The rows under the header, each with one cell for every column.
    fields
        The field of each column, or None for a column that is not read.
    stored
        Whether the file is part of a workspace, where a doubtful row is kept.

    Returns
    -------
    What to do with each such row, by its index in `rows`.
    """
    table = _Table(rows, fields, stored)
    if not table.numeric or not rows:
        return {}
    found = {}
    for index in sorted({*table.labels, len(rows) - 1}):
        label = table.labels.get(index, "")
        total = _judge_labelled(table, index) if label else _judge_unlabelled(table, index)
        if stored and total and total.is_left_out and table.has_code(index, label):
            # It was added as a ship, and the fits may have been released with it.
            total = _kept(label or "the row")
        if total:
            found[index] = total
            if total.is_left_out:
                table.left_out.append(index)
    return found


class _LabelledRow:
    """A row with a word such as Total or Mean in it, and the facts that the rules ask about."""

    def __init__(self, table: "_Table", index: int) -> None:
        self.table, self.index, self.label = table, index, table.labels[index]
        self.words = _WORD.findall(self.label.lower())
        self.says_sum = bool(set(self.words) & set(_SUMS.split()))
        self.says_sum_or_mean = self.says_sum or bool(set(self.words) & set(_MEANS.split()))
        self.is_last = index == len(table.rows) - 1
        # "Fleet average" is nothing but a label, and "Mean Machine" is more.
        self.is_only_a_label = bool(_WHOLE_LABEL.fullmatch(self.label.lower()))
        # A word that many rows have is a value, such as the grade "average".
        self.is_repeated = table.uses[self.label] > 1 and not self.says_sum
        self.has_identity = table.has_identity(index, self.label)
        self.is_only_row_without_identity = not self.has_identity and table.others_have_identity

    @cached_property
    def evidence(self) -> _Evidence:
        """How well the figures match the statistic that the label names."""
        return self.table.evidence(self.index, [f for w in self.words for f in _STATISTICS[w]])

    @property
    def figures_agree(self) -> bool:
        """Whether at least half of the figures match exactly."""
        return self.evidence.share(_Match.MEAN) >= 0.5


def _has_a_name_besides(row: _LabelledRow) -> bool:
    return row.table.has_own_name(row.index, row.label)


def _is_a_name_amid_the_table(row: _LabelledRow) -> bool:
    if row.is_only_a_label:
        return False
    return row.is_repeated or not row.table.may_end_a_group(row.index)


def _matches_beyond_chance(row: _LabelledRow) -> bool:
    return row.evidence.is_beyond_chance()


def _matches_and_has_no_identity(row: _LabelledRow) -> bool:
    if not row.is_only_row_without_identity:
        return False
    if row.is_only_a_label:
        return row.figures_agree and len(row.evidence.matches) > 1
    return row.evidence.share(_Match.MEAN) >= 0.75


def _is_more_than_a_label(row: _LabelledRow) -> bool:
    return not row.is_only_a_label


def _has_an_exact_sum(row: _LabelledRow) -> bool:
    return row.figures_agree and _Match.SUM in row.evidence.matches


def _is_a_last_row_with_identity(row: _LabelledRow) -> bool:
    return row.has_identity and row.is_last and not row.is_repeated


def _has_identity(row: _LabelledRow) -> bool:
    return row.has_identity


def _is_a_repeated_value(row: _LabelledRow) -> bool:
    return row.is_repeated and not row.is_only_row_without_identity and not row.figures_agree


def _is_too_doubtful_to_drop(row: _LabelledRow) -> bool:
    """The word is only in the row's note, or a workspace holds the row and its figures differ."""
    is_in_note = row.table.is_a_note(row.index, row.label)
    return is_in_note or (row.table.stored and not row.figures_agree)


def _is_doubtful_and_has_no_identity(row: _LabelledRow) -> bool:
    return _is_too_doubtful_to_drop(row) and row.is_only_row_without_identity


def _is_not_contradicted(row: _LabelledRow) -> bool:
    """The figures agree, or there are none to test, as under a single row."""
    if row.evidence.matches:
        return row.figures_agree
    return row.says_sum or row.is_only_row_without_identity or row.is_last


def _is_a_plain_sum_or_mean(row: _LabelledRow) -> bool:
    return row.says_sum_or_mean and _is_not_contradicted(row)


def _is_a_statistic_beside_another(row: _LabelledRow) -> bool:
    """Min and Max are also names, so they count only next to another total row."""
    is_beside = row.index - 1 in row.table.left_out[-1:] or row.index + 1 in row.table.labels
    return is_beside and not row.is_repeated and _is_not_contradicted(row)


def _has_no_identity(row: _LabelledRow) -> bool:
    return row.is_only_row_without_identity


def _matches_roughly(row: _LabelledRow) -> bool:
    return row.says_sum_or_mean and row.evidence.share(_Match.ROUGH) >= 0.75


def _says_sum_or_mean(row: _LabelledRow) -> bool:
    return row.says_sum_or_mean


def _ordinary(label: str) -> None:
    """The row is read, and nothing is said."""


def _left_out(label: str) -> TotalRow:
    return TotalRow("note", f'"{label[:60]}" summarises other rows, and was not read.')


def _left_out_in_doubt(label: str) -> TotalRow:
    message = (
        f'"{label}" was taken for a summary row and not read, though its figures do not quite '
        "follow from the other rows. If it is an ordinary row, rename it."
    )
    return TotalRow("warning", message)


def _kept(label: str) -> TotalRow:
    message = f'"{label[:60]}" was read as a row like the others. If it is a summary, delete it.'
    return TotalRow("warning", message, is_left_out=False)


# The first test that a labelled row passes decides what becomes of it.
_RULES: Sequence[tuple[Callable[[_LabelledRow], bool], Callable[[str], TotalRow | None]]] = (
    (_has_a_name_besides, _ordinary),
    (_is_a_name_amid_the_table, _ordinary),
    (_matches_beyond_chance, _left_out),
    (_matches_and_has_no_identity, _left_out),
    (_is_more_than_a_label, _ordinary),
    (_has_an_exact_sum, _left_out),
    (_is_a_last_row_with_identity, _kept),
    (_has_identity, _ordinary),
    (_is_a_repeated_value, _ordinary),
    (_is_doubtful_and_has_no_identity, _kept),
    (_is_too_doubtful_to_drop, _ordinary),
    (_is_a_plain_sum_or_mean, _left_out),
    (_is_a_statistic_beside_another, _left_out),
    (_has_no_identity, _left_out_in_doubt),
    (_matches_roughly, _left_out_in_doubt),
    (_says_sum_or_mean, _kept),
)


def _judge_labelled(table: "_Table", index: int) -> TotalRow | None:
    row = _LabelledRow(table, index)
    return next((verdict(row.label) for applies, verdict in _RULES if applies(row)), None)


def _judge_unlabelled(table: "_Table", index: int) -> TotalRow | None:
    """Test the last row, which may be a total with no label, or one in an unknown language."""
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
    what = "sum" if _Match.SUM in evidence.matches else "mean"
    message = (
        f"equals the {what} of the rows above it, and was read. If it is a summary, delete it."
    )
    return TotalRow("warning", message, is_left_out=False)


class _Table:
    """The rows under a header, and the total rows that have been found among them so far."""

    def __init__(self, rows: list[list[str]], fields: Sequence[Field | None], stored: bool) -> None:
        self.rows, self.fields, self.stored = rows, fields, stored
        self.numeric = [i for i, field in enumerate(fields) if field and not field.is_text]
        self.labels = _labels(rows) if self.numeric else {}
        self.uses = Counter(self.labels.values())
        self.left_out: list[int] = []
        plain = [index for index in range(min(len(rows), 20)) if index not in self.labels]
        self.others_have_identity = bool(plain) and all(self.has_identity(i, "") for i in plain)

    def has_own_name(self, index: int, label: str) -> bool:
        """Whether the row has a name other than the label. "3 ships" is not a name."""
        return any(not text[0].isdigit() for text in self._texts(index, label, "name", "model"))

    def has_identity(self, index: int, label: str) -> bool:
        """Whether the row gives a code, family, hull form, builder or maker."""
        texts = self._texts(index, label, "code", "family", "hull_form", "builder", "maker")
        return any(not text.isdigit() for text in texts)

    def is_a_note(self, index: int, label: str) -> bool:
        """Whether the label stands in the column for notes."""
        return label in self._texts(index, "", "note")

    def has_code(self, index: int, label: str) -> bool:
        """Whether the row has a code or a source, as one stored by `add` does."""
        return bool(self._texts(index, label, "code", "source"))

    def may_end_a_group(self, index: int) -> bool:
        """Whether a total could stand here. This saves the arithmetic for most ships named Max."""
        is_outermost = index == 0 or len(self.rows) - index <= _LAST_ROWS
        return is_outermost or self.is_largest(index) or not self.has_identity(index, "")

    def lacks_words(self, index: int) -> bool:
        """Whether this row has no words at all, where every row before it has some."""
        worded = (any(cell[:1].isalpha() for cell in row) for row in self.rows[index::-1])
        return not next(worded) and all(worded)

    def is_largest(self, index: int) -> bool:
        """Whether no figure in the ten rows above exceeds this row's, as is true of a sum."""
        recent = self.rows[max(index - 10, 0) : index]
        return not any(
            rough_figure(self.rows[index][i]) < rough_figure(row[i])
            for row in recent
            for i in self.numeric
        )

    def evidence(self, index: int, of: Sequence[Statistic]) -> _Evidence:
        """Compare the row with the statistics `of` each group of rows, and keep the best match."""
        best = _Evidence([], 0)
        for group in self._groups(index):
            matches = [
                _match(self.rows[index][i], (self.rows[row][i] for row in group), of)
                for i in self.numeric
            ]
            found = _Evidence([match for match in matches if match is not None], len(group))
            if not best.matches or sum(found.matches) > sum(best.matches):
                best = found
            if best.is_beyond_chance():
                break
        return best

    def _groups(self, index: int) -> list[list[int]]:
        """The rows that might be totalled: since the last total, all above, or all below."""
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


def _match(cell: str, others: Iterable[str], of: Sequence[Statistic]) -> _Match | None:
    """Compare one figure with its column. None if that proves nothing, as when all are equal."""
    value = rough_figure(cell)
    if math.isnan(value):
        return None
    group = list(filterfalse(math.isnan, map(cache(rough_figure), others)))
    if len(group) < 2 or min(group) == max(group) == value:
        return None
    decimals = re.search(r"[.,](\d+)", cell)
    half_a_digit = 0.5001 * 10.0 ** -min(len(decimals[1]) if decimals else 0, 20)
    # With three decimals the cell may also be in thousands.
    readings = (
        [value, value * 1000, value / 1000] if decimals and len(decimals[1]) == 3 else [value]
    )
    for statistic in of:
        result = statistic(group)
        if any(math.isclose(each, result, abs_tol=half_a_digit) for each in readings):
            return _Match.SUM if statistic is math.fsum else _Match.MEAN
    is_beyond = math.fsum in of and value > max(group)
    is_near = math.isclose(value, statistics.fmean(group), rel_tol=_ROUGHLY)
    return _Match.ROUGH if is_beyond or is_near else _Match.NONE
