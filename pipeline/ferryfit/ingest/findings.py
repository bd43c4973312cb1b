"""Findings: the errors, warnings and notes from reading and validation, each with its place."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

from ferryfit.errors import FerryfitError
from ferryfit.text import counted, joined

Level = Literal["error", "warning", "note"]

_MOST_SHOWN = 200


@dataclass(frozen=True)
class Finding:
    """An error stops the run; a warning keeps a value out of the fits; a note only informs."""

    level: Level
    message: str
    file: str
    sheet: str | None = None
    row: int | None = None
    key: str | None = None
    column: str | None = None
    value: str | None = None

    FIELD_LINE: ClassVar[str] = "column"

    def __str__(self) -> str:
        place = [self.file]
        if self.sheet:
            place.append(f'sheet "{self.sheet}"')
        if self.row:
            place.append(self.line_name(self.row) + (f" ({self.key})" if self.key else ""))
        if self.column:
            place.append(f'{self.FIELD_LINE} "{self.column}"')
        return f"{', '.join(place)}: {self.message}"

    @staticmethod
    def line_name(row: int) -> str:
        """The name in a message of the line that holds one ship."""
        return f"row {row}"


class TransposedFinding(Finding):
    """About a sheet with a ship to a column, where `row` counts columns."""

    FIELD_LINE = "row"

    @staticmethod
    def line_name(row: int) -> str:
        """The column's letters, as a spreadsheet shows them."""
        letters = ""
        while row:
            row, letter = divmod(row - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"column {letters}"


class DataError(FerryfitError):
    """One or more findings of level `error`."""

    def __init__(self, findings: Iterable[Finding]) -> None:
        self.findings = errors_in(findings)
        distinct = _once_each(self.findings)
        lines = [str(finding) for finding in distinct[:_MOST_SHOWN]]
        if len(distinct) > _MOST_SHOWN:
            lines.append("`ferryfit validate` lists the rest.")
        if len(self.findings) > 1:
            lines.insert(0, f"{counted(len(self.findings), 'error')}; nothing was written.")
        super().__init__("\n".join(lines))


def _once_each(findings: Iterable[Finding]) -> list[Finding]:
    """For printing: of findings that differ only in their row, the first, which lists the rest."""
    alike: dict[Finding, list[Finding]] = {}
    for finding in findings:
        alike.setdefault(replace(finding, row=None, key=None, value=None), []).append(finding)
    return [_with_others(*group) for group in alike.values()]


def _with_others(first: Finding, *others: Finding) -> Finding:
    rows = [f.line_name(f.row) + (f" ({f.key})" if f.key else "") for f in others if f.row]
    more = f" The same holds for {joined(rows, 6)}." if rows else ""
    return replace(first, message=first.message + more)


def errors_in(findings: Iterable[Finding]) -> list[Finding]:
    """Those of the findings that are errors."""
    return [finding for finding in findings if finding.level == "error"]


def raise_on_error(findings: Iterable[Finding]) -> None:
    """Raise `DataError` if any of the findings is an error."""
    if errors := errors_in(findings):
        raise DataError(errors)


def unreadable(file: str, message: str, row: int | None = None) -> DataError:
    """The error to raise for a file that cannot be read at all."""
    return DataError([Finding("error", message, file, row=row)])
