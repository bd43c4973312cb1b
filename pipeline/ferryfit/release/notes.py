"""A diff in words: for the terminal, and as a release's notes."""

import html
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from ferryfit.coefficients import Release
from ferryfit.engine.brief import FAMILIES
from ferryfit.engine.experience import BANDED, SPANNED, band_name, span_name
from ferryfit.release.diff import UNCHANGED
from ferryfit.text import counted, figure, listed

_MOST_VESSELS = 30
_EXPERIENCE = {
    *map(band_name, BANDED),
    *(span_name(family, figure) for family in FAMILIES for figure in (*SPANNED, "range_nm")),
}


def is_experience(ratio: str) -> bool:
    """Whether a ratio records a band or the fleet's span, and so follows from all the rest."""
    return ratio in _EXPERIENCE


def describe_changes(changes: dict[str, Any]) -> dict[str, list[str]]:
    """Lines by heading; a heading with nothing to say is absent."""
    sections = {
        "Vessels": [
            *_comings_and_goings(changes["vessels"]),
            *_vessels(changes["vessels"]["changed"]),
        ],
        "Models, largest change first": [
            *_comings_and_goings(changes["models"]),
            *map(_model, changes["models"]["changed"]),
        ],
        "Constants": list(_entries(changes["constants"])),
        "Ratios (low, typical, high)": list(_entries(changes["ratios"])),
        "Designs": [entry["summary"] for entry in changes.get("designs", ())],
    }
    return {heading: lines for heading, lines in sections.items() if lines}


def release_notes(
    release: Release, why: str, changes: dict[str, Any], accepted: Mapping[str, str]
) -> str:
    statuses = Counter(model.status for model in release.values())
    sections = {"Accepted despite failing their gates": [f"{n}: {r}" for n, r in accepted.items()]}
    lines = [
        f"# Coefficient release {release.version}",
        "",
        f"{counted(len(release), 'model')}: {statuses['refit']} refitted, {statuses['carried']} "
        f"carried. Version {release.version}: {why}. Changes are against `{changes['old']}`.",
    ]
    for heading, entries in (sections | describe_changes(changes)).items():
        if entries:
            lines += ["", f"## {heading}", "", *(f"- {_as_text(entry)}" for entry in entries)]
    return "\n".join(lines) + "\n"


def _as_text(line: str) -> str:
    """Markdown would run users' HTML and follow their links."""
    escaped = html.escape(" ".join(line.split()), quote=False).replace("-&gt;", "→")
    return re.sub(r"([\[\]`*\\])", r"\\\1", escaped)


def _comings_and_goings(section: dict[str, Any]) -> Iterator[str]:
    for verb in ("added", "removed"):
        if section[verb]:
            yield f"{verb}: {listed(section[verb], _MOST_VESSELS)}"


def _vessels(changed: dict[str, dict[str, list[str]]]) -> Iterator[str]:
    for code, cells in list(changed.items())[:_MOST_VESSELS]:
        parts = [
            f"{name} {old or '(empty)'} -> {new or '(empty)'}" for name, (old, new) in cells.items()
        ]
        yield f"{code} changed: {listed(parts, 6)}"
    if len(changed) > _MOST_VESSELS:
        yield f"and {len(changed) - _MOST_VESSELS:,} more changed"


def _model(change: dict[str, Any]) -> str:
    old, new, largest = change["old"], change["new"], change["largest_change"]
    if largest is None:
        parts = ["its response or inputs have changed"]
    elif largest["relative"] > UNCHANGED:
        at = ", ".join(f"{name} = {figure(value, 3)}" for name, value in largest["at"].items())
        parts = [
            f"up to {largest['relative']:.1%} ({figure(largest['old'])} -> "
            f"{figure(largest['new'])} at {at})"
        ]
    else:
        parts = ["same predictions"]
    labels = {
        "status": "status",
        "coefficients": "coefficients",
        "groups": "groups",
        "rows": "rows",
        "q2": "held-out R²",
    }
    for key, label in labels.items():
        before, after = (_shown(side[key], 2 if key == "q2" else 4) for side in (old, new))
        if before != after:
            parts.append(f"{label} {before} -> {after}")
    return f"{change['id']}: {'; '.join(parts)}"


def _entries(section: dict[str, Any]) -> Iterator[str]:
    yield from _comings_and_goings(section)
    for entry in section["changed"]:
        unit = " (in another unit)" if entry["meaning_changed"] else ""
        yield f"{entry['id']}: {_shown(entry['old'])} -> {_shown(entry['new'])}{unit}"


def _shown(value: Any, digits: int = 4) -> str:
    if isinstance(value, list):
        return listed((_shown(each) for each in value), 6)
    return (
        "none"
        if value is None
        else figure(value, digits)
        if isinstance(value, float)
        else str(value)
    )
