"""What the table `tank_runs` needs beyond its schema: whole keys, and checks across its rows."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ferryfit.clean.table_frame import TableFrame
from ferryfit.engine.hydrodynamics.model_scale import tank_friction
from ferryfit.engine.hydrodynamics.tank_series import ALL, FERRY, series_key
from ferryfit.ingest.batch import Batch
from ferryfit.ingest.findings import Finding

_RESERVED = {
    ALL: "`resistance --series all` stands for every series. Give the series another name.",
    FERRY: (
        "that is the name of the Ferry Series. Give the series another name, or add the runs to "
        "the table ferry_series_resistance."
    ),
}
# Another water temperature moves CF by less than this, in thousandths.
_FRICTION_TOLERANCE = 0.25
# No hull has so little residuary resistance, in thousandths, at every speed.
_UNSCALED_CR = 0.05
# Below this Froude number, CR is a small difference of large numbers, and scatters widely.
_SMOOTH_FROM_FN, _SPIKE = 0.3, 4
_SAME_SHAPE = 1.02


def with_run_keys(batch: Batch) -> Batch:
    """The batch with a separation of 0 where it has none, and with its repeated runs numbered."""
    separations = [cell or "0" for cell in batch.column("separation_ratio")]
    return with_repeats_numbered(
        replace(batch, cells=batch.cells | {"separation_ratio": separations})
    )


def with_repeats_numbered(batch: Batch) -> Batch:
    """The batch with a `repeat` in each row. Rows with the same key are numbered in turn."""
    cells, given = batch.cells, batch.column("repeat")
    if all(given):
        return batch
    counts: Counter[str] = Counter()
    repeats = []
    unnumbered = replace(batch, cells=cells | {"repeat": [""] * len(batch)})
    for key, number in zip(unnumbered.keys(), given, strict=True):
        counts[key] += 1
        repeats.append(number or str(counts[key]))
    return replace(batch, cells=cells | {"repeat": repeats})


def run_findings(frame: TableFrame) -> Iterator[Finding]:
    """Find the runs with a reserved name, with no result, or with figures that disagree."""
    runs = frame.printed
    names = runs["series"].tolist()
    first_rows: dict[str, int] = {}
    for name in filter(None, dict.fromkeys(names)):
        first = first_rows.setdefault(series_key(name), names.index(name))
        if names[first] != name and not runs["shipped"][first]:
            message = (
                f'"{name}" counts as one series with "{names[first]}" in {frame.where(first)}. If '
                "they are one, spell them alike, so that repeated runs are found. If not, "
                "rename one."
            )
            yield frame.finding("warning", names.index(name), "series", message)
        if why := _RESERVED.get(series_key(name)):
            yield frame.finding("error", names.index(name), "series", f'"{name}" is taken: {why}')
    residuary, total = runs["cr_e3"].to_numpy(), runs["ct_e3"].to_numpy()
    for row in np.flatnonzero(np.isnan(residuary) & np.isnan(total)).tolist():
        if not (frame.cell(row, "cr_e3") or frame.cell(row, "ct_e3")):
            yield frame.finding("error", row, "cr_e3", "is empty. Give it, or give ct_e3.")
    with np.errstate(all="ignore"):
        friction = tank_friction(
            runs["froude_number"].to_numpy(), runs["model_length_m"].to_numpy()
        )
    implied = total - 1000 * friction
    for row in np.flatnonzero(np.abs(implied - residuary) > _FRICTION_TOLERANCE).tolist():
        message = (
            f"{residuary[row]:g} is used, but ct_e3 less the ITTC-57 friction is "
            f"{implied[row]:.3g}. If this CR was found with a form factor, give only ct_e3."
        )
        yield frame.finding("warning", row, "cr_e3", message)
    yield from _hull_findings(frame)


def _hull_findings(frame: TableFrame) -> Iterator[Finding]:
    """Compare the runs of each hull with each other. Flagged and replaced runs do not count."""
    runs, rows_of = frame.printed, defaultdict(list)
    names = zip(
        *(runs[name].tolist() for name in ("series", "hull", "flag", "superseded")), strict=True
    )
    for row, (series, hull, flag, is_replaced) in enumerate(names):
        if series and not flag and not is_replaced:
            rows_of[series_key(series), hull].append(row)
    residuary, froude, separation = (
        runs[name].to_numpy() for name in ("cr_e3", "froude_number", "separation_ratio")
    )
    for (_, hull), own in rows_of.items():
        rows = np.array(own)
        yield from _changed_shape(frame, hull, rows)
        rows = rows[residuary[rows] > 0]
        if len(rows) and residuary[rows].max() < _UNSCALED_CR:
            first = residuary[rows[0]]
            message = (
                f"every CR of hull {hull} is below {_UNSCALED_CR}, but this column holds CR times "
                f"1,000. Was {1000 * first:.4g} meant?"
            )
            yield frame.finding("error", int(rows[0]), "cr_e3", message)
        rows = rows[froude[rows] >= _SMOOTH_FROM_FN]
        for each in np.unique(separation[rows]):
            curve = rows[separation[rows] == each]
            yield from _spikes(frame, curve[np.argsort(froude[curve], kind="stable")], residuary)


def _changed_shape(frame: TableFrame, hull: str, rows: np.ndarray) -> Iterator[Finding]:
    for name in ("slenderness", "beam_draught_ratio"):
        values = frame.printed[name].to_numpy()[rows]
        differs = (values > values[0] * _SAME_SHAPE) | (values < values[0] / _SAME_SHAPE)
        if differs.any():
            message = (
                f"is {values[differs][0]:g}, but an earlier run of hull {hull} has {values[0]:g}. "
                "The runs of one hull are joined into one curve. If this is another displacement, "
                "give it a hull name of its own."
            )
            yield frame.finding("warning", int(rows[differs][0]), name, message)
            return


def _spikes(frame: TableFrame, curve: np.ndarray, residuary: np.ndarray) -> Iterator[Finding]:
    """The runs whose CR is far from both the nearest runs'. `curve` is in order of speed."""
    values = residuary[curve].tolist()
    for index, value in enumerate(values if len(values) > 2 else ()):
        start = min(max(index - 1, 0), len(values) - 3)
        low, high = sorted(values[i] for i in range(start, start + 3) if i != index)
        if not low / _SPIKE <= value <= high * _SPIKE:
            message = (
                f"{value:g} is far off this hull's curve: the nearest runs have {low:g} and "
                f"{high:g}. Correct it, or keep it out of the fit with a word in the column flag."
            )
            yield frame.finding("warning", int(curve[index]), "cr_e3", message)
