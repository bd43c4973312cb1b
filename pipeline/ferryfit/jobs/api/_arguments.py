"""Check the arguments of the Python interface, which no command-line parser has seen."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias, TypeVar

import pandas as pd

from ferryfit.errors import UsageError
from ferryfit.ingest.reader import ReadOptions
from ferryfit.jobs.incoming import Rows
from ferryfit.text import listed, suggestion

AnyPath: TypeAlias = str | os.PathLike[str]
_Options = TypeVar("_Options", bound=NamedTuple)

READING_OPTIONS = ("decimal", "encoding", "sheet", "maps", "sets")
_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_PATHS = ("output", "plot", "offsets")
# The command line has two names for each of these options.
_OTHER_NAMES = {"length_m": "lwl_m", "depth": "depth_m"}


def rows_from(given: object) -> Rows:
    """A DataFrame as it is, and the name of a file as a path."""
    if isinstance(given, pd.DataFrame):
        return given
    if isinstance(given, str | os.PathLike):
        return Path(given).expanduser()
    raise UsageError(
        f"The rows are a {type(given).__name__}. Give a DataFrame, or the path of a file."
    )


def options_from(record: type[_Options], keywords: Mapping[str, Any]) -> _Options:
    """A job's record of options, from keywords that are named as the command's options are."""
    options = {_OTHER_NAMES.get(name, name): value for name, value in keywords.items()}
    for name, value in options.items():
        if name not in record._fields:
            raise UsageError(f'There is no option "{name}". {suggestion(name, record._fields)}')
        if name in _PATHS and value is not None:
            options[name] = Path(value).expanduser()
        if name == "predict" and value is not None:
            options[name] = rows_from(value)
    return record(**options)  # type: ignore[call-overload]


def read_options_from(reading: Mapping[str, Any]) -> ReadOptions:
    """The reader's options, from `decimal`, `encoding`, `sheet` and the dicts `maps` and `sets`."""
    options = dict(reading)
    for name in options:
        if name not in READING_OPTIONS:
            known = listed(READING_OPTIONS)
            raise UsageError(f'There is no option "{name}". Those for reading are: {known}.')
    if mark := options.get("decimal"):
        if mark not in _DECIMAL_MARKS:
            raise UsageError(f'decimal is "{mark}". Give "point" or "comma".')
        options["decimal"] = _DECIMAL_MARKS[mark]
    for name in ("maps", "sets"):
        pairs = options.get(name) or {}
        if not isinstance(pairs, Mapping):
            raise UsageError(f"{name} is {pairs!r}. Give a dict.")
        options[name] = [f"{key}={value}" for key, value in pairs.items()]
    return ReadOptions(**options)
