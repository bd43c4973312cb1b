"""A model or constant that a user names like a later version's never switches a method on."""

import json
import shutil

import pytest

from ferryfit.coefficients import ReleaseError, load
from ferryfit.coefficients._methods import KNOWN
from ferryfit.engine import Brief, design, design_many
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve
from ferryfit.fit.model_specs import read_declarations
from ferryfit.ingest.findings import DataError
from ferryfit.jobs.stages import rebuild
from ferryfit.release.verify import unreproduced
from ferryfit.workspace import Workspace, bundled
from ferryfit.workspace.origin import ORIGIN, Origin
from support import replace_text

UNLISTED = ("1.0.0", "1.1.0", "1.2.0")
BRIEFS = [
    Brief("PM", 400, 33, max_draught_m=1.3, deadweight_t=46),
    Brief("PC", 350, 30, fixed_loa_m=35, max_beam_m=10),
    Brief("PC", 150, 32, parent="PC1a"),
    Brief("VM", 900, 36, 200, engine="gas_turbine", max_beam_m=13),
    Brief("VC", 900, 36, 200, lane_m=100),
    Brief("VC", 4000, 50, 900),
]


def later_names(old, newest):
    """Every name that the newest declarations, or any later method, has and `old` has not."""
    version = old.version
    optional = {name for each in KNOWN.values() if each.since > version for name in each.entries}
    return sorted({*optional, *newest, *newest.constants} - {*old, *old.constants})


def results(release):
    curve = power_curve(hull_from(40, 7, 1.4, 160), release)
    return design_many(BRIEFS, release, uncertainty_seed=0), repr(curve)


def with_entries(version, folder, **sections):
    shutil.copytree(bundled().releases / version, folder, ignore=shutil.ignore_patterns("inputs"))
    document = json.loads((folder / "coefficients.json").read_text("utf-8"))
    for section, entries in sections.items():
        document[section] |= entries
    (folder / "coefficients.json").write_text(json.dumps(document))
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("section", ["constants", "models", "ratios"])
@pytest.mark.parametrize("version", UNLISTED)
def test_no_later_name_changes_an_earlier_release(version, section, release, tmp_path):
    old = load(bundled().releases / version)
    names = later_names(old, release)
    entry = {"value": 0.3, "unit": "", "source": "A user's own"}
    if section == "models":
        entry = old["pm_plan_area"].record
    if section == "ratios":
        # A user's ratio is released once for each family.
        later = release.ratios.keys() - old.ratios.keys()
        names = [name for name in later if name[:3] in ("pm_", "pc_", "vm_", "vc_")]
        entry = old.ratio("pm_seat_area_m2")
    folder = with_entries(version, tmp_path / version, **{section: dict.fromkeys(names, entry)})
    assert results(load(folder)) == results(old)


@pytest.mark.slow
@pytest.mark.parametrize("version", UNLISTED[:2])
def test_no_later_name_changes_the_refit_of_an_earlier_workspace(version, release, tmp_path):
    old = load(bundled().releases / version)
    workspace = Workspace(shutil.copytree(bundled().releases / version / "inputs", tmp_path / "w"))
    (workspace.root / ORIGIN).write_text(Origin(version, [], {}).text())
    names = later_names(old, release)
    own = [f'{name} = {{ value = 0.3, unit = "", source = "Own" }}' for name in names]
    (workspace.models / "own.toml").write_text("\n".join(["[constants]", *own]))
    fresh = rebuild(workspace).candidate()
    assert unreproduced(old, fresh) == names
    assert fresh.methods.names == old.methods.names


@pytest.mark.parametrize("version", UNLISTED)
def test_a_coefficient_file_without_its_manifest_is_known_by_its_entries(version, tmp_path):
    mine = {"gas_turbine_fuel_consumption_kg_kwh": {"value": 0.3, "unit": "", "source": "Own"}}
    folder = with_entries(version, tmp_path / version, constants=mine)
    (folder / "manifest.json").unlink()
    assert load(folder).methods.names == load(bundled().releases / version).methods.names


def test_a_new_release_lists_every_method(release):
    assert release.document["methods"] == sorted(KNOWN)


def test_a_method_can_be_switched_off(workspace):
    replace_text(workspace.models / "methods.toml", "sea_trials = true", "sea_trials = false")
    assert read_declarations(workspace).methods["sea_trials"] is False


def test_a_misspelt_method_is_an_error(workspace):
    (workspace.models / "own.toml").write_text("[methods]\nsea_trial = true\n")
    with pytest.raises(DataError, match=r"own\.toml.*sea_trial.*sea_trials"):
        read_declarations(workspace)


def test_a_release_with_an_unknown_method_asks_for_an_upgrade(release, tmp_path):
    path = tmp_path / "coefficients.json"
    path.write_text(json.dumps({**release.document, "methods": ["foils"]}))
    with pytest.raises(ReleaseError, match=r"foils.*Upgrade"):
        load(path)


def test_design_loads_a_release_by_its_name():
    brief = Brief("PC", 300, 30)
    assert design(brief, "1.2.0") == design(brief, load("1.2.0"))
