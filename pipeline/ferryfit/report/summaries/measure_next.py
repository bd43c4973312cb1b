"""What to measure next: the numbers whose uncertainty moves the reference designs most."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Model, Release
from ferryfit.engine import Brief, Method
from ferryfit.engine.brief import COMFORT_RATIOS
from ferryfit.engine.calibration.factors import TRAITS
from ferryfit.fit.diagnostics.standard_errors import (
    StandardError,
    assumed_standard_error,
    model_standard_error,
    ratio_standard_error,
)
from ferryfit.fit.model_specs import ModelSpec
from ferryfit.fit.refit import Refit
from ferryfit.ingest.dictionary import TABLES, describe
from ferryfit.release.sensitivity import FIGURES, REFERENCE_BRIEFS, Response, names_read, response
from ferryfit.report.audit_records import Priority
from ferryfit.text import figure

# A smaller response is the rounding of the mass balance.
_LEAST_ELASTICITY = 1e-4
# The reference designs have diesels, water jets and aluminium hulls. This has the alternatives.
_OTHER_PLANTS = Brief(
    "PC", 150, 23, range_nm=25, engine="battery", propulsor="propeller", hull_material="composite"
)
CALIBRATION_FIELDS = {
    "length_beam": ("loa_m", "beam_m"),
    "plan_area": ("loa_m", "beam_m"),
    "deadweight": ("deadweight_t",),
    "lightship": ("displacement_t", "lightship_t"),
    "draught": ("draught_m",),
    "power": ("installed_power_kw",),
    "cost": ("price_1999_musd",),
}
"""What a ship must give, beside its load and speed, to be used in calibrating each factor."""
# What a weight report must give, where that is not the equation's own inputs and response.
_REPORTED_FIELDS = {
    "hull_mass_t": ["loa_m", "beam_m", "draught_m", "overall_depth_m", "hull_mass_t"],
    "remaining_mass_t": ["installed_power_kw", "engines", "engine_rpm", "machinery_mass_t"],
}


class Priorities(NamedTuple):
    """The uncertain numbers of a release, ranked by their effect on the reference designs."""

    ranked: list[Priority]
    """The audit's `measure_next`."""
    sensitivities: dict[str, float]
    """For each model that a ferry design may read; 0 if the reference designs do not move."""


class _Advice(NamedTuple):
    kind: str
    title: str
    table: str | None
    columns: list[str]
    needs: str


def priorities(run: Refit, release: Release) -> Priorities:
    """Rank the models, ratios and constants by how far their uncertainty moves a design.

    Parameters
    ----------
    run
        The refit, which supplies the standard errors. A constant is ranked only if its uncertainty
        is declared.
    release
        The refit's candidate.

    Returns
    -------
    The ranked list, and each model's sensitivity as a fraction of the figure that moves most.
    """
    # Comfort is the owner's choice.
    ratios = [name for name, ratio in run.ratios.items() if ratio.name not in COMFORT_RATIOS]
    names = [*release, *_uncertain_constants(run, release), *ratios]
    responses, read = {}, set()
    for brief in REFERENCE_BRIEFS:
        if found := response(brief, release, names):
            responses[brief.family] = found
            read |= set(found.inputs)
        # The options that a default design does not use read further models.
        other_options = Method(balance=False, sizing="fleet", calibrated=False)
        read |= names_read(brief._replace(engine="gas_turbine"), release, other_options)
    return _ranked(names, read, run, release, responses)


def _for_other_plants(run: Refit, release: Release, ranked: list[Priority]) -> Priorities:
    """The same for the numbers that move a battery ferry, and that are not `ranked` already."""
    known = {entry["id"] for entry in ranked}
    names = [name for name in (*release, *_uncertain_constants(run, release)) if name not in known]
    found = (
        None if _OTHER_PLANTS.validation_error(release) else response(_OTHER_PLANTS, release, names)
    )
    if found is None:
        return Priorities([], {})
    return _ranked(names, set(found.inputs), run, release, {"battery PC": found})


def _uncertain_constants(run: Refit, release: Release) -> list[str]:
    return [n for n in run.declared.assumptions if n in release.constants and not is_setting(n)]


def _ranked(
    names: list[str], read: set[str], run: Refit, release: Release, responses: dict[str, Response]
) -> Priorities:
    ranked = [entry for name in names if (entry := _entry(name, run, release, responses))]
    ranked.sort(key=lambda entry: -entry["sensitivity"])
    sensitivities = {entry["id"]: entry["sensitivity"] for entry in ranked}
    return Priorities(
        ranked, {name: sensitivities.get(name, 0.0) for name in release if name in read}
    )


def is_setting(constant: str) -> bool:
    """Whether a constant is a switch or a bound, which is chosen and cannot be measured."""
    is_switch = constant in ("default_balance_method", "itemised_breakdown")
    return is_switch or "_least_" in constant or "_most_" in constant


def _entry(
    name: str, run: Refit, release: Release, responses: Mapping[str, Response]
) -> Priority | None:
    """None if the number moves no reference design."""
    errors, moves = {}, {}
    for family, found in responses.items():
        slopes = found.elasticities[name]
        if np.abs(slopes).max() > _LEAST_ELASTICITY and (
            error := _standard_error(name, run, found)
        ):
            errors[family] = error
            moves[family] = dict(zip(FIGURES, (slopes * error.size).tolist(), strict=True))
    if not moves:
        return None
    places = [(family, key) for family in moves for key in FIGURES]
    family, key = max(places, key=lambda place: abs(moves[place[0]][place[1]]))
    largest, error = abs(moves[family][key]), errors[family]
    advice = _advice(name, run, release, responses[family].inputs.get(name, {}))
    return {
        "id": name,
        "kind": advice.kind,
        "title": advice.title,
        "table": advice.table,
        "columns": advice.columns,
        "needs": advice.needs,
        "uncertainty": error.size,
        "source": error.source,
        "basis": error.basis,
        "sensitivity": largest,
        "figure": key,
        "family": family,
        "effect": f"{FIGURES[key]} of the {family} by {largest:.1%}",
        "moves": moves,
    }


def _standard_error(name: str, run: Refit, found: Response) -> StandardError | None:
    assumption = run.declared.assumptions.get(name)
    if name in run.results:
        return model_standard_error(run.results[name], found.inputs[name], assumption)
    if name in run.ratios:
        return ratio_standard_error(run.ratios[name])
    return assumed_standard_error(assumption) if assumption else None


def _advice(name: str, run: Refit, release: Release, at: Mapping[str, float]) -> _Advice:
    """Which rows would help. `at` is where the design that moves most reads a model."""
    if name in run.results:
        return _for_model(run.results[name].spec, release[name], at)
    if name in run.ratios:
        ratio, family = run.ratios[name], name[:2].upper()
        table, columns = _source(ratio.spec.rows)
        title = f"Usual {ratio.name.replace('_', ' ')} of a {family}"
        return _Advice("ratio", title, table, columns, f"More {family} ships that give it.")
    needs = run.declared.assumptions[name].needs
    needs = _sentence(f"{needs}; then set it in {run.declared.files[name]}")
    return _Advice("constant", name.replace("_", " ").capitalize(), None, [], needs)


def _for_model(spec: ModelSpec, model: Model, at: Mapping[str, float]) -> _Advice:
    wanted = spec.columns
    if spec.calibrates:
        wanted = ["passengers", "cars", "service_speed_kn", *CALIBRATION_FIELDS[spec.calibrates]]
    table, columns = (spec.table, wanted) if spec.table else _source(spec.rows or "", wanted)
    if spec.weight_reports:
        table, columns = (
            "vessels",
            _REPORTED_FIELDS.get(spec.response, _source("vessels", wanted)[1]),
        )
    needs = spec.needs
    # A factor or a default reads the brief, and any ship of that family will serve it.
    # The size of the ships that a hull's equation needs is said better by its own words.
    if not set(at) <= {*TRAITS, "equipment_numeral_m2"}:
        near = ", ".join(_in_words(key, value) for key, value in at.items())
        is_beyond = any(model.breaches(at))
        needs += f". They would help most near {near}"
        needs += ", which is beyond the present range" if is_beyond else ""
    return _Advice("model", spec.title, table, columns, _sentence(needs))


def _source(sql: str, wanted: Iterable[str] = ()) -> tuple[str | None, list[str]]:
    """The first table that some SQL names, and those of its numbers that are named or wanted."""
    words = re.findall(r"\w+", sql.lower())
    table = next((TABLES[word] for word in words if word in TABLES), None)
    if table is None:
        return None, []
    used = {*words, *wanted}
    return table.name, [n for n, field in table.fields.items() if n in used and not field.is_text]


def _in_words(variable: str, value: float) -> str:
    """As in "power 6,724 kW". A name with a unit ends in it."""
    unit = describe(variable).unit
    words = variable.rsplit("_", 1)[0] if unit else variable
    return f"{words.replace('_', ' ')} {figure(value, 3)} {unit}".rstrip()


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."
