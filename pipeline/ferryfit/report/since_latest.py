"""What a refit changes since the latest release, in a few lines."""

import csv
import io
from collections.abc import Iterator, Mapping
from typing import Any

from ferryfit.calibrate import Calibrated
from ferryfit.clean.output import csv_text
from ferryfit.coefficients import Release
from ferryfit.engine.fleet import vessel_rows
from ferryfit.release.design_changes import design_changes
from ferryfit.release.diff import UNCHANGED, compare
from ferryfit.release.notes import is_experience
from ferryfit.release.versions import objections
from ferryfit.text import listed, unguarded

_MOST_NAMED = 3


def since_latest(run: Calibrated, candidate: Release) -> dict[str, Any] | None:
    """None before the first release."""
    if run.latest is None:
        return None
    before = list(vessel_rows(run.latest))
    after = list(csv.DictReader(io.StringIO(csv_text(run.data.tables["vessels"]), newline="")))
    changes = compare(run.latest, candidate, after)
    names = {row["code"]: unguarded(row.get("name") or row["code"]) for row in (*before, *after)}
    return {
        "version": run.latest.version,
        "designs": design_changes(run.latest, candidate),
        "changes": list(_lines(changes, names)),
        "objections": objections(run.latest, run),
    }


def _lines(changes: dict[str, Any], ship_names: Mapping[str, str]) -> Iterator[str]:
    ships = {
        verb: [ship_names[code] for code in codes] for verb, codes in changes["vessels"].items()
    }
    models = changes["models"] | {"changed": list(_moved(changes["models"]["changed"]))}
    sections = {
        "Ships": ships,
        "Models": models,
        "Constants": _ids(changes["constants"]),
        "Default ratios": _ids(changes["ratios"]),
    }
    for heading, section in sections.items():
        for verb in ("added", "removed", "changed"):
            if section[verb]:
                yield f"{heading} {verb}: {listed(section[verb], _MOST_NAMED)}."


def _moved(changed: list[dict[str, Any]]) -> Iterator[str]:
    """The models that now predict differently, with their largest change."""
    for change in changed:
        largest = change["largest_change"]
        if largest is None:
            yield f"{change['id']} (in meaning)"
        elif largest["relative"] > UNCHANGED:
            yield f"{change['id']} ({largest['relative']:.1%})"


def _ids(section: dict[str, Any]) -> dict[str, list[str]]:
    ids = section | {"changed": [entry["id"] for entry in section["changed"]]}
    return {verb: [n for n in names if not is_experience(n)] for verb, names in ids.items()}
