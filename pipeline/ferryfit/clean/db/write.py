"""Write the clean tables: a CSV each, and one DuckDB file."""

import errno
import os
from collections.abc import Mapping

import duckdb
import numpy as np
import pandas as pd

from ferryfit.clean.db.database import create_table
from ferryfit.text import to_csv
from ferryfit.workspace import Workspace
from ferryfit.workspace.transaction import write


def store(tables: Mapping[str, pd.DataFrame], workspace: Workspace) -> None:
    """Write the clean tables to `data_clean/`, as CSV files and as a DuckDB database.

    Parameters
    ----------
    tables
        The tables, by name.
    workspace
        Where to write. Its database must not hold these tables yet.

    Raises
    ------
    OSError
        If a file cannot be written.
    """
    for name, rows in tables.items():
        write(workspace.clean / f"{name}.csv", csv_text(rows))
    try:
        with duckdb.connect(workspace.database, config={"default_block_size": 16384}) as database:
            database.begin()
            for name, rows in tables.items():
                create_table(database, name, rows)
            database.commit()
            database.execute("CHECKPOINT")
    except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
        raise OSError(errno.EIO, str(error), os.fspath(workspace.database)) from None


def csv_text(rows: pd.DataFrame) -> str:
    """A table as CSV, with numbers to 12 significant digits and gaps as empty cells."""
    columns = []
    for _, values in rows.items():
        codes, distinct = pd.factorize(values.to_numpy())
        texts = [f"{value:.12g}" for value in distinct] if values.dtype.kind == "f" else distinct
        # factorize codes a gap as -1, which picks the last entry.
        columns.append(np.array([*texts, ""], object)[codes].tolist())
    return to_csv(list(rows.columns), zip(*columns, strict=True))
