"""A diff in words: for the terminal, and as a release's notes."""

import html
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ferryfit.coefficients import Release
from ferryfit.engine.brief import FAMILIES
from ferryfit.engine.calibration.error_bands import BANDED, SPANNED, band_name, span_name
from ferryfit.fit.diagnostics import _publications as publications
from ferryfit.release._builders import level_lines
from ferryfit.release.diff import UNCHANGED
from ferryfit.release.scorecard import Scorecard
from ferryfit.text import counted, figure, listed

_MOST_VESSELS, _MOST_ADDED = 30, 6
_LONG_NUMBER = re.compile(r"-?\d+\.\d{5,}")
_DESIGNS = "Designs"
_LEGEND = (
    "Errors are medians, by cross-validation: each ship is designed by a fit that left it out. The "
    "change is in the mean error in logarithms, in percentage points with 95% limits, on the same "
    "ships and splits. A band is meant to hold 90% of ships."
)
_BANDS_AND_RANGES = {
    *(band_name(figure, family) for family in (None, *FAMILIES) for figure in BANDED),
    *(span_name(family, figure) for family in FAMILIES for figure in (*SPANNED, "range_nm")),
}


def default_ratios_only(ratios: dict[str, Any]) -> dict[str, Any]:
    """A diff's ratios, less those that record the error bands and the spans of the fleet."""
    return {
        "added": [name for name in ratios["added"] if _is_default(name)],
        "removed": [name for name in ratios["removed"] if _is_default(name)],
        "changed": [entry for entry in ratios["changed"] if _is_default(entry["id"])],
    }


def _is_default(ratio: str) -> bool:
    return ratio not in _BANDS_AND_RANGES and not ratio.startswith("builder_")


def describe_changes(changes: dict[str, Any]) -> dict[str, list[str]]:
    """Lines by heading, the designs first; a heading with nothing to say is absent."""
    sections = {
        _DESIGNS: [entry["summary"] for entry in changes.get("designs", ())],
        "Models, largest change first": [
            *_added_and_removed(changes["models"]),
            *map(_model, changes["models"]["changed"]),
        ],
        "Vessels": [
            *_added_and_removed(changes["vessels"]),
            *_vessels(changes["vessels"]["changed"]),
        ],
        "Builders' levels": list(level_lines(changes["builders"])) if "builders" in changes else [],
        "Constants": list(_entries(changes["constants"])),
        "Ratios (low, typical, high)": list(_ratios(changes["ratios"])),
    }
    return {heading: lines for heading, lines in sections.items() if lines}


def release_notes(
    release: Release,
    why: str,
    changes: dict[str, Any],
    accepted: Mapping[str, str],
    card: Scorecard | None = None,
    regressions: Iterable[publications.RegressionRow] = (),
) -> str:
    """Write a release's notes.

    Parameters
    ----------
    release
        The new release.
    why
        The reason for its version number.
    changes
        The result of `compare`, with that of `design_changes` under `designs`.
    accepted
        The reason given for each objection that was accepted, by its name.
    card
        The back-test's table.
    regressions
        The audit's table of regressions.

    Returns
    -------
    Markdown: the reference designs, the back-test, what was accepted, the published regressions,
    and the other changes.
    """
    statuses = Counter(model.status for model in release.values())
    described = describe_changes(changes)
    sections = {
        _DESIGNS: _items(described.pop(_DESIGNS, [])),
        "Errors on real ships": _scorecard(card) if card and card.rows else [],
        "Accepted despite failing their gates": _items(f"{n}: {r}" for n, r in accepted.items()),
        "The published regressions": _regressions(publications.published_only(regressions)),
        **{heading: _items(entries) for heading, entries in described.items()},
    }
    lines = [
        f"# Coefficient release {release.version}",
        "",
        f"{counted(len(release), 'model')}: {statuses['refit']} refitted, {statuses['carried']} "
        f"carried. Version {release.version}: {why}. Changes are against `{changes['old']}`.",
    ]
    for heading, content in sections.items():
        if content:
            lines += ["", f"## {heading}", "", *content]
    return "\n".join(lines) + "\n"


def _items(entries: Iterable[str]) -> list[str]:
    return [f"- {_as_text(entry)}" for entry in entries]


def _table(header: list[str], rows: Iterable[list[str]]) -> list[str]:
    lines = [header, ["---"] * len(header), *rows]
    return [f"| {' | '.join(cell.strip() for cell in line)} |" for line in lines]


def _scorecard(card: Scorecard) -> list[str]:
    return [*_table(card.header, card.rows), "", _LEGEND]


def _regressions(rows: list[publications.RegressionRow]) -> list[str]:
    lines = [f"{publications.refitted_count(rows)} {publications.LEGEND}"]
    for topic, own in publications.by_topic(rows).items():
        lines += ["", f"### {topic}", "", *_regression_table(own)]
    return [*lines, "", _as_text(publications.symbols_text(rows))] if rows else []


def _regression_table(rows: Iterable[publications.RegressionRow]) -> list[str]:
    """The lines of a table in Markdown, which the README shows too."""

    def cells(row: publications.RegressionRow) -> list[str]:
        words = [
            row["number"],
            row["predicts"],
            publications.equation(row, row["published"]),
            publications.published_r2(row),
            publications.equation(row, row["refit"])
            if row["refit"]
            else f"Carried. {row['lacks']}",
            *("-" if r2 is None else f"{r2:.3f}" for r2 in (row["r2"], row["q2"])),
            str(row["designs"]),
        ]
        return [_as_text(cell).replace("|", "\\|") for cell in words]

    header = ["No.", "Predicts", "Published", "R²", "Refit", "R²", "Cross-validated R²", "Designs"]
    return _table(header, map(cells, rows))


def _as_text(line: str) -> str:
    """Markdown would run users' HTML and follow their links."""
    escaped = html.escape(" ".join(line.split()), quote=False).replace("-&gt;", "→")
    return re.sub(r"([\[\]`*\\])", r"\\\1", escaped)


def _added_and_removed(section: dict[str, Any], most_added: int = _MOST_VESSELS) -> Iterator[str]:
    for verb, most in (("added", most_added), ("removed", _MOST_VESSELS)):
        if section[verb]:
            yield f"{verb}: {listed(section[verb], most)}"


def _vessels(changed: dict[str, dict[str, list[str]]]) -> Iterator[str]:
    for code, cells in list(changed.items())[:_MOST_VESSELS]:
        parts = [f"{name} {_cell_change(old, new)}" for name, (old, new) in cells.items()]
        yield f"{code} changed: {listed(parts, 6)}"
    if len(changed) > _MOST_VESSELS:
        yield f"and {len(changed) - _MOST_VESSELS:,} more changed"


def _cell_change(old: str, new: str) -> str:
    """Derived values are rounded, unless that would hide the change."""
    short = [figure(float(text)) if _LONG_NUMBER.fullmatch(text) else text for text in (old, new)]
    if short[0] != short[1]:
        old, new = short
    return f"{old or '(empty)'} -> {new or '(empty)'}"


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


def _ratios(section: dict[str, Any]) -> Iterator[str]:
    """Bands and spans move with every ship, so they are only counted."""
    defaults = default_ratios_only(section)
    yield from _entries(defaults)
    counts = {verb: len(section[verb]) - len(defaults[verb]) for verb in section}
    if parts := [f"{count} {verb}" for verb, count in counts.items() if count]:
        yield f"error bands and spans of the fleet: {', '.join(parts)}"


def _entries(section: dict[str, Any]) -> Iterator[str]:
    yield from _added_and_removed(section, _MOST_ADDED)
    for entry in section["changed"]:
        unit = " (in another unit)" if entry["meaning_changed"] else ""
        yield f"{entry['id']}: {_shown(entry['old'])} -> {_shown(entry['new'])}{unit}"


def _shown(value: Any, digits: int = 4) -> str:
    if isinstance(value, list):
        return listed((_shown(each) for each in value), 6)
    if value is None:
        return "none"
    return figure(value, digits) if isinstance(value, float) else str(value)
