"""How the reference designs respond to each equation, constant and default ratio of a release."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ferryfit.coefficients import Model, Release, ReleaseError
from ferryfit.coefficients.equation import Inputs
from ferryfit.engine import Brief, Method
from ferryfit.engine.brief import with_defaults
from ferryfit.engine.particulars import figures_of
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.physics import Array

# The loads and speeds of the thesis's examples A to D.
REFERENCE_BRIEFS = (
    Brief("PM", passengers=400, service_speed_kn=33),
    Brief("PC", passengers=400, service_speed_kn=33),
    Brief("VM", passengers=650, service_speed_kn=36, cars=150),
    Brief("VC", passengers=650, service_speed_kn=36, cars=150),
)
FIGURES = {
    "loa_m": "length",
    "installed_power_kw": "power",
    "displacement_t": "displacement",
    "building_cost_musd": "cost",
}
# Large beside the 0.1% to which the thesis's methods balance, and small enough to stay linear.
_STEP = 1.05


class Response(NamedTuple):
    """How one reference design responds to the numbers of a release."""

    elasticities: dict[str, Array]
    """By name: the relative change in each of `FIGURES` per relative change of that number."""
    inputs: dict[str, dict[str, float]]
    """For each model that the design reads, where it reads it."""


def response(brief: Brief, release: Release, names: Sequence[str]) -> Response | None:
    """Design the ship with each named number raised and lowered alone, all in one batch.

    None if the release has no design for the brief.
    """
    count = 1 + 2 * len(names)
    multipliers = {name: np.ones(count) for name in names}
    for index, name in enumerate(names):
        multipliers[name][1 + 2 * index : 3 + 2 * index] = _STEP, 1 / _STEP
    scaled = _ScaledRelease(release, multipliers)
    try:
        found = _designed([brief] * count, scaled, Method())
    except ReleaseError:
        return None
    if np.isnan(found["loa_m"][0]):
        return None
    logs = np.log(np.column_stack([found[figure] for figure in FIGURES]))
    # The first design is unchanged. Then each name has a design with it raised, and one lowered.
    up, down = logs[1::2] - logs[0], logs[0] - logs[2::2]
    # Where a step one way leaves no design, the step the other way serves alone.
    both = np.where(np.isnan(up), down, up) + np.where(np.isnan(down), up, down)
    slopes = np.nan_to_num(both / 2 / np.log(_STEP))
    inputs = {
        name: {key: float(np.ravel(given[key])[0]) for key in release[name].inputs}
        for name, given in scaled.read_at.items()
    }
    return Response(dict(zip(names, slopes, strict=True)), inputs)


def names_read(brief: Brief, release: Release, method: Method) -> set[str]:
    """The models and ratios that a design reads, as far as the release lets it get."""
    watched = _ScaledRelease(release, {})
    with suppress(ReleaseError):
        _designed([brief], watched, method)
    return {*watched.read_at, *watched.ratios_read}


def _designed(briefs: list[Brief], release: Release, method: Method) -> dict[str, Array]:
    return figures_of(with_defaults(briefs, release, method), ReleaseReader(release), method)


class _ScaledRelease(Release):
    """A release whose numbers are multiplied ship by ship, and which notes where it is read.

    Unlike a `ReleaseReader`, it also reaches the factors and defaults that complete a brief.
    """

    def __init__(self, release: Release, multipliers: Mapping[str, Array]) -> None:
        vars(self).update(vars(release))
        self._multipliers = multipliers
        self.read_at: dict[str, Inputs] = {}
        self.ratios_read: set[str] = set()
        self._models = {name: _ScaledModel(model, self) for name, model in release.items()}

    def scaled(self, name: str, value: Any) -> Any:
        return value * self._multipliers[name] if name in self._multipliers else value

    def constant(self, name: str, default: float | None = None) -> Any:
        return self.scaled(name, super().constant(name, default))

    def ratio(self, name: str) -> Mapping[str, Any]:
        ratio = super().ratio(name)
        self.ratios_read.add(name)
        return {**ratio, "typical": self.scaled(name, ratio["typical"])}


class _ScaledModel(Model):
    def __init__(self, model: Model, owner: _ScaledRelease) -> None:
        vars(self).update(vars(model))
        self._plain, self._owner = model, owner

    def evaluate(self, inputs: Inputs) -> Any:
        self._owner.read_at[self.name] = inputs
        return self._owner.scaled(self.name, self._plain.evaluate(inputs))
