"""The power, weight and cost statements: each item's equation, its value, its factor and result."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ferryfit.coefficients.equation import Equation
from ferryfit.engine.costs import _composite_per_tonne
from ferryfit.engine.design_record import figure_of
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.weights._machinery import AUXILIARIES
from ferryfit.fit.terms import equation_text, symbols_for
from ferryfit.physics import SEA_WATER_T_M3
from ferryfit.report.design_sheet import _shared as shared
from ferryfit.report.design_sheet._shared import Working, digits
from ferryfit.report.design_sheet.plots import series_of
from ferryfit.report.design_sheet.records import Cell, Number, Row, RowKind, Table
from ferryfit.report.design_sheet.workings import Use, Workings
from ferryfit.report.terminal.design import COSTS, OTHER_PRICES, SECTIONS
from ferryfit.text import figure, in_sentence, listed

_LABELS = SECTIONS["Masses"] | COSTS | OTHER_PRICES
# The field dictionary has no symbols for these.
_SYMBOLS = {"decks": "kD", "thrust_loading": "CT"}
_MARKS = {
    "†": "Used as published or assumed, because the data do not support a refit.",
    "‡": "Used outside the range of its data.",
}
_VALUE, _RESULT = 3, 5
# With three decimals, a calculator would miss the last digit of a large hull's mass.
_FACTOR_DECIMALS = 4


class _Statement:
    """A table in the making. Each method adds a row, and returns that row's position."""

    def __init__(self, decimals: int) -> None:
        self.decimals = decimals
        self.rows: list[Row] = []

    def add(self, cells: Sequence[Cell], kind: RowKind = "item") -> int:
        self.rows.append(Row(cells, kind))
        return len(self.rows) - 1

    def item(
        self, label: str, working: Working, result: float | None, parts: tuple[int, ...] = ()
    ) -> int:
        """Its factor is whatever stands between the equation's value and the design's figure."""
        equation, inputs, value = working
        numbers = Number(value, self.decimals, parts), _factor(result, value)
        product = Number(result, self.decimals, is_product=True)
        return self.add([label, equation, inputs, *numbers, product])

    def plain(self, label: str, working: Working, result: float | None) -> int:
        """An item that has no factor of its own."""
        equation, inputs, value = working
        numbers = Number(value, self.decimals), "", Number(result, self.decimals)
        return self.add([label, equation, inputs, *numbers])

    def part(self, label: str, working: Working, kind: RowKind = "part") -> int:
        equation, inputs, value = working
        return self.add([label, equation, inputs, Number(value, self.decimals), "", ""], kind)

    def group(self, label: str, parts: dict[str, Working], result: float | None) -> int:
        """An item whose value is the sum of the parts that are listed under it."""
        below = tuple(len(self.rows) + 1 + n for n in range(len(parts)))
        value = _sum(part.value for part in parts.values())
        position = self.item(label, Working("sum of the parts below", "", value), result, below)
        for name, part in parts.items():
            self.part(name, part)
        return position

    def total(self, label: str, rows: Sequence[int], working: Working | None = None) -> int:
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
    design, lines = workings.design, _Statement(0)
    bare = workings._power(workings.filled.service_speed_kn, 1.0)
    effective, delivered = design["effective_power_kw"], design["delivered_power_kw"]
    towed = f"resistance × speed, by {series_of(workings).title}"
    froude = f"Fn = {design['froude_number']:.3f}"
    lines.item("Effective, PE", Working(towed, froude, bare.effective_power_kw.item()), effective)
    allowance = workings._draught_allowance
    label = "Delivered, PD" if allowance == 1 else "Delivered, by this hull"
    lines.item(label, _delivered_power(workings), delivered / allowance)
    if allowance != 1:
        unlimited = Working("as without the limit on draught, which saves no power", "", delivered)
        lines.item("Delivered, PD", unlimited, delivered)
    installed = shared.margins(design)["installed_power_kw"]
    lines.item("Installed", installed._replace(inputs="share used in service"), installed.value)
    note = (
        "In each statement, the value is what the equation gives, and the calibration factor "
        "corrects it to real ships. Figures are rounded only for printing, so a last digit may "
        "differ from your calculator's."
    )
    loading = "CT is the propellers' thrust loading. The last divisor allows for appendages."
    return lines.table("Power", "kW", [note, loading if design["propeller_diameter_m"] else ""])


def weight_statement(workings: Workings) -> Table:
    """The lightship and the deadweight, item by item, in tonnes."""
    design, lines = workings.design, _Statement(1)
    added, battery = design["added_structure_t"], shared.battery(design, 1)
    groups = [
        lines.item(_hull_label(workings), _hull_mass(workings), design["hull_mass_t"] - added)
    ]
    if added:
        limits = Working("up to the mass of the hull without limits", "", added)
        groups.append(lines.item("Structure for the limits", limits, added))
    outfit = _released(workings.uses["outfit_mass"])
    groups.append(lines.item(_label("outfit_mass_t"), outfit, design["outfit_mass_t"]))
    machinery = _machinery(
        workings, "mass_model", _released(workings.uses["remaining_machinery_mass"])
    )
    mass = design["machinery_mass_t"] - (design["battery_mass_t"] or 0)
    groups.append(lines.group(_label("machinery_mass_t"), machinery, mass))
    if battery:
        groups.append(lines.item("Battery", battery["battery_mass_t"], design["battery_mass_t"]))
    margin = shared.margins(design).get("weight_margin_t", Working("none stated", "", 0))
    groups.append(lines.item(_label("weight_margin_t"), margin, design["weight_margin_t"]))
    totals = [lines.total(_label("lightship_t"), groups), _add_deadweight(lines, workings)]
    lines.total(_label("total_mass_t"), totals)
    hulls = "2 × " if workings.filled.hulls == 2 else ""
    floated = f"{hulls}{float(workings.hull.hull_volume_m3):,.1f} m³ × {SEA_WATER_T_M3:g} t/m³"
    lines.add([_label("displacement_t"), floated, "", "", "", Number(design["displacement_t"], 1)])
    return lines.table("Weights", "t", [_numeral_note(workings), *_weight_notes(workings)])


def cost_statement(workings: Workings) -> Table:
    """The building cost and two other estimates of it, in millions of the sheet's dollars."""
    design, inflation, lines = workings.design, workings.inflation, _Statement(2)

    def result(name: str) -> float | None:
        cost = figure_of(design, name)
        return cost and cost * inflation

    groups = [lines.item(_label(n), each, result(n)) for n, each in _by_mass(workings).items()]
    machinery = _machinery(workings, "cost_model", _other_machinery_cost(workings))
    total, battery = result("machinery_cost_musd"), inflation * shared.battery_cost_musd(design)
    groups.append(lines.group(_label("machinery_cost_musd"), machinery, total and total - battery))
    if price := shared.battery(design, inflation).get("battery_price_musd"):
        groups.append(lines.item("Battery", price, battery))
    lines.total(_label("building_cost_musd"), groups)
    endings = {"price_by_length_musd": "_price_by_length", "approximate_price_musd": "_price"}
    form = workings.filled.hull_form
    others = {name: workings.uses[form + endings[name]] for name in shared.other_prices(design)}
    if others:
        lines.add(["Other estimates of that price"], "heading")
    for name, use in others.items():
        lines.part(_label(name), _inflated(_released(use), inflation), "item")
    notes = [f"CProp is the cost of the {_units_in_words(workings)}."]
    if inflation != 1:
        notes.append(
            f"The rates and equations were released for 1999. US consumer prices multiply them "
            f"by {inflation:.4f} here."
        )
    return lines.table(f"Building cost, in {workings.dollars}", "M$", notes)


def _delivered_power(workings: Workings) -> Working:
    propulsor = workings._plant.propulsor
    loss = workings.uses[propulsor.loss_model]
    equation = f"PE × (1 + {_equation(loss)})".replace("+ −", "− ")
    value = workings.design["effective_power_kw"] * (1 + loss.value)
    if propulsor.is_propeller:
        share = workings.release.constant("propeller_installed_share")
        equation, value = f"{equation} / {share:g}", value / share
    # A release may correct that prediction to the sea trials that it was given.
    trials = workings.uses.get(propulsor.trial_model or "")
    if trials and trials.model.status != "carried":
        corrected = trials._replace(inputs=dict.fromkeys(trials.inputs, value))
        [symbol] = _symbols(trials).values()
        equation, value = _equation(trials).replace(symbol, f"({equation})"), corrected.value
    return Working(equation + _marks(loss), _inputs(loss), value)


def _hull_label(workings: Workings) -> str:
    return "Hull, composite" if workings.filled.is_composite.item() else "Hull"


def _hull_mass(workings: Workings) -> Working:
    metal, composite = workings.use("hull_mass"), workings.uses.get("composite_hull_mass")
    if not composite:
        return _released(metal)
    [symbol] = _symbols(composite).values()
    equation = _equation(composite).replace(symbol, f"({_equation(metal)})")
    return Working(equation + _marks(composite, metal), _inputs(metal), composite.value)


def _add_deadweight(lines: _Statement, workings: Workings) -> int:
    design, asked = workings.design, workings.asked
    items = [
        lines.item(_label(name), working, figure_of(design, name))
        for name, working in shared.deadweight_items(design, asked).items()
    ]
    other, use = design["other_deadweight_t"], workings.uses["deadweight_factor"]
    above, whole = lines.sum(_VALUE, items).value or 0, Working("", "", None)
    if asked.deadweight_t:
        whole = Working("as stated", "", None)
        rest = Working("deadweight less the items above", "", design["deadweight_t"] - above)
    elif asked.freight_t is not None:
        rest = Working("as stated", "", other)
    elif workings.release.methods.owners_load:
        [(symbol, load)] = zip(_symbols(use).values(), use.inputs.values(), strict=True)
        rest = Working(f"{_equation(use)} − {symbol}{_marks(use)}", _inputs(use), use.value - load)
    else:
        whole = _released(use)
        rest = Working("deadweight less the items above", "", use.value - above)
    items.append(lines.plain(_label("other_deadweight_t"), rest, other))
    return lines.total(_label("deadweight_t"), items, whole)


def _by_mass(workings: Workings) -> dict[str, Working]:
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
    inputs = f"W = {digits(hull_t)} t"
    if workings.filled.is_composite.item():
        dearer = _composite_per_tonne(workings.filled, ReleaseReader(workings.release)).item()
        rate, hull_musd = f"{rate} × {dearer:.4g}", hull_musd * dearer
        inputs += "; the last factor is for composite"
    return {
        "hull_cost_musd": Working(f"W × {rate}", inputs, hull_musd),
        "outfit_cost_musd": Working(
            f"W × {outfit:,.0f} $/t", f"W = {digits(outfit_t)} t", outfit_t * outfit / 1e6
        ),
    }


def _other_machinery_cost(workings: Workings) -> Working:
    """Its input is itself a cost, and so is shown in the sheet's dollars too."""
    use, inflation = workings.use("remaining_machinery_cost"), workings.inflation
    if math.isnan(use.value):
        return Working(_equation(use) + _marks(use), "", None)
    inflated = use._replace(inputs={name: cost * inflation for name, cost in use.inputs.items()})
    equation = _equation(use)
    if not math.isclose(inflated.value, use.value * inflation):
        for symbol in _symbols(use).values():
            equation = equation.replace(symbol, f"({symbol} / {inflation:.4f})")
        equation = f"{inflation:.4f} × ({equation})"
    return Working(equation + _marks(use), _inputs(inflated), use.value * inflation)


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
    design, filled, unit = workings.design, workings.filled, workings.design["constants"]
    load = "the sum of the values from passengers to water"
    if workings.release.methods.owners_load:
        load = "the usual mass of the passengers, vehicles and crew"
    decks = design["decks"] * design["loa_m"] * design["beam_m"]
    notes = [
        f"kD is the area of all decks, {decks:,.0f} m², over length times beam. P is the power on "
        f"one shaft, and WP the mass of the {_units_in_words(workings)}.",
        "" if workings.asked.deadweight_t or design["freight_t"] is not None else f"ΣW is {load}.",
    ]
    if capacity := shared.battery(design, 1).get("battery_kwh"):
        equation, remark, value = capacity
        notes.append(f"The battery is {remark}: {equation} = {value:,.0f} kWh.")
    else:
        notes.append(
            f"The fuel has allowances of {unit['fuel_auxiliary_factor']:g} for auxiliaries and "
            f"{unit['fuel_margin_factor']:g} for margin."
        )
    if filled.engines.item() % 1 or filled.crew.item() % 1:
        notes.append("The numbers of engines and crew may be averages, which need not be whole.")
    return notes


def _units_in_words(workings: Workings) -> str:
    return listed(in_sentence(part.title) for part in workings._plant.components)


def _machinery(workings: Workings, kind: str, others: Working) -> dict[str, Working]:
    """The masses or costs of the components on all shafts, by title. `kind` chooses the model."""
    titles, count = (
        shared.component_titles(workings.design, workings.release),
        workings.filled.engines,
    )
    parts = {}
    for part in workings._plant.components:
        use = workings.uses[getattr(part, kind)]
        # The usual engine speed is an average, and no choice of the owner's.
        equation, inputs, _ = _released(use, "" if workings.whole.engine_rpm else "speed_rpm")
        value = count.item() * use.value if use.value > 0 or kind == "mass_model" else None
        whole = Working(_times(figure(count.item()), equation), inputs, value)
        inflation = workings.inflation if kind == "cost_model" else 1
        parts[titles[part.name]] = _inflated(whole, inflation)
    return parts | {titles[AUXILIARIES]: others}


def _inflated(working: Working, inflation: float) -> Working:
    if inflation == 1:
        return working
    equation, inputs, value = working
    return Working(_times(f"{inflation:.4f}", equation), inputs, value and value * inflation)


def _times(multiplier: str, equation: str) -> str:
    """A multiple of an equation, which is put in brackets if it is a sum."""
    bare = equation.rstrip(" " + "".join(_MARKS))
    is_sum = (" + " in bare or " − " in bare) and " × (" not in bare
    return f"{multiplier} × " + (f"({bare}){equation[len(bare) :]}" if is_sum else equation)


def _released(use: Use, hidden: str = "") -> Working:
    """An input that is `hidden` is worked into the coefficients."""
    return Working(_equation(use, hidden) + _marks(use), _inputs(use, hidden), use.value)


def _equation(use: Use, hidden: str = "") -> str:
    if use.model.axes:
        return "interpolated between the release's equations"
    equation = use.model.equations[0]
    if hidden in use.inputs:
        equation = _at_one_value(equation, hidden, use.inputs[hidden])
    inputs = {name: np.array(value) for name, value in use.inputs.items()}
    return equation_text(equation, inputs, _symbols(use)).replace("-", "−").replace("e−0", "e−")


def _at_one_value(equation: Equation, name: str, value: float) -> Equation:
    """The same equation for one value of an input, which then drops out of it."""
    scales = [value ** term.get(name, 0) for term in equation.terms]
    coefficients = [c * scale for c, scale in zip(equation.coefficients, scales, strict=True)]
    if equation.form == "power":
        factor, *exponents = equation.coefficients
        coefficients = [factor * math.prod(map(pow, scales[1:], exponents)), *exponents]
    terms = [{n: power for n, power in term.items() if n != name} for term in equation.terms]
    return equation._replace(coefficients=coefficients, terms=terms)


def _symbols(use: Use) -> dict[str, str]:
    return {name: _SYMBOLS.get(name, own) for name, own in symbols_for(use.inputs).items()}


def _marks(*uses: Use) -> str:
    carried, outside = _MARKS
    marks = carried * any(use.model.status == "carried" for use in uses)
    marks += outside * any(any(use.model.breaches(use.inputs)) for use in uses)
    return marks and f" {marks}"


def _inputs(use: Use, hidden: str = "") -> str:
    symbols, read = _symbols(use), set().union(*use.model.record["terms"]) - {hidden}
    units = {
        each["name"]: each["unit"].replace("MUSD", "M$") for each in use.model.record["inputs"]
    }
    # No line may break within one input.
    return ", ".join(
        f"{symbols[name]} = {digits(value)} {units[name]}".strip().replace(" ", "\xa0")
        for name, value in use.inputs.items()
        if name in read
    )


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
