"""Which figures of the real ships a design is judged on."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ferryfit.calibrate.ships import RealShips
from ferryfit.coefficients import Release
from ferryfit.engine.calibration.error_bands import BANDED
from ferryfit.physics import Array

# Every real ship is designed with diesels, which are nothing like these.
OTHER_PLANTS = ("battery", "combined")
_SIZES = ("loa_m", "beam_m", "draught_m")


@dataclass(frozen=True, kw_only=True)
class _TestedShips(RealShips):
    tested: Mapping[str, Array]

    def counterpart(self, figure: str) -> Array:
        return self.tested[figure] if figure in self.tested else super().counterpart(figure)


def as_tested(ships: RealShips, vessels: pd.DataFrame, release: Release) -> RealShips:
    """The same ships, whose `counterpart` is NaN wherever the release's back-test leaves it out."""
    tested = {figure: ships.counterpart(figure) for figure in BANDED}
    light, carried, whole = (tested[n] for n in ("lightship_t", "deadweight_t", "displacement_t"))
    if release.methods.lightship_band:
        tested["lightship_t"] = np.where(
            np.isnan(light) & (whole > carried), whole - carried, light
        )
        tested["displacement_t"] = np.where(np.isnan(whole), light + carried, whole)
    else:
        tested["lightship_t"] = np.full(len(ships), np.nan)
    if release.methods.plain_plants_only:
        engines = column_of(ships, vessels, "engine")
        for figure in (figure for figure in BANDED if figure not in _SIZES):
            # A combined plant burns much the same fuel, and so leaves the deadweight alone.
            others = ("battery",) if figure == "deadweight_t" else OTHER_PLANTS
            tested[figure] = np.where(np.isin(engines, others), np.nan, tested[figure])
    return _TestedShips(**vars(ships), tested=tested)


def column_of(ships: RealShips, vessels: pd.DataFrame, name: str) -> np.ndarray:
    """A column of text from the table of vessels, for these ships; empty where it has none."""
    by_code = dict(zip(vessels["code"].tolist(), vessels[name].tolist(), strict=True))
    texts = (by_code[code] for code in ships.codes)
    return np.array([text if isinstance(text, str) else "" for text in texts], object)
