"""The READMEs of a workspace's three folders, which each refit keeps current."""

import hashlib
from collections.abc import Collection, Iterator

from ferryfit.ingest.dictionary import TABLES
from ferryfit.workspace import Workspace
from ferryfit.workspace.files import _README_MARK, _READMES, with_plain_line_ends

_RAW = """\
# data_raw

These are the data as they were printed or added. `ferryfit add` writes new rows here, and you may
edit the files. A table is one file, or a folder of files, with the table's name. To put a printed
value right, leave it as it is and add a line to `corrections.csv`.

| File | What it is |
|---|---|
| `corrections.csv` | The ledger: each corrected or doubtful value, with its evidence |
| `sources.toml` | Where each file comes from |
| `misprints.csv` | Misprints in the publications' equations and text |
| `scans/` | Scanned tables that rows were transcribed from; no fit reads them |

{tables}
"""
_CLEAN = """\
# data_clean

`ferryfit refit` writes these files from `data_raw/`, with the corrections applied and the derived
columns added. The regressions are fitted to them. Do not edit them, because the next refit
replaces them. Each table below is a CSV file.

| File | What it is |
|---|---|
| `corrections.csv` | The corrections that were applied |
| `origins.csv` | Each value that is not as it was printed, and why |
| `ferryfit.duckdb` | All the tables as one database, which `ferryfit query` reads |

{tables}
"""
_FITS = """\
# fits

| Folder | What it holds | Who writes it |
|---|---|---|
| `models/` | Each regression's form, rows and published equation, and the constants | You |
| `candidate/` | The last refit, with its `coefficients.json` and `report.html` | `ferryfit refit` |
| `releases/` | A folder for each version, which never changes | `ferryfit release` |

`ferryfit audit` shows each published equation beside its refit, with both R². The same table opens
`report.html`, and stands in the `NOTES.md` of each release from ferryfit 1.3.0 on.
"""


def readmes(workspace: Workspace, with_rows: Collection[str]) -> Iterator[tuple[str, str]]:
    """The name and text of each README, but for those that the user has written or edited.

    `with_rows` names the tables that are not empty.
    """
    tables = ["| Table | What it holds | State |", "|---|---|---|"]
    for name, table in TABLES.items():
        state = "Has data" if name in with_rows else "**Empty, waiting for data**"
        tables.append(f"| `{name}` | {table.meaning} | {state} |")
    for name, text in zip(_READMES, (_RAW, _CLEAN, _FITS), strict=True):
        path = workspace.root / name
        if not path.exists() or (path.is_file() and _is_unedited(path.read_bytes())):
            body = text.format(tables="\n".join(tables))
            yield name, _first_line(body.encode()) + body


def _first_line(body: bytes) -> str:
    checksum = hashlib.sha256(body).hexdigest()[:12]
    return f"{_README_MARK}, which keeps it current unless you edit it. {checksum} -->\n"


def _is_unedited(content: bytes) -> bool:
    first, line_end, body = with_plain_line_ends(content).partition(b"\n")
    return first + line_end == _first_line(body).encode()
