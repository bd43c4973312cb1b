"""Case counts where it tells two columns apart, and not in the names of groups."""

import pytest

from ferryfit.fit.adhoc.predictions import predict
from ferryfit.fit.adhoc.run import FitRequest, fit_table
from ferryfit.ingest.findings import DataError
from support import ROOT

CASES = ROOT / "tests/ingest/cases"


def coefficients(name, *terms):
    return list(
        fit_table(CASES / name, FitRequest("W", terms)).groups[""].fit.equation.coefficients
    )


@pytest.mark.parametrize("terms", [["B", "b"], ["b"], ["B"]])
def test_two_beams_are_two_columns_with_or_without_units(terms):
    assert coefficients("two_beams_units.csv", *terms) == coefficients("two_beams.csv", *terms)


def test_one_beam_does_not_stand_for_the_other_in_a_prediction():
    new = CASES / "two_beams_new.csv"
    with pytest.raises(DataError, match='has no column "b"'):
        predict(fit_table(CASES / "two_beams.csv", FitRequest("W", ["b"])), new)
    assert predict(fit_table(CASES / "two_beams.csv", FitRequest("W", ["B"])), new).rows[0].value


def test_groups_are_one_whatever_their_case():
    path = CASES / "groups_case.csv"
    assert list(fit_table(path, FitRequest("P", ["V"], by="Kind")).groups) == ["Cat", "mono"]
    fitted = fit_table(path, FitRequest("P", ["V"], group="Class"))
    assert len(set(fitted.groups[""].fit.rows.designs)) == 6
