"""Operations that work on a float and on a numpy array alike, without importing numpy."""

import math
import sys
from typing import Any, TypeAlias

Values: TypeAlias = Any


def is_array(values: Values) -> bool:
    return getattr(values, "ndim", 0) > 0


def log(values: Values) -> Values:
    # Whoever holds an array has imported numpy already.
    return sys.modules["numpy"].log(values) if is_array(values) else math.log(values)


def any_true(flags: Values) -> bool:
    return bool(flags.any() if is_array(flags) else flags)


def first_where(values: Values, flags: Values) -> float:
    return float(next(iter(values[flags])) if is_array(values) else values)
