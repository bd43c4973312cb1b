"""The check on battery ferries as data, and as the words and cells that every output shares."""

from collections.abc import Iterable
from typing import TypedDict

from ferryfit.text import figure

FIGURES = {
    "battery_kwh": "Battery, kWh",
    "battery_mass_t": "Battery, t",
    "installed_power_kw": "Motors, kW",
}
HEADER = ("Ship", *FIGURES.values())
ABOUT = (
    "Each ship is designed at its own load, speed, range, length and beam. A cell gives the real "
    "figure, and by how much the design differs. No battery or motor of the method is fitted to "
    "the bundled ships, which are too few to show more than a gross error. Real motors are often "
    "sized for a top speed, which the brief does not give."
)


class BatteryFerry(TypedDict):
    """One real battery ferry beside its design."""

    code: str
    name: str
    real: dict[str, float]
    """Those of `FIGURES` that are known."""
    designed: dict[str, float]
    """Those that can be compared; none if there is no design."""
    note: str
    """What had to be assumed, or why there is no design."""


def cells(ship: BatteryFerry) -> list[str]:
    """A row to go under `HEADER`."""
    real, designed = ship["real"], ship["designed"]
    misses = {
        name: f" ({designed[name] / real[name] - 1:+z.0%})" for name in real.keys() & designed
    }
    known = {name: figure(value, 3) + misses.get(name, "") for name, value in real.items()}
    return [ship["name"], *(known.get(name, "-") for name in FIGURES)]


def summary(ships: Iterable[BatteryFerry]) -> str:
    """A sentence on the range of the misses; empty if nothing can be compared."""
    ships, parts = list(ships), []
    for name, words in (("battery_kwh", "batteries"), ("installed_power_kw", "motors")):
        own = [ship for ship in ships if name in ship["real"] and name in ship["designed"]]
        if ratios := [ship["designed"][name] / ship["real"][name] for ship in own]:
            span = " to ".join(dict.fromkeys(f"{end:.2f}" for end in (min(ratios), max(ratios))))
            parts.append(f"{span} times the real {words} ({len(own)} known)")
    return f"Designs of real battery ferries have {', and '.join(parts)}." if parts else ""
