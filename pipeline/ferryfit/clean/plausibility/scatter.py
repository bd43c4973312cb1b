"""What the fleet leads one to expect of each of a ship's figures, given its other figures.

Each figure is regressed, in logarithms, on whichever of length, beam, load, speed and power the
ship has. The regression is robust, and leaves out the ship and its sisters.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ferryfit.clean.checks.rules import with_helpers
from ferryfit.physics import Array

PREDICTORS = ("loa_m", "beam_m", "load", "service_speed_kn", "installed_power_kw")
FIGURES = (*PREDICTORS, "draught_m", "deadweight_t", "displacement_t")
STAND_INS = {"loa_m": ("lwl_m", 1.13), "service_speed_kn": ("max_speed_kn", 0.9)}
"""For a ship that lacks the figure: another column, and the usual ratio of the figure to it."""

# More ships than this would not make the scatter any better known.
_MOST_REFERENCE_SHIPS = 1000
_LEAST_DESIGNS, _DESIGNS_PER_PREDICTOR = 15, 8
# Huber's constant for 95% efficiency, and the median absolute value of a standard normal variable.
_HUBER, _NORMAL_MEDIAN = 1.345, 0.6745
_ITERATIONS = 8
# A fleet of near copies has almost no scatter, but a difference of a few percent is no error.
_LEAST_SCATTER = 0.04
# A slight ridge lets a kind of ship that the fleet lacks count as the average kind.
_RIDGE = 1e-3

Ships = Mapping[str, np.ndarray]
"""Columns of the clean table `vessels`."""


class Deviations(NamedTuple):
    """A row for each ship and a column for each of `FIGURES`; NaN where there is no judging."""

    ratio: Array
    """The figure over its expected value."""
    score: Array
    """The logarithm of that, in standard deviations."""


class _Regression(NamedTuple):
    predictors: list[int]
    rows: np.ndarray
    """The reference ships that have every figure needed."""
    x: Array
    y: Array
    weights: Array
    scatter: float


class FleetScatter:
    """The regressions of a reference fleet, each made when a ship first needs it."""

    def __init__(self, fleet: Ships) -> None:
        fuelled = np.flatnonzero(fleet["engine"] != "battery")
        sample = np.random.default_rng(0).permutation(fuelled)[:_MOST_REFERENCE_SHIPS]
        fleet = {name: values[sample] for name, values in fleet.items()}
        self._logs, self._kinds = _logarithms(fleet), _kinds(fleet)
        self._numbers = {design: n for n, design in enumerate(dict.fromkeys(fleet["design"]))}
        self._designs = np.array([self._numbers[design] for design in fleet["design"]], int)
        self._regressions: dict[tuple[int, ...], _Regression | None] = {}

    def deviations(self, ships: Ships) -> Deviations:
        """How far each figure of these ships is from what their other figures predict."""
        logs, kinds = _logarithms(ships), _kinds(ships)
        designs = np.array([self._numbers.get(design, -1) for design in ships["design"]], int)
        residual, scatter = np.full(logs.shape, np.nan), np.full(logs.shape, np.nan)
        known = ~np.isnan(logs)
        patterns = known[:, : len(PREDICTORS)] @ 2 ** np.arange(len(PREDICTORS))
        for pattern in np.unique(patterns):
            alike = np.flatnonzero(patterns == pattern)
            present = np.flatnonzero(known[alike[0], : len(PREDICTORS)]).tolist()
            for figure in range(len(FIGURES)):
                rows, others = alike[known[alike, figure]], [i for i in present if i != figure]
                fit = self._regression(figure, others) if len(rows) else None
                if fit:
                    x = _terms(logs[rows], kinds[rows], fit.predictors)
                    expected, leverage = self._held_out(fit, x, designs[rows])
                    residual[rows, figure] = logs[rows, figure] - expected
                    # Far from the fleet the prediction is less sure, but a wrong figure puts a
                    # ship there too, so the allowance is limited.
                    scatter[rows, figure] = fit.scatter * np.sqrt(1 + np.minimum(leverage, 1))
        return Deviations(np.exp(residual), residual / scatter)

    def _regression(self, figure: int, others: list[int]) -> _Regression | None:
        """Where few designs have all the figures, the last predictors are given up in turn."""
        if not others:
            return None
        key = (figure, *others)
        if key not in self._regressions:
            rows = np.flatnonzero(~np.isnan(self._logs[:, key]).any(axis=1))
            self._regressions[key] = self._fitted(rows, figure, others) or self._regression(
                figure, others[:-1]
            )
        return self._regressions[key]

    def _fitted(self, rows: np.ndarray, figure: int, others: list[int]) -> _Regression | None:
        """Huber's estimate, by reweighted least squares, in which sisters count once."""
        _, design, sisters = np.unique(self._designs[rows], return_inverse=True, return_counts=True)
        if len(sisters) < max(_LEAST_DESIGNS, _DESIGNS_PER_PREDICTOR * len(others)):
            return None
        x, y = _terms(self._logs[rows], self._kinds[rows], others), self._logs[rows, figure]
        weights = shares = 1 / sisters[design]
        for _ in range(_ITERATIONS):
            misfit = np.abs(y - x @ np.linalg.solve(*_normal_equations(x, y, weights)))
            limit = _HUBER * max(np.median(misfit) / _NORMAL_MEDIAN, _LEAST_SCATTER)
            weights = shares * limit / np.maximum(misfit, limit)
        fit = _Regression(others, rows, x, y, weights, np.nan)
        # The scatter is that of held-out designs, which is honest where the ships are few.
        expected, leverage = self._held_out(fit, x, self._designs[rows])
        misfit = np.abs(y - expected) / np.sqrt(1 + np.minimum(leverage, 1))
        return fit._replace(scatter=max(np.median(misfit) / _NORMAL_MEDIAN, _LEAST_SCATTER))

    def _held_out(self, fit: _Regression, x: Array, designs: np.ndarray) -> tuple[Array, Array]:
        """The prediction and the leverage for each row of `x`, without the rows of its design."""
        matrix, vector = _normal_equations(fit.x, fit.y, fit.weights)
        solved = x @ np.linalg.inv(matrix)
        expected = solved @ vector
        seen = np.flatnonzero(np.isin(designs, self._designs[fit.rows]))
        distinct, which = np.unique(designs[seen], return_inverse=True)
        own = (distinct[:, None] == self._designs[fit.rows]) * fit.weights
        products = (fit.x[:, :, None] * fit.x[:, None, :]).reshape(len(fit.x), -1)
        inverses = np.linalg.inv(matrix - (own @ products).reshape(-1, *matrix.shape))
        solved[seen] = np.einsum("ni,nij->nj", x[seen], inverses[which])
        vectors = vector - own @ (fit.x * fit.y[:, None])
        expected[seen] = (solved[seen] * vectors[which]).sum(axis=1)
        return expected, (solved * x).sum(axis=1)


def _normal_equations(x: Array, y: Array, weights: Array) -> tuple[Array, Array]:
    weighted = x.T * weights
    return weighted @ x + _RIDGE * np.eye(x.shape[1]), weighted @ y


def _logarithms(ships: Ships) -> Array:
    values = with_helpers(ships, ships["family"])
    for name, (other, ratio) in STAND_INS.items():
        values[name] = np.where(np.isnan(values[name]), ratio * values[other], values[name])
    figures = np.column_stack([values[name] for name in FIGURES])
    # Battery ferries are slower and less powerful than any fleet that they could be judged by.
    for name in ("service_speed_kn", "installed_power_kw"):
        figures[ships["engine"] == "battery", FIGURES.index(name)] = np.nan
    return np.log(np.where(figures > 0, figures, np.nan))


def _kinds(ships: Ships) -> Array:
    """Ones, and flags for ships with vehicles, with one hull, with both, and with lift."""
    families = ships["family"].astype(str)
    vehicles, monohull = np.char.startswith(families, "V"), np.isin(families, ("PM", "VM"))
    lifted = np.isin(families, ("PF", "VF", "PS", "VS", "PH", "VH"))
    return np.column_stack(
        [np.ones(len(families)), vehicles, monohull, vehicles & monohull, lifted]
    )


def _terms(logs: Array, kinds: Array, predictors: list[int]) -> Array:
    return np.column_stack([kinds, logs[:, predictors]])
