"""The propulsion plant of a design, from the `plants` and `propulsors` of its release."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ferryfit.coefficients import Release

WATERJET, BATTERY = "waterjet", "battery"


class Component(NamedTuple):
    """One unit of each shaft line. Its models read the power of one shaft."""

    name: str
    title: str
    mass_model: str
    cost_model: str


class Propulsor(NamedTuple):
    """What turns delivered power into thrust."""

    name: str
    title: str
    components: list[Component]
    loss_model: str
    trial_model: str | None = None
    is_propeller: bool = False
    assumed: str = ""


class Plant(NamedTuple):
    """Engines or motors with their store of energy, and the propulsor that they drive."""

    name: str
    title: str
    components: list[Component]
    """Those of the engines, and then those of the propulsor."""
    propulsor: Propulsor
    store: str = "fuel"
    consumption: str | None = None
    """For fuel, the id of a constant in kg/kWh. The next two are ids of constants too."""
    co2: str | None = None
    fuel_price: str | None = None
    assumed: str = ""
    """What in this plant is only assumed, as a phrase. It is empty for the fleet's own plants."""

    @property
    def has_battery(self) -> bool:
        return self.store == BATTERY


def plants_of(release: Release) -> Mapping[str, Mapping[str, Any]]:
    """The engines of a release by name. Every release has the thesis's two."""
    gearbox = _unit("gearbox", "Gearboxes", "gearbox")
    found = dict(release.document.get("plants", {}))
    for name, title in (("diesel", "Diesels"), ("gas_turbine", "Gas turbines")):
        parts = {"title": title.lower(), "components": [_unit("engine", title, name), gearbox]}
        found[name] = parts | found.get(name, {})
        own, general = f"{name}_fuel_consumption_kg_kwh", "fuel_consumption_kg_kwh"
        # A workspace of 1.2.0 may have given either a consumption of its own, by that name alone.
        if found[name].get("consumption", general) in (own, general):
            found[name]["consumption"] = own if release.methods.has(own) else general
    return found


def propulsors_of(release: Release) -> Mapping[str, Mapping[str, Any]]:
    """The propulsors of a release by name. Every release has the thesis's water jet."""
    waterjet = {
        "title": "water jets",
        "components": [_unit(WATERJET, "Water jets", WATERJET)],
        "loss_model": "waterjet_efficiency",
        "trial_model": "trial_power" if release.methods.sea_trials else None,
    }
    return {WATERJET: waterjet} | release.document.get("propulsors", {})


def propulsor_of(release: Release, name: str = WATERJET) -> Propulsor:
    """One of `propulsors_of(release)`."""
    resolved, key = release.methods.resolved, (Propulsor, name)
    if key not in resolved:
        record = propulsors_of(release)[name]
        resolved[key] = Propulsor(name, **{**record, "components": _components(record)})
    return resolved[key]


def plant_of(release: Release, engine: str, propulsor: str = WATERJET) -> Plant:
    """One of `plants_of(release)`, driving one of its propulsors."""
    resolved, key = release.methods.resolved, (Plant, engine, propulsor)
    if key not in resolved:
        record, driven = plants_of(release)[engine], propulsor_of(release, propulsor)
        parts = {"components": _components(record) + driven.components, "propulsor": driven}
        resolved[key] = Plant(engine, **{**record, **parts})
    return resolved[key]


def reads_engine_speed(plant: Plant, release: Release) -> bool:
    """Whether the mass of the plant depends on `engine_rpm`, as that of a diesel does."""
    return any("speed_rpm" in release[part.mass_model].inputs for part in plant.components)


def _unit(name: str, title: str, model: str) -> dict[str, str]:
    return Component(name, title, f"{model}_mass", f"{model}_cost")._asdict()


def _components(record: Mapping[str, Any]) -> list[Component]:
    return [Component(**each) for each in record["components"]]
