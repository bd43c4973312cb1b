"""The speed-power curve of a design, and its place among the real ships."""

import math

import numpy as np

from ferryfit.engine.calibration.similar_ships import read_fleet
from ferryfit.engine.hydrodynamics.curve_warnings import ratios_of
from ferryfit.engine.hydrodynamics.tank_series import Series, design_series, series_named
from ferryfit.physics import Array, froude_number, speed_at
from ferryfit.report.design_sheet.records import Number, Plot, Row, Table, Trace, as_given
from ferryfit.report.design_sheet.workings import Workings
from ferryfit.report.svg_kit.chart import DATA, FIT, GUIDE, PALETTE, PUBLISHED
from ferryfit.report.terminal.design import band_of

THIS_DESIGN = "This design"
# The ends of the curve, as shares of the service speed.
_SLOWEST, _FASTEST = 0.5, 1.2
_MOST_SPEEDS = 30
_RATIOS = {
    "slenderness": "slenderness",
    "beam_draught_ratio": "B/T",
    "block_coefficient": "block coefficient",
    "separation_ratio": "S/L",
}


def series_of(workings: Workings) -> Series:
    """The tank series that gave the design its resistance."""
    name = design_series(workings.release, workings.design["family"])
    return series_named(workings.release, name, workings.filled.hulls)


def speed_power_plot(workings: Workings) -> Plot:
    """The power of the design's own hull against speed, by the design's series and factor."""
    design, hull, series = workings.design, workings.hull, series_of(workings)
    speeds = _speeds(workings, series)
    effective, delivered, _ = workings._power(speeds, design["factors"]["power"])
    # Far outside its range a series can give no resistance at all.
    columns = np.array([speeds, effective, delivered * workings._draught_allowance])
    speeds, effective, delivered = columns[:, effective > 0]
    froude = froude_number(speeds, hull.lwl_m)
    inside = series.has_speed(froude) & series.covers(ratios_of(hull))
    own = int(np.abs(speeds - design["service_speed_kn"]).argmin())
    rows = []
    for n, speed in enumerate(speeds.tolist()):
        kilowatts = effective[n], delivered[n], design["installed_power_kw"]
        cells = [Number(speed, 1), Number(froude[n], 3), *(Number(kw, 0) for kw in kilowatts)]
        rows.append(Row([*cells, "yes" if inside[n] else "no"], "stressed" if n == own else "item"))
    header = ["Speed (kn)", "Froude number", "Effective (kW)", "Delivered (kW)", "Installed (kW)"]
    notes = _curve_notes(workings, series)
    data = Table("Speed and power", [*header, "Within the series"], rows, notes)
    traces = _curve_traces(np.flatnonzero(inside).tolist(), own, len(rows))
    return Plot(data, 0, "Power (kW)", traces, x_from=5 * float(speeds[0] // 5))


def fleet_plot(workings: Workings) -> Plot:
    """Length against load, for the design, its nearest ships and the rest of its family."""
    design, family = workings.design, workings.design["family"]
    has_cars, nearest = family[0] == "V", design["nearest_ships"]
    others = [s for s in read_fleet(workings.release, [family]).get(family, []) if s not in nearest]
    load = workings.filled.car_spaces.item() if has_cars else design["passengers"]
    own, band = as_given(round(load)), band_of(design, "loa_m") or []
    rows = [Row([THIS_DESIGN, own, Number(design["loa_m"], 1)], "stressed")]
    for limit, end in zip(("5%", "95%"), band, strict=False):
        rows.append(Row([f"its {limit} limit", own, Number(end, 1)], "part"))
    first_ship, first_other = len(rows), len(rows) + len(nearest)
    for ship in (*nearest, *others):
        carried = as_given(ship["cars"] if has_cars else ship["passengers"])
        rows.append(Row([ship["code"], carried, Number(ship["loa_m"], 1)]))
    traces = [
        Trace(f"Other {family} ferries", "dots", GUIDE, 2, range(first_other, len(rows))),
        Trace("", "solid", FIT, 2, range(1, first_ship)),
        Trace("Nearest", "named dots", PUBLISHED, 2, range(first_ship, first_other)),
        Trace(THIS_DESIGN, "design", FIT, 2, range(1)),
    ]
    notes = ["The bar is the 5–95% band of the design's length."] if band else []
    if design["lane_m"]:
        notes.append("The design's lorry lane is counted as the cars that it would hold.")
    header = ["Ship", "Cars" if has_cars else "Passengers", "Length overall (m)"]
    data = Table("Among real ships", header, rows, notes)
    return Plot(data, 1, header[2], [trace for trace in traces if trace.rows])


def _speeds(workings: Workings, series: Series) -> Array:
    """Round speeds, with the service speed and the ends of the series' range among them."""
    service = workings.design["service_speed_kn"]
    low, high = math.ceil(_SLOWEST * service), math.ceil(_FASTEST * service)
    ends = (speed_at(end, workings.design["lwl_m"]) for end in series.model.range["froude_number"])
    whole = range(low, high + 1, (high - low) // _MOST_SPEEDS + 1)
    return np.unique([*whole, service, *(end for end in ends if low < end < high)])


def _curve_traces(inside: list[int], own: int, count: int) -> list[Trace]:
    """A dashed line runs the whole way, and a solid one covers it within the series' range."""
    whole, tested = range(count), range(inside[0], inside[-1] + 1) if inside else range(0)
    traces = [Trace("Installed", "solid", GUIDE, 4, whole)]
    for name, colour, column in (("Delivered", FIT, 3), ("Effective", PALETTE[2], 2)):
        if tested != whole:
            traces.append(Trace("" if tested else name, "dashed", colour, column, whole))
        if tested:
            traces.append(Trace(name, "solid", colour, column, tested))
    return [*traces, Trace(THIS_DESIGN, "design", DATA, 3, range(own, own + 1))]


def _curve_notes(workings: Workings, series: Series) -> list[str]:
    low, high = series.model.range["froude_number"]
    notes = [
        f"This hull with {workings._plant.propulsor.title} in calm, deep water, by {series.title}, "
        "with the design's factors.",
        f"A dashed line is outside the series' range (Fn {low:g} to {high:g}).",
    ]
    shape = ratios_of(workings.hull)
    if not series.covers(shape):
        spans = {**series.about.get("covers", {}), **series.model.range}
        reasons = [
            f"its {_RATIOS[name]} is {shape[name]:.2f}, against {least:.3g} to {most:.3g}"
            for name, (least, most) in spans.items()
            if name in _RATIOS and shape[name] and not least <= shape[name] <= most
        ]
        why = f": {'; '.join(reasons)}" if reasons else ""
        notes[1] = f"The lines are dashed because the hull is outside the series' range{why}."
        notes.append(f"The series runs from Fn {low:g} to {high:g}.")
    return notes
