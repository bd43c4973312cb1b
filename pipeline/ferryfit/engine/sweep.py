"""A design for every combination of several values."""

import itertools
import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields
from decimal import Decimal
from typing import Any, NamedTuple

from ferryfit.coefficients import Release
from ferryfit.engine.brief import COMFORT_RATIOS, FIXED, Brief, Method
from ferryfit.engine.calibration.error_bands import is_back_tested
from ferryfit.engine.concept import completed, design_many
from ferryfit.engine.design_record import Design, figure_of
from ferryfit.errors import UsageError
from ferryfit.text import suggestion

MOST_DESIGNS = 100_000
MOST_SAMPLED = 500
"""The limit where bands must be sampled, which takes 2,000 trial designs for each one."""

# Such as 1,450 or 20,000, but not the lists 0,100 and 50,100.
_THOUSANDS = re.compile(r"(?<![\d.])([1-9],\d{3}|\d+,0\d\d)(?![\d.])")
_LOAD = {"passengers", "cars", "lane_m", "comfort", "parent", *COMFORT_RATIOS}
_METHOD_FIELDS = tuple(field.name for field in fields(Method))


class Study(NamedTuple):
    """The designs of a sweep, and the inputs that it varies."""

    designs: list[Design]
    """Each has `varied`: its value of every field that the study varies, and of `release`."""
    varied: dict[str, list[Any]]
    """The values of each input that takes more than one."""


def sweep(
    values: Mapping[str, Sequence[Any]],
    releases: Mapping[str, Release],
    uncertainty_seed: int | None = None,
    same_size: bool = False,
) -> Study:
    """Design every combination of the given values.

    Parameters
    ----------
    values
        For each field of `Brief` or `Method` that is given, the list of values that it takes.
    releases
        The releases to design with, each under the label that the results should show.
    uncertainty_seed
        Give any whole number to add 5% to 95% bands, as in `design`.
    same_size
        Hold the length and beam of each family's first design for the family's other designs.

    Returns
    -------
    The study. The release changes slowest, then the method, and the last field of the brief
    fastest. A valid brief that no ship meets gets an `error`.

    Raises
    ------
    UsageError
        If a brief is invalid, or there are too many combinations.
    """
    if unknown := set(values) - {*Brief._fields, *_METHOD_FIELDS}:
        name = unknown.pop()
        raise UsageError(f'A brief has no field "{name}". {suggestion(name, Brief._fields)}')
    _check_size(values, releases, uncertainty_seed is not None)
    of_method = {name: each for name, each in values.items() if name in _METHOD_FIELDS}
    of_brief = {name: each for name, each in values.items() if name not in _METHOD_FIELDS}
    nested = {"release": list(releases), **of_method, **of_brief}
    varied = {name: list(each) for name, each in nested.items() if len(each) > 1}
    methods, cases = _combinations(of_method), _cases(of_brief)
    briefs = [Brief(**{**dict.fromkeys(Brief._fields), **case}) for case in cases]
    if same_size:
        briefs = _at_same_size(briefs, varied, next(iter(releases.values())), Method(**methods[0]))
    designs = []
    for label, release in releases.items():
        whole = completed(briefs, release)
        for method in methods:
            found = design_many(whole, release, Method(**method), uncertainty_seed=uncertainty_seed)
            for case, design in zip(cases, found, strict=True):
                place = {"release": label, **method, **case}
                design["varied"] = {name: place[name] for name in varied}
            designs += found
    return Study(designs, varied)


def _at_same_size(
    briefs: list[Brief], varied: Collection[str], release: Release, method: Method
) -> list[Brief]:
    """The briefs, with the length and beam of the first design of their family fixed."""
    for name in (*FIXED, "max_loa_m", "max_beam_m"):
        if name in varied:
            option = f"--{name.replace('_', '-')}"
            raise UsageError(f"--same-size holds the size. Give {option} only one value.")
    # A ship that is only faster needs no further deck, but one with a larger load does.
    held = FIXED if {*_LOAD, "decks"}.intersection(varied) else {**FIXED, "decks": "decks"}
    whole = completed(briefs, release)
    sizes: dict[str, dict[str, Any]] = {}
    for family in {brief.kind[0] for brief in whole}:
        own = [brief for brief in whole if brief.kind[0] == family]
        for ships in (design_many(part, release, method) for part in (own[:1], own[1:])):
            if first := next((ship for ship in ships if "error" not in ship), None):
                sizes[family] = {name: figure_of(first, figure) for name, figure in held.items()}
                break
    pairs = zip(briefs, whole, strict=True)
    return [brief._replace(**sizes.get(full.kind[0], {})) for brief, full in pairs]


def numbers_in(text: str, option: str) -> list[float]:
    """The values of `5`, `5,7` or `low:high:step`, in which `high` counts if a step meets it."""
    if grouped := _THOUSANDS.search(text):
        first, second = grouped[0].split(",")
        raise UsageError(
            f'{option} {text}: a comma separates values, but "{grouped[0]}" looks like one number. '
            f"Write {first}{second}, or {first}.0,{int(second)} for two."
        )
    found: list[float] = []
    for part in text.split(","):
        try:
            ends = [float(end) for end in part.split(":")]
        except ValueError:
            ends = []
        if len(ends) not in (1, 3) or not all(map(math.isfinite, ends)):
            raise UsageError(
                f'{option} {text}: "{part}" is not a number or a range. '
                "Write 30 or 30,35 or 30:44:2."
            )
        found += _steps(ends, f"{option} {part}") if len(ends) == 3 else ends
    return list(dict.fromkeys(found))


def _steps(ends: list[float], place: str) -> list[float]:
    # In decimals, ten steps of 0.1 make exactly 1.
    low, high, step = (Decimal(repr(end)) for end in ends)
    if step <= 0 or high < low:
        raise UsageError(f"{place} does not rise. Write low:high:step, with a step above zero.")
    if high - low >= step * MOST_DESIGNS:
        raise UsageError(
            f"{place} has over {MOST_DESIGNS:,} values, which is the limit of a sweep. "
            "Take a longer step."
        )
    return [float(low + count * step) for count in range(int((high - low) / step) + 1)]


def _check_size(
    values: Mapping[str, Sequence[Any]], releases: Mapping[str, Release], with_bands: bool
) -> None:
    each = math.prod(map(len, values.values()))
    if each * len(releases) > MOST_DESIGNS:
        raise UsageError(
            f"The sweep has {each * len(releases):,} designs, and the limit is {MOST_DESIGNS:,}. "
            "Take longer steps, or vary less."
        )
    for release in releases.values():
        if with_bands and each > MOST_SAMPLED and not is_back_tested(release):
            raise UsageError(
                f"Release {release.version} has no back-test, so its bands need random sampling. "
                f"That is done for at most {MOST_SAMPLED} designs, and the sweep has {each:,}. "
                "Take longer steps, or leave out --plot and --uncertainty."
            )


def _combinations(values: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(values, each, strict=True)) for each in itertools.product(*values.values())]


def _cases(values: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    """Where passenger and vehicle ferries are compared, the vehicles are only for the latter."""
    cases = _combinations(values)
    if not any(str(family).upper().startswith("V") for family in values.get("family", ())):
        return cases
    for case in cases:
        if str(case["family"]).upper().startswith("P"):
            case.update({name: 0.0 for name in ("cars", "lane_m") if name in case})
    return list({tuple(case.values()): case for case in cases}.values())
