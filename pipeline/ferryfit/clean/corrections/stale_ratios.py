"""A printed ratio is of the printed parts, so it goes when an amendment changes one of them."""

import numpy as np

from ferryfit.clean.derived.columns import Tables, derive
from ferryfit.clean.derived.printed_ratios import RELATIONS
from ferryfit.clean.table_frame import TableFrame


def drop_stale_ratios(
    draft: TableFrame, doubts: dict[tuple[int, str], str], tables: Tables
) -> list[tuple[int, str]]:
    """Blank the ratios that an amendment made untrue, keeping the parts derived from them.

    The frame and the doubtful cells are changed in place: if a ratio was doubtful, so are those
    parts. Returns the row and field of each part that was filled in.
    """
    if not draft.bases:
        return []
    bases = draft.printed.iloc[list(draft.bases.values())].reset_index(drop=True)
    unamended = derive("vessels", bases, tables)
    members = {name for relation in RELATIONS for name in relation.members}
    before = {name: unamended[name].to_numpy() for name in members}
    values = {name: draft.printed[name].to_numpy(copy=True) for name in members}
    recovered = []
    for position, row in enumerate(draft.bases):
        changed = set(draft.amended(row))
        for ratio, parts, _ in RELATIONS:
            if changed.isdisjoint(parts) or ratio in changed or np.isnan(values[ratio][row]):
                continue
            values[ratio][row] = np.nan
            reason = doubts.pop((row, ratio), None)
            for part in parts:
                if np.isnan(values[part][row]) and not np.isnan(before[part][position]):
                    values[part][row] = before[part][position]
                    recovered.append((row, part))
                    if reason:
                        doubts[row, part] = reason
    draft.printed = draft.printed.assign(**values)
    return recovered
