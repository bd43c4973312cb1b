"""Programs that were written against a released version keep working.

Each list has a module to a line, with its public names and their parameters.
"""

import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

from compat.list_names import listed_in, public_entries, strays
from ferryfit.cli import app
from ferryfit.compat.old_names import MODULES, NAMES
from ferryfit.errors import FerryfitError
from support import ROOT, python

COMMANDS = [command.callback.__name__ for command in app.registered_commands]
LISTS = sorted(Path(__file__).parent.glob("names_*.txt"))
# The replacement of a whole row, which amendments superseded in 1.1.0.
GONE_SINCE_1_1_0 = ["StoredRows.updated"]


def released_names(path):
    return [(import_module(module), entries) for module, entries in listed_in(path).items()]


def has_member(owner, name):
    annotations = [getattr(base, "__annotations__", {}) for base in owner.__mro__]
    return hasattr(owner, name) or any(name in each for each in annotations)


@pytest.mark.parametrize("path", LISTS, ids=lambda path: path.stem)
def test_every_released_name_imports_from_its_old_path(path):
    missing = []
    for module, entries in released_names(path):
        for entry in entries:
            name, _, member = entry.partition("(")[0].partition(".")
            found = hasattr(module, name)
            if found and member and entry not in GONE_SINCE_1_1_0:
                found = has_member(getattr(module, name), member)
            if not found:
                missing.append(f"{module.__name__}:{entry}")
    assert missing == []


# Some undocumented functions of 1.0.0 took other arguments in 1.1.0.
@pytest.mark.parametrize("path", LISTS[1:], ids=lambda path: path.stem)
def test_a_released_function_takes_its_arguments_as_before(path):
    changed = []
    for module, entries in released_names(path):
        for name, listed in (e.rstrip(")").split("(") for e in entries if "(" in e):
            by_place, _, by_name = (part.strip(",") for part in listed.partition("*"))
            by_place = by_place.split(",") if by_place else []
            by_name = by_name.split(",") if by_name else []
            signature = inspect.signature(getattr(module, name))
            if module.__name__.startswith("ferryfit.cli.") and name in COMMANDS:
                continue  # A command is called by its flags, whose order is that of its help.
            try:
                signature.bind(*by_place, **dict.fromkeys(by_name))
                assert list(signature.parameters)[: len(by_place)] == by_place
            except (TypeError, AssertionError):
                changed.append(f"{module.__name__}:{name}({listed})")
    assert changed == []


@pytest.mark.slow
def test_a_new_public_name_is_documented():
    assert strays(public_entries()) == [], (
        "Begin the name, its class or its module with an underscore, "
        "or document it in docs/reference/api.md."
    )


def test_the_fence_tells_a_stray_name_from_an_offered_one():
    names = {
        "ferryfit.text": ["listed(names,most)", "csv"],
        "ferryfit.coefficients": ["Model.predict", "Model.stray", "Release.documented"],
        "ferryfit.empty": [],
    }
    assert strays(names) == [
        "ferryfit.text:csv",
        "ferryfit.coefficients:Model.stray",
        "ferryfit.empty",
    ]


def test_an_old_path_gives_the_very_module_of_the_new_one():
    for old, new in MODULES.items():
        assert import_module(f"ferryfit.{old}") is import_module(f"ferryfit.{new}")


@pytest.mark.slow
def test_an_old_path_works_as_the_first_import():
    code = "from ferryfit.ingest.markup.xlsx import read; from ferryfit.engine.basis import Basis"
    assert python(code).stderr == ""


def test_a_renamed_attribute_gives_what_the_new_one_does():
    from ferryfit.engine import Brief

    assert "XX" in Brief("XX", 100, 30).fault()


def test_an_unknown_name_is_still_an_error():
    with pytest.raises(ImportError):
        from ferryfit.engine.basis import Nothing  # noqa: F401


def test_publish_of_the_first_version_reaches_the_release_gate(workspace):
    from ferryfit.release.publish import publish

    with pytest.raises(FerryfitError, match="identical to"):
        publish(workspace, None, {})


def test_the_projects_own_code_uses_no_old_path():
    old_path = re.compile(rf"ferryfit\.({'|'.join(map(re.escape, MODULES))})\b")
    files = [*ROOT.glob("pipeline/**/*.py"), *ROOT.glob("tests/**/*.py")]
    own = [path for path in files if "compat" not in path.parts]
    assert [path.name for path in own if old_path.search(path.read_text(encoding="utf-8"))] == []
    assert not MODULES.keys() & NAMES.keys()


def test_the_retired_steps_of_the_engine_give_the_figures_of_a_design():
    from ferryfit.coefficients import load
    from ferryfit.engine import Brief, Method, costs, design
    from ferryfit.engine.brief import with_defaults
    from ferryfit.engine.hydrodynamics.powering import delivered_power_kw
    from ferryfit.engine.release_reader import ReleaseReader
    from ferryfit.engine.weights.masses import machinery_mass_t

    release, brief, method = load("1.2.0"), Brief("PC", 300, 30), Method(calibrated=False)
    ship, basis = design(brief, release, method), ReleaseReader(release)
    plant = ship["installed_power_kw"], with_defaults([brief], release, method), basis
    assert machinery_mass_t(*plant) == pytest.approx(ship["machinery_mass_t"])
    assert costs.machinery_cost(*plant) == pytest.approx(ship["machinery_cost_musd"], rel=1e-5)
    assert costs.propulsion_costs(*plant)[2] == pytest.approx(ship["waterjet_cost_musd"], rel=1e-5)
    delivered = delivered_power_kw(ship["effective_power_kw"], 30, basis)
    assert delivered == pytest.approx(ship["delivered_power_kw"])
