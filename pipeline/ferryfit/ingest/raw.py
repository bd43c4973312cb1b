"""Everything in `data_raw/`: the tables' files, and the sources that they are credited to."""

from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from ferryfit.ingest.batch import Batch
from ferryfit.ingest.dictionary import EVIDENCE_GRADES, TABLES
from ferryfit.ingest.findings import DataError, Finding, unreadable
from ferryfit.ingest.reader import read_table
from ferryfit.ingest.small_files import read_records, read_toml
from ferryfit.workspace import Workspace, files_under

LEDGER = "data_raw/corrections.csv"
_SOURCES = "data_raw/sources.toml"
_MISPRINTS = "data_raw/misprints.csv"
_NOT_TABLES = ("corrections", "sources", "misprints", "scans", "README")
_TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


class Credit(NamedTuple):
    source: str
    evidence: str


@dataclass
class RawData:
    batches: dict[str, list[Batch]]
    ledger: dict[int, dict[str, str]]
    misprints: list[dict[str, str]]
    sources: dict[str, dict[str, Any]]
    credits: dict[str, Credit]
    findings: list[Finding]

    def credit_for(self, file: str) -> Credit | None:
        """None for a file that did not ship. Saving one in another format keeps its credit."""
        return self.credits.get(file.rpartition(".")[0])


def read_raw(workspace: Workspace) -> RawData:
    """A table is read from `data_raw/<table>.csv` and from every file in `data_raw/<table>/`."""
    root = workspace.root
    sources = read_toml(root / _SOURCES, _SOURCES) if (root / _SOURCES).exists() else {}
    ledger_columns = ("table", "key", "column", "expected", "value", "kind", "evidence")
    misprint_columns = ("source", "place", "printed", "reading", "evidence")
    raw = RawData(
        {name: [] for name in TABLES},
        read_records(root / LEDGER, LEDGER, ledger_columns),
        list(read_records(root / _MISPRINTS, _MISPRINTS, misprint_columns).values()),
        sources,
        _credits(sources),
        [],
    )
    for path in files_under(workspace.raw):
        file = workspace.name_of(path)
        name = PurePosixPath(path.relative_to(workspace.raw).parts[0]).stem
        if name in TABLES and path.suffix.lower() in _TABLE_ENDINGS:
            try:
                batches, findings = read_table(path, TABLES[name], label=file)
            except DataError as error:
                batches, findings = [], error.findings
            raw.batches[name] += batches
            raw.findings += findings
        elif name not in _NOT_TABLES:
            message = (
                "belongs to no table, so it was not read. Move it into a table's folder, such as "
                "data_raw/vessels/, or give it to `ferryfit add`."
            )
            raw.findings.append(Finding("warning", message, file))
    return raw


def _credits(sources: dict[str, Any]) -> dict[str, Credit]:
    credits = {}
    for source, entry in sources.items():
        if not isinstance(entry, dict) or not isinstance(entry.get("files", {}), dict):
            raise unreadable(_SOURCES, f'"{source}" must be a [table], with its files in another.')
        if not isinstance(entry.get("cite"), str):
            raise unreadable(_SOURCES, f'[{source}] has no citation. Add cite = "Author (year)".')
        for file, grade in entry.get("files", {}).items():
            if grade not in EVIDENCE_GRADES:
                grades = ", ".join(EVIDENCE_GRADES)
                raise unreadable(_SOURCES, f'{file} is graded "{grade}". Use one of {grades}.')
            credits[f"data_raw/{file}".rpartition(".")[0]] = Credit(source, grade)
    return credits
