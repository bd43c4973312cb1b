import numpy as np
import pytest


def test_arrays_take_a_shortcut_to_what_single_points_give(first_release):
    """At and between the groups, beyond their ends, and at the monohull's isolated value."""
    model, generator = first_release["npl_residuary"], np.random.default_rng(0)
    inputs = {
        "slenderness": generator.uniform(6, 10, 300),
        "separation_ratio": generator.choice([0, 0.1, 0.2, 0.237, 0.3, 0.5, 0.7], 300),
        "froude_number": generator.choice([0.2, 0.4, 0.43, 0.6, 0.777, 1.0, 1.4], 300),
    }
    points = [{name: float(each[i]) for name, each in inputs.items()} for i in range(300)]
    assert model.evaluate(inputs) == pytest.approx(list(map(model.evaluate, points)), rel=1e-13)
    assert np.isnan(model.evaluate(inputs | {"froude_number": np.full(300, np.nan)})).all()
