"""A workspace for Python: the commands as methods, with DataFrames in and out.

The jobs that fit are imported when they run, so that a look at a table does not wait for them.
"""

import os
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from ferryfit.coefficients import Release, load
from ferryfit.engine import Method
from ferryfit.errors import FerryfitError, UsageError
from ferryfit.ingest.dictionary import TABLES, table_named
from ferryfit.ingest.reader import ReadOptions
from ferryfit.jobs import read_only
from ferryfit.jobs.add import Added, add
from ferryfit.jobs.api_results import Run, findings_frame
from ferryfit.jobs.designs import design_frame
from ferryfit.jobs.display import Displayed
from ferryfit.jobs.incoming import Rows
from ferryfit.jobs.releases import Listing, Released, ReleaseDiff, diff, listings, release
from ferryfit.jobs.update import update
from ferryfit.jobs.verify import Verdicts, folders_to_verify, raise_on_failure, verification
from ferryfit.text import listed, suggestion
from ferryfit.update.outcome import Update
from ferryfit.workspace import REPORT, Workspace
from ferryfit.workspace.create import create
from ferryfit.workspace.transaction import exclusive, recover

AnyPath: TypeAlias = str | os.PathLike[str]

_READING = ("decimal", "encoding", "sheet", "maps", "sets")
_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


class Updated(Displayed, Update):
    def _headline(self) -> str:
        return str(self)


class Fleet(Displayed):
    """Every call reads the workspace as it then is. Failures are `FerryfitError`s."""

    def __init__(self, path: AnyPath = ".") -> None:
        folder = Path(path).expanduser().resolve()
        if not folder.is_dir():
            raise UsageError(f"{folder} is no folder. Check the path, or use create_workspace().")
        for root in (folder, *folder.parents):
            if (root / "data_raw").is_dir() and (root / "fits").is_dir():
                break
        else:
            raise UsageError(
                f"{folder} is not in a workspace: neither it nor a folder above it has data_raw/ "
                "and fits/. Make one with create_workspace()."
            )
        self.root = root
        self._workspace = Workspace(root)

    @property
    def tables(self) -> list[str]:
        """The names that `table` and `query` know."""
        return [*TABLES, "origins", "corrections"]

    def table(self, name: str = "vessels") -> pd.DataFrame:
        """A clean table. Changing the DataFrame changes nothing that is stored."""
        if name not in self.tables:
            raise UsageError(f'There is no table "{name}". {suggestion(name, self.tables)}')
        return self.query(f'SELECT * FROM "{name}"')

    def query(self, sql: str) -> pd.DataFrame:
        """The result of one SELECT or PIVOT on the clean tables."""
        with self._opened() as workspace, read_only.clean_tables(workspace) as (database, warning):
            if warning:
                warnings.warn(warning, stacklevel=2)
            frame = database.frame(sql)
        # As read_csv has them: statsmodels takes no pd.NA, and 32 bits overflow in a product.
        for name, values in frame.items():
            if values.dtype.name.lower() in ("int32", "int64"):
                frame[name] = values.astype("float64" if values.hasnans else "int64")
        return frame

    def explain(self, subject: str) -> dict[str, Any]:
        """A vessel's values with their origins, or a model's rows, as `explain --json` has them."""
        with self._opened() as workspace:
            return read_only.explanation(workspace, subject)

    def validate(
        self, rows: pd.DataFrame | AnyPath | None = None, table: str = "vessels", **reading: Any
    ) -> pd.DataFrame:
        """A row for each finding in the workspace, or in `rows` as `add` would judge them."""
        from ferryfit.jobs.validate import findings_in

        given = None if rows is None else _rows(rows)
        with self._opened() as workspace:
            found = findings_in(workspace, given, table_named(table), _read_options(reading))
        return findings_frame(found)

    def add(
        self,
        rows: pd.DataFrame | AnyPath,
        table: str = "vessels",
        *,
        dry_run: bool = False,
        replace: bool = False,
        source: str | None = None,
        **reading: Any,
    ) -> Added:
        """Check rows, work out their effect on the fits, and store all of them or none.

        `replace` lets rows update stored ones, and `source` says where they come from. `reading`
        takes `decimal`, `encoding`, `sheet`, `maps={"THEIRS": "ours:unit"}` and
        `sets={"ours": value}`.
        """
        given, target, options = _rows(rows), table_named(table), _read_options(reading)
        with self._opened(writing=not dry_run) as workspace:
            return add(
                workspace, given, target, options, source=source, replace=replace, dry_run=dry_run
            )

    def refit(self, *, strict: bool = False) -> Run:
        """Validate the data, fit every model, and write `data_clean/` and the candidate."""
        from ferryfit.jobs.refit import refit

        with self._opened(writing=True) as workspace:
            return Run(refit(workspace, strict), workspace.candidate / REPORT)

    def release(
        self,
        version: str | None = None,
        *,
        accept: Mapping[str, str] | None = None,
        dry_run: bool = False,
    ) -> Released:
        """Publish the candidate. `accept` gives a reason for each model that now fails."""
        with self._opened(writing=True) as workspace:
            return release(workspace, version, accept or {}, dry_run)

    def releases(self) -> pd.DataFrame:
        """By version, oldest first: the date, and how many models are refitted and carried."""
        with self._opened() as workspace:
            rows = listings(workspace)
        return pd.DataFrame(rows, columns=Listing._fields).set_index("version")

    def load(self, release: Release | AnyPath = "latest") -> Release:
        """The coefficients of a version, a path, `latest`, `candidate` or `published`."""
        if isinstance(release, Release):
            return release
        with self._opened() as workspace:
            return load(workspace.locate(os.fspath(release)))

    def diff(
        self, a: Release | AnyPath = "latest", b: Release | AnyPath = "candidate"
    ) -> ReleaseDiff:
        """What changes from release `a` to release `b`, and in the ships that they design."""
        return diff(self.load(a), self.load(b))

    def verify(self, version: AnyPath | None = None) -> Verdicts:
        """Check the sums of one release or of all, and refit each from its own inputs.

        Raises `VerificationError`, whose `verdicts` say what failed.
        """
        name = None if version is None else os.fspath(version)
        with self._opened() as workspace:
            folders = folders_to_verify(workspace, name)
            verdicts = Verdicts(map(verification, folders))
        raise_on_failure(verdicts)
        return verdicts

    def design(
        self,
        briefs: pd.DataFrame | AnyPath,
        release: Release | AnyPath = "latest",
        *,
        method: Method | None = None,
        uncertainty_seed: int | None = None,
        **reading: Any,
    ) -> pd.DataFrame:
        """A design for each brief, as `engine.design_many` makes them, under the brief's index."""
        given, chosen, options = _rows(briefs), self.load(release), _read_options(reading)
        return design_frame(given, chosen, method or Method(), uncertainty_seed, options)

    def update(self, *, dry_run: bool = False) -> Updated:
        """Bring in this version's bundled data, models and releases. A conflict keeps yours."""
        with self._opened(writing=not dry_run) as workspace:
            return Updated(*update(workspace, dry_run))

    def _headline(self) -> str:
        names = self._workspace.release_names()
        return f"Workspace {self.root}\nReleases: {listed(reversed(names)) or 'none'}"

    @contextmanager
    def _opened(self, writing: bool = False) -> Iterator[Workspace]:
        """Made whole, and if `writing` held against other writers, for whom it waits."""
        workspace = self._workspace
        with _explaining_system_errors():
            if not workspace.raw.is_dir():
                raise UsageError(f"{workspace.raw} has gone. Open the workspace where it now is.")
            if not writing and (unfinished := recover(workspace)):
                warnings.warn(unfinished, stacklevel=4)
            with exclusive(workspace) if writing else nullcontext():
                yield workspace


def open_workspace(path: AnyPath = ".") -> Fleet:
    """The workspace at or above `path`."""
    return Fleet(path)


def create_workspace(path: AnyPath) -> Fleet:
    """Make a workspace with the bundled data, models and releases, as `ferryfit init` does."""
    with _explaining_system_errors():
        return Fleet(create(Path(path).expanduser()).root)


@contextmanager
def _explaining_system_errors() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        raise FerryfitError(
            f"{place}{error.strerror or error}. Check the path and the free disk space, close any "
            "program that has the file open, and try again; nothing is lost."
        ) from error


def _rows(given: object) -> Rows:
    if isinstance(given, pd.DataFrame):
        return given
    if isinstance(given, str | os.PathLike):
        return Path(given).expanduser()
    raise UsageError(
        f"The rows are a {type(given).__name__}. Give a DataFrame, or the path of a file."
    )


def _read_options(reading: Mapping[str, Any]) -> ReadOptions:
    options = dict(reading)
    for name in options:
        if name not in _READING:
            known = listed(_READING)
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
