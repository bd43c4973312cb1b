"""The tables of real ships beside a release, and one ship in them by its code or name."""

import csv
import io
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ferryfit.coefficients import Release, ReleaseError
from ferryfit.errors import UsageError
from ferryfit.text import listed, nearest_name, unguarded
from ferryfit.workspace import TRIALS, VESSELS

Row = Mapping[str, str]
"""One row of a clean table, as the text of its CSV file."""


class StoredShip(NamedTuple):
    """A ship's row of the table `vessels`, and its rows of the table `trials`."""

    row: Row
    trials: Sequence[Row]

    @property
    def code(self) -> str:
        """The ship's code."""
        return unguarded(self.row["code"])

    @property
    def name(self) -> str:
        """The ship's name; empty if it has none."""
        return unguarded(self.row["name"])

    @property
    def label(self) -> str:
        """The code, with the name in brackets if there is one."""
        return f"{self.code} ({self.name})" if self.name else self.code


class StoredShips:
    """Ships with their trials, to be found by code or name. It is false if it has no ship."""

    def __init__(self, vessels: Iterable[Row], trials: Iterable[Row] = ()) -> None:
        points = defaultdict(list)
        for point in trials:
            points[point.get("vessel")].append(point)
        self._ships = [StoredShip(row, points[row["code"]]) for row in vessels]

    def __iter__(self) -> Iterator[StoredShip]:
        return iter(self._ships)

    def __len__(self) -> int:
        return len(self._ships)

    def find(self, wanted: str, role: str) -> StoredShip | None:
        """Look for a ship by its code, else by its whole name, else by any part of its name.

        Parameters
        ----------
        wanted
            The code or the name. Case, accents and spacing do not matter.
        role
            What a message calls the ship, such as `parent`.

        Returns
        -------
        The ship, or None if none fits.

        Raises
        ------
        UsageError
            If several ships fit. The message lists them.
        """
        text = _plain(wanted)
        found = [ship for ship in self if ship.code == wanted.strip()]
        found = found or [ship for ship in self if _plain(ship.code) == text]
        found = found or [ship for ship in self if text and _plain(ship.name) == text]
        if len(found) > 1:
            codes = listed(ship.code for ship in found)
            raise UsageError(f'{role} "{wanted}" is the name of {codes}. Give one of those codes.')
        found = found or [ship for ship in self if text and text in _plain(ship.name)]
        if len(found) > 1:
            choices = listed((ship.label for ship in found), most=12)
            raise UsageError(
                f'{role} "{wanted}" fits {len(found):,} ships: {choices}. Give one of those codes, '
                "or more of the name."
            )
        return found[0] if found else None

    def hint(self, wanted: str) -> str:
        """A sentence for a name that fits no ship: the nearest one, or else how to list them."""
        names = [ship.name for ship in self if ship.name]
        if nearest := nearest_name(wanted, [*(ship.code for ship in self), *names]):
            return f'Was "{nearest}" meant?'
        return '`ferryfit query "SELECT code, name FROM vessels"` lists the ships.'


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def ships_of(release: Release) -> StoredShips:
    """The ships and trials beside a coefficient file; none if the file stands alone."""
    return StoredShips(rows_beside(release, VESSELS), rows_beside(release, TRIALS))


def rows_beside(release: Release, file: str) -> Iterator[dict[str, str]]:
    """The rows of a CSV file beside a coefficient file; nothing if there is no such file."""
    path = Path(release.path or "").parent / file
    if release.path and path.is_file():
        try:
            yield from map(dict, _rows_in(path.read_bytes()))
        except csv.Error as error:
            raise damaged(file, release, error) from None


@lru_cache(maxsize=2)
def _rows_in(content: bytes) -> list[dict[str, str]]:
    """Every design reads the release's ships, and parsing them again would take half its time."""
    text = io.StringIO(content.decode("utf-8-sig", "replace"), newline="")
    return list(csv.DictReader(text, restval=""))


def damaged(file: str, release: Release, error: Exception) -> ReleaseError:
    """The error for a table beside a release that cannot be read."""
    return ReleaseError(f"{file} beside {release.path} is damaged ({error}). Restore it.")
