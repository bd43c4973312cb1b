"""Read tank runs, and bring them to one model length and one arrangement of hulls."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ferryfit.engine.hydrodynamics.model_scale import form_factor, interference, tank_friction
from ferryfit.engine.hydrodynamics.tank_series import series_key
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.fit.tank.records import NUMBERS, Run, numbers_of
from ferryfit.physics import Array

_ALWAYS_NEEDED = ("model_length_m", "slenderness", "separation_ratio", "froude_number", "cr_e3")


def runs_by_series(table: pd.DataFrame, known: Collection[str]) -> dict[str, list[Run]]:
    """The runs of `tank_runs` by series, each under its `known` name or its first spelling."""
    columns: dict[str, Any] = {name: table[name].to_numpy() for name in (*NUMBERS, "evidence")}
    parts = ("series", "hull", "separation_ratio", "froude_number", "repeat")
    keys = zip(*(table[name].tolist() for name in parts), strict=True)
    labels = ["{} {} {:.10g} {:.10g} {:.10g}".format(*key) for key in keys]
    columns["design"] = table["hull"].to_numpy()
    columns["excluded"] = [flag and f"flagged {flag}" for flag in table["flag"].tolist()]
    names = table["series"].tolist()
    first = {series_key(name): name for name in known}
    spelling = {name: first.setdefault(series_key(name), name) for name in dict.fromkeys(names)}
    found = defaultdict(list)
    for name, run in zip(names, runs_from(labels, columns), strict=True):
        found[spelling[name]].append(run)
    return dict(found)


def runs_from(labels: list[str], columns: Mapping[str, Any]) -> list[Run]:
    """The runs in a query's columns, which name the hull `design`."""

    def texts(name: str, default: str) -> list[str]:
        values = np.ma.asarray(columns[name], object).tolist() if name in columns else None
        return [str(value or default) for value in values or [""] * len(labels)]

    about = labels, texts("design", ""), texts("evidence", "reported"), texts("excluded", "")
    return list(map(Run, *about, *(columns[name].tolist() for name in NUMBERS)))


def screened(runs: list[Run], evidence: Collection[str], needed: Collection[str] = ()) -> list[Run]:
    """The runs, with a reason on each that lacks a needed number or an accepted evidence grade."""

    def fault(run: Run) -> str:
        if run.evidence not in evidence:
            return f"its evidence is only {run.evidence}"
        missing = [name for name in (*_ALWAYS_NEEDED, *needed) if math.isnan(getattr(run, name))]
        return f"its {missing[0]} is missing or doubtful" if missing else ""

    return excluding(runs, fault)


def excluding(runs: list[Run], fault: Callable[[Run], str]) -> list[Run]:
    """The runs, with those excluded for which `fault` gives a reason."""
    faults = ("" if run.excluded else fault(run) for run in runs)
    return [
        run._replace(excluded=why) if why else run for run, why in zip(runs, faults, strict=True)
    ]


def at_model_length(runs: list[Run], length_m: float, basis: ReleaseReader) -> list[Run]:
    """The runs with the CR that a model of this length would have had.

    CR holds the form drag, k CF, which depends on the model's own Reynolds number.
    """
    if all(run.model_length_m == length_m for run in runs):
        return runs
    values = numbers_of(runs)
    froude, slenderness = values["froude_number"], values["slenderness"]
    factors = [form_factor(hulls, slenderness, basis) for hulls in (2, 1)]
    k = np.where(values["separation_ratio"] > 0, *factors) - 1
    change = tank_friction(froude, length_m) - tank_friction(froude, values["model_length_m"])
    return with_residuary(runs, values["cr_e3"] + 1000 * k * change)


def as_lone_hulls(runs: list[Run], basis: ReleaseReader) -> list[Run]:
    """The runs with a catamaran's CR divided by the interference of the Southampton tests."""
    if not any(run.separation_ratio for run in runs):
        return runs
    values = numbers_of(runs)
    slenderness, froude = values["slenderness"], values["froude_number"]
    separation = values["separation_ratio"]
    return with_residuary(
        runs, values["cr_e3"] / interference(slenderness, separation, froude, basis)
    )


def with_residuary(runs: list[Run], cr_e3: Array) -> list[Run]:
    """The runs with other values of CR."""
    return [run._replace(cr_e3=value) for run, value in zip(runs, cr_e3.tolist(), strict=True)]
