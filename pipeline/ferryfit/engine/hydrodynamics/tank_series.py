"""The tank series that a release holds, and the hulls that each of them covers.

A series is a grouped model of CR whose record has the further key `series`.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypedDict

import numpy as np

from ferryfit.coefficients import Model, Release
from ferryfit.coefficients.model import outside_polygon
from ferryfit.engine.release_reader import Mask
from ferryfit.errors import UsageError
from ferryfit.physics import Array
from ferryfit.text import counted, suggestion

NPL, FERRY, ALL = "npl", "ferry", "all"
NPL_MODEL, FERRY_MODEL = "npl_residuary", "ferry_series_residuary"
# Round-bilge hulls within this much of the tested block coefficient behave alike.
_BLOCK_COEFFICIENT_REACH = 0.1
# A ratio within this factor of the tested ones is no extrapolation to speak of.
_NEAR_THE_TESTS = 1.02


class SeriesRecord(TypedDict, total=False):
    """What a model's record says of its tank series, under the key `series`."""

    name: str
    """The name that `resistance --series` takes."""
    title: str
    """The series as a sentence names it."""
    hulls: int
    """The number of hulls that were tested."""
    covers: dict[str, list[float]]
    """The least and greatest slenderness and B/T for which the series holds."""
    block_coefficient: list[float]
    """The least and greatest of the tested hulls."""
    outline: list[list[float]]
    """The convex polygon around the tested hulls, in slenderness and B/T, anticlockwise."""
    rescaled_from: str
    """The title of the series whose laws were rescaled, if there are too few hulls for its own."""
    from_catamarans: bool
    """Whether the runs were all of catamarans."""
    families: list[str]
    """The families that `design` powers by this series."""


class Series(NamedTuple):
    """One series of a release, with the model that gives its residuary resistance."""

    name: str
    title: str
    model: Model
    about: SeriesRecord

    def covers(self, shape: Mapping[str, float]) -> bool:
        """Whether the series holds for a hull of this slenderness, B/T, CB and S/L."""
        inputs = {**shape, "froude_number": self.model.range["froude_number"][0]}
        return not self.untested(shape) and not any(self.model.breaches(inputs))

    def has_speed(self, froude: Array) -> Mask:
        """Which of these Froude numbers lie within the range of the series."""
        low, high = self.model.range["froude_number"]
        return np.isclose(np.clip(froude, low, high), froude, rtol=1e-9, atol=0)

    def untested(self, shape: Mapping[str, float]) -> list[str]:
        """A warning for each ratio that is outside the series, though its law does not read it."""
        return [
            f"{self.model.name}: {name} = {shape[name]:.5g} is outside the range of the tested "
            f"hulls, {low:.3g} to {high:.3g}"
            for name, (low, high) in self.about.get("covers", {}).items()
            if name not in self.model.range and not low <= shape[name] <= high
        ]

    def cautions(self, shape: Mapping[str, float]) -> Iterator[str]:
        """What a reader should know, even of a hull that the series covers."""
        about = self.about
        if parent := about.get("rescaled_from"):
            yield (
                f"{self.title} has no equation of its own: it is {parent}, rescaled at each speed "
                f"to {counted(about['hulls'], 'tested hull')}"
            )
        point = shape["slenderness"], shape["beam_draught_ratio"]
        outline = about.get("outline")
        if outline and outside_polygon(outline, *point) and self.covers(shape):
            yield (
                f"no hull of {self.title} combines a slenderness near {point[0]:.2f} with a B/T "
                f"near {point[1]:.2f}, though each is within its range"
            )
        block = shape["block_coefficient"]
        low, high = about.get("block_coefficient", (block, block))
        if max(low - block, block - high) > _BLOCK_COEFFICIENT_REACH:
            tested = f"{low:.2f}" if high - low < 0.01 else f"{low:.2f} to {high:.2f}"
            yield f"the block coefficient is {block:.2f}, but that of {self.title} is {tested}"


def series_key(name: str) -> str:
    """A series' name without what may differ between spellings: case, spaces and dashes."""
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", name).casefold())


def model_length_constant(model: str) -> str:
    """The id of the constant that gives the length of tank model to which a law's CR refers."""
    return f"{model}_model_length_m"


def all_series(release: Release, hulls: int = 1) -> list[Series]:
    """The series of a release that apply to a monohull or a catamaran.

    Parameters
    ----------
    release
        The release to look in.
    hulls
        1 or 2. A series that was tested in both forms has a model for each.

    Returns
    -------
    The series, with `npl` first and the Ferry Series, which is for monohulls, last.
    """
    npl = release[NPL_MODEL]
    found = {NPL: Series(NPL, "the NPL series", npl, npl.record.get("series", {}))}
    for model in release.values():
        about = model.record.get("series")
        if not about or model.name == NPL_MODEL:
            continue
        key = series_key(about["name"])
        if key not in found or about.get("from_catamarans", False) == (hulls == 2):
            found[key] = Series(about["name"], about["title"], model, about)
    if hulls == 1 and FERRY_MODEL in release:
        found[FERRY] = Series(FERRY, "the Ferry Series", release[FERRY_MODEL], {})
    return list(found.values())


def series_named(release: Release, name: str, hulls: int = 1) -> Series:
    """Look up a series by its name, in any spelling that `series_key` allows.

    Parameters
    ----------
    release, hulls
        As for `all_series`.
    name
        Such as `npl`, `bailey` or `Series 64`.

    Returns
    -------
    The series.

    Raises
    ------
    UsageError
        If the release has no such series.
    """
    known = all_series(release, hulls)
    for series in known:
        if series_key(series.name) == series_key(name):
            return series
    hint = suggestion(name, [*(series.name for series in known), ALL])
    raise UsageError(
        f'Release {release.version} has no series "{name}". {hint} For a series that was added '
        "since that release, run `ferryfit refit` and give --release candidate."
    )


def design_series(release: Release, family: str) -> str:
    """The name of the series by which `design` powers a family, such as `PM`."""
    resolved, key = release.methods.resolved, (Series, family)
    if key not in resolved:
        series = (model.record.get("series", {}) for model in release.values())
        resolved[key] = next((s["name"] for s in series if family in s.get("families", ())), NPL)
    return str(resolved[key])
