"""Design at the level of one builder's ships.

A release keeps what it knows of a builder among its ratios, so that it is compared, verified and
exported with them. Each such ratio has the builder's name under `builder`. Its id is the builder's
prefix, followed by a step for a level, by `band_<figure>` for a band, or by `<family>_passengers`
for the sizes and kinds that the builder has built.
"""

import re
import zlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.brief import FAMILIES, Brief, Briefs, Method
from ferryfit.engine.calibration.factors import Factors
from ferryfit.engine.stored_ships import _plain
from ferryfit.errors import UsageError
from ferryfit.text import joined, listed, nearest_name

LEAST_DESIGNS = 3
"""The independent designs that a builder needs for a level, and for a band on a figure."""
USUAL_KIND = "aluminium with waterjets"
builder_key = _plain
"""Spellings that differ only in case, accents or spacing are one builder."""

# With the longest ending, an id must fit in the 63 characters of a Fortran name.
_LONGEST_ID = 23
# A builder's errors are believed up to this factor beyond the passengers of its ships.
_REACH = 1.5


def kind_of(brief: Brief) -> str:
    """A valid brief's hull material and propulsor."""
    *_, propulsor = brief._batch
    return f"{'composite' if brief._is_composite else 'aluminium'} with {propulsor}s"


def prefix_of(name: str) -> str:
    """How the ids of a builder's ratios begin. It is plain ASCII, and depends on no other name."""
    key = builder_key(name)
    word = "_".join(re.findall("[a-z0-9]+", key))
    if word.replace("_", " ") != key or len(word) > _LONGEST_ID:
        word = f"{word[: _LONGEST_ID - 9]}_{zlib.crc32(key.encode()):08x}"
    return f"builder_{word}_"


class Builder(NamedTuple):
    """A builder's name, and its ratios by what follows the prefix in their ids."""

    name: str
    ratios: Mapping[str, Mapping[str, Any]]

    @property
    def levels(self) -> dict[str, float]:
        """What each calibration factor is multiplied by, for the steps that its ships show."""
        return {s: self.ratios[s]["typical"] for s in Factors._fields if s in self.ratios}

    @property
    def sizes(self) -> dict[str, Mapping[str, Any]]:
        """The least and the most passengers of its ships, by family."""
        spans = {family: self.ratios.get(f"{family.lower()}_passengers") for family in FAMILIES}
        return {family: span for family, span in spans.items() if span}

    def beyond_its_ships(self, brief: Brief) -> str:
        """How a brief lies outside what the builder has built; empty if it does not."""
        sizes, (family, _) = self.sizes, brief.kind
        if family not in sizes:
            return f"{self.name} has built {joined(list(sizes))} ships, but no {family}"
        if kind_of(brief) not in (kinds := sizes[family]["kinds"]):
            return f"the {family} ships of {self.name} are of {joined(kinds, conjunction='or')}"
        low, high = sizes[family]["low"], sizes[family]["high"]
        if low / _REACH <= brief.passengers <= high * _REACH:
            return ""
        return f"the {family} ships of {self.name} carry {low:,.0f} to {high:,.0f} passengers"


class Builders:
    """The builders that have a level in a release."""

    def __init__(self, release: Release) -> None:
        self._release = release
        ratios: dict[str, dict[str, Mapping[str, Any]]] = defaultdict(dict)
        for name, ratio in release.ratios.items():
            if "builder" in ratio:
                ratios[ratio["builder"]][name] = ratio
        self.by_name = {}
        for builder, own in ratios.items():
            prefix = prefix_of(builder)
            by_ending = {name.removeprefix(prefix): ratio for name, ratio in own.items()}
            self.by_name[builder] = Builder(builder, by_ending)
        self._keys = {builder_key(name): name for name in self.by_name}

    def named(self, wanted: object) -> Builder:
        """The builder of this name, or else with this part in its name. Raises `UsageError`."""
        version, key = self._release.version, builder_key(str(wanted))
        if not self._release.methods.builder_levels:
            raise UsageError(
                f'like_builder is "{wanted}", but release {version} has no levels for builders. '
                "Use a release made by ferryfit 1.3.0 or later. In a workspace of an earlier "
                "version, run `ferryfit update` and `ferryfit refit` first."
            )
        fitting = [key] if key in self._keys else [k for k in self._keys if key and key in k]
        names = [self._keys[each] for each in fitting]
        if len(names) == 1:
            return self.by_name[names[0]]
        if names:
            raise UsageError(
                f'like_builder "{wanted}" fits {len(names):,} builders: {listed(names, 12)}. Give '
                "more of the name."
            )
        nearest = nearest_name(str(wanted), self.by_name)
        hint = (
            f'Was "{nearest}" meant?' if nearest else "`ferryfit audit` lists those that have one."
        )
        raise UsageError(
            f'like_builder "{wanted}" has no level in release {version}. A builder needs '
            f"{LEAST_DESIGNS} independent designs with their load and speed. If you have added "
            "them since, run `ferryfit refit`, and give --release candidate or make a release. "
            f"{hint}"
        )


def at_builders_levels(
    batch: Briefs, briefs: Sequence[Brief], release: Release, method: Method
) -> tuple[Briefs, dict[int, str], dict[int, Builder]]:
    """Correct each brief's factors by the levels of its `like_builder`, which is a whole name.

    Returns the batch, and by position the warnings and the builders whose own bands apply.
    """
    if not any(brief.like_builder for brief in briefs):
        return batch, {}, {}
    builders, warnings, banded = Builders(release).by_name, {}, {}
    columns = {
        name: [builder.levels.get(step, 1.0) for step in Factors._fields]
        for name, builder in builders.items()
    }
    levels = np.ones((len(Factors._fields), len(batch)))
    for index, brief in enumerate(briefs):
        if not (name := brief.like_builder):
            continue
        if brief.parent:
            warnings[index] = f"the level of {name} is not used, because the parent comes first"
        elif not method.calibrated or method.sizing == "fleet":
            warnings[index] = f"the level of {name} needs the calibration and the default sizing"
        else:
            levels[:, index] = columns[name]
            if beyond := builders[name].beyond_its_ships(brief):
                warnings[index] = (
                    f"{beyond}, so its level may not hold, and any bands are the fleet's"
                )
            else:
                banded[index] = builders[name]
    if method.calibrated:
        batch = batch.with_factors(Factors._make(np.array(batch.factors) * levels), release)
    return batch, warnings, banded
