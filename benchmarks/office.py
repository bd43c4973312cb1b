"""Do an office's own ships design its next one? Every ship here is simulated.

Usage: python benchmarks/office.py [SEEDS]. The office builds ships as the release designs them,
but lighter, more slender, more efficient and dearer. It adds some with their weights and trials,
refits, and designs its next 30. This is the best case, since the truth has the form of a level.
A second office is like the fleet, and shows what its ships do to itself and to other families.
"""

import contextlib
import csv
import io
import shutil
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ferryfit import cli
from ferryfit.calibrate import Calibrated
from ferryfit.coefficients import Release, load
from ferryfit.engine import Brief, Method, design_many
from ferryfit.engine.brief import with_defaults
from ferryfit.engine.calibration.factors import Factors
from ferryfit.engine.calibration.parent_match import PARENT_STEPS, with_corrections
from ferryfit.engine.particulars import figures_of
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.jobs.stages import rebuild
from ferryfit.physics import Array
from ferryfit.release.design_changes import design_changes
from ferryfit.release.versions import objections
from ferryfit.workspace import Workspace
from ferryfit.workspace.create import create

BUILDER = "Simulated Yard"
UNLIKE = {"hull_mass": 0.85, "length_beam": 1.10, "power": 0.88, "cost": 1.5}
SHOWN = {
    "length": "loa_m",
    "lightship": "lightship_t",
    "power": "installed_power_kw",
    "price": "building_cost_musd",
}
# The least and the most passengers, cars and knots.
BRIEFS = {
    "PM": ((150, 0, 26), (450, 0, 36)),
    "PC": ((150, 0, 26), (450, 0, 38)),
    "VM": ((500, 80, 32), (1200, 280, 40)),
    "VC": ((500, 80, 32), (1200, 280, 40)),
}
DIMENSIONS = ("loa_m", "lwl_m", "beam_m", "draught_m", "depth_m", "hull_beam_m")
GROUPS = ("hull_mass_t", "outfit_mass_t", "machinery_mass_t")
OTHERS = (*GROUPS, "deadweight_t", "installed_power_kw", "delivered_power_kw", "building_cost_musd")
NEXT = 30


class Outcome(NamedTuple):
    """How one refit designs the office's next ships."""

    errors: dict[str, Array]
    """Each next ship's absolute error by measure: before, refitted, and at the builder's level."""
    band_span: float
    band_holds: float
    objections: dict[str, str]
    others_move: float
    """The largest change in a figure of another family's reference design."""
    run: Calibrated


def simulated(
    release: Release, family: str, count: int, habits: Mapping[str, float], rng: np.random.Generator
) -> tuple[list[Brief], dict[str, Array]]:
    """Briefs, and their ships as built, with 2% of noise in dimensions and 4% in other figures."""
    least, most = np.array(BRIEFS[family])
    size, pace = rng.random((2, count))
    loads = least + (most - least) * np.column_stack([size, size, pace])
    briefs = [Brief(family, round(p), round(v, 1), round(c)) for p, c, v in loads.tolist()]
    steps = (*Factors._fields, *PARENT_STEPS)
    corrections = np.array([np.full(count, habits.get(step, 1.0)) for step in steps])
    batch = with_corrections(with_defaults(briefs, release), corrections)
    ships = figures_of(batch, ReleaseReader(release), Method())
    for names, noise in ((DIMENSIONS, 0.02), (OTHERS, 0.04)):
        ships |= {name: ships[name] * rng.lognormal(0, noise, count) for name in names}
    ships["lightship_t"] = np.sum([ships[name] for name in GROUPS], axis=0)
    return briefs, ships


def write_ships(path: Path, family: str, ships: Mapping[str, Array]) -> None:
    same = ("passengers", "cars", "service_speed_kn", *DIMENSIONS[:4], *GROUPS, "lightship_t")
    same += ("deadweight_t", "installed_power_kw", "engines", "engine_rpm", "decks")
    columns = {name: ships[name] for name in same} | {
        "overall_depth_m": ships["depth_m"],
        "price_million": ships["building_cost_musd"],
        "trial_speed_kn": ships["service_speed_kn"],
        "trial_power_kw": ships["delivered_power_kw"],
        "trial_displacement_t": ships["displacement_t"],
    }
    if family[1] == "C":
        columns["demihull_beam_m"] = ships["hull_beam_m"]
    alike = {"family": family, "builder": BUILDER, "price_currency": "USD", "price_year": 1999}
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(["code", *alike, *columns])
        for number, row in enumerate(np.round(list(columns.values()), 3).T.tolist(), start=1):
            writer.writerow([f"SIM{number}", *alike.values(), *row])


def outcome(
    workspace: Workspace, family: str, count: int, habits: Mapping[str, float], seed: int
) -> Outcome:
    """Add `count` ships to a workspace, in place of any that an earlier call added, and refit."""
    before, rng = load(workspace.locate("latest")), np.random.default_rng(seed)
    briefs, built = simulated(before, family, NEXT, habits, rng)
    _, added = simulated(before, family, count, habits, rng)
    write_ships(workspace.raw / "vessels" / "simulated.csv", family, added)
    run = rebuild(workspace)
    after, own = run.candidate(), [brief._replace(like_builder=BUILDER) for brief in briefs]
    designs = [design_many(briefs, before), design_many(briefs, after)]
    designs.append(design_many(own, after, uncertainty_seed=0))
    errors = {
        measure: np.abs([[ship[name] for ship in ships] for ships in designs] / built[name] - 1)
        for measure, name in SHOWN.items()
    }
    power = SHOWN["power"]
    low, high = np.transpose([ship["uncertainty"]["bands"][power] for ship in designs[-1]])
    others = [each for each in design_changes(before, after) if each["family"] != family]
    return Outcome(
        errors,
        float(np.median(high / low)),
        float(np.mean((low <= built[power]) & (built[power] <= high))),
        objections(before, run),
        max(abs(change) for each in others for change in each["change"].values()),
        run,
    )


def show(label: str, runs: list[Outcome]) -> None:
    cells = []
    for measure in SHOWN:
        medians = np.median(np.hstack([run.errors[measure] for run in runs]), axis=1)
        cells.append(" ".join(f"{100 * median:4.1f}" for median in medians))
    span, holds = np.mean([(run.band_span, run.band_holds) for run in runs], axis=0)
    accepted = sum(not run.objections for run in runs)
    moved = max(run.others_move for run in runs)
    print(
        f"{label:19}{' | '.join(cells)} | {span:4.2f} {holds:4.0%} | {accepted} of {len(runs)}   "
        f"| {moved:.1%}",
        flush=True,
    )
    for run in runs:
        for objection in run.objections.values():
            print(f"    {objection}")


def released_workspace(folder: Path) -> Workspace:
    """A workspace whose only release is that of the bundled data and models as they are now."""
    workspace = create(folder)
    for version in workspace.versions():
        shutil.rmtree(workspace.releases / version)
    with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()):
        assert cli.run(["refit"]) == cli.run(["release"]) == 0
    return workspace


def main(seeds: int = 3) -> None:
    print("Simulated. Median errors in %: without its ships, refitted, and with like_builder.")
    titles = " | ".join(f"{measure:14}" for measure in SHOWN)
    print(f"{'office, ships':19}{titles} | power band | accepted | other families move")
    with tempfile.TemporaryDirectory() as folder:
        workspace = released_workspace(Path(folder))
        cases = [("unlike", UNLIKE, family, n) for family in ("PC", "VM") for n in (3, 8, 20)]
        cases += [("like", {}, family, 8) for family in BRIEFS]
        for kind, habits, family, count in cases:
            runs = [outcome(workspace, family, count, habits, seed) for seed in range(seeds)]
            show(f"{kind} fleet, {count} {family}", runs)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
