"""An axis: where values fall on it, and its round ticks."""

import math
from collections.abc import Sequence

import numpy as np

from ferryfit.physics import Array

_MARGIN = 0.05
# The leading digits of a log axis's ticks, from the finest to the coarsest.
_LOG_TICKS = ((1, 1.5, 2, 3, 5, 7), (1, 2, 3, 5), (1, 2, 5), (1, 3), (1,))


class Scale:
    """An axis that spans the finite values. It is logarithmic only if all are above zero."""

    def __init__(self, values: Array, log: bool = False, categories: Sequence[str] = ()) -> None:
        values = values[np.isfinite(values)]
        low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
        self.log, self._categories = log and low > 0, categories
        if self.log:
            low, high = math.log10(low), math.log10(high)
        margin = _MARGIN * (high - low)
        if categories:
            low, high, margin = 0, len(categories) - 1, 0.5
        elif margin <= 1e-9 * abs(high):
            margin = _MARGIN if self.log else _MARGIN * abs(high) or 1
        self._low, self._high = low - margin, high + margin

    def project(self, values: Array, start: float, end: float) -> Array:
        """In pixels, on an axis that runs from `start` to `end`.

        What lies below a log axis is put at its start.
        """
        along = np.log10(np.maximum(values, 10**self._low)) if self.log else values
        return start + (end - start) * (along - self._low) / (self._high - self._low)

    def ticks(self, most: int) -> tuple[Array, list[str]]:
        """The values and labels of about `most` round ticks."""
        if self._categories:
            return np.arange(len(self._categories), dtype=float), list(self._categories)
        if self.log:
            values = _log_ticks(10**self._low, 10**self._high, most)
        else:
            values = _even_ticks(self._low, self._high, most)
        return np.array(values), [f"{value:,.10g}" for value in values]


def _even_ticks(low: float, high: float, most: int) -> list[float]:
    least_step = (high - low) / most
    magnitude = 10.0 ** math.floor(math.log10(least_step))
    step = next(m * magnitude for m in (1, 2, 5, 10, 20) if m * magnitude >= least_step)
    return [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _log_ticks(low: float, high: float, most: int) -> list[float]:
    if high < 3 * low:
        return _even_ticks(low, high, most)
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    for digits in _LOG_TICKS:
        ticks = [digit * 10.0**decade for decade in decades for digit in digits]
        ticks = [tick for tick in ticks if low <= tick <= high]
        if len(ticks) <= most:
            break
    return ticks[:: math.ceil(len(ticks) / most) or 1]
