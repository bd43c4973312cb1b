"""SQL keeps its meaning when the tables gain columns, and can only read them."""

import pandas as pd
import pytest

from ferryfit import __version__
from ferryfit.clean.db.database import Database, QueryError, distinct_names
from ferryfit.clean.db.schema_versions import recorded_schemas
from ferryfit.release.manifest import read_manifest
from ferryfit.workspace import bundled

CONSTANTS = pd.DataFrame({"lane_m": [4.5], "some_day_m": [2.0], "k": [3.0]})
PM6 = "WHERE code = 'PM6'"  # Its beam is 9.5 m.


@pytest.fixture(scope="module")
def database(shipped):
    """With a column that no version has had yet."""
    tables = shipped.data.tables
    vessels = tables["vessels"].assign(lane_m=-1.0, some_day_m=-2.0)
    return Database(tables | {"vessels": vessels, "constants": CONSTANTS})


@pytest.mark.parametrize("name", ["lane_m", "some_day_m"])
@pytest.mark.parametrize(
    "sql",
    [
        f"SELECT *, 2 * beam_m AS NEW, NEW AS y FROM vessels {PM6}",
        f"SELECT 2 * beam_m AS NEW, * REPLACE (0 AS cars), NEW AS y FROM vessels {PM6};",
        f"SELECT code, 19 AS NEW, 19 AS y FROM vessels {PM6} AND NEW > 0 -- the alias; a note",
        f"SELECT code, NEW AS y FROM (SELECT *, 2 * beam_m AS NEW FROM vessels) {PM6}",
        f"SELECT code, 19 * sign(NEW) AS y FROM vessels, constants {PM6}",
        "SELECT *, NEW AS y FROM vessels JOIN (VALUES ('PM6', 19)) AS t(code, NEW) USING (code)",
        "SELECT *, NEW AS y FROM vessels NATURAL JOIN (SELECT 'PM6' AS code, 19 AS NEW)",
    ],
)
def test_a_name_of_the_users_own_stays_theirs(database, sql, name):
    sql = sql.replace("NEW", name)
    columns = database.columns(sql, ["y", name] if sql.startswith("SELECT *") else ["y"])
    assert columns["y"].tolist() == [19]
    assert database.frame(sql)["y"].tolist() == [19]


def test_a_union_of_tables_that_were_equally_wide(database):
    sql = "SELECT * FROM diesels UNION ALL SELECT * FROM gearboxes"
    assert "power_kw" in database.columns(sql, ["power_kw"])
    assert database.rows(sql)[0] == list(recorded_schemas()["1.0.0"]["diesels"])


@pytest.mark.parametrize(
    ("sql", "value"),
    [
        (f"SELECT * FROM vessels {PM6}", -1),
        (f"SELECT * FROM vessels {PM6} AND lane_m < 0 AND code != 'some_day_m'", -1),
        (f"SELECT * REPLACE (beam_m AS lane_m) FROM vessels {PM6}", 9.5),
        (f"SELECT code, 2 * lane_m AS lane_m FROM vessels {PM6}", -2),
        (f"SELECT code, v.lane_m FROM vessels AS v, constants {PM6}", -1),
    ],
)
def test_sql_that_wants_a_new_column_gets_it(database, sql, value):
    assert database.columns(sql, ["lane_m"])["lane_m"].tolist() == [value]
    assert database.frame(sql)["lane_m"].tolist() == [value]


def test_a_new_constant_gives_way_to_an_alias(database):
    sql = f"SELECT *, beam_m AS k FROM vessels, constants {PM6}"
    assert database.columns(sql, ["k"])["k"].tolist() == [9.5]


def test_a_mistake_is_explained_in_terms_of_todays_tables(database):
    with pytest.raises(QueryError, match="two columns are named lane_m"):
        database.columns("SELECT *, coalesce(lane_m, 0) AS lane_m FROM vessels", ["lane_m"])
    with pytest.raises(QueryError, match=r'(?s)lane_mm.*"lane_m"'):
        database.rows("SELECT lane_mm FROM vessels")


def test_every_earlier_version_is_recorded_and_no_column_has_gone(shipped):
    folders = [bundled().releases / version for version in bundled().versions()]
    makers = {read_manifest(folder)["libraries"]["ferryfit"] for folder in folders}
    assert makers - {__version__} <= set(recorded_schemas()), (
        "add its columns to db/schema_versions.toml"
    )
    for schema in recorded_schemas().values():
        for table, columns in schema.items():
            assert set(columns) <= set(shipped.data.tables[table])


def test_a_model_may_pivot(database):
    sql = "PIVOT (SELECT 'all' AS ships, hull_form FROM vessels) ON hull_form; "
    monohulls = database.rows("SELECT count(*) FROM vessels WHERE hull_form = 'monohull'")[1][0]
    assert tuple(database.columns(sql, ["monohull"])["monohull"]) == monohulls


@pytest.mark.parametrize("table", ["vessels", "memory.main.vessels", "us_cpi"])
@pytest.mark.parametrize("change", ["DELETE FROM {}", "UPDATE {} SET year = 1"])
def test_a_write_inside_a_query_changes_nothing(database, change, table):
    before = database.rows(f"SELECT sum(year) FROM {table}")
    sql = f"WITH gone AS ({change.format(table)} RETURNING year) SELECT * FROM gone"
    for run in (database.rows, lambda sql: database.columns(sql, ["year"])):
        with pytest.raises(QueryError):
            run(sql)
    assert database.rows(f"SELECT sum(year) FROM {table}") == before


def test_distinct_names():
    assert distinct_names(["a", "a", "a_1", "a"]) == ["a", "a_2", "a_1", "a_3"]
