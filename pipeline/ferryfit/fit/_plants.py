"""The declared plants and propulsors: whether they are sound, and their entries in a release."""

from collections.abc import Iterator
from typing import Any

from ferryfit.fit._declared_methods import declared_methods
from ferryfit.fit._specs import Declarations, PlantSpec, PropulsorSpec
from ferryfit.ingest.findings import Finding
from ferryfit.text import joined, suggestion

_RESERVED = ("auxiliaries", "battery")


def plant_records(declared: Declarations) -> dict[str, Any]:
    """The keys `plants` and `propulsors` of a release, without any whose method is not used."""
    methods = declared_methods(declared)
    plants = {n: p for n, p in declared.plants.items() if methods.batteries or p.store == "fuel"}
    drives = {
        n: p for n, p in declared.propulsors.items() if methods.propellers or not p.is_propeller
    }
    return {
        key: {name: spec.model_dump(exclude_none=True) for name, spec in specs.items()}
        for key, specs in (("plants", plants), ("propulsors", drives))
    }


def plant_findings(declared: Declarations) -> Iterator[Finding]:
    """An error for each name in a plant or a propulsor that the engine could not use."""
    of_propulsors = [p.name for each in declared.propulsors.values() for p in each.components]
    for section, taken in (("plants", {"waterjet", *of_propulsors}), ("propulsors", set())):
        for name, spec in getattr(declared, section).items():
            for fault in _faults(spec, declared, {*taken, *_RESERVED}):
                key = f"{section}.{name}"
                yield Finding("error", f"{key} {fault}", declared.files[key])


def _faults(
    spec: PlantSpec | PropulsorSpec, declared: Declarations, taken: set[str]
) -> Iterator[str]:
    uses: list[tuple[str | None, list[str]]] = []
    for part in spec.components:
        if part.name in taken:
            yield f'has a component "{part.name}", and that name is taken. Choose another.'
        taken.add(part.name)
        uses += [(part.mass_model, ["power_kw", "speed_rpm"]), (part.cost_model, ["power_kw"])]
    if isinstance(spec, PropulsorSpec):
        loading = ["thrust_loading"] if spec.is_propeller else []
        uses += [
            (spec.loss_model, ["speed_kn", *loading]),
            (spec.trial_model, ["predicted_power_kw"]),
        ]
    else:
        for constant in filter(None, (spec.consumption, spec.co2, spec.fuel_price)):
            if constant not in declared.constants:
                hint = suggestion(constant, declared.constants)
                yield f"names the constant {constant}, which is not declared. {hint}"
    for model, inputs in uses:
        if model and model not in declared.models:
            hint = suggestion(model, declared.models)
            yield f"names the model {model}, which is not declared. {hint}"
        elif model and not set(declared.models[model].inputs) <= set(inputs):
            yield f"uses {model}, which may there read only {joined(inputs)}. Choose another model."
