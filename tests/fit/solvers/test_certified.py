"""`ferryfit fit` against the certified values of NIST's Statistical Reference Datasets."""

import re

import pytest

from support import SHARED, write_rows


def powers(degree):
    return " ".join(f"--term x^{n}" for n in range(1, degree + 1))


OPTIONS = {
    "Norris": powers(1),
    "Pontius": powers(2),
    "NoInt1": "--term x --no-intercept",
    "NoInt2": "--term x --no-intercept",
    "Filip": powers(10),
    "Longley": "--term x1 x2 x3 x4 x5 x6",
    **{f"Wampler{n}": powers(5) for n in range(1, 6)},
    "DanWood": "--term x --power linear",
}


@pytest.mark.parametrize("name", OPTIONS)
def test_certified_digits(ferryfit, name):
    path = SHARED / "reference" / "nist" / f"{name}.dat"
    if not path.exists():
        pytest.skip("needs the NIST files in ../shared")
    lines = path.read_text().splitlines()
    certified = [
        [float(x) for x in line.split()[-2:]] for line in lines if re.match(r"\s+[Bb]\d+\s", line)
    ]
    rows = [line.split() for line in lines[60:] if line.strip()]
    inputs = ["x"] if len(rows[0]) == 2 else [f"x{n}" for n in range(1, 7)]
    write_rows("data.csv", [["y", *inputs], *rows])
    fit = ferryfit(f"fit data.csv --y y --json {OPTIONS[name]}").json
    coefficients, errors = zip(*certified, strict=True)
    assert fit["coefficients"] == pytest.approx(
        coefficients, rel=1e-5 if name == "Wampler5" else 1e-7, abs=0
    )
    assert fit["std_errors"] == pytest.approx(errors, rel=1e-5, abs=1e-8 if not errors[0] else 0)
