"""What new ships say of the current release, which has not seen them, and do to its designs."""

from collections.abc import Collection, Iterator

import numpy as np

from ferryfit.calibrate import Calibrated
from ferryfit.calibrate.backtest import MEASURES
from ferryfit.calibrate.ships import designs_of, ships_among
from ferryfit.coefficients import Release
from ferryfit.fit.inputs.fast_ferry_filter import fast_ferries
from ferryfit.text import counted

_MOST_NAMED = 10


def misses(release: Release, after: Calibrated, codes: Collection[str]) -> Iterator[str]:
    """Lines on how far the release's designs are from the new ships, as designed less real."""
    vessels = after.data.trusted["vessels"]
    new = fast_ferries(vessels[vessels["code"].isin(codes)], after.declared)
    ships = ships_among(new, after.without_bands())
    designed = designs_of(ships, [release])
    errors = {m: designed[f] / ships.counterpart(f) - 1 for m, f in MEASURES.items()}
    if len(ships) > _MOST_NAMED:
        for measure, each in errors.items():
            known = each[np.isfinite(each)]
            if known.size:
                yield (
                    f"{measure}: {np.median(np.abs(known)):.1%} (median of "
                    f"{counted(known.size, 'ship')}), with a bias of {np.median(known):+z.1%}"
                )
        return
    for index, name in enumerate(ships.names):
        parts = [
            f"{m} {each[index]:+z.0%}" for m, each in errors.items() if np.isfinite(each[index])
        ]
        if np.isnan(designed["loa_m"][index]):
            parts = ["no design"]
        if parts:
            yield f"{name}: {', '.join(parts)}"
