"""Functions that released versions offered, and that ferryfit itself no longer calls."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from ferryfit.calibrate import Calibrated
from ferryfit.calibrate.records import BacktestRecord, Variant
from ferryfit.coefficients import Release
from ferryfit.engine import Method
from ferryfit.engine._plant import plant_of
from ferryfit.engine.brief import Briefs
from ferryfit.engine.hydrodynamics._propulsors import WATER_JETS, as_on_trial
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.weights import _machinery
from ferryfit.ingest.reader import ReadOptions
from ferryfit.jobs import Progress, quiet
from ferryfit.jobs.api import _frames
from ferryfit.jobs.designs import design_table
from ferryfit.jobs.incoming import Rows
from ferryfit.jobs.prices import price_level
from ferryfit.jobs.releases import release
from ferryfit.jobs.verify import raise_on_failure, verification
from ferryfit.physics import Array
from ferryfit.release.design_changes import design_changes
from ferryfit.release.publish import Publication
from ferryfit.release.scorecard import BacktestSummary, Scorecard, summarise_backtest
from ferryfit.workspace import Workspace


def publish(
    workspace: Workspace,
    version: str | None,
    accepted: Mapping[str, str],
    dry_run: bool = False,
    progress: Progress = quiet,
) -> Publication:
    """Publish the candidate, as `ferryfit.jobs.releases.release` does."""
    done = release(workspace, version, accepted, dry_run, progress)
    return Publication(done.version, done.proposed, done.why, done.notes)


def verify(folder: Path) -> None:
    """Verify the release in `folder`, and raise `FerryfitError` on any fault."""
    raise_on_failure([verification(folder)])


def design_frame(
    briefs: Rows, release: Release, method: Method, seed: int | None, options: ReadOptions
) -> pd.DataFrame:
    """A design for each brief, as `Fleet.design` gives them."""
    return _frames.design_frame(design_table(briefs, {}, release, method, seed, options), briefs)


Entry = dict[str, Any]


def scorecard(
    backtest: Iterable[BacktestRecord], latest: str | None, own: str = "candidate"
) -> Scorecard:
    """The back-test as a table, as `BacktestSummary.table` gives it."""
    return BacktestSummary(list(backtest), latest).table(own)


class Closeness(NamedTuple):
    """The sentences of a `BacktestSummary`, as a tuple."""

    titles: dict[Variant, str]
    rows: list[BacktestRecord]
    headline: str
    leading: str | None
    fairness: str
    setback: str

    def closest(self, row: BacktestRecord) -> list[Variant]:
        """The variants with the least median error in a record."""
        return BacktestSummary(self.rows, self.titles.get("latest")).closest(row)


def closeness(run: Calibrated, backtest: Sequence[BacktestRecord]) -> Closeness:
    """Summarise the back-test, as `summarise_backtest` does."""
    summary = summarise_backtest(run, backtest)
    return Closeness._make(getattr(summary, name) for name in Closeness._fields)


def reference_changes(before: Calibrated, after: Calibrated) -> list[str]:
    """A line for each reference design, on how it changes from one refit to the other."""
    return [change["summary"] for change in design_changes(before.candidate(), after.candidate())]


def inflation_to(year: int, workspace: Workspace) -> float:
    """Dollars of `year` to one of 1999, as `price_level` finds them."""
    return price_level(year, workspace).inflation


def _range_warnings(outside: list[list[str]], speeds: Array) -> list[str]:
    """One warning for each input that is out of range, however many speeds it concerns."""
    by_input: dict[str, list[tuple[float, str]]] = {}
    for speed, messages in zip(speeds.tolist(), outside, strict=True):
        for message in messages:
            by_input.setdefault(message.partition(" = ")[0], []).append((speed, message))
    warnings = []
    for cases in by_input.values():
        first_speed, warning = cases[0]
        if len(cases) < len(speeds):
            warning += f" (at {len(cases)} of the speeds, first at {first_speed:.1f} kn)"
        warnings.append(warning)
    return warnings


def _is_itemised(release: Release) -> bool:
    return release.methods.itemised_breakdown


def _fuel_consumption_name(engine: str, release: Release) -> str:
    return plant_of(release, engine).consumption or "fuel_consumption_kg_kwh"


def _machinery_mass_t(installed_power_kw: Array, briefs: Briefs, basis: ReleaseReader) -> Array:
    units = _machinery.total(_machinery.unit_masses(installed_power_kw, briefs, basis))
    return units + basis.predict("remaining_machinery_mass", propulsion_mass_t=units)


def _propulsion_costs(
    installed_power_kw: Array, briefs: Briefs, basis: ReleaseReader
) -> list[Array]:
    return list(_machinery.unit_costs(installed_power_kw, briefs, basis).values())


def _machinery_cost(installed_power_kw: Array, briefs: Briefs, basis: ReleaseReader) -> Array:
    return _machinery.total(_machinery.component_costs(installed_power_kw, None, briefs, basis))


def _waterjet_power_kw(effective_power_kw: Array, speed_kn: Array, basis: ReleaseReader) -> Array:
    return effective_power_kw * (1 + basis.predict("waterjet_efficiency", speed_kn=speed_kn))


def _corrected_by_trials(predicted_power_kw: Array, basis: ReleaseReader) -> Array:
    return as_on_trial(predicted_power_kw, WATER_JETS, basis)


def _delivered_power_kw(effective_power_kw: Array, speed_kn: Array, basis: ReleaseReader) -> Array:
    return _corrected_by_trials(_waterjet_power_kw(effective_power_kw, speed_kn, basis), basis)
