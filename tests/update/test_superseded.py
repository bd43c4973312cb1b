"""After an update, each edit still has its effect or is reported; a refit names idle constants."""

import random
import re
import shutil

import pytest

import ferryfit as package
from ferryfit.engine import Brief, design_many
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve
from ferryfit.fit.model_specs import read_declarations
from ferryfit.jobs import stages
from ferryfit.jobs.update import update
from ferryfit.update import superseded, uses
from ferryfit.update.unread import unread_constants
from ferryfit.workspace import Workspace, bundled
from ferryfit.workspace.transaction import exclusive
from support import replace_text

pytestmark = pytest.mark.slow

FIRST = Workspace(bundled().releases / "1.0.0/inputs")
# None of these is among the ships that `update` tries.
SUBJECTS = [
    Brief("PM", 250, 29),
    Brief("VC", 900, 38, cars=200, engine="gas_turbine"),
    hull_from(36, 4.4, 1.9, block_coefficient=0.4),
]


def result(subject, release):
    """The design of a brief, or the power curve of a hull."""
    if isinstance(subject, Brief):
        return design_many([subject], release)
    return power_curve(subject, release, depth_m=9)


def effects_in(release):
    """Tells whether a subject's result would differ if a constant had another value."""
    usual = [result(subject, release) for subject in SUBJECTS]

    def has_effect(name, value, index):
        other = release.replacing(constants={name: {"value": value}})
        return result(SUBJECTS[index], other) != usual[index]

    return has_effect


@pytest.fixture(scope="module")
def story(tmp_path_factory):
    """A workspace of 1.0.0 in which every constant is changed at random, and then updated."""
    workspace = Workspace(shutil.copytree(FIRST.root, tmp_path_factory.mktemp("edits") / "all"))
    seeded = random.Random(24)

    def edited(found):
        return f"{found[1]}{float(found[2]) * (1 + seeded.uniform(0.02, 0.06)):.6g}"

    for path in sorted(workspace.models.glob("*.toml")):
        text = re.sub(r"(\{ value = )([-\d.e]+)", edited, path.read_text("utf-8"))
        path.write_text(text, "utf-8")
    runs, rebuild = [], stages.rebuild
    with pytest.MonkeyPatch.context() as patch, exclusive(workspace):
        patch.setattr(stages, "rebuild", lambda *a: runs.append(rebuild(*a)) or runs[-1])
        # A note costs two calibrations for each constant. It has a test of its own.
        patch.setattr(superseded, "offset", lambda *_: None)
        done = update(workspace)
    after, before = runs
    assert after.fingerprint == workspace.fingerprint()
    return workspace, before, after, {each.subject: each.why for each in done.conflicts}


def test_each_edited_constant_keeps_its_effect_or_is_reported(story):
    _, before, after, conflicts = story
    had, has, lost = effects_in(before.candidate()), effects_in(after.candidate()), set()
    for name, constant in read_declarations(FIRST).constants.items():
        assert after.declared.constants[name].value != constant.value
        edits = [(name, constant.value, index) for index in range(len(SUBJECTS))]
        if any(had(*edit) and not has(*edit) for edit in edits):
            lost.add(name)
    assert {"passenger_ship_range_nm", "vehicle_ship_crew", "wetted_surface_draught_factor"} <= lost
    reported = {name for name, why in conflicts.items() if "no longer affects" in why}
    constants = after.declared.constants
    heirs = {each.takes_over_from: name for name, each in constants.items() if each.takes_over_from}
    for older, heir in heirs.items():
        assert constants[heir].value == constants[older].value
        assert "it has your value" in conflicts[heir]
    assert lost - heirs.keys() == reported


def test_a_conflict_names_the_successor_and_the_cure(story):
    *_, conflicts = story
    for name, words in {
        "passenger_ship_range_nm": "The model default_range_nm takes its place",
        "vehicle_ship_crew": "The constant passengers_per_crew takes its place",
        "vehicle_ship_engines": "delete it from fits/models/defaults.toml",
        "fuel_consumption_kg_kwh": "no longer affects designs with gas turbine engines.",
        "wetted_surface_draught_factor": "affects designs or `resistance`",
    }.items():
        assert words in conflicts[name]


def test_a_refit_names_just_the_edits_that_count_only_in_published(story):
    workspace, _, after, conflicts = story
    unread = {each["name"]: each["message"] for each in unread_constants(workspace, after)}
    everywhere = ("no longer affects designs.", "no longer affects designs or")
    assert set(unread) == {n for n, why in conflicts.items() if any(w in why for w in everywhere)}
    assert all("only with `--release published`" in message for message in unread.values())
    assert "default_range_nm takes its place" in unread["passenger_ship_range_nm"]


def test_an_edit_that_the_calibration_cancels_gets_a_note(story):
    _, before, after, _ = story
    stages = superseded.Stage(before), superseded.Stage(after)
    was = read_declarations(FIRST).constants["power_margin_factor"]
    edit = superseded.Edit("constants", "power_margin_factor", was, was)
    assert "cancels most of it. It changed the power" in superseded.offset(edit, *stages)


def test_every_bundled_constant_has_a_known_reader(shipped):
    """Otherwise `uses_of` lacks a use, and a refit would wrongly call an edit unread."""
    unread = set(shipped.declared.constants) - uses.read_by_fits(shipped.declared)
    for release in (shipped.candidate(), shipped.published()):
        for use in uses.uses_of(shipped):
            unread -= use.constants_read(release) if unread else set()
    assert unread == set()


def test_a_workspace_without_edits_runs_no_design(shipped, tmp_path, monkeypatch):
    monkeypatch.setattr(uses, "uses_of", pytest.fail)
    shutil.copytree(bundled().models, tmp_path / "fits/models")
    replace_text(tmp_path / "fits/models/masses.toml", "[constants]", "# Mine.\n[constants]")
    assert unread_constants(Workspace(tmp_path), shipped) == []


def test_own_constants_get_a_note_unless_sql_reads_them(ferryfit, workspace):
    (workspace.models / "ours.toml").write_text(
        '[constants]\npaint_t = { value = 3, unit = "t", source = "Us" }\n'
        'shortest_m = { value = 20, unit = "m", source = "Us" }\n'
        '[models.ours]\ntitle = "Ours"\nresponse = "beam_m"\nterms = ["1", "loa_m"]\n'
        "rows = \"FROM vessels, constants WHERE family = 'PM' AND loa_m > shortest_m\"\n"
    )
    done = ferryfit("refit --strict --json")
    assert [each["name"] for each in done.json["unread_constants"]] == ["paint_t"]
    assert "Note: ferryfit itself does not read your constant paint_t" in done.err
    run = package.open_workspace().refit()
    assert list(run.unread_constants) == ["paint_t"]
    assert "for your own programs" in str(run)
