"""Points computed from a published formula, for the models that stand in for it."""

import numpy as np

from ferryfit.coefficients import Release
from ferryfit.engine.release_reader import ReleaseReader
from ferryfit.engine.standalone.stability import Trawler, highest_gravity_ratios
from ferryfit.fit.inputs.model_rows import Selection
from ferryfit.fit.inputs.observations import Observations
from ferryfit.fit.model_specs import ModelSpec, Sample


def sampled(spec: ModelSpec, sample: Sample, published: Release) -> Selection:
    """Evaluate a published formula at seeded random points, uniform over the range of use."""
    # RandomState, unlike Generator, promises the same stream in every version of numpy.
    random = np.random.RandomState(0)
    inputs = {name: random.uniform(*spec.use[name], sample.points) for name in spec.inputs}
    # The angle criterion does not depend on size, so its model need not declare one.
    hull = Trawler(**{name: inputs.get(name, np.ones(sample.points)) for name in Trawler._fields})
    limits = highest_gravity_ratios(hull, ReleaseReader(published))
    angle = limits.pop("peak_angle")
    response = angle if sample.formula == "stability_angle_limit" else np.min([*limits.values()], 0)
    labels = np.array([f"point {n + 1}" for n in range(sample.points)], object)
    rows = Observations(
        labels, labels, inputs, response, np.full(sample.points, "computed", object)
    )
    solved = np.isfinite(response)
    return Selection(rows.where(solved), {}, int(np.sum(~solved)))
