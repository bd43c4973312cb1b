"""What there is to say of a sweep as a whole."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from ferryfit.engine._ranking import LEAST_BETWEEN_KINDS, LEAST_DIFFERENCE
from ferryfit.engine.brief import NUMBERS
from ferryfit.engine.design_record import Design
from ferryfit.engine.sweep import Study
from ferryfit.report.terminal._route import LEFT_OUT
from ferryfit.text import counted, joined

_DOUBTS = {
    "low_stability": ("low KM", "the screen on stability finds a low KM"),
    "beyond_tank_tests": ("untested", "the hull or speed lies beyond the tank tests"),
}
_SPEED = "service_speed_kn"
_FORMS = {_SPEED: "{} kn", "passengers": "{} passengers", "cars": "{} cars"}
_SELF_EVIDENT = ("family", "engine", "propulsor", "hull_material", "comfort")


def value_text(value: Any) -> str:
    """The value of a varied input as text, without trailing zeros."""
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def case_of(design: Design, names: Iterable[str] | None = None) -> str:
    """A design's values of the varied inputs, or of some, such as "battery, propeller, 22 kn"."""
    words = []
    for name in design["varied"] if names is None else names:
        form = "{}" if name in _SELF_EVIDENT else _FORMS.get(name, f"{name.replace('_', ' ')} {{}}")
        words.append(form.format(value_text(design["varied"][name])))
    return ", ".join(words)


def doubt_of(design: Design) -> tuple[str, str] | None:
    """The mark and the meaning of what keeps a design from winning, if anything does."""
    return next((words for flag, words in _DOUBTS.items() if design.get(flag)), None)


def remarks_on(study: Study, best: str | None = None) -> list[str]:
    """Whole sentences. `best` is the key by which the study is ranked, if it is."""
    made = [design for design in study.designs if "error" not in design]
    if not made:
        return []
    return [
        *(_on_ranking(made, best) if best else ()),
        *_on_choices_without_design(study, made),
        *(_on_growth(made) if _SPEED in study.varied else ()),
        *_on_route(made),
    ]


def _on_ranking(made: list[Design], key: str) -> Iterator[str]:
    if not made[0]["rank"]:
        yield "No ship wins, because every design is in doubt."
    elif made[0]["varied"]:
        yield f"The least {key} is that of {case_of(made[0])}."
    if close := [design["rank"] for design in made[1:] if design["as_good_as_best"]]:
        yield (
            f"The method cannot tell the first place from place{'s' * (len(close) > 1)} "
            f"{joined(close)}. It needs a difference of {LEAST_DIFFERENCE:.0%}, or of "
            f"{LEAST_BETWEEN_KINDS:.0%} between ships that differ in family, plant or material."
        )
    doubts = Counter(filter(None, map(doubt_of, made)))
    for (mark, meaning), count in doubts.items():
        yield f"Not ranked ({mark}): {counted(count, 'design')} where {meaning}."


def _on_choices_without_design(study: Study, made: list[Design]) -> Iterator[str]:
    for name in [name for name in study.varied if name not in NUMBERS]:
        designed = {design["varied"][name] for design in made}
        for value in [value for value in study.varied[name] if value not in designed]:
            first = next(each for each in study.designs if each["varied"][name] == value)
            yield f"No brief with {name} {value} has a design. The first says: {first['error']}"


def _on_growth(made: list[Design]) -> Iterator[str]:
    """Compare the slowest and the fastest of some designs that differ only in speed."""
    alike = defaultdict(list)
    for design in made:
        alike[tuple(v for name, v in design["varied"].items() if name != _SPEED)].append(design)
    for designs in alike.values():
        slow, fast = (end(designs, key=lambda each: each["service_speed_kn"]) for end in (min, max))
        if fast["loa_m"] * fast["beam_m"] > 1.01 * slow["loa_m"] * slow["beam_m"]:
            sizes = [f"{each['loa_m']:.1f} by {each['beam_m']:.1f} m" for each in (slow, fast)]
            yield (
                f"The ship grows with its speed, as real ferries do: from {sizes[0]} to "
                f"{sizes[1]}. For the cost of a knot in one ship, use --same-size."
            )
            return


def _on_route(made: list[Design]) -> Iterator[str]:
    if any(
        each.get("crossing_energy_kwh") and each["grid_co2_kg_per_kwh"] is None for each in made
    ):
        yield "The CO2 of electricity is not counted. To count it, give --grid-co2-kg-per-kwh."
    if "annual_cost_musd" in made[0]:
        yield f"Yearly costs and fares leave out {LEFT_OUT}."
