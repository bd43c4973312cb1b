"""The columns that briefs gained after 1.2.0 cannot break or quietly change an older table."""

import math

import pytest

from ferryfit.ingest.batch import typed
from ferryfit.ingest.dictionary import INPUTS, TABLES, describe
from ferryfit.ingest.reader import ReadOptions, read_rows

BRIEFS = INPUTS["briefs"]


def read(header, cell, table=BRIEFS, stored=False):
    """The values of a further column, and the levels of all findings."""
    headers, row = ["family", "passengers", "service_speed_kn", header], ["PC", 350, 30, cell]
    (batch,), findings = read_rows("t", headers, [row], table, ReadOptions(stored=stored))
    values = typed(batch)
    further = {
        name: column[0]
        for name, column in values.columns.items()
        if name not in headers[:3] and not (isinstance(column[0], float) and math.isnan(column[0]))
    }
    return further, {finding.level for finding in (*findings, *values.failures)} - {"note"}


@pytest.mark.parametrize("name", BRIEFS.later)
def test_each_field_is_read_under_its_own_name(name):
    field = BRIEFS.fields[name]
    value = "text" if field.is_text else field.range[1]
    assert read(name, value) == ({name: value}, set())


@pytest.mark.parametrize(
    ("header", "cell", "name", "value"),
    [
        ("Freight (kg)", 2000, "freight_t", 2),
        ("Route (km)", 18.52, "route_nm", 10),
        ("Load factor %", 60, "load_factor_percent", 60),
        ("Turnaround (min)", 15, "turnaround_min", 15),
        ("Battery (Wh/kg)", 130, "battery_wh_per_kg", 130),
        ("Fuel price (USD/t)", 700, "fuel_usd_per_t", 700),
    ],
)
def test_a_header_with_its_unit_is_read(header, cell, name, value):
    assert read(header, cell) == ({name: pytest.approx(value)}, set())


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Builder", "Austal"),
        ("Route", 5),
        ("Route", "Dover-Calais"),
        ("Freight", "yes"),
        ("Freight", 12),
        ("Freight (TEU)", 12),
        ("Freight (t)", "some"),
        ("freight_t", "1,250"),
        ("Load factor", 0.6),
        ("Turnaround (h)", 1),
        ("Fuel price (EUR/t)", 700),
    ],
)
def test_what_cannot_be_used_is_a_warning_and_gives_no_value(header, cell):
    assert read(header, cell) == ({}, {"warning"})


@pytest.mark.parametrize(
    ("cell", "engine"),
    [
        ("Electric", "battery"),
        ("battery-electric", "battery"),
        ("Plug-in hybrid", "combined"),
        ("diesel-electric", "combined"),
        ("Gas turbines", "gas_turbine"),
        ("MTU 16V4000", "MTU 16V4000"),
    ],
)
def test_engines_get_their_standard_names_in_new_files_only(cell, engine):
    assert read("Engine", cell, TABLES["vessels"])[0] == {"engine": engine}
    assert read("Engine", cell, TABLES["vessels"], stored=True)[0] == {"engine": cell}


def test_a_battery_may_be_given_in_megawatt_hours():
    assert read("Battery (MWh)", 1.8, TABLES["vessels"])[0] == {"battery_kwh": 1800}


def test_the_units_of_briefs_do_not_pass_to_a_users_variables():
    assert [describe(name).unit for name in ("draught_min", "cargo_t")] == ["", "t"]
