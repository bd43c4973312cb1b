"""One CSV row for each coefficient, constant and ratio."""

from collections.abc import Iterator
from typing import Any

from ferryfit.coefficients import Release
from ferryfit.fit.terms import term_text
from ferryfit.text import to_csv
from ferryfit.workspace.files import for_excel

_HEADER = (
    "kind",
    "id",
    "form",
    "group",
    "interpolation",
    "term",
    "value",
    "unit",
    "range",
    "status",
    "source",
)


def flat_csv(release: Release) -> bytes:
    """Export a release as one table.

    Parameters
    ----------
    release
        The release to export.

    Returns
    -------
    The bytes of a CSV file, with a row for each coefficient, constant and value of a ratio.
    """
    rows = ([row.get(name, "") for name in _HEADER] for row in _rows(release))
    return for_excel(to_csv(_HEADER, rows))


def _rows(release: Release) -> Iterator[dict[str, Any]]:
    for name, model in release.items():
        rules = (f"{a['name']} {a['rule']} {a.get('degree', '')}".strip() for a in model.axes)
        about = {
            "kind": "model",
            "id": name,
            "form": model.record["form"],
            "interpolation": "; ".join(rules),
            "unit": model.record["response"]["unit"],
            "range": "; ".join(
                f"{n} {low!r} to {high!r}" for n, (low, high) in model.range.items()
            ),
            "status": model.status,
            "source": model.record["citation"],
        }
        for at, equation in zip(model.places, model.equations, strict=True):
            group = "; ".join(f"{axis}={value:g}" for axis, value in at.items())
            for term, value in zip(equation.terms, equation.coefficients, strict=True):
                yield about | {"group": group, "term": term_text(term), "value": value}
    for name, constant in release.constants.items():
        yield {"kind": "constant", "id": name, **constant}
    for name, ratio in release.ratios.items():
        for end in ("low", "typical", "high"):
            yield {"kind": "ratio", "id": name, "term": end, "value": ratio[end], **ratio}
