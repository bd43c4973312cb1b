import math

import pandas as pd
import pytest

from ferryfit.engine import Brief
from ferryfit.errors import UsageError

MONOHULL = Brief("PM", 300, 30)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"cars": 0, "crew": 0, "separation_ratio": 0}, None),
        ({"engine": "gas_turbine", "engine_rpm": 0}, None),
        ({"engine_rpm": 0}, "engine_rpm is 0. Give a number above zero."),
        (
            {"family": "PC", "separation_ratio": 0},
            "separation_ratio is 0. Give a number above zero.",
        ),
        ({"range_nm": 0}, "range_nm is 0. Give a number above zero."),
        ({"engines": 2.5}, "engines is 2.5. Give a whole number."),
        ({"crew": "ten"}, 'crew is the text "ten". Give a number.'),
        ({"crew": [4, 5]}, "crew is [4, 5]. Give one number."),
        ({"crew": 1e30}, "crew is 1e+30, which is beyond any ship. Check it and its unit."),
    ],
)
def test_faults(changes, fault):
    assert MONOHULL._replace(**changes).validation_error() == fault


@pytest.mark.parametrize("missing", [math.nan, pd.NA])
def test_a_row_of_a_data_frame(missing):
    row = {"family": "PM", "passengers": 300, "service_speed_kn": 30, "cars": missing}
    assert Brief.from_mapping(row) == MONOHULL
    with pytest.raises(UsageError, match='no field "pasengers"'):
        Brief.from_mapping(row | {"pasengers": 300})
