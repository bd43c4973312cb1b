"""KM over overall depth in the real monohulls, against which a design is screened."""

from contextlib import suppress
from typing import Any

import numpy as np

from ferryfit.calibrate.ships import RealShips
from ferryfit.coefficients import Release, ReleaseError
from ferryfit.engine import Method
from ferryfit.engine.hull._stability_screen import km_ratio_name
from ferryfit.engine.multi_release import what_if

_LEAST_DESIGNS = 10


def km_records(ships: RealShips, release: Release) -> dict[str, Any]:
    """For each monohull family, the 5%, 50% and 95% points of its designs, as ratios of a release.

    Few ships give their depth or displacement, so each is designed at its own length and beam.
    """
    loa, beam, records = ships.real["loa_m"], ships.real["beam_m"], {}
    for family in ("PM", "VM") if release.methods.stability_screen else ():
        rows = np.flatnonzero((ships.families == family) & np.isfinite(loa + beam))
        briefs = [
            ships.briefs[row]._replace(fixed_loa_m=loa[row], fixed_beam_m=beam[row], propulsor=None)
            for row in rows
        ]
        by_design: dict[str, list[float]] = {}
        if len(briefs) < _LEAST_DESIGNS:
            continue
        with suppress(ReleaseError):
            found = what_if([(briefs, release)], ["km_m", "depth_m"], Method())
            for design, (km, depth) in zip(ships.designs[rows], found, strict=True):
                if np.isfinite(km):
                    by_design.setdefault(design, []).append(km / depth)
        if len(by_design) >= _LEAST_DESIGNS:
            points = np.percentile([np.mean(each) for each in by_design.values()], [5, 50, 95])
            records[km_ratio_name(family)] = {
                **dict(zip(("low", "typical", "high"), points.tolist(), strict=True)),
                "unit": "",
                "status": "refit",
                "designs": len(by_design),
                "source": "KM over overall depth of the real ships, designed at their own size",
            }
    return records
