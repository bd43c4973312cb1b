"""The builders' levels in a comparison of releases, and at the gate."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from ferryfit.coefficients import Release
from ferryfit.engine.calibration._builders import Builders
from ferryfit.engine.calibration.factors import factor_name
from ferryfit.text import listed

# In units of a factor's builder_prior. A true level lies further out once in 370 times.
_MOST_DEVIATIONS = 3
# Every level moves a little with the fleet's factors, so smaller changes are not listed.
_LEAST_LISTED = 0.01


def _levels(release: Release) -> dict[str, dict[str, float]]:
    return {name: builder.levels for name, builder in Builders(release).by_name.items()}


def level_changes(old: Release, new: Release) -> dict[str, Any]:
    """The builders `added` and `removed`, and the old and new value of each level `changed`."""
    before, after = _levels(old), _levels(new)
    changed: dict[str, dict[str, list[float]]] = {}
    for name in (name for name in after if name in before):
        for step in before[name] | after[name]:
            was, now = before[name].get(step, 1.0), after[name].get(step, 1.0)
            if abs(now / was - 1) >= _LEAST_LISTED:
                changed.setdefault(name, {})[step] = [was, now]
    return {
        "added": [name for name in after if name not in before],
        "removed": [name for name in before if name not in after],
        "changed": changed,
    }


def level_lines(changes: Mapping[str, Any]) -> Iterator[str]:
    """The result of `level_changes` in words."""
    for verb in ("added", "removed"):
        if changes[verb]:
            yield f"{verb}: {listed(changes[verb], 30)}"
    for name, steps in changes["changed"].items():
        moves = (f"{step} {was:.2f} -> {now:.2f}" for step, (was, now) in steps.items())
        yield f"{name}: {', '.join(moves)}"


def unlikely_levels(last: Release, new: Release, priors: Mapping[str, float]) -> Iterator[str]:
    """A clause for each level that is newly too far from the fleet's. `priors` are by factor.

    One builder's ships hardly move the fleet's factors, so a mistake in them all shows only here.
    """
    before = _levels(last)
    for name, levels in _levels(new).items():
        for step, level in levels.items():
            most = _MOST_DEVIATIONS * priors[factor_name(step)]
            if abs(math.log(before.get(name, {}).get(step, 1.0))) <= most < abs(math.log(level)):
                yield (
                    f"the ships of {name} need {level:.2f} times the fleet's factor on "
                    f"{step.replace('_', ' ')}, where {math.exp(-most):.2f} to "
                    f"{math.exp(most):.2f} is likely"
                )
