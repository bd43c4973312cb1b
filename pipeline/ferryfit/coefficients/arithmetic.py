"""Operations that work on a float and on a numpy array alike, without importing numpy."""

import math
import sys
from typing import Any, TypeAlias

Values: TypeAlias = Any


def is_array(values: Values) -> bool:
    """Whether the values are an array, and not a single number."""
    return getattr(values, "ndim", 0) > 0


def log(values: Values) -> Values:
    """The natural logarithm."""
    # A caller that passes an array has already imported numpy.
    return sys.modules["numpy"].log(values) if is_array(values) else math.log(values)


def any_true(flags: Values) -> bool:
    """Whether a flag is true, or any flag of an array."""
    return bool(flags.any() if is_array(flags) else flags)


def first_where(values: Values, flags: Values) -> float:
    """The first value whose flag is true; a single number is returned as it is."""
    return float(next(iter(values[flags])) if is_array(values) else values)
