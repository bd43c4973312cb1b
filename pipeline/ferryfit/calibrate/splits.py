"""Which designs each fit of the cross-validation leaves out."""

import hashlib
import zlib
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ferryfit.fit._declared_methods import declared_methods
from ferryfit.fit.model_specs import Declarations
from ferryfit.ingest.findings import unreadable

FOLDS = 5
SPLITS = "cross_validation_splits"
"""The constant that says how many times the designs are dealt into folds. Without it, once."""
FORWARD_YEAR = "forward_test_year"
"""The constant after which ships are left out of the test forward in time."""
_MOST_SPLITS = 20


def fold_of(designs: np.ndarray, split: int = 0) -> np.ndarray:
    """Each design's fold. It depends only on its name and the split, so new ships move none."""
    codes, names = pd.factorize(designs)
    return np.array([_hashed(name, split) % FOLDS for name in names], int)[codes]


def _hashed(name: str, split: int) -> int:
    """A split's number is its seed. Releases keep their held-out designs, so never alter this."""
    if split == 0:
        return zlib.crc32(name.encode())
    # CRC-32 is linear, so with a seed it would deal much the same folds again.
    return int.from_bytes(hashlib.sha256(f"{split}:{name}".encode()).digest()[:4])


@dataclass(frozen=True)
class Splits:
    """The fits of a cross-validation: the five folds of each split, and then the forward test."""

    count: int = 1
    forward_year: int | None = None
    """None if there is no forward test."""
    later: frozenset[str] = frozenset()
    """The designs whose first ship was built after that year."""

    def left_out(self, designs: np.ndarray) -> np.ndarray:
        """Flags with a line for each fit, and a column for each of the designs."""
        folds = np.arange(FOLDS)[:, None]
        lines = [fold_of(designs, split) == folds for split in range(self.count)]
        if self.forward_year is not None:
            lines.append(np.array([[design in self.later for design in designs]], bool))
        return np.concatenate(lines)


def declared_splits(declared: Declarations, vessels: pd.DataFrame) -> Splits:
    """The splits that the constants ask for. A design without a year counts as an early one."""
    methods = declared_methods(declared)
    count = methods.setting(SPLITS, 1)
    if count not in range(1, _MOST_SPLITS + 1):
        fault = f"{SPLITS} is {count:g}. Give a whole number from 1 to {_MOST_SPLITS}."
        raise unreadable(declared.files[SPLITS], fault)
    if not methods.has(FORWARD_YEAR):
        return Splits(int(count))
    year = int(declared.constants[FORWARD_YEAR].value)
    first_built = vessels.dropna(subset="year").groupby("design")["year"].min()
    later = frozenset(first_built.index[first_built > year])
    return Splits(int(count), year if later else None, later)
