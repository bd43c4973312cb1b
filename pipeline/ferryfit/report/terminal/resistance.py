"""A resistance curve as a table and as a picture, alone or beside those of other series."""

from typing import cast

import numpy as np

from ferryfit.engine.hydrodynamics.speed_power_curve import CurvePoint, PowerCurve
from ferryfit.engine.hydrodynamics.tank_series import FERRY
from ferryfit.report.terminal.page_width import filled, items
from ferryfit.report.terminal.tables import bullets, paragraphs, table
from ferryfit.report.terminal.trials import PREDICTED, ship_title, trial_text
from ferryfit.text import counted, listed
from ferryfit.trial_records import TrialPoint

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
    "propulsive_efficiency": ("efficiency", ".3f"),
}
_COMPARED = {
    "resistance_kn": "Resistance (kN)",
    "effective_power_kw": "Effective power (kW)",
    "delivered_power_kw": "Delivered power (kW)",
}


def curve_text(curve: PowerCurve) -> str:
    """A speed-power curve as a table, with a heading and any warnings."""
    heading = _heading(curve, f"wetted area {curve['wetted_area_m2']:,.1f} m², by {_title(curve)}")
    columns = {name: style for name, style in _COLUMNS.items() if name in curve["rows"][0]}
    rows = (
        [
            *(format(row.get(name), style) for name, (_, style) in columns.items()),
            "" if row["in_range"] else "out of range",
        ]
        for row in curve["rows"]
    )
    header = [*(label for label, _ in columns.values()), ""]
    return paragraphs(
        heading,
        table(header, rows),
        _about_power(curve),
        _trial(curve),
        PREDICTED if _trial_points(curve) else "",
        bullets("Warnings", curve["warnings"]),
    )


def comparison_text(curves: list[PowerCurve]) -> str:
    """The curves of several series side by side, with the spread of those that are in range."""
    covering = [curve for curve in curves if any(row["in_range"] for row in curve["rows"])]
    titles = listed(map(_title, curves))
    tables = [f"{label}\n{_side_by_side(curves, key)}" for key, label in _COMPARED.items()]
    notes = [
        "A figure in brackets is out of its series' range. The spread is how far the highest "
        "figure that is in range exceeds the lowest. A dash does not mean certainty: two series of "
        "fast hulls can differ by 20%.",
        _about_power(curves[0]),
    ]
    if not covering:
        notes.insert(0, "No series covers this hull at these speeds, so all are extrapolated.")
    warnings = dict.fromkeys(w for curve in curves for w in curve["warnings"])
    return paragraphs(
        _heading(curves[0], f"by {titles}"),
        *tables,
        "\n".join(map(filled, notes)),
        *map(_trial, curves),
        PREDICTED if _trial_points(curves[0]) else "",
        items("Warnings", warnings),
    )


def _about_power(curve: PowerCurve) -> str:
    """A curve that an earlier version saved is for water jets, and may have no trial factor."""
    factor, drive = curve.get("trial_factor", 1), curve.get("propulsor_title", "water jets")
    if shafts := curve.get("shafts"):
        drive += (
            f" of {curve['propeller_diameter_m']:.2f} m diameter, on {counted(shafts, 'shaft')}"
        )
    return (
        f"Delivered power is for {drive}. Unlike the power of a design, it has no margin and is "
        "not calibrated on the fleet."
    ) + (f" It includes a factor of {factor:.3f} from sea trials." * (factor != 1))


def _trial_points(curve: PowerCurve) -> list[TrialPoint]:
    return curve["vessel"]["points"] if "vessel" in curve else []


def _trial(curve: PowerCurve) -> str:
    """The curve's warnings already say which dimensions are estimates."""
    return trial_text({**curve["vessel"], "estimates": []}) if _trial_points(curve) else ""


def _side_by_side(curves: list[PowerCurve], key: str) -> str:
    by_speed = [{row["speed_kn"]: row for row in curve["rows"]} for curve in curves]
    froude = {speed: row["froude_number"] for rows in by_speed for speed, row in rows.items()}
    lines = []
    for speed in sorted(froude):
        points = [rows.get(speed) for rows in by_speed]
        # The Ferry Series is of another kind of hull, so its distance is no uncertainty.
        fast = [p for p, curve in zip(points, curves, strict=True) if curve["series"] != FERRY]
        valid = [_figure(point, key) for point in fast if point and point["in_range"]]
        spread = f"{max(valid) / min(valid) - 1:.0%}" if len(valid) > 1 else "-"
        cells = [_cell(point, key) for point in points]
        lines.append([f"{speed:.1f}", f"{froude[speed]:.3f}", *cells, spread])
    header = ["speed (kn)", "Fn", *(curve["series"] for curve in curves), "spread"]
    # The brackets would make `table` take a column for text, and set it to the left.
    widths = [max(map(len, column)) for column in zip(header, *lines, strict=True)]
    padded = [list(map(str.rjust, line, widths)) for line in (header, *lines)]
    return table(padded[0], padded[1:])


def _figure(point: CurvePoint, key: str) -> float:
    return cast(float, point.get(key))


def _cell(point: CurvePoint | None, key: str) -> str:
    if point is None:
        return "- "
    text = format(_figure(point, key), _COLUMNS[key][1])
    return f"{text} " if point["in_range"] else f"({text})"


def _title(curve: PowerCurve) -> str:
    """A curve that an earlier version saved has no title."""
    return curve.get("series_title", curve["series"])


def _heading(curve: PowerCurve, method: str) -> str:
    heading = (
        f"{curve['hull_form'].capitalize()} of {curve['displacement_t']:,.1f} t, "
        f"slenderness {curve['slenderness']:.2f}, {method} (release {curve['release']})"
    )
    if "vessel" in curve:
        heading = f"The hull of {ship_title(curve['vessel'])}\n{heading}"
    if curve["depth_m"]:
        heading += (
            f"\nDepth {curve['depth_m']:g} m, critical speed {curve['critical_speed_kn']:.1f} kn. "
            "The shallow-water correction is linear theory, for monohulls only."
        )
    return heading


def curve_plot(curve: PowerCurve) -> str:
    """An SVG chart of resistance against speed, which marks the points that are out of range.

    For a ship with a sea trial, the chart is of delivered power and has the trial's points.
    """
    from ferryfit.report.svg_kit.chart import FIT, GUIDE, PUBLISHED, Chart

    if _trial_points(curve):
        return comparison_plot([curve])
    rows = sorted(curve["rows"], key=lambda row: row["speed_kn"])
    values = {name: np.array([row.get(name) for row in rows]) for name in rows[0]}
    speeds, total = values["speed_kn"], values["resistance_kn"]
    chart = Chart("Speed (kn)", "Resistance (kN)")
    if curve["depth_m"]:
        chart.line(speeds, values["deep_resistance_kn"], "deep water", GUIDE, dashed=True)
    label = f"{curve['depth_m']:g} m of water" if curve["depth_m"] else _title(curve)
    chart.line(speeds, total, label, FIT)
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


def comparison_plot(curves: list[PowerCurve]) -> str:
    """An SVG chart of resistance against speed by several series, dashed where out of range.

    For a ship with a sea trial, the chart is of delivered power and has the trial's points.
    """
    from ferryfit.report.figures.trials import add_measured, add_prediction
    from ferryfit.report.svg_kit.chart import GUIDE, PALETTE, Chart

    measured = _trial_points(curves[0])
    key = "delivered_power_kw" if measured else "resistance_kn"
    chart, is_extrapolated = Chart("Speed (kn)", _COMPARED[key]), False
    for index, curve in enumerate(curves):
        colour, name = PALETTE[index % len(PALETTE)], _title(curve)
        if measured:
            name += f" at {curve['displacement_t']:,.0f} t"
        rows = sorted(curve["rows"], key=lambda row: row["speed_kn"])
        speeds = np.array([row["speed_kn"] for row in rows])
        total = np.array([_figure(row, key) for row in rows])
        valid = np.where([row["in_range"] for row in rows], total, np.nan)
        if np.isnan(valid).any():
            chart.line(speeds, total, "", colour, dashed=True)
            is_extrapolated = True
        chart.line(speeds, valid, name, colour)
        titles = [
            f"{name}, {row['speed_kn']:.1f} kn: {row['effective_power_kw']:,.0f} kW effective"
            for row in rows
        ]
        chart.points(speeds, valid, "", colour, titles)
    if is_extrapolated:
        chart.line(np.empty(0), np.empty(0), "out of range", GUIDE, dashed=True)
    if len(curves) == 1:
        add_prediction(chart, measured, key, "predicted for the trial", PALETTE[2])
    add_measured(chart, measured)
    return chart.svg(720, 420)
