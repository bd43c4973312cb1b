"""What the table `tank_runs` needs beyond its schema: whole keys, and checks across its rows."""

from collections import Counter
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
    """Find the runs with a reserved name, with no result, or with a CR and a CT that disagree."""
    runs = frame.printed
    names = runs["series"].tolist()
    for name in filter(None, dict.fromkeys(names)):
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
