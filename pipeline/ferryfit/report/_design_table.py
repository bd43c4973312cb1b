"""Designs as the rows of a table, in which a later version's columns follow the earlier ones."""

import csv
import io
from collections.abc import Collection, Iterable, Iterator
from itertools import chain
from tempfile import SpooledTemporaryFile
from typing import Any

from ferryfit.engine.design_record import Design
from ferryfit.text import json_text, to_csv, unguarded

_KEYS = list(Design.__annotations__)
_LATER_KEYS = _KEYS[_KEYS.index("varied") + 1 :]
_LATER_BANDS = (
    "lightship_t_p05", "lightship_t_p95", "uncertainty_bands_lightship_t",
    "uncertainty_designs_lightship_t",
)  # fmt: skip
_HELD_IN_MEMORY = 50_000_000


def designs_csv(designs: list[Design]) -> str:
    """CSV text with one row for each design. The last column is `error`."""
    return to_csv(*designs_table(designs))


def designs_table(designs: list[Design]) -> tuple[list[str], Iterator[Iterable[Any]]]:
    """The header and the rows of a table of designs. The last column is `error`."""
    rows = [_row(design) for design in designs]
    names = _header(map(tuple, rows), designs[0].get("varied", ()) if designs else ())
    return names, (map(row.get, names) for row in rows)


def csv_in_pieces(pieces: Iterable[list[Design]], for_excel: bool) -> Iterator[str]:
    """The same text as `designs_csv`, for more designs than the memory holds.

    The last design may add a column, so the rows wait in a temporary file until the header is
    known. With `for_excel`, a byte-order mark leads any text that is not ASCII.
    """
    with SpooledTemporaryFile(_HELD_IN_MEMORY) as waiting:
        headers, sizes, is_ascii = [], [], True
        for designs in pieces:
            names, rows = designs_table(designs)
            text = to_csv(names, rows)
            is_ascii &= text.isascii()
            headers.append(tuple(names))
            sizes.append(waiting.write(text.encode()))
        names = _header(headers)
        yield ("\ufeff" if for_excel and not is_ascii else "") + to_csv(names, [])
        waiting.seek(0)
        for own, size in zip(headers, sizes, strict=True):
            text = waiting.read(size).decode()
            if list(own) != names:
                read = csv.DictReader(io.StringIO(text, newline=""))
                text = to_csv(names, ([unguarded(row.get(n, "")) for n in names] for row in read))
            yield text.partition("\n")[2]


def json_in_pieces(pieces: Iterable[list[Design]]) -> Iterator[str]:
    """One JSON list of all the designs. There is at least one piece."""
    for number, designs in enumerate(pieces):
        yield (",\n" if number else "[") + json_text(designs)[1:-2]
    yield "]\n"


def earlier_first(names: Iterable[str], varied: Collection[str] = ()) -> list[str]:
    """The columns, with those that version 1.2.0 lacked moved behind the others."""
    later = {*_LATER_KEYS, *_LATER_BANDS}
    nested = tuple(f"{key}_" for key in _LATER_KEYS)

    def is_later(name: str) -> bool:
        return name not in varied and (name in later or name.startswith(nested))

    return sorted(names, key=is_later)


def _header(layouts: Iterable[tuple[str, ...]], varied: Collection[str] = ()) -> list[str]:
    # The longest row gives the order, but other plants and parents have other columns.
    whole = dict.fromkeys(chain(*sorted(dict.fromkeys(layouts), key=len, reverse=True)))
    return [*earlier_first((name for name in whole if name != "error"), varied), "error"]


def _row(design: Design) -> dict[str, Any]:
    """The design with its lists joined into text, and a column for each end of a band."""
    # A sweep's row must say what was asked, where the design itself does not.
    row = {**design.get("varied", {}), **design}
    row.pop("varied", None)
    if "error" in design:
        return row
    del row["factors"], row["constants"]
    row.pop("route_constants", None)
    row["extrapolations"] = "; ".join(design["extrapolations"])
    row["warnings"] = "; ".join(design["warnings"])
    row["carried"] = " ".join(design["carried"])
    row["nearest_ships"] = " ".join(ship["code"] for ship in design["nearest_ships"])
    if "uncertainty" in design:
        del row["uncertainty"]
        for name, band in design["uncertainty"]["bands"].items():
            row[f"{name}_p05"], row[f"{name}_p95"] = band or (None, None)
    row |= {f"factors_{step}": factor for step, factor in design["factors"].items()}
    for part in row.pop("components", ()):
        row[f"components_{part['name']}_mass_t"] = part["mass_t"]
        row[f"components_{part['name']}_cost_musd"] = part["cost_musd"]
    return row
