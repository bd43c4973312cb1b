import os
import signal
import threading

import pytest

from ferryfit.clean.db.database import Database, QueryError
from small_workspace import workspace as workspace
from support import replace_text, set_cells, snapshot


def test_json_is_a_list_of_rows(ferryfit):
    sql = (
        "SELECT code, beam_m, passengers, 1.5 AS d, 'nan'::DOUBLE AS n FROM vessels WHERE code = "
        "'PM6'"
    )
    assert ferryfit("query --json", sql).json == [
        {"code": "PM6", "beam_m": 9.5, "passengers": 340, "d": 1.5, "n": None}
    ]


def test_json_keeps_like_named_columns(ferryfit):
    sql = "SELECT a.code, b.code FROM vessels a, vessels b WHERE a.code = 'PM1' AND b.code = 'PM2'"
    assert ferryfit("query --json", sql).json == [{"code": "PM1", "code_1": "PM2"}]


def test_the_stored_tables_answer_a_pivot_and_sql_of_an_earlier_version(ferryfit):
    sql = "PIVOT (SELECT code, beam_m FROM vessels WHERE code = 'PM6') ON code USING max(beam_m);"
    assert ferryfit("query --json", sql).json == [{"PM6": 9.5}]
    (row,) = ferryfit("query --json", "SELECT *, 7 AS lane_m FROM vessels LIMIT 1").json
    assert row["lane_m"] == 7


@pytest.mark.slow
def test_an_edit_shows_before_any_refit(ferryfit, workspace):
    set_cells(workspace.raw / "vessels/pm.csv", "PM9", passengers="255")
    assert "255" in ferryfit("query", "SELECT passengers FROM vessels WHERE code = 'PM9'").out


@pytest.mark.parametrize("stored", [True, False])
def test_sql_can_neither_write_nor_read_files(workspace, shipped, stored):
    database = Database(workspace.database if stored else shipped.data.tables)
    (workspace.root / "private.csv").write_text("word\nsecret\n")
    before = snapshot(workspace.root)
    for sql in (
        "DELETE FROM vessels",
        "SELECT 1; DROP TABLE vessels",
        "COPY vessels TO 'out.csv'",
        "ATTACH 'other.duckdb'",
        "SET enable_external_access = true",
        "SELECT * FROM 'private.csv'",
        "SELECT * FROM read_text('private.csv')",
        "SELECT * FROM glob('*')",
        "CREATE TEMP TABLE t AS PIVOT vessels ON family",
        "CREATE TYPE t AS ENUM ('a'); SELECT 1",
        "COPY (PIVOT vessels ON family) TO 'out.csv'",
        "PIVOT vessels ON family; DROP TABLE vessels",
        "PIVOT 'private.csv' ON word",
    ):
        with pytest.raises(QueryError, match="clean tables") as caught:
            database.rows(sql)
        assert "secret" not in str(caught.value)
    database.close()
    assert snapshot(workspace.root) == before


@pytest.mark.parametrize(
    "sql", ["COPY vessels TO 'out.csv'", "SELECT * FROM 'data_raw/us_cpi.csv'"]
)
@pytest.mark.slow
def test_nor_can_the_sql_of_a_model(ferryfit, workspace, sql):
    replace_text(workspace.models / "fleet.toml", "SELECT * FROM vessels WHERE family = 'PM'", sql)
    assert ferryfit("refit").refused("fleet.toml", "pm_length", "clean tables")
    assert not (workspace.root / "out.csv").exists()


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_ends_a_query_quietly(ferryfit, monkeypatch):
    reading = Database._reading

    def soon_interrupted(*arguments):
        threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
        return reading(*arguments)

    monkeypatch.setattr(Database, "_reading", soon_interrupted)
    # A shell that runs the tests in the background has told them to ignore Ctrl-C.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        stopped = ferryfit("query", "SELECT sum(sqrt(range)) FROM range(10000000000)")
    finally:
        signal.signal(signal.SIGINT, handler)
    assert (stopped.status, stopped.out) == (130, "")
