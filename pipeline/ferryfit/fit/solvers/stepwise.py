"""Forward selection with swaps: the maximum-R² method of Boccadamo, Cassella and Mauro (1991)."""

import numpy as np

from ferryfit.coefficients.equation import Equation
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.solvers.least_squares import FitError, check_domain, r_factor, regressor_matrix
from ferryfit.physics import Array

# Of a unit column, the squared length that must lie outside the chosen ones.
_INDEPENDENT = 1e-16


def selected(shape: Equation, rows: Observations, select: int | None) -> Equation:
    """`shape` with its constant and the best `select` of its other terms; for None, with all."""
    if select is None:
        return shape
    kept = int({} in shape.terms)
    if len(rows) <= kept + select:
        raise FitError(f"too few rows: {len(rows)} to choose {select} terms", "Select fewer.")
    check_domain(shape, rows)
    roots = rows.root_weights
    matrix = regressor_matrix(shape, rows) * roots[:, None]
    columns = best_columns(matrix, rows.response * roots, select, kept)
    return shape._replace(terms=[shape.terms[column] for column in columns])


def best_columns(matrix: Array, target: Array, count: int, kept: int) -> list[int]:
    """The first `kept` columns and `count` more.

    After each addition, the best swap of a chosen column for another is made until none helps.
    """
    # The triangle of one QR has the same inner products as all the rows, at a fraction of the size.
    reduced = r_factor(np.column_stack([matrix, target]))
    lengths = np.linalg.norm(reduced, axis=0)
    reduced = reduced / np.where(lengths > 0, lengths, 1)
    chosen = list(range(kept))
    while True:
        q, r = np.linalg.qr(reduced[:, chosen])
        inside = q.T @ reduced
        outside = reduced - q @ inside
        squares, products = np.sum(outside**2, axis=0), outside[:, -1] @ outside
        if len(chosen) > kept:
            # Dropping a chosen column frees one direction; this is each column's part along it.
            directions = np.linalg.inv(r)[kept:]
            freed = directions @ inside / np.linalg.norm(directions, axis=1)[:, None]
            lost = freed[:, -1:] ** 2
            gains = _gains(products + freed[:, -1:] * freed, squares + freed**2, chosen) - lost
            out, into = np.unravel_index(np.argmax(gains), gains.shape)
            if gains[out, into] > 1e-9 * squares[-1] + 1e-20:
                chosen[kept + int(out)] = int(into)
                continue
        if len(chosen) == kept + count:
            return sorted(chosen)
        gains = _gains(products, squares, chosen)
        if gains.max() < 0:
            raise FitError(
                f"only {len(chosen) - kept} of the candidate terms are independent; the rest are "
                "collinear with them",
                "Select fewer.",
            )
        chosen.append(int(np.argmax(gains)))


def _gains(products: Array, squares: Array, chosen: list[int]) -> Array:
    """The fall in the residual sum of squares for adding each column."""
    gains = np.where(
        squares > _INDEPENDENT, products**2 / np.maximum(squares, _INDEPENDENT), -np.inf
    )
    gains[..., [*chosen, -1]] = -np.inf
    return gains
