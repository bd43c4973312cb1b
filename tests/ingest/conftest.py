"""Reading a file as far as its values and families, which takes milliseconds."""

import math
from typing import NamedTuple

import pytest

from ferryfit.clean.derived.families import families
from ferryfit.ingest.batch import typed
from ferryfit.ingest.dictionary import INPUTS, TABLES, Field, Table
from ferryfit.ingest.findings import DataError
from ferryfit.ingest.reader import ReadOptions, read_table


class Read(NamedTuple):
    rows: list[dict]
    findings: list

    def __getitem__(self, name):
        assert not self.said("error")
        return [row.get(name) for row in self.rows]

    def said(self, level):
        return "\n".join(str(finding) for finding in self.findings if finding.level == level)


def _read(path, table, options):
    try:
        batches, findings = read_table(path, table, ReadOptions(**options), path.name)
    except DataError as error:
        return Read([], error.findings)
    rows = []
    for batch in batches:
        values = typed(batch)
        findings += values.failures
        if table.name == "vessels":
            values.columns["family"], remarks = families(batch)
            findings += remarks
        for cells in zip(*values.columns.values(), strict=True):
            pairs = zip(values.columns, cells, strict=True)
            rows.append({n: v for n, v in pairs if isinstance(v, str) or not math.isnan(v or 0)})
    return Read([{n: v for n, v in row.items() if v is not None} for row in rows], findings)


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read a path, or some text, as a table of that name or as these columns of the user's."""
    scratch = tmp_path_factory.mktemp("read") / "ships.csv"

    def run(source, table="vessels", **options):
        if isinstance(source, str):
            scratch.write_text(source, encoding="utf-8")
            source = scratch
        if isinstance(table, str):
            return _read(source, (TABLES | INPUTS)[table], options)
        return _read(source, Table("", "", {name: Field(name) for name in table}, table), options)

    return run
