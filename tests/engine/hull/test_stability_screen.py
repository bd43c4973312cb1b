import numpy as np
import pytest

from ferryfit.engine import Brief, design
from ferryfit.engine.hull._stability_screen import km_m
from ferryfit.engine.hull.dimensions import Hull


def monohull(beam, draught, block):
    return Hull(1, *(np.array([x]) for x in (100.0, beam, 0.0, draught, block)))


def test_km_of_a_box():
    assert km_m(monohull(12, 3, 1), 1) == pytest.approx(3 / 2 + 12**2 / (12 * 3))


def test_km_of_a_wigley_hull_agrees_with_its_integrated_offsets():
    length, beam, draught = 100, 10, 6.25
    x, z = np.linspace(-1, 1, 801), np.linspace(0, draught, 401)
    half_breadths = beam / 2 * np.outer(1 - x**2, 1 - (1 - z / draught) ** 2)
    waterplanes = np.trapezoid(2 * half_breadths, x * length / 2, axis=0)
    volume = np.trapezoid(waterplanes, z)
    kb = np.trapezoid(waterplanes * z, z) / volume
    bm = np.trapezoid(2 / 3 * half_breadths[:, -1] ** 3, x * length / 2) / volume
    # Morrish's formula puts KB at 0.611 of the draught, where this hull has 0.625.
    assert km_m(monohull(beam, draught, 4 / 9), 2 / 3) == pytest.approx(kb + bm, rel=0.02)


def test_a_narrow_monohull_is_warned_of_and_a_usual_one_is_not(release):
    brief = Brief("VM", 900, 36, 200)
    usual, narrow = design(brief, release), design(brief._replace(max_beam_m=12), release)
    assert (usual["low_stability"], narrow["low_stability"]) == (False, True)
    assert any("no stability calculation" in warning for warning in narrow["warnings"])
    assert design(brief._replace(family="VC"), release)["km_m"] is None
