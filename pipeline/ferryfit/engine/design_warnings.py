"""What a reader must know before trusting a design."""

from collections.abc import Iterator, Mapping

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine._plant import plant_of, reads_engine_speed
from ferryfit.engine.brief import HULL_RATIOS, LIMITS, Briefs, Method
from ferryfit.engine.calibration.error_bands import excesses, is_back_tested, span_name, widening
from ferryfit.engine.calibration.similar_ships import ratio_remarks, ratios_of, unusual_ratios
from ferryfit.engine.defaults import HULL_MARGIN, flattest_and_finest, outfitting, usual_block
from ferryfit.engine.hull.known_dimensions import LEAST_DECK
from ferryfit.engine.release_reader import Mask
from ferryfit.physics import Array
from ferryfit.text import figure

Caution = tuple[int, str]
"""A ship's position in the batch, and the text of a warning about it."""

_NOTABLE_CHANGE = 0.005
_ROUNDING = 1e-9
# A default design may itself lie a little outside a ratio's usual range.
_FORCED_RATIO_MARGIN = 1.1
# A fixed dimension is the owner's own, so only a deck outside these shares of the usual is remarked
# on. Nine real ships in ten lie between them.
_USUAL_DECKS = (0.8, 1.4)
_NOTABLY_SMALLER = 0.95
# These follow from the length, the beam and the mass, and are known for few real ships.
_RESULTING_RATIOS = ("slenderness", "separation_ratio")
# Owners choose their outfitting freely, so only a figure this many times the usual is remarked on.
_UNUSUAL_MULTIPLE = 4
_QUANTITIES = {
    "passengers": "{:,.0f} passengers",
    "cars": "a deck for {:,.0f} cars",
    "service_speed_kn": "{:.3g} kn",
    "froude_number": "a Froude number of {:.2f}",
}
_NO_COST = (
    "there is no building cost, because a cost equation for the machinery gives zero or less at "
    "this power per engine. Change the number of engines"
)
_NO_PRICE = "no approximate price is given, because its equation is negative for so small a ship"


def design_warnings(
    briefs: Briefs,
    values: Mapping[str, Array],
    release: Release,
    method: Method,
    extrapolations: list[list[str]],
) -> list[list[str]]:
    """The warnings of each design.

    A back-tested release has known errors for the whole design, so it warns where a design is
    unlike the real ships. Any other release lists each equation and ratio that is out of range.
    """
    if is_back_tested(release):
        warnings: list[list[str]] = [[] for _ in range(len(briefs))]
        found = list(_outside_the_fleet(briefs, values, release, method))
    else:
        ratios = unusual_ratios(values, briefs.family, release)
        warnings = [[*own, *odd] for own, odd in zip(extrapolations, ratios, strict=True)]
        found = [
            (index, _NO_PRICE) for index in _indices(np.isnan(values["approximate_price_musd"]))
        ]
    found += [(index, _NO_COST) for index in _indices(np.isnan(values["building_cost_musd"]))]
    found += _changed_ratios(briefs, values)
    found += _short_range(briefs, values)
    found += _changed_deck(briefs, values, release)
    found += _lighter_than_listed(briefs, values)
    found += _odd_engines(briefs)
    for index, text in found:
        warnings[index].append(text)
    return warnings


def _outside_the_fleet(
    briefs: Briefs, values: Mapping[str, Array], release: Release, method: Method
) -> Iterator[Caution]:
    """One sentence for each design that is unlike the ships that the release was calibrated on."""
    clauses: dict[int, list[str]] = {}
    for name, excess in excesses(briefs.family, values, release).items():
        span = release.ratio(span_name(briefs.family, name))
        own = briefs.car_spaces if name == "cars" else values[name]
        known = f"{span['low']:,.2f} to {span['high']:,.2f}"
        if name != "froude_number":
            known = f"{span['low']:,.0f} to {span['high']:,.0f}"
        for index in _indices(excess > 0):
            clause = f"{_QUANTITIES[name].format(own[index])} (they have {known})"
            clauses.setdefault(index, []).append(clause)
    wider = widening(briefs.family, values, release)
    is_default = method.balance_under(release) == Method().balance_under(release)
    odd = [
        *_ratios_outside_usual(briefs, values, release, is_default),
        *_unusual_block(briefs, values, release),
        *_forced_ratios(briefs, values, release),
        *_long_range(briefs, release),
        *_unusual_outfitting(briefs, release),
    ]
    others: dict[int, list[str]] = {}
    for index, clause in dict.fromkeys(odd):
        others.setdefault(index, []).append(clause)
    for index in sorted({*clauses, *others}):
        parts, trust = others.get(index, []), "few real ships, if any, are like this design"
        if index in clauses:
            unlike = " or ".join(clauses[index])
            parts = [f"no {briefs.family} ferry of the fleet has {unlike}", *parts]
            trust = f"expect errors {_times(wider[index])} the usual size"
        yield index, f"{', and '.join(parts)}, so {trust}"


def _times(widening: float) -> str:
    return "a little over" if widening < 1.15 else f"about {widening:.1f} times"


def _ratios_outside_usual(
    briefs: Briefs, values: Mapping[str, Array], release: Release, is_default_method: bool
) -> Iterator[Caution]:
    """Stated ratios outside the usual, and the others too unless the release vouches for them."""
    judges_all = release.methods.default_hull_in_range
    resulting_margin = max(release.methods.setting(HULL_MARGIN, 1.0), 1.0)
    for name in ratios_of(briefs.family):
        if name == "block_coefficient":
            continue
        margin = resulting_margin if name in _RESULTING_RATIOS else 1.0
        judged = (
            briefs.asked[name] | (judges_all & ~briefs.asked["parent"]) | (not is_default_method)
        )
        own = np.where(judged, values[name], np.nan)
        yield from ratio_remarks(name, own, briefs.family, release, margin)


def _forced_ratios(
    briefs: Briefs, values: Mapping[str, Array], release: Release
) -> Iterator[Caution]:
    """The proportions that an owner's requirement has forced well beyond the usual."""
    binds = {
        n: values[n] >= getattr(briefs, limit) * (1 - _NOTABLE_CHANGE)
        for limit, n in LIMITS.items()
    }
    in_plan = binds["loa_m"] | binds["beam_m"] | briefs.has_fixed_dimension
    for name, own, pressed in (
        ("length_beam_ratio", values["lwl_m"] / values["beam_m"], in_plan),
        ("beam_draught_ratio", values["beam_draught_ratio"], binds["draught_m"]),
        ("slenderness", values["slenderness"], briefs.asked["deadweight_t"]),
    ):
        forced = np.where(pressed, own, np.nan)
        yield from ratio_remarks(name, forced, briefs.family, release, margin=_FORCED_RATIO_MARGIN)


def _unusual_block(
    briefs: Briefs, values: Mapping[str, Array], release: Release
) -> Iterator[Caution]:
    """Block coefficients outside the usual range, unless they come from a real parent ship."""
    block, (low, high) = values["block_coefficient"], usual_block(briefs.hull_form, release)
    # The vehicle monohulls of the fleet are finer than monohulls are in general.
    low = min(low, flattest_and_finest(briefs.family, release)[1] or low)
    outside = (block < low - _ROUNDING) | (block > high + _ROUNDING)
    for index in _indices(outside & ~briefs.asked["parent"]):
        usual = f"the usual {low:.3g} to {high:g}"
        yield index, f"block_coefficient = {block[index]:.3g} is outside {usual}"


def _long_range(briefs: Briefs, release: Release) -> Iterator[Caution]:
    if span := release.ratios.get(span_name(briefs.family, "range_nm")):
        for index in _indices(briefs.asked["range_nm"] & (briefs.range_nm > span["high"])):
            longest = f"the {briefs.family} fleet's longest, {span['high']:,.0f}"
            yield index, f"a range of {briefs.range_nm[index]:,.0f} nmi is beyond {longest}"


def _unusual_outfitting(briefs: Briefs, release: Release) -> Iterator[Caution]:
    for name in ("engines", "engine_rpm", "crew", "decks"):
        if name == "engine_rpm" and not reads_engine_speed(
            plant_of(release, briefs.engine), release
        ):
            continue
        own, usual = getattr(briefs, name), outfitting(name, briefs.family, briefs.traits, release)
        far = own > usual * _UNUSUAL_MULTIPLE
        if name in ("engine_rpm", "decks"):
            far |= own < usual / _UNUSUAL_MULTIPLE
        for index in _indices(far):
            yield index, f"{name} = {own[index]:g} is far from the usual {figure(usual[index], 2)}"


def _changed_ratios(briefs: Briefs, values: Mapping[str, Array]) -> Iterator[Caution]:
    for name in HULL_RATIOS:
        asked, result = getattr(briefs, name), values[name]
        for index in _indices(
            briefs.asked[name] & (np.abs(result - asked) > _NOTABLE_CHANGE * asked)
        ):
            change = f"from the {asked[index]:g} asked for to {result[index]:.3g}"
            yield index, f"{name} was changed {change}, to meet the rest of the brief in balance"


def _short_range(briefs: Briefs, values: Mapping[str, Array]) -> Iterator[Caution]:
    reach = values["range_nm"]
    for index in _indices(reach < briefs.range_nm * (1 - _NOTABLE_CHANGE)):
        fuel = f"fuel for {reach[index]:,.0f} nmi, not {briefs.range_nm[index]:,.0f}"
        yield (
            index,
            f"with the full load, deadweight_t = {briefs.deadweight_t[index]:g} leaves {fuel}",
        )


def _changed_deck(
    briefs: Briefs, values: Mapping[str, Array], release: Release
) -> Iterator[Caution]:
    deck, fixed = values["deck_ratio"], briefs.has_fixed_dimension
    limited = briefs.asked["max_loa_m"] | briefs.asked["max_beam_m"]
    smallest = np.where(limited, 1 - _NOTABLE_CHANGE, np.where(fixed, _USUAL_DECKS[0], 0.0))
    real = ""
    if release.methods.deck_shrinks:
        real = f". Real ships have decks up to {1 - release.constant(LEAST_DECK):.0%} smaller"
    further = values["further_deck_m2"]
    if release.methods.limits_cost:
        smallest = np.where(further > 0, _NOTABLY_SMALLER, np.minimum(smallest, _USUAL_DECKS[0]))
    for index in _indices(deck < smallest):
        less = f"the deck is {1 - deck[index]:.0%} smaller than is usual for this load and speed"
        if further[index] > 0:
            more = f"{figure(further[index], 2)} m² go on further deck"
            yield index, f"{less}, so {more}, with its outfit, structure and height"
        else:
            yield index, f"{less}, so check that the load fits{real}"
    for index in _indices(fixed & (deck > _USUAL_DECKS[1])):
        yield index, f"the deck is {deck[index] - 1:.0%} larger than is usual for this load"


def _lighter_than_listed(briefs: Briefs, values: Mapping[str, Array]) -> Iterator[Caution]:
    short = -values["other_deadweight_t"]
    is_known = briefs.asked["parent"] | briefs.asked["deadweight_t"]
    for index in _indices(is_known & (short > _NOTABLE_CHANGE * values["deadweight_t"])):
        why = "as stated" if briefs.asked["deadweight_t"][index] else "like its parent"
        yield (
            index,
            f"{why}, the ship has less deadweight than its load, crew, fuel and water "
            f"weigh by the release's constants: {figure(short[index], 2)} t less",
        )


def _odd_engines(briefs: Briefs) -> Iterator[Caution]:
    if briefs.hulls == 2:
        for index in _indices(briefs.asked["engines"] & (briefs.engines % 2 == 1)):
            count = f"{briefs.engines[index]:g}"
            yield index, f"engines = {count} cannot be shared equally between two demihulls"


def _indices(flags: Mask) -> list[int]:
    return np.flatnonzero(flags).tolist()
