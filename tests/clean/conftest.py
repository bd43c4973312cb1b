"""A workspace of three ships, in which an addition takes a tenth of a second."""

import pytest

from ferryfit.clean.additions import plan_addition
from ferryfit.clean.build import build
from ferryfit.ingest.dictionary import TABLES
from ferryfit.ingest.findings import raise_on_error
from ferryfit.ingest.raw import read_raw
from ferryfit.ingest.reader import read_table
from ferryfit.workspace import Workspace

SOURCES = '[book]\ncite = "A book"\n[book.files]\n"vessels/pm.csv" = "designed"\n'
PRINTED = """\
code,loa_m,lwl_m,beam_m,passengers,length_beam_ratio,beam_draught_ratio,scan_line
PM1,31.5,27,7.2,200,3.75,6,10
PM2,40,35,8,320,,,11
PM3,45,40,8.4,400,,,12
"""


class Fleet:
    def __init__(self, root):
        self.root, self.vessels = root, root / "data_raw/vessels"
        self.vessels.mkdir(parents=True)
        (root / "data_raw/sources.toml").write_text(SOURCES)
        (self.vessels / "pm.csv").write_text(PRINTED)
        self._built = {}

    def data(self):
        workspace = Workspace(self.root)
        state = workspace.fingerprint()
        if state not in self._built:
            self._built[state] = build(read_raw(workspace))
        return self._built[state]

    def plan(self, text, replace=False, table="vessels"):
        path = self.root.parent / "new.csv"
        path.write_text(text, encoding="utf-8")
        raise_on_error(self.data().findings)
        incoming = read_table(path, TABLES[table], label=path.name)
        return plan_addition(self.data(), incoming, TABLES[table], path.name, replace)

    def add(self, text, replace=False, table="vessels"):
        """Store the rows as `ferryfit add new.csv` does, and return their file."""
        addition = self.plan(text, replace, table)
        raise_on_error(addition.findings)
        path = self.root / addition.file_name("new")
        path.parent.mkdir(exist_ok=True)
        path.write_text(addition.csv_text(), encoding="utf-8")
        return path

    def ships(self, by="code"):
        return {ship[by]: ship for ship in self.data().tables["vessels"].to_dict("records")}

    def said(self, level):
        return [str(finding) for finding in self.data().findings if finding.level == level]

    def faults(self):
        return self.said("error") + self.said("warning")


@pytest.fixture
def fleet(tmp_path):
    return Fleet(tmp_path / "fleet")
