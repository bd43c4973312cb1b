"""Put the designs of a sweep in order of one figure."""

from collections.abc import Sequence
from typing import get_args

from ferryfit.engine.design_record import Design, figure_of
from ferryfit.errors import UsageError
from ferryfit.text import nearest_name

# Both are assumptions. Ships of one kind share most of their error, and other ships do not.
LEAST_DIFFERENCE, LEAST_BETWEEN_KINDS = 0.05, 0.15
_KIND = ("family", "engine", "propulsor", "hull_material")
_FIGURES = [
    key for key, kind in Design.__annotations__.items() if float in (kind, *get_args(kind)[:1])
]
_DOUBTS = ("low_stability", "beyond_tank_tests")


def check_key(key: str) -> None:
    """Refuse a key that is no figure of a design, before any work is done."""
    if key not in _FIGURES:
        nearest = nearest_name(key, _FIGURES)
        cure = f'Was "{nearest}" meant?' if nearest else "Give one such as required_fare_usd."
        raise UsageError(f'--best "{key}" is not a figure of a design. {cure}')


def ranked(designs: Sequence[Design], key: str) -> list[Design]:
    """The designs with their `rank`, least first. Doubtful ships follow, and then the failures."""
    made = [design for design in designs if "error" not in design]
    if made and all(figure_of(design, key) is None for design in made):
        raise UsageError(
            f"--best {key}: no design of this sweep has that figure. A crossing's figures need "
            "--route-nm, yearly costs and fares need --crossings-per-year too, and "
            "price_musd needs --price-year."
        )

    def place(design: Design) -> tuple[bool, bool, bool, float]:
        value = figure_of(design, key)
        return "error" in design, value is None, any(map(design.get, _DOUBTS)), value or 0.0

    in_order = sorted(designs, key=place)
    for rank, design in enumerate(in_order, 1):
        if "error" not in design:
            can_win = not any(place(design)[:3])
            design["rank"] = rank if can_win else None
            design["as_good_as_best"] = can_win and _is_close(design, in_order[0], key)
    return in_order


def _is_close(design: Design, best: Design, key: str) -> bool:
    alike = all(design.get(name) == best.get(name) for name in _KIND)
    own, least = figure_of(design, key) or 0.0, figure_of(best, key) or 0.0
    return own - least <= abs(least) * (LEAST_DIFFERENCE if alike else LEAST_BETWEEN_KINDS)
