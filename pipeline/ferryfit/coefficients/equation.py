"""One fitted equation: a sum of monomials or a power law, and the scatter about it."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from ferryfit.coefficients.arithmetic import Values, log

Term: TypeAlias = Mapping[str, float]
"""Variables and their exponents. The empty term is the constant, or a power law's factor."""

Inputs: TypeAlias = Mapping[str, Values]

SPACES = {"polynomial": ("linear", "ratio"), "power": ("log", "linear")}
"""Where the residuals of each form may be measured; the first is the default."""


class Scatter(NamedTuple):
    """What a prediction interval needs."""

    sigma: float
    dof: int
    # The inverse of R in X = QR. Unlike the covariance matrix it does not square the
    # condition number, so high-order polynomials keep their digits.
    r_inverse: Sequence[Sequence[float]]


class Equation(NamedTuple):
    """A polynomial or a power law, with its coefficients and any scatter."""

    form: str
    space: str
    terms: Sequence[Term]
    coefficients: Sequence[float]
    scatter: Scatter | None = None

    def value(self, inputs: Inputs) -> Values:
        """The response for these inputs."""
        pairs = list(zip(self.coefficients, self.terms, strict=True))
        if self.form == "polynomial":
            return sum(coefficient * monomial(term, inputs) for coefficient, term in pairs)
        product = self.coefficients[0]
        for exponent, term in pairs[1:]:
            product = product * monomial(term, inputs) ** exponent
        return product

    def regressors(self, inputs: Inputs) -> list[Values]:
        """The row of the least-squares problem for these inputs, one entry per coefficient."""
        if self.space == "ratio":
            return [1.0]
        bases = [monomial(term, inputs) for term in self.terms]
        if self.form == "polynomial":
            return bases
        logs = [log(base) for base in bases[1:]]
        if self.space == "log":
            return [1.0, *logs]
        value = self.value(inputs)
        return [value / self.coefficients[0], *(value * entry for entry in logs)]

    def deviation(self, inputs: Inputs, t: Values) -> Values:
        """How far a new observation lies from the curve at `t` standard errors of prediction."""
        if self.scatter is None:
            raise ValueError("the equation has no scatter")
        row = self.regressors(inputs)
        leverage = sum(
            sum(entry * weight for entry, weight in zip(row, column, strict=True)) ** 2
            for column in zip(*self.scatter.r_inverse, strict=True)
        )
        step = t * self.scatter.sigma * (1 + leverage) ** 0.5
        if self.space == "log":
            return self.value(inputs) * (math.e**step - 1)
        if self.space == "ratio":
            return step * abs(monomial(self.terms[0], inputs))
        return step


def monomial(term: Term, inputs: Inputs) -> Values:
    """The product of a term's variables, each raised to its exponent."""
    product: Values = 1.0
    for name, exponent in term.items():
        product = product * (inputs[name] if exponent == 1 else inputs[name] ** exponent)
    return product
