"""Quantiles of Student's t, which the standard library lacks."""

import math
from functools import lru_cache


@lru_cache(maxsize=256)
def critical_value(level: float, dof: int) -> float:
    """The t for which P(|T| < t) = level."""
    # The probability is concave in the angle, so Newton's method climbs to it from below.
    scale = 2 * math.exp(math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2)) / math.sqrt(math.pi)
    angle = level / scale
    for _ in range(60):
        step = (level - _central_probability(angle, dof)) / (scale * math.cos(angle) ** (dof - 1))
        angle += step
        if step < 1e-14 * angle:
            break
    return math.sqrt(dof) * math.tan(angle)


def _central_probability(angle: float, dof: int) -> float:
    """P(|T| < sqrt(dof) tan(angle)), as an incomplete beta function."""
    x, rest = math.sin(angle) ** 2, math.cos(angle) ** 2
    a, b = 0.5, dof / 2
    if x >= 0.5:
        return 1 - _incomplete_beta(rest, x, b, a)
    # So far out in the tail the probability rounds to 1, and the series would overflow.
    return 1.0 if x * b > 100 else _incomplete_beta(x, rest, a, b)


def _incomplete_beta(x: float, rest: float, a: float, b: float) -> float:
    """The hypergeometric series of Abramowitz and Stegun (1964), 26.5.4. `rest` is 1 - x."""
    total = term = 1.0
    n = 0
    while term > 1e-17 * total:
        term *= x * (a + b + n) / (a + 1 + n)
        total += term
        n += 1
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return math.exp(a * math.log(x) + b * math.log(rest) - log_beta) * total / a
