"""Fit a law of residuary resistance to every tank series, with whole hulls held out."""

import hashlib
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from statistics import median_low
from typing import Any, NamedTuple

import numpy as np

from ferryfit.clean.db.database import LABEL
from ferryfit.coefficients import Model, Release
from ferryfit.engine.hydrodynamics.model_scale import SOUTHAMPTON_LENGTH_M
from ferryfit.engine.hydrodynamics.tank_series import (
    NPL,
    NPL_MODEL,
    Series,
    SeriesRecord,
    model_length_constant,
    series_key,
    series_named,
)
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.fit import release_records
from ferryfit.fit.inputs.model_rows import RowSource, Selection
from ferryfit.fit.model_specs import ABOUT_A_ROW, Axis, Declarations, ModelSpec
from ferryfit.fit.result import Result
from ferryfit.fit.tank import coverage, rescaling
from ferryfit.fit.tank import runs as tank_runs
from ferryfit.fit.tank.curves import Curves, Points, common_speeds, curves_of, points_of
from ferryfit.fit.tank.grid import Grid, at_grid_separations, grid_of
from ferryfit.fit.tank.records import NUMBERS, Run, SeriesFit
from ferryfit.ingest.findings import unreadable
from ferryfit.text import suggestion

_LONGEST_STEM = 20
# A law of its own must use this share of a series' runs. Rescaling can use them all.
_LEAST_SHARE_USED = 0.5
_SIGNS = {"slenderness": "-"}


class _Subject(NamedTuple):
    """One model to be fitted: a whole series, or its catamarans if it has monohulls too."""

    model: str
    name: str
    title: str
    citation: str
    curves: Curves
    model_length_m: float
    from_catamarans: bool


@dataclass
class TankFits:
    """Fits the models whose rows are tank runs.

    `fit_model` fits and gates any model. `so_far` gives the release of the models fitted so far,
    for their form factors and interference.
    """

    declared: Declarations
    source: RowSource
    fit_model: Callable[[str, ModelSpec, Selection], Result]
    so_far: Callable[[], Release]

    def __post_init__(self) -> None:
        self._settings = self.declared.tank_series
        self._spreads = {str(name): ratio for name, ratio in self._settings.terms.items()}
        self._reach = {str(name): share for name, share in self._settings.reach.items()}
        table = self.source.table("tank_runs")
        self._runs = tank_runs.runs_by_series(table, self._settings.bundled)

    def fit_on_grid(self, name: str, spec: ModelSpec) -> Result:
        """Fit a declared model that has `on_grid`, such as that of the Southampton series."""
        assert spec.on_grid
        columns = self.source.columns(name, spec.rows or "", NUMBERS, ABOUT_A_ROW)
        runs = tank_runs.runs_from(list(map(str, columns[LABEL].tolist())), columns)
        for series in [s for s in self._runs if series_key(s) == series_key(spec.on_grid.series)]:
            runs += self._runs.pop(series)
        runs = tank_runs.screened(runs, spec.gates.evidence, spec.inputs)
        runs = tank_runs.at_model_length(runs, SOUTHAMPTON_LENGTH_M, ReleaseReader(self.so_far()))
        grid = grid_of(runs, spec.min_designs, spec.on_grid.least_froude_number)
        result, points = self._fit(name, spec, self._curves(runs), grid)
        if result.status == "refit" and any(run.separation_ratio not in grid for run in runs):
            assert result.released
            runs = at_grid_separations(runs, grid, result.released)
            result, points = self._fit(name, spec, self._curves(runs), grid)
        if result.status == "refit":
            about = coverage.hulls_covered(points.points) | {"name": spec.on_grid.series}
            _describe(result, about, _series_fit(result, points, SOUTHAMPTON_LENGTH_M))
        return result

    def fit_series(self) -> dict[str, Result]:
        """Fit every other series of `tank_runs`. Returns the results by the ids of their models."""
        results: dict[str, Result] = {}
        bundled = self._settings.bundled
        # Runs of this name are left only if the Southampton law is not declared to take them.
        self._runs = {f"own {n}" if series_key(n) == NPL else n: r for n, r in self._runs.items()}
        release = self.so_far()
        if NPL_MODEL not in release:
            # Every series is scaled with the Southampton model, which this workspace leaves out.
            return results
        parents = [series_named(release, NPL)] if self._runs else []
        # The bundled series come first, because a thin series is one of them rescaled.
        for name in sorted(self._runs, key=lambda name: (name not in bundled, name)):
            own: list[Series] = []
            for subject in self._subjects(name, ReleaseReader(release)):
                result = results[subject.model] = self._fit_subject(subject, own, parents)
                if model := result.released:
                    law = Series(name, subject.title, model, model.record["series"])
                    if name in bundled and not own:
                        parents.append(law)
                    own.append(law._replace(title="its equation for monohulls"))
        self._check_design_series(results.values())
        return results

    def _subjects(self, name: str, basis: ReleaseReader) -> list[_Subject]:
        """A series tested both alone and as catamarans keeps the interference that it measured."""
        credit = self._settings.bundled.get(name)
        title = credit.title if credit else f'the series "{name}"'
        citation = credit.citation if credit else "Fitted to the runs in tank_runs"
        runs = tank_runs.screened(self._runs[name], self._settings.gates.evidence)
        lengths = [run.model_length_m for run in runs if not run.excluded]
        length = median_low(lengths or [SOUTHAMPTON_LENGTH_M])
        runs = tank_runs.as_lone_hulls(tank_runs.at_model_length(runs, length, basis), basis)
        alone = [run for run in runs if not run.separation_ratio > 0]
        paired = [run for run in runs if run.separation_ratio > 0]
        stem = self._stem(name)
        parts = {f"{stem}_residuary": alone or paired}
        if alone and paired:
            parts[f"{stem}_catamaran_residuary"] = paired
        return [
            _Subject(model, name, title, citation, self._curves(own), length, own is paired)
            for model, own in parts.items()
        ]

    def _stem(self, name: str) -> str:
        """The start of a series' ids, which must be a name in Fortran and be no other's."""
        key = series_key(name)
        plain = re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", key))
        plain = (plain if plain[:1].isalpha() else f"series_{plain}")[:_LONGEST_STEM].rstrip("_")
        if plain == key and f"{key}_residuary" not in self.declared.files:
            return plain
        return f"{plain}_{hashlib.sha256(key.encode()).hexdigest()[:4]}"

    def _curves(self, runs: list[Run]) -> Curves:
        return curves_of(runs, self._settings.widest_froude_gap)

    def _fit(self, name: str, spec: ModelSpec, curves: Curves, grid: Grid) -> tuple[Result, Points]:
        """Fit on the grid, and again without any place that fails, so that its runs are listed."""
        points = points_of(curves, lambda curve: grid.get(curve.runs[0].separation_ratio, ()))
        result = self.fit_model(name, spec, points.selection(spec.inputs))
        result.runs = curves.labels
        if not result.failed_groups or not result.sound_fits:
            return result, points
        failed = result.failed_groups
        smaller = {
            separation: [f for f in speeds if not {(separation, f), (f,)} & failed.keys()]
            for separation, speeds in grid.items()
        }
        result, points = self._fit(name, spec, curves, smaller)
        result.failed_groups |= failed
        return result, points

    def _fit_subject(self, subject: _Subject, own: list[Series], parents: list[Series]) -> Result:
        """`own` has the series' law for monohulls, if the subject is its catamarans."""
        curves, spreads = subject.curves.curves, self._spreads
        terms = coverage.determined_terms([curve.runs[0] for curve in curves], spreads)
        hulls = len({curve.runs[0].hull for curve in curves})
        why = f"a fit needs 5 hulls that differ in {next(iter(spreads))}, and it has {hulls}"
        if terms:
            result = self._own_law(subject, terms)
            if not result.failed_gates:
                return result
            why = result.failed_gates[0]
        if not curves:
            spec = self._spec(subject, list(spreads))
            return self._fit(subject.model, spec, subject.curves, {})[0]
        return self._rescaled(subject, own or parents, why, keeps_range=bool(own))

    def _own_law(self, subject: _Subject, terms: list[str]) -> Result:
        spreads = {term: self._spreads[term] for term in terms}
        curves = subject.curves.curves
        speeds = common_speeds(
            curves,
            self._settings.least_froude_step,
            lambda hulls: coverage.determined_terms(hulls, spreads) == terms,
        )
        grid = {curve.runs[0].separation_ratio: speeds for curve in curves}
        result, points = self._fit(subject.model, self._spec(subject, terms), subject.curves, grid)
        runs = [run.froude_number for curve in curves for run in curve.runs]
        if not result.failed_gates:
            low, high = result.rows.extent()["froude_number"]
            if np.mean([low <= froude <= high for froude in runs]) < _LEAST_SHARE_USED:
                result.failed_gates.append("too few of its hulls were run at the same speeds")
        if not result.failed_gates:
            about = coverage.hulls_covered(points.points) | self._about(subject)
            _describe(result, about, _series_fit(result, points, subject.model_length_m), True)
        return result

    def _rescaled(
        self, subject: _Subject, parents: Sequence[Series], why: str, keeps_range: bool
    ) -> Result:
        speeds = common_speeds(subject.curves.curves, self._settings.least_froude_step, bool)
        points = points_of(subject.curves, lambda _: speeds)
        about = coverage.hulls_covered(points.points, self._reach) | self._about(subject)
        result = rescaling.rescale(
            subject.model, lambda terms: self._spec(subject, terms), points, parents, why
        )
        result.runs = subject.curves.labels
        if keeps_range:
            for name, limits in parents[0].about["covers"].items():
                ends = [*limits, *about["covers"][name]]
                about["covers"][name] = [min(ends), max(ends)]
        about["rescaled_from"] = result.parent
        held_out = rescaling.held_out_of(parents, points.points)
        _describe(result, about, SeriesFit(points.points, subject.model_length_m, held_out), True)
        assert result.released
        quality = release_records.quality_of(result)
        result.released = Model(result.name, {**result.released.record, "quality": quality})
        return result

    def _spec(self, subject: _Subject, terms: list[str]) -> ModelSpec:
        signs = ["+", *(_SIGNS.get(term, "any") for term in terms)]
        form = " as catamarans, less their interference" if subject.from_catamarans else ""
        return ModelSpec.model_validate(
            {
                "title": f"Residuary resistance of {subject.title}{form}",
                "response": "cr_e3",
                "form": "power",
                "terms": terms,
                "rows": "SELECT * FROM tank_runs",
                "group_by": [Axis(name="froude_number")],
                "gates": self._settings.gates.model_copy(update={"signs": signs}),
                "needs": f"more hulls of {subject.title} in tank_runs",
                "citation": subject.citation,
            }
        )

    def _about(self, subject: _Subject) -> SeriesRecord:
        key = series_key(subject.name)
        return {
            "name": subject.name,
            "title": subject.title,
            "from_catamarans": subject.from_catamarans,
            "families": [f for f, name in self._settings.design.items() if series_key(name) == key],
        }

    def _check_design_series(self, results: Iterable[Result]) -> None:
        names = [NPL, *(r.released.record["series"]["name"] for r in results if r.released)]
        for family, name in self._settings.design.items():
            if series_key(name) not in map(series_key, names):
                raise unreadable(
                    self.declared.files["tank_series"],
                    f'tank_series.design.{family} = "{name}" is no series with usable runs in '
                    f"tank_runs. {suggestion(name, names)}",
                )


def model_length_constants(results: Iterable[Result]) -> dict[str, dict[str, Any]]:
    """For each series of `tank_runs`, the constant that gives the length of its models."""
    return {
        model_length_constant(result.name): {
            "value": result.series.model_length_m,
            "unit": "m",
            "source": f"The length of tank model to which {result.name} refers",
        }
        for result in results
        if result.series and not result.spec.on_grid
    }


def _series_fit(result: Result, points: Points, model_length_m: float) -> SeriesFit:
    held_out = np.full(len(result.rows), np.nan)
    for place, rows in result.rows.by_group(result.spec.axes).items():
        held_out[rows] = result.fits[place].held_out
    return SeriesFit(points.points, model_length_m, held_out)


def _describe(result: Result, about: SeriesRecord, fit: SeriesFit, as_range: bool = False) -> None:
    """Record the series in the result's model. With `as_range`, what it covers is its range."""
    assert result.released
    limits = dict(result.released.range)
    if as_range:
        limits |= {name: ends for name, ends in about["covers"].items() if name in limits}
    result.released = Model(
        result.name, {**result.released.record, "range": limits, "series": about}
    )
    result.series = fit
