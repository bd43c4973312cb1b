"""A resistance curve as a table and as a picture."""

import numpy as np

from ferryfit.engine.hydrodynamics.speed_power_curve import PowerCurve
from ferryfit.report.terminal.tables import bullets, paragraphs, table

_SERIES = {"npl": "NPL series", "ferry": "Ferry Series"}
# Header and format of each column.
_COLUMNS = {
    "speed_kn": ("speed (kn)", ".1f"),
    "froude_number": ("Fn", ".3f"),
    "cr_e3": ("CR x 1000", ".3f"),
    "depth_froude_number": ("Fn depth", ".2f"),
    "regime": ("regime", ""),
    "wave_ratio": ("wave ratio", ".2f"),
    "deep_resistance_kn": ("deep (kN)", ",.2f"),
    "resistance_kn": ("resistance (kN)", ",.2f"),
    "effective_power_kw": ("effective power (kW)", ",.1f"),
    "delivered_power_kw": ("delivered power (kW)", ",.1f"),
}


def curve_text(curve: PowerCurve) -> str:
    """A speed-power curve as a table, with a heading and any warnings."""
    heading = (
        f"{curve['hull_form'].capitalize()} of {curve['displacement_t']:,.1f} t, "
        f"slenderness {curve['slenderness']:.2f}, wetted area {curve['wetted_area_m2']:,.1f} m², "
        f"by the {_SERIES[curve['series']]} (release {curve['release']})"
    )
    if curve["depth_m"]:
        heading += (
            f"\nDepth {curve['depth_m']:g} m, critical speed {curve['critical_speed_kn']:.1f} kn. "
            "The shallow-water correction is linear theory, for monohulls only."
        )
    columns = {name: style for name, style in _COLUMNS.items() if name in curve["rows"][0]}
    rows = (
        [
            *(format(row.get(name), style) for name, (_, style) in columns.items()),
            "" if row["in_range"] else "out of range",
        ]
        for row in curve["rows"]
    )
    header = [*(label for label, _ in columns.values()), ""]
    return paragraphs(heading, table(header, rows), bullets("Warnings", curve["warnings"]))


def curve_plot(curve: PowerCurve) -> str:
    """An SVG chart of resistance against speed, which marks the points that are out of range."""
    from ferryfit.report.svg_kit.chart import FIT, GUIDE, PUBLISHED, Chart

    rows = sorted(curve["rows"], key=lambda row: row["speed_kn"])
    values = {name: np.array([row.get(name) for row in rows]) for name in rows[0]}
    speeds, total = values["speed_kn"], values["resistance_kn"]
    chart = Chart("Speed (kn)", "Resistance (kN)")
    if curve["depth_m"]:
        chart.line(speeds, values["deep_resistance_kn"], "deep water", GUIDE, dashed=True)
    chart.line(
        speeds,
        total,
        f"{curve['depth_m']:g} m of water" if curve["depth_m"] else _SERIES[curve["series"]],
        FIT,
    )
    titles = np.array(
        [f"{row['speed_kn']:.1f} kn: {row['effective_power_kw']:,.0f} kW effective" for row in rows]
    )
    for shown, name, colour in (
        (values["in_range"], "in range", FIT),
        (~values["in_range"], "out of range", PUBLISHED),
    ):
        if shown.any():
            chart.points(speeds[shown], total[shown], name, colour, titles[shown].tolist())
    return chart.svg(720, 420)
