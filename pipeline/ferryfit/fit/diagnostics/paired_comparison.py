"""Two ways of predicting, compared on the same designs, pair by pair."""

from typing import NamedTuple

import numpy as np

from ferryfit.coefficients.student import critical_value
from ferryfit.physics import Array

# A gain matters from one percentage point, or from a tenth of the error where that is less.
_POINT, _SHARE_OF_ERROR, _ROUNDING = 0.01, 0.1, 1e-9


class PairedComparison(NamedTuple):
    """Two methods' mean relative errors on the same designs, each design counted once."""

    designs: int
    error: float
    rival_error: float
    std_error: float
    """The standard error of the gain."""

    @property
    def gain(self) -> float:
        """The rival's error less this method's: positive if this method is better."""
        return self.rival_error - self.error

    @property
    def is_clear(self) -> bool:
        """Whether the gain matters, and exceeds its standard error (Breiman et al. 1984)."""
        return self.exceeds(1)

    def exceeds(self, std_errors: float) -> bool:
        """Whether the gain matters, and is more than this many of its standard errors."""
        matters = min(_POINT, _SHARE_OF_ERROR * self.rival_error)
        return self.gain > max(std_errors * self.std_error, matters, _ROUNDING)

    @property
    def interval(self) -> tuple[float, float]:
        """95% confidence limits of the gain."""
        half_width = critical_value(0.95, max(self.designs - 1, 1)) * self.std_error
        return self.gain - half_width, self.gain + half_width


def design_errors(observed: Array, predicted: Array, designs: np.ndarray) -> Array:
    """Each design's mean relative error, so that sisters count once. `designs` are integers."""
    counted = observed != 0
    errors = np.abs(predicted[counted] / observed[counted] - 1)
    sizes = np.bincount(designs[counted])
    return np.bincount(designs[counted], errors)[sizes > 0] / sizes[sizes > 0]


def compare(errors: Array, rival_errors: Array) -> PairedComparison:
    """Compare two methods pair by pair, from their `design_errors` on the same designs.

    With fewer than two designs, every figure but the count is zero.
    """
    count = len(errors)
    if count < 2:
        return PairedComparison(count, 0.0, 0.0, 0.0)
    std_error = float(np.std(rival_errors - errors, ddof=1) / np.sqrt(count))
    return PairedComparison(count, float(errors.mean()), float(rival_errors.mean()), std_error)


def compare_in_logs(
    observed: Array, predicted: Array, rival: Array, designs: np.ndarray
) -> PairedComparison:
    """Compare two sets of predictions by their errors in logarithms, with sisters counted once.

    Logarithms treat too large and too small alike. If any value is not positive, the absolute
    errors are compared, as fractions of the mean size of the response. `designs` are integers.
    """
    if min(observed.min(), predicted.min(), rival.min()) > 0:
        errors = [np.abs(np.log(each / observed)) for each in (predicted, rival)]
    else:
        errors = [np.abs(each - observed) / np.abs(observed).mean() for each in (predicted, rival)]
    own, rivals = (np.bincount(designs, each) / np.bincount(designs) for each in errors)
    return compare(own, rivals)
