"""Everything that a refit learns about one model."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from ferryfit.coefficients import Model
from ferryfit.coefficients.equation import Equation
from ferryfit.errors import FerryfitError
from ferryfit.fit.diagnostics.paired_comparison import (
    PairedComparison,
    compare,
    compare_in_logs,
    design_errors,
)
from ferryfit.fit.inputs.model_rows import Selection
from ferryfit.fit.inputs.observations import Observations, numbered
from ferryfit.fit.model_specs import Estimator, ModelSpec
from ferryfit.fit.regression import Regression, Score, score
from ferryfit.fit.solvers.supported_terms import as_statsmodels
from ferryfit.fit.solvers.to_statsmodels import statsmodels_results
from ferryfit.fit.tank.records import SeriesFit

Place = tuple[float, ...]
"""A group's values on the grouping axes; empty for a model without groups."""

Obstacle = Literal["rows", "circular", "sign", "scatter", "spread", "published", "join"]

_ADVICE: dict[Obstacle, str] = {
    "rows": "What would help: {needs}.",
    "circular": "What would help is observed values: {needs}.",
    "sign": "Check the rows for a mistake. They may also span too small a range to show the trend.",
    "scatter": (
        "The rows scatter too widely, and more rows like these will not help. A refit needs other "
        "terms, or rows that are more alike."
    ),
    "spread": "The terms explain too little of these rows. A refit needs a wider range of sizes.",
    "published": "The published equation stays until a refit does better.",
    "join": "A refit needs rows on both sides of the point where the two branches join.",
}
_FEWEST_TO_COMPARE = 3


class Remark(NamedTuple):
    """One sentence of the audit about a model, and how serious it is."""

    weight: Literal["fault", "caution", "note"]
    text: str


class Reproduction(NamedTuple):
    """The published form refitted to the publication's own rows, with the verdict."""

    verdict: str
    selection: Selection
    fits: dict[Place, Regression]
    gaps: dict[Place, float]
    """The largest relative gap between the refitted and the printed equation."""


@dataclass
class Result:
    """Everything that a refit learns about one model.

    Attributes
    ----------
    name, spec
        The model's name and declaration.
    selection
        The rows of the current fit, and those that were excluded.
    fits
        The current fit of each group. A model without groups has one, under `()`.
    printed, published
        The published equation of each group, and the same as a model that can be evaluated.
    reproduction
        Whether the publication's own rows give its equation.
    released
        The model that a release would hold; None if it is withheld.
    failed_gates, failed_groups, obstacle
        Why the fit may not be released, why single groups failed, and the root cause.
    remarks
        The audit's faults, cautions and notes.
    """

    name: str
    spec: ModelSpec
    selection: Selection
    fits: dict[Place, Regression]
    """The current fits, whether or not they passed their gates."""
    printed: dict[Place, Equation]
    published: Model | None
    reproduction: Reproduction
    released: Model | None = None
    failed_gates: list[str] = field(default_factory=list)
    failed_groups: dict[Place, str] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)
    obstacle: Obstacle | None = None
    """Why the gates failed, at root."""
    series: SeriesFit | None = None
    """Of a tank series: its curves, and how well it predicts the other series."""
    waived_gates: list[str] = field(default_factory=list)
    """The limits on accuracy that the fit misses, if it clearly beats the published equation."""
    least_gain: float | None = None
    """By how many standard errors it must do so. None if no limit may be waived."""
    outranked: Observations | None = None
    """The designed hulls that were left out because there are enough built ships."""
    gaps: dict[str, list[str]] = field(default_factory=dict)
    """For each value that the model needs, the labels of the rows that lack it."""
    runs: list[str] | None = None
    """The keys of the stored tank runs or trial points that the model's rows are made from."""

    @property
    def rows(self) -> Observations:
        """The observations of the current fit."""
        return self.selection.rows

    @property
    def status(self) -> str:
        """`refit`, `carried` (the published equation stays) or `withheld` (there is none)."""
        return self.released.status if self.released else "withheld"

    @property
    def reason(self) -> str:
        """Why the model has its status and, if it was not refitted, what a refit needs."""
        if self.failed_gates:
            advice = _ADVICE[self.obstacle or "rows"].format(needs=self.spec.needs)
            return f"Not refitted: {'; '.join(self.failed_gates)}. {advice}"
        text = f"Refitted on {self.rows.design_count:,} independent designs{self._method_phrase()}."
        if self.waived_gates:
            text += " It misses a limit on accuracy, but clearly beats the published equation."
        return text

    @property
    def estimator(self) -> Estimator | None:
        """The estimator of the released fit, or of most of its groups; None unless refitted."""
        if self.status != "refit":
            return None
        [(commonest, _)] = Counter(fit.estimator for fit in self._judged_fits()).most_common(1)
        return commonest

    @property
    def sound_fits(self) -> list[Regression]:
        """The fits that have enough designs, full rank and the right signs."""
        return [fit for place, fit in self.fits.items() if place not in self.failed_groups]

    @cached_property
    def statsmodels(self) -> Any:
        """The released fit as a statsmodels results object.

        Returns
        -------
        OLS, WLS or RLM results in the space of the fit; see `statsmodels_results`.

        Raises
        ------
        FerryfitError
            If the model was not refitted, or has a fit for each group.
        """
        if self.status != "refit":
            raise FerryfitError(f"{self.name} is {self.status}, so it has no fit. {self.reason}")
        if self.spec.axes:
            raise FerryfitError(
                f"{self.name} has a fit for each {' and '.join(self.spec.axes)}. Choose one, as "
                f"in statsmodels_at{next(iter(self.fits))}."
            )
        return self.statsmodels_at()

    def statsmodels_at(self, *place: float) -> Any:
        """One group's fit as a statsmodels results object, even if it failed its gates.

        Parameters
        ----------
        *place
            The group's value on each grouping axis. Give none for a model without groups.

        Returns
        -------
        OLS, WLS or RLM results in the space of the fit; see `statsmodels_results`.

        Raises
        ------
        FerryfitError
            If there is no fit at that place.
        """
        if place not in self.fits:
            raise FerryfitError(f"{self.name} has no fit at {place}. Its `fits` has the places.")
        if self.spec.family_prior:
            return as_statsmodels(self.spec, self.fits[place])
        return statsmodels_results(self.fits[place], self.spec.response)

    def pooled(self, predictions: Literal["fitted", "held_out"]) -> Score:
        """Score the fitted or the held-out predictions of all groups together."""
        if not (fits := self._judged_fits()):
            return Score()
        observed = np.concatenate([fit.rows.response for fit in fits])
        return score(observed, np.concatenate([getattr(fit, predictions) for fit in fits]))

    def against_published(self, in_logs: bool = False) -> PairedComparison | None:
        """The refit, held out, on the designs that the published equation was not fitted to.

        None if they are too few to tell, or if no fit is sound enough to be a rival.
        """
        fits = self.sound_fits
        if self.published is None or not fits:
            return None
        designs = np.concatenate([fit.rows.designs for fit in fits])
        unseen = self.new_to_publication(designs)
        observed = np.concatenate([fit.rows.response for fit in fits])[unseen]
        refit = np.concatenate([fit.held_out for fit in fits])[unseen]
        printed = np.concatenate([self.published.evaluate(fit.rows.inputs) for fit in fits])[unseen]
        numbers = numbered(designs[unseen])
        errors = design_errors(observed, refit, numbers)
        if len(errors) < _FEWEST_TO_COMPARE or not np.isfinite(errors).all():
            return None
        if in_logs:
            return compare_in_logs(observed, refit, printed, numbers)
        return compare(errors, design_errors(observed, printed, numbers))

    @cached_property
    def against_mean(self) -> PairedComparison | None:
        """The fit, held out, against the mean of the other designs in the same group.

        The errors are in logarithms. None if the fit was not cross-validated.
        """
        fits = [fit for fit in self.sound_fits if fit.rows.design_count > 1]
        if not fits:
            return None
        return compare_in_logs(
            np.concatenate([fit.rows.response for fit in fits]),
            np.concatenate([fit.held_out for fit in fits]),
            np.concatenate([_mean_of_other_designs(fit.rows) for fit in fits]),
            numbered(np.concatenate([fit.rows.designs for fit in fits])),
        )

    def new_to_publication(self, designs: np.ndarray) -> np.ndarray:
        """Flags for the designs that the published equation was not fitted to."""
        seen = set(self.reproduction.selection.rows.designs)
        return np.array([design not in seen for design in designs], bool)

    def _method_phrase(self) -> str:
        """How the equation was fitted, where that is not by least squares."""
        fit = self.fits.get(())
        if fit and fit.estimate.factor:
            return f", as the published equation times {fit.estimate.factor.value:.3g}"
        return ", by a robust fit" if fit and fit.estimator == "robust" else ""

    def _judged_fits(self) -> list[Regression]:
        """The fits that the scores cover: the sound ones, or all if none is sound."""
        return self.sound_fits or list(self.fits.values())

    def published_score(self) -> Score:
        """Score the published equation on the current rows."""
        if self.published is None or not len(self.rows):
            return Score()
        return score(self.rows.response, self.published.evaluate(self.rows.inputs))


def _mean_of_other_designs(rows: Observations) -> np.ndarray:
    """For each row, the mean response without its design: the geometric mean, if there is one."""
    is_positive, designs = rows.response.min() > 0, rows.design_numbers()
    values = np.log(rows.response) if is_positive else rows.response
    means = (values.sum() - np.bincount(designs, values)) / (len(rows) - np.bincount(designs))
    return np.asarray(np.exp(means) if is_positive else means)[designs]


def place_name(spec: ModelSpec, place: Place) -> str:
    """A group in words for a message, such as `froude_number=0.5`."""
    return ", ".join(f"{axis}={value:g}" for axis, value in zip(spec.axes, place, strict=True))
