"""The inputs that lay outside the ranges of a release's models, as facts."""

from ferryfit.coefficients.model import _InputBreach
from ferryfit.engine.release_reader import ReleaseReader


def breaches_in(basis: ReleaseReader) -> list[_InputBreach]:
    """Every breach of range in the inputs that each model was last given."""
    calls = basis._calls.items()
    return [each for name, (inputs, _) in calls for each in basis.release[name].breaches(inputs)]
