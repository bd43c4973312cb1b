"""Everything in `data_raw/`: the tables' files, and the sources that they are credited to."""

from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from ferryfit.ingest.batch import Batch
from ferryfit.ingest.dictionary import EVIDENCE_GRADES, TABLES, Table
from ferryfit.ingest.files.config_files import _records, read_toml
from ferryfit.ingest.files.detect import TABLE_ENDINGS
from ferryfit.ingest.findings import DataError, Finding, unreadable
from ferryfit.ingest.reader import ReadOptions, read_table
from ferryfit.workspace import Workspace, files_under
from ferryfit.workspace.files import broken_links

LEDGER = "data_raw/corrections.csv"
LEDGER_COLUMNS = ("table", "key", "column", "expected", "value", "kind", "evidence")
MISPRINTS = "data_raw/misprints.csv"
MISPRINT_COLUMNS = ("source", "place", "printed", "reading", "evidence")
SOURCES = "data_raw/sources.toml"
_NOT_TABLES = ("corrections", "sources", "misprints", "scans", "README")


class Credit(NamedTuple):
    """The source that a bundled file is credited to, and the grade of its evidence."""

    source: str
    evidence: str


@dataclass
class RawData:
    """The contents of `data_raw/`: batches by table name, and the ledger by row number."""

    batches: dict[str, list[Batch]]
    ledger: dict[int, dict[str, str]]
    misprints: list[dict[str, str]]
    sources: dict[str, dict[str, Any]]
    credits: dict[str, Credit]
    findings: list[Finding]

    def credit_for(self, file: str) -> Credit | None:
        """The credit of a bundled file, in whatever format it is saved. None for any other."""
        return self.credits.get(file.rpartition(".")[0])


def read_raw(workspace: Workspace) -> RawData:
    """Read the tables, the ledger, the misprints and the sources of a workspace.

    A table is read from `data_raw/<table>.csv` and from every file in `data_raw/<table>/`. Errors
    in the tables are returned among the findings. One in the other files raises `DataError`.
    """
    root = workspace.root
    sources = read_toml(root / SOURCES, SOURCES) if (root / SOURCES).exists() else {}
    warnings: list[Finding] = []
    raw = RawData(
        {name: [] for name in TABLES},
        _records(root / LEDGER, LEDGER, LEDGER_COLUMNS, warnings),
        list(_records(root / MISPRINTS, MISPRINTS, MISPRINT_COLUMNS, warnings).values()),
        sources,
        _credits(sources),
        warnings,
    )
    for path in files_under(workspace.raw):
        file = workspace.name_of(path)
        if table := table_of(file):
            try:
                batches, findings = read_table(path, table, ReadOptions(stored=True), label=file)
            except DataError as error:
                batches, findings = [], error.findings
            raw.batches[table.name] += batches
            raw.findings += findings
        elif _subject(file) not in _NOT_TABLES:
            message = (
                "belongs to no table, so it was not read. Move it into a table's folder, such as "
                "data_raw/vessels/, or give it to `ferryfit add`."
            )
            raw.findings.append(Finding("warning", message, file))
    for link in (*broken_links(workspace.raw), *broken_links(workspace.models)):
        message = (
            f"links to {link.readlink()}, which is not there, so it was not read. Connect that "
            "drive, or remove the link."
        )
        raw.findings.append(Finding("warning", message, workspace.name_of(link)))
    return raw


def table_of(file: str) -> Table | None:
    """The table that a file belongs to, from its name in the workspace."""
    is_readable = PurePosixPath(file).suffix.lower() in TABLE_ENDINGS
    return TABLES.get(_subject(file)) if is_readable and file.startswith("data_raw/") else None


def _subject(file: str) -> str:
    return PurePosixPath(PurePosixPath(file).parts[1]).stem


def _credits(sources: dict[str, Any]) -> dict[str, Credit]:
    credits = {}
    for source, entry in sources.items():
        if not isinstance(entry, dict) or not isinstance(entry.get("files", {}), dict):
            raise unreadable(
                SOURCES, f"Write the source as [{source}], and its files as [{source}.files]."
            )
        if not isinstance(entry.get("cite"), str):
            raise unreadable(SOURCES, f'[{source}] has no citation. Add cite = "Author (year)".')
        for file, grade in entry.get("files", {}).items():
            if grade not in EVIDENCE_GRADES:
                grades = ", ".join(EVIDENCE_GRADES)
                raise unreadable(SOURCES, f'{file} is graded "{grade}". Use one of {grades}.')
            credits[f"data_raw/{file}".rpartition(".")[0]] = Credit(source, grade)
    return credits
