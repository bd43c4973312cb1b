"""What to measure next: the numbers whose uncertainty moves the reference designs most."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ferryfit.clean.database import names_in
from ferryfit.coefficients import Release
from ferryfit.engine import Method
from ferryfit.engine.brief import COMFORT_RATIOS
from ferryfit.engine.factors import TRAITS
from ferryfit.fit.doubt import Doubt, assumed_doubt, model_doubt, ratio_doubt
from ferryfit.fit.refit import Refit
from ferryfit.ingest.dictionary import TABLES
from ferryfit.release.sensitivity import FIGURES, REFERENCE_BRIEFS, Response, models_read, response
from ferryfit.text import figure

# A smaller response is the rounding of the mass balance.
_LEAST_ELASTICITY = 1e-4


class Priorities(NamedTuple):
    ranked: list[dict[str, Any]]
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
    """`release` is the run's candidate. A constant is ranked if its uncertainty is declared."""
    constants = [name for name in run.declared.assumptions if name in release.constants]
    # Comfort is the owner's choice.
    ratios = [name for name, ratio in run.ratios.items() if ratio.name not in COMFORT_RATIOS]
    names = [*release, *constants, *ratios]
    responses, read = {}, set()
    for brief in REFERENCE_BRIEFS:
        if found := response(brief, release, names):
            responses[brief.family] = found
            read |= set(found.inputs)
        the_other_way = Method(balance=False, sizing="fleet", calibrated=False)
        read |= models_read(brief._replace(engine="gas_turbine"), release, the_other_way)
    ranked = [entry for name in names if (entry := _entry(name, run, release, responses))]
    ranked.sort(key=lambda entry: -entry["sensitivity"])
    sensitivities = {entry["id"]: entry["sensitivity"] for entry in ranked}
    return Priorities(ranked, {name: sensitivities.get(name, 0.0) for name in read})


def _entry(
    name: str, run: Refit, release: Release, responses: Mapping[str, Response]
) -> dict[str, Any] | None:
    """None if the number moves no reference design."""
    doubts, moves = {}, {}
    for family, found in responses.items():
        slopes = found.elasticities[name]
        if np.abs(slopes).max() > _LEAST_ELASTICITY and (doubt := _doubt(name, run, found)):
            doubts[family] = doubt
            moves[family] = dict(zip(FIGURES, (slopes * doubt.size).tolist(), strict=True))
    if not moves:
        return None
    places = [(family, key) for family in moves for key in FIGURES]
    family, key = max(places, key=lambda place: abs(moves[place[0]][place[1]]))
    largest, doubt = abs(moves[family][key]), doubts[family]
    advice = _advice(name, run, release, responses[family].inputs.get(name, {}))
    return {
        "id": name,
        **advice._asdict(),
        "uncertainty": doubt.size,
        "source": doubt.source,
        "basis": doubt.basis,
        "sensitivity": largest,
        "figure": key,
        "family": family,
        "effect": f"{FIGURES[key]} of the {family} by {largest:.1%}",
        "moves": moves,
    }


def _doubt(name: str, run: Refit, found: Response) -> Doubt | None:
    assumption = run.declared.assumptions.get(name)
    if name in run.results:
        return model_doubt(run.results[name], found.inputs[name], assumption)
    if name in run.ratios:
        return ratio_doubt(run.ratios[name])
    return assumed_doubt(assumption) if assumption else None


def _advice(name: str, run: Refit, release: Release, at: Mapping[str, float]) -> _Advice:
    """Which rows would help. `at` is where the design that moves most reads a model."""
    if name in run.results:
        spec = run.results[name].spec
        table, columns = _source(spec.rows or "", [*spec.columns, *names_in(spec.needs)])
        needs = _with_columns(spec.needs, spec.table or table, columns)
        # A factor or a default reads the brief, and any ship of that family will serve it.
        if not set(at) <= set(TRAITS):
            near = " and ".join(f"{key} = {figure(value, 3)}" for key, value in at.items())
            is_beyond = any(release[name].breaches(at))
            needs += f"; best near {near}{', beyond its range so far' if is_beyond else ''}"
        return _Advice("model", spec.title, spec.table or table, columns, _sentence(needs))
    if name in run.ratios:
        ratio, family = run.ratios[name], name[:2].upper()
        table, columns = _source(ratio.spec.rows, [])
        title = f"Usual {ratio.name.replace('_', ' ')} of a {family}"
        needs = _with_columns(f"more {family} ships", table, columns)
        return _Advice("ratio", title, table, columns, _sentence(needs))
    needs = run.declared.assumptions[name].needs
    needs = _sentence(f"{needs}; then set it in {run.declared.files[name]}")
    return _Advice("constant", name.replace("_", " ").capitalize(), None, [], needs)


def _source(sql: str, wanted: Iterable[str]) -> tuple[str | None, list[str]]:
    """The table that some rows are read from, and those of its numbers that they use."""
    words = names_in(sql)
    table = next((table for table in TABLES.values() if table.name in words), None)
    if table is None:
        return None, []
    words.update(wanted)
    numbers = [name for name, field in table.fields.items() if not field.is_text]
    return table.name, [name for name in numbers if name in words]


def _with_columns(needs: str, table: str | None, columns: list[str]) -> str:
    """The declared words, with the table and its columns if they leave any of them out."""
    words = names_in(needs)
    if table and not words.issuperset(columns):
        return f"{needs} ({table}: {', '.join(columns)})"
    return f"{needs} (table {table})" if table and table not in words else needs


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}."
