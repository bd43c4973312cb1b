"""The arithmetic of a model as text, which Fortran and spreadsheets write almost alike."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ferryfit.coefficients.equation import Equation, Term
from ferryfit.coefficients.interpolation import Factor, Isolated, Ramp


class Dialect(NamedTuple):
    """How a language writes a number, a power and a test for equality."""

    number: Callable[[float], str]
    power: str
    indicator: str
    """A template for 1 where {x} equals {node}, and 0 elsewhere."""


def equation_parts(
    equation: Equation, coefficients: Sequence[str], variables: Mapping[str, str], dialect: Dialect
) -> tuple[str, list[str]]:
    """An equation as an operator, + or *, and the texts of the parts that it joins."""
    pairs = list(zip(coefficients, equation.terms, strict=True))
    if equation.form == "polynomial":
        return "+", [
            f"{c}*{_monomial(term, variables, dialect)}" if term else c for c, term in pairs
        ]
    powers = [f"({_monomial(term, variables, dialect)}){dialect.power}{c}" for c, term in pairs[1:]]
    return "*", [coefficients[0], *powers]


def factor_text(factor: Factor, x: str, dialect: Dialect) -> str:
    """The formula for a group's interpolation weight along one axis, whose variable is `x`."""
    number = dialect.number
    if isinstance(factor, Isolated):
        matched = dialect.indicator.format(x=x, node=number(factor.node))
        return matched if factor.matches else f"({number(1)} - {matched})"
    if isinstance(factor, Ramp):
        share = f"({x} - {number(factor.start)})/({number(factor.node)} - {number(factor.start)})"
        return f"MAX({number(0)}, MIN({number(1)}, {share}))"
    u, text = (
        f"({x} - {number(factor.centre)})/{number(factor.scale)}",
        number(factor.coefficients[-1]),
    )
    for coefficient in reversed(factor.coefficients[:-1]):
        text = f"({number(coefficient)} + {u}*{text})"
    return text


def _monomial(term: Term, variables: Mapping[str, str], dialect: Dialect) -> str:
    # Whole exponents stay integers, which alone are defined for a negative base.
    return "*".join(
        variables[name]
        + ("" if e == 1 else f"{dialect.power}({dialect.number(e) if e % 1 else int(e)})")
        for name, e in term.items()
    )
