"""The power, weight and cost statements: each item's equation, its value, its factor and result."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ferryfit.engine.design_record import figure_of
from ferryfit.engine.hydrodynamics.powering import power
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.fit.terms import equation_text, symbols_for
from ferryfit.physics import SEA_WATER_T_M3
from ferryfit.report.design_sheet.plots import series_of
from ferryfit.report.design_sheet.records import Cell, Number, Row, RowKind, Table
from ferryfit.report.design_sheet.workings import Use, Workings
from ferryfit.report.terminal.design import COSTS, OTHER_PRICES, SECTIONS
from ferryfit.text import figure

_LABELS = SECTIONS["Masses"] | COSTS | OTHER_PRICES
_UNITS = {"engine": "engines", "gearbox": "gearboxes", "waterjet": "water jets"}
_MARKS = {
    "†": "Used as published, because the data do not support a refit.",
    "‡": "Used outside the range of its data.",
}
_VALUE, _RESULT = 3, 5
# With three decimals, a calculator would miss the last digit of a large hull's mass.
_FACTOR_DECIMALS = 4


class _Working(NamedTuple):
    """An equation written out, the figures to put in it, and what it then gives."""

    equation: str
    inputs: str
    value: float | None


class _Statement:
    """A table in the making. Each method adds a row, and returns that row's position."""

    def __init__(self, decimals: int) -> None:
        self.decimals = decimals
        self.rows: list[Row] = []

    def add(self, cells: Sequence[Cell], kind: RowKind = "item") -> int:
        self.rows.append(Row(cells, kind))
        return len(self.rows) - 1

    def item(
        self, label: str, working: _Working, result: float | None, parts: tuple[int, ...] = ()
    ) -> int:
        """Its factor is whatever stands between the equation's value and the design's figure."""
        equation, inputs, value = working
        numbers = Number(value, self.decimals, parts), _factor(result, value)
        product = Number(result, self.decimals, is_product=True)
        return self.add([label, equation, inputs, *numbers, product])

    def part(self, label: str, working: _Working, kind: RowKind = "part") -> int:
        equation, inputs, value = working
        return self.add([label, equation, inputs, Number(value, self.decimals), "", ""], kind)

    def group(self, label: str, parts: dict[str, _Working], result: float | None) -> int:
        """An item whose value is the sum of the parts that are listed under it."""
        below = tuple(len(self.rows) + 1 + n for n in range(len(parts)))
        value = _sum(part.value for part in parts.values())
        position = self.item(label, _Working("sum of the parts below", "", value), result, below)
        for name, part in parts.items():
            self.part(name, part)
        return position

    def total(self, label: str, rows: Sequence[int], working: _Working | None = None) -> int:
        """A total has a factor only if it has an equation of its own."""
        value, result = (self.sum(column, rows) for column in (_VALUE, _RESULT))
        if working is None:
            return self.add([label, "", "", value, "", result], "total")
        factor = _factor(result.value, value.value)
        return self.add([label, working.equation, working.inputs, value, factor, result], "total")

    def sum(self, column: int, rows: Sequence[int]) -> Number:
        cells = (self.rows[row].cells[column] for row in rows)
        values = (cell.value for cell in cells if isinstance(cell, Number))
        return Number(_sum(values), self.decimals, tuple(rows))

    def table(self, title: str, unit: str, notes: Iterable[str]) -> Table:
        header = ["Item", "Equation", "With", f"Value ({unit})", "Factor", f"Result ({unit})"]
        written = "".join(str(row.cells[1:2]) for row in self.rows)
        marks = [f"{mark}\xa0{meaning}" for mark, meaning in _MARKS.items() if mark in written]
        return Table(title, header, self.rows, [*filter(None, notes), *marks])


def power_statement(workings: Workings) -> Table:
    """From the effective power of the hull to the installed power, in kilowatts."""
    design, release, lines = workings.design, workings.release, _Statement(0)
    speed = np.array([design["service_speed_kn"]])
    bare = power(workings.hull, speed, ReleaseReader(release), family=design["family"])
    effective, delivered = design["effective_power_kw"], design["delivered_power_kw"]
    towed = f"resistance × speed, by {series_of(workings).title}"
    froude = f"Fn = {design['froude_number']:.3f}"
    lines.item("Effective, PE", _Working(towed, froude, bare.effective_power_kw.item()), effective)
    lines.item("Delivered, PD", _delivered_power(workings), delivered)
    margin = design["constants"]["power_margin_factor"]
    installed = _Working(f"PD × {margin:g}", "", delivered * margin)
    lines.item("Installed", installed, design["installed_power_kw"])
    note = (
        "In each statement, the value is what the equation gives, and the calibration factor "
        "corrects it to real ships. Figures are rounded only for printing, so a last digit may "
        "differ from your calculator's."
    )
    return lines.table("Power", "kW", [note])


def weight_statement(workings: Workings) -> Table:
    """The lightship and the deadweight, item by item, in tonnes."""
    design, lines = workings.design, _Statement(1)
    groups = [
        lines.item(_label(name), _released(workings.use(name[:-2])), figure_of(design, name))
        for name in ("hull_mass_t", "outfit_mass_t")
    ]
    machinery = {label: _units(workings, f"{unit}_mass") for unit, label in _UNITS.items()}
    machinery["other machinery"] = _released(workings.use("remaining_machinery_mass"))
    groups.append(lines.group(_label("machinery_mass_t"), machinery, design["machinery_mass_t"]))
    totals = [lines.total(_label("lightship_t"), groups), _add_deadweight(lines, workings)]
    lines.total(_label("total_mass_t"), totals)
    volume = f"{workings.filled.hulls} × {float(workings.hull.hull_volume_m3):,.1f} m³"
    floated = f"{volume.removeprefix('1 × ')} × {SEA_WATER_T_M3:g} t/m³"
    lines.add([_label("displacement_t"), floated, "", "", "", Number(design["displacement_t"], 1)])
    return lines.table("Weights", "t", [_numeral_note(workings), *_weight_notes(workings)])


def cost_statement(workings: Workings) -> Table:
    """The building cost and two other estimates of it, in millions of the sheet's dollars."""
    design, inflation, lines = workings.design, workings.inflation, _Statement(2)

    def result(name: str) -> float | None:
        cost = figure_of(design, name)
        return cost and cost * inflation

    groups = [lines.item(_label(n), each, result(n)) for n, each in _by_mass(workings).items()]
    machinery = {
        label: _inflated(_units(workings, f"{unit}_cost"), inflation)
        for unit, label in _UNITS.items()
    }
    machinery["other machinery"] = _other_machinery_cost(workings)
    total = result("machinery_cost_musd")
    groups.append(lines.group(_label("machinery_cost_musd"), machinery, total))
    lines.total(_label("building_cost_musd"), groups)
    endings = {"price_by_length_musd": "_price_by_length", "approximate_price_musd": "_price"}
    others = {name: workings.use(ending) for name, ending in endings.items() if result(name)}
    if others:
        lines.add(["Other estimates of that price"], "heading")
    for name, use in others.items():
        lines.part(_label(name), _inflated(_released(use), inflation), "item")
    notes = ["CProp is the cost of the engines, gearboxes and water jets."]
    if inflation != 1:
        notes.append(
            f"The rates and equations were released for 1999. US consumer prices multiply them "
            f"by {inflation:.4f} here."
        )
    return lines.table(f"Building cost, in {workings.dollars}", "M$", notes)


def _delivered_power(workings: Workings) -> _Working:
    loss = workings.use("waterjet_efficiency")
    equation = f"PE × (1 + {_equation(loss)})"
    value = workings.design["effective_power_kw"] * (1 + loss.value)
    # A release may correct that prediction to the sea trials that it was given.
    if (trials := workings.uses.get("trial_power")) and trials.model.status != "carried":
        [(name, symbol)] = symbols_for(trials.inputs).items()
        equation = _equation(trials).replace(symbol, f"({equation})")
        value = trials._replace(inputs={name: value}).value
    return _Working(equation + _marks(loss), _inputs(loss), value)


def _add_deadweight(lines: _Statement, workings: Workings) -> int:
    design = workings.design
    items = [
        lines.item(_label(name), working, figure_of(design, name))
        for name, working in _listed_masses(workings).items()
    ]
    whole = _released(workings.use("deadweight_factor"))
    if workings.asked.deadweight_t:
        whole = _Working("given in the brief", "", design["deadweight_t"])
    rest = (whole.value or 0) - (lines.sum(_VALUE, items).value or 0)
    numbers: list[Cell] = [Number(rest, 1), "", Number(design["other_deadweight_t"], 1)]
    words = [_label("other_deadweight_t"), "deadweight less the items above", ""]
    items.append(lines.add([*words, *numbers]))
    return lines.total(_label("deadweight_t"), items, whole)


def _listed_masses(workings: Workings) -> dict[str, _Working]:
    design, filled, unit = workings.design, workings.filled, workings.design["constants"]
    passengers, speed = (design["passengers"], ""), design["service_speed_kn"]
    vehicles = [_product((design["cars"], ""), (unit["car_mass_t"], "t"))] if design["cars"] else []
    if design["lane_m"]:
        vehicles.append(_product((design["lane_m"], "m"), (unit["lane_mass_t_per_m"], "t/m")))
    masses = {"passenger_mass_t": _product(passengers, (unit["passenger_mass_t"], "t"))}
    if vehicles:
        both = " + ".join(each.equation for each in vehicles)
        masses["car_mass_t"] = _Working(both, "", _sum(each.value for each in vehicles))
    masses["crew_mass_t"] = _product((filled.crew.item(), ""), (unit["crew_mass_t"], "t"))
    # A stated deadweight can shorten the range, but the water stays that of the whole crossing.
    reach, crossing = design["range_nm"], filled.range_nm.item()
    masses["fuel_mass_t"] = _product(
        (figure_of(design, f"{workings.method.fuel_basis}_power_kw") or 0, "kW"),
        (reach / speed, "h"),
        (unit["fuel_consumption_kg_kwh"], "kg/kWh"),
        (unit["fuel_auxiliary_factor"] * unit["fuel_margin_factor"], ""),
    )._replace(inputs=f"{reach:,.0f} nmi at {speed:g} kn")
    masses["water_mass_t"] = _product(
        passengers, (crossing / speed, "h"), (1000 * unit["water_t_per_passenger_hour"], "kg/h")
    )
    return masses


def _by_mass(workings: Workings) -> dict[str, _Working]:
    """The costs of hull and outfit, with the rates in the sheet's dollars."""
    design, constant = workings.design, workings.release.constant
    metal, wage, outfit = (
        workings.inflation * constant(name)
        for name in ("aluminium_usd_per_t", "labour_usd_per_hour", "outfit_usd_per_t")
    )
    scrap = constant("scrap_factor")
    hours = constant(f"{workings.filled.hull_form}_labour_hours_per_t")
    hull_t, outfit_t = design["hull_mass_t"], design["outfit_mass_t"]
    rate = f"({scrap:g} × {metal:,.0f} $/t + {hours:g} h/t × {wage:.2f} $/h)"
    hull_musd = hull_t * (scrap * metal + hours * wage) / 1e6
    return {
        "hull_cost_musd": _Working(f"W × {rate}", f"W = {hull_t:,.1f} t", hull_musd),
        "outfit_cost_musd": _Working(
            f"W × {outfit:,.0f} $/t", f"W = {outfit_t:,.1f} t", outfit_t * outfit / 1e6
        ),
    }


def _other_machinery_cost(workings: Workings) -> _Working:
    """Its input is itself a cost, and so is shown in the sheet's dollars too."""
    use, inflation = workings.use("remaining_machinery_cost"), workings.inflation
    if math.isnan(use.value):
        return _Working(_equation(use) + _marks(use), "", None)
    inflated = use._replace(inputs={name: cost * inflation for name, cost in use.inputs.items()})
    equation = _equation(use)
    if not math.isclose(inflated.value, use.value * inflation):
        for symbol in symbols_for(use.inputs).values():
            equation = equation.replace(symbol, f"({symbol} / {inflation:.4f})")
        equation = f"{inflation:.4f} × ({equation})"
    return _Working(equation + _marks(use), _inputs(inflated), use.value * inflation)


def _numeral_note(workings: Workings) -> str:
    design, constant = workings.design, workings.release.constant
    hull, draught = design["hull_beam_m"], design["draught_m"]
    bottom = f"({hull:.2f} + {draught:.2f})"
    sides = f"{constant('numeral_topside_weight'):g} × ({design['depth_m']:.2f} − {draught:.2f})"
    girth = f"{bottom} + {sides}"
    if workings.filled.hulls == 2:
        tunnel = design["beam_m"] - 2 * hull
        girth = f"2 × {girth} + {constant('numeral_cross_structure_weight'):g} × {tunnel:.2f}"
    parts = "bottom, sides and tunnel" if workings.filled.hulls == 2 else "bottom and sides"
    return (
        f"E is the equipment numeral, the length times the girth of {parts}: "
        f"{design['loa_m']:.2f} × [{girth}]."
    )


def _weight_notes(workings: Workings) -> list[str]:
    unit, filled = workings.design["constants"], workings.filled
    notes = [
        "P is the power of one engine, WP the mass of the engines, gearboxes and water jets, and "
        "ΣW the sum of the values from passengers to water.",
        f"The fuel has allowances of {unit['fuel_auxiliary_factor']:g} for auxiliaries and "
        f"{unit['fuel_margin_factor']:g} for margin.",
    ]
    if filled.engines.item() % 1 or filled.crew.item() % 1:
        notes.append("The numbers of engines and crew may be averages, which need not be whole.")
    return notes


def _units(workings: Workings, name: str) -> _Working:
    """The mass or cost of all the engines, gearboxes or jets. None if it is not positive."""
    use, count = (
        workings.use(name.replace("engine", workings.filled.engine)),
        workings.filled.engines,
    )
    value = count.item() * use.value if use.value > 0 or name.endswith("mass") else None
    return _Working(_times(figure(count.item()), _equation(use) + _marks(use)), _inputs(use), value)


def _inflated(working: _Working, inflation: float) -> _Working:
    if inflation == 1:
        return working
    equation, inputs, value = working
    return _Working(_times(f"{inflation:.4f}", equation), inputs, value and value * inflation)


def _times(multiplier: str, equation: str) -> str:
    """A multiple of an equation, which is put in brackets if it is a sum."""
    bare = equation.rstrip(" " + "".join(_MARKS))
    is_sum = (" + " in bare or " − " in bare) and " × (" not in bare
    return f"{multiplier} × " + (f"({bare}){equation[len(bare) :]}" if is_sum else equation)


def _released(use: Use) -> _Working:
    return _Working(_equation(use) + _marks(use), _inputs(use), use.value)


def _equation(use: Use) -> str:
    if use.model.axes:
        return f"interpolated between the equations of {use.model.name}"
    inputs = {name: np.array(value) for name, value in use.inputs.items()}
    text = equation_text(use.model.equations[0], inputs, symbols_for(inputs))
    return text.replace("-", "−").replace("e−0", "e−")


def _marks(use: Use) -> str:
    carried, outside = _MARKS
    marks = carried * (use.model.status == "carried") + outside * any(
        use.model.breaches(use.inputs)
    )
    return marks and f" {marks}"


def _inputs(use: Use) -> str:
    symbols, read = symbols_for(use.inputs), set().union(*use.model.record["terms"])
    units = {
        each["name"]: each["unit"].replace("MUSD", "M$") for each in use.model.record["inputs"]
    }
    # No line may break within one input.
    return ", ".join(
        f"{symbols[name]} = {_digits(value)} {units[name]}".strip().replace(" ", "\xa0")
        for name, value in use.inputs.items()
        if name in read
    )


def _product(*factors: tuple[float, str]) -> _Working:
    """A mass in tonnes, as the product of figures with their units. One may be in kilograms."""
    equation = " × ".join(f"{_digits(value)} {unit}".strip() for value, unit in factors)
    to_tonnes = 1e-3 if any(unit.startswith("kg") for _, unit in factors) else 1
    return _Working(equation, "", to_tonnes * math.prod(value for value, _ in factors))


def _digits(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else figure(value)


def _factor(result: float | None, value: float | None) -> Number:
    if result is None or value is None:
        return Number(None, _FACTOR_DECIMALS)
    # The design is rounded to six decimals, which must not make a factor of its own.
    is_one = not value or math.isclose(result, value, rel_tol=1e-5, abs_tol=2e-6)
    return Number(1.0, 0) if is_one else Number(result / value, _FACTOR_DECIMALS)


def _sum(values: Iterable[float | None]) -> float | None:
    total = sum(math.nan if value is None else value for value in values)
    return None if math.isnan(total) else total


def _label(name: str) -> str:
    return _LABELS[name][0]
