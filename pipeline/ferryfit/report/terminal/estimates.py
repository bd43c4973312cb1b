"""Stability, bow height and economics for the terminal."""

from collections.abc import Mapping
from typing import Any

from ferryfit.engine.standalone.bow_height import BowHeights
from ferryfit.engine.standalone.stability import CRITERIA, StabilityLimits
from ferryfit.report.terminal.tables import bullets, paragraphs, table


def stability_text(found: StabilityLimits) -> str:
    """The limit on ZG/D under each criterion as a table, with the verdict and any warnings."""
    rows = [
        (
            CRITERIA[name],
            "-" if limit is None else f"{limit:.3f}",
            "governs" if name == found["governing"] else "",
        )
        for name, limit in found["limits"].items()
    ]
    highest = found["highest_gravity_ratio"]
    verdict = (
        "No ZG/D meets every criterion."
        if highest is None
        else f"ZG/D may be at most {highest:.3f}."
    )
    surrogates = (f"{name}: {value:.3f}" for name, value in found["surrogates"].items())
    return paragraphs(
        f"{found['scope']}\nBeam {found['beam_m']:.2f} m (release {found['release']})\n"
        "ZG/D is the height of the centre of gravity above the keel, divided by the depth.",
        table(("IMO criterion", "highest ZG/D", ""), rows),
        verdict,
        bullets(
            "The same limits by simpler polynomials, which are fitted to the formulas above",
            surrogates,
        ),
        bullets("Warnings", found["warnings"]),
    )


def bow_height_text(found: BowHeights) -> str:
    """The bow height by each method as a table, with any warnings."""
    heights = {
        "Bow wave, Kent": found["kent_bow_wave_m"],
        "Bow wave, Tasaki": found["tasaki_bow_wave_m"],
        "Immersion by pitch": found["pitch_m"],
        "Half the wave height": found["sea_crest_m"],
        "Bow wave + pitch": found["still_water_m"],
        "Pitch + half the wave height": found["rough_water_m"],
        "Bow height, summation method": found["summation_m"],
    }
    rows = [(label, f"{height:.2f}", "m") for label, height in heights.items()]
    low, high = found["howard_m"]
    rows.append(("Bow height, Howard", f"{(low + high) / 2:.2f}", f"m ({low:.1f} to {high:.1f})"))
    for label, height_mm, needs in (
        ("Load Line rule before 2005", found["old_rule_mm"], "needs --block-coefficient"),
        (
            "Load Line rule since 2005",
            found["new_rule_mm"],
            "also needs --forward-waterplane-coefficient and --rule-draught-m",
        ),
    ):
        rows.append((label, "-", needs) if height_mm is None else (label, f"{height_mm:.0f}", "mm"))
    return paragraphs(
        f"{found['speed_kn']:.1f} kn, Froude number {found['froude_number']:.2f} (release "
        f"{found['release']})",
        table(("", "", ""), rows, "  "),
        bullets("Warnings", found["warnings"]),
    )


def economics_text(found: Mapping[str, Any]) -> str:
    """Price, revenue, profit and payback as a table."""
    rows = []
    if world := found["world_price_musd"]:
        rows.append(("World price, 2016", f"{world[0]:.2f}", f"to {world[1]:.2f} million dollars"))
    rows.append(("Price paid", f"{found['price_musd']:.2f}", "million dollars"))
    for name in ("revenue_per_trip", "profit_per_trip", "profit_per_year"):
        rows.append(
            (name.replace("_", " ").capitalize(), f"{found[name + '_usd']:,.0f}", "dollars")
        )
    if found["payback_years"] is None:
        rows.append(("Payback", "-", "never: the trips make no profit"))
    else:
        rows.append(
            (
                "Payback",
                f"{found['payback_years']:.1f}",
                f"years, undiscounted: in year {found['payback_in_year']}",
            )
        )
    return paragraphs(table(("", "", ""), rows), bullets("Warnings", found.get("warnings", [])))
