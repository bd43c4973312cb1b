"""What a refit changes since the latest release, in a few lines."""

import csv
import io
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ferryfit.calibrate import Calibrated
from ferryfit.clean.db.write import csv_text
from ferryfit.coefficients import Release
from ferryfit.engine.calibration.similar_ships import vessel_rows
from ferryfit.release.design_changes import design_changes, titles_in
from ferryfit.release.diff import UNCHANGED, compare
from ferryfit.release.notes import default_ratios_only
from ferryfit.release.versions import objections
from ferryfit.report.audit_records import SinceLatest
from ferryfit.text import figure, listed, unguarded

_MOST_NAMED, _LONGEST_LINE = 8, 96


def since_latest(run: Calibrated, candidate: Release) -> SinceLatest | None:
    """What the run's candidate changes since the latest release; None if there is no release."""
    if run.latest is None:
        return None
    before = list(vessel_rows(run.latest))
    after = _as_stored(run.data.tables["vessels"], {row["code"] for row in before})
    changes = compare(run.latest, candidate, after)
    names = {row["code"]: unguarded(row.get("name") or row["code"]) for row in (*before, *after)}
    return {
        "version": run.latest.version,
        "designs": design_changes(run.latest, candidate),
        "changes": list(_lines(changes, names, titles_in(run.latest, candidate))),
        "objections": objections(run.latest, run),
    }


def _as_stored(vessels: pd.DataFrame, known: set[str]) -> list[dict[str, str]]:
    """The rows as a release would keep them. A new ship needs only its code and name."""
    is_known = vessels["code"].isin(known)
    texts = csv_text(vessels[is_known]), csv_text(vessels.loc[~is_known, ["code", "name"]])
    return [row for text in texts for row in csv.DictReader(io.StringIO(text, newline=""))]


def _lines(
    changes: dict[str, Any], ship_names: Mapping[str, str], titles: Mapping[str, str]
) -> Iterator[str]:
    ships = {
        verb: [ship_names[code] for code in codes] for verb, codes in changes["vessels"].items()
    }
    models = {verb: [titles[n] for n in changes["models"][verb]] for verb in ("added", "removed")}
    models["changed"] = list(_moved(changes["models"]["changed"], titles))
    sections = {
        "Ships": ships,
        "Models": models,
        "Constants": _ids(changes["constants"]),
        "Default ratios": _ids(default_ratios_only(changes["ratios"])),
    }
    for heading, section in sections.items():
        for verb in ("added", "removed", "changed"):
            if section[verb]:
                yield _line(f"{heading} {verb}", section[verb])


def _line(opening: str, names: list[str]) -> str:
    """With as many names as fit one line, but at least one."""
    lines = [f"{opening}: {listed(names, most)}." for most in range(_MOST_NAMED, 0, -1)]
    return next((line for line in lines if len(line) <= _LONGEST_LINE), lines[-1])


def _moved(changed: list[dict[str, Any]], titles: Mapping[str, str]) -> Iterator[str]:
    """The models that now predict differently, with their largest change."""
    for change in changed:
        largest = change["largest_change"]
        if largest is None:
            yield f"{titles[change['id']]} (in meaning)"
        elif largest["relative"] > UNCHANGED:
            yield f"{titles[change['id']]} (up to {figure(100 * largest['relative'], 2)}%)"


def _ids(section: dict[str, Any]) -> dict[str, list[str]]:
    return section | {"changed": [entry["id"] for entry in section["changed"]]}
