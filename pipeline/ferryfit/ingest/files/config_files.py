"""Read the small files of a workspace: TOML files, the ledger and the list of misprints."""

import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ferryfit.ingest.dictionary import Field, Table
from ferryfit.ingest.files.delimited import STRAY_QUOTE, decode
from ferryfit.ingest.findings import Finding, raise_on_error, unreadable
from ferryfit.ingest.reader import ReadOptions, read_table

# A ledger entry of no kind is a `scan`.
_OPTIONAL = ("kind",)


def read_toml(path: Path, label: str) -> dict[str, Any]:
    """Parse a TOML file. An error names it as `label`, and gives the line."""
    try:
        return tomllib.loads(decode(path.read_bytes(), label)[0])
    except tomllib.TOMLDecodeError as error:
        raise unreadable(label, f"is not valid TOML: {error}. Correct that line.") from None


def read_records(path: Path, label: str, names: Sequence[str]) -> dict[int, dict[str, str]]:
    """The text in the columns `names` of a table, by row number. An absent file has no rows."""
    return _records(path, label, names, [])


def _records(
    path: Path, label: str, names: Sequence[str], warnings: list[Finding]
) -> dict[int, dict[str, str]]:
    """As `read_records`. `warnings` gains one for each row that may have swallowed another."""
    if not path.exists():
        return {}
    table = Table(path.stem, "", {name: Field(name, kind="text") for name in names}, names)
    batches, findings = read_table(path, table, ReadOptions(stored=True), label)
    raise_on_error(findings)
    warnings += [finding for finding in findings if finding.message == STRAY_QUOTE]
    for batch in batches:
        missing = [name for name in names if name not in batch.cells and name not in _OPTIONAL]
        if missing and len(batch):
            message = f'has no column "{missing[0]}". Its header must be: {",".join(names)}.'
            raise unreadable(label, message)
    return {
        number: {name: batch.cell(index, name) for name in names}
        for batch in batches
        for index, number in enumerate(batch.row_numbers)
    }
