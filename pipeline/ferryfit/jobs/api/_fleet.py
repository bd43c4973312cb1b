"""A workspace with a method for each command.

The jobs that fit are imported when they run, so that a look at a table does not wait for them.
"""

import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from ferryfit.coefficients import Release, load
from ferryfit.engine import Method
from ferryfit.errors import UsageError, explaining_system_errors
from ferryfit.ingest.dictionary import TABLES, table_named
from ferryfit.jobs import read_only
from ferryfit.jobs._dollars import Dollars
from ferryfit.jobs.add import Added, add
from ferryfit.jobs.api._arguments import (
    READING_OPTIONS,
    AnyPath,
    options_from,
    read_options_from,
    rows_from,
)
from ferryfit.jobs.api._frames import (
    comparison_frame,
    curve_frame,
    design_frame,
    designs_frame,
    findings_frame,
)
from ferryfit.jobs.api.results import Run
from ferryfit.jobs.designs import Request, check_output, design_table, write_designs
from ferryfit.jobs.display import Displayed
from ferryfit.jobs.releases import (
    Listing,
    Released,
    ReleaseDiff,
    diff,
    exported,
    listings,
    release,
)
from ferryfit.jobs.resistance import ResistanceOptions, resistance_result
from ferryfit.jobs.sweep import SweepOptions, raise_if_all_failed, run_sweep
from ferryfit.jobs.update import update
from ferryfit.jobs.verify import Verdicts, folders_to_verify, raise_on_failure, verification
from ferryfit.report.terminal._sweep_remarks import remarks_on
from ferryfit.text import listed, suggestion
from ferryfit.update.outcome import Update
from ferryfit.workspace import REPORT, Workspace, find
from ferryfit.workspace.create import create
from ferryfit.workspace.files import write_output
from ferryfit.workspace.transaction import exclusive, recover

if TYPE_CHECKING:
    from ferryfit.jobs.api.fit_result import FitResult


class Updated(Displayed, Update):
    """What an update did or would do, in a form that a notebook displays."""

    def _headline(self) -> str:
        return str(self)


class Fleet(Displayed):
    """A workspace, with a method for each command that works on it.

    Every call reads the files as they then are. A call that writes waits for any other writer, and
    then writes everything or nothing. Nothing prints or exits: what a command would report as an
    error is raised as a `FerryfitError`.

    Parameters
    ----------
    path
        The workspace's folder, or any folder inside it.

    Attributes
    ----------
    root
        The absolute path of the workspace.
    """

    def __init__(self, path: AnyPath = ".") -> None:
        folder = Path(path).expanduser().resolve()
        if not folder.is_dir():
            raise UsageError(f"{folder} is no folder. Check the path, or use create_workspace().")
        self._workspace = find(folder)
        self.root = self._workspace.root

    @property
    def tables(self) -> list[str]:
        """The names of the tables that `table` and `query` can read."""
        return [*TABLES, "origins", "corrections"]

    def table(self, name: str = "vessels") -> pd.DataFrame:
        """Read one of the clean tables.

        Parameters
        ----------
        name
            One of `tables`.

        Returns
        -------
        A copy of the table, whose column names end in their units. Changing it stores nothing.
        """
        if name not in self.tables:
            raise UsageError(f'There is no table "{name}". {suggestion(name, self.tables)}')
        return self.query(f'SELECT * FROM "{name}"')

    def query(self, sql: str) -> pd.DataFrame:
        """Run read-only SQL on the clean tables.

        Parameters
        ----------
        sql
            One SELECT or PIVOT statement, in DuckDB's dialect.

        Returns
        -------
        The rows of the answer. A column of counts that has gaps is given as floats.
        """
        with self._opened() as workspace, read_only.clean_tables(workspace) as (database, warning):
            if warning:
                warnings.warn(warning, stacklevel=2)
            frame = database.frame(sql)
        # statsmodels cannot take pd.NA, and 32-bit integers overflow in a product.
        for name, values in frame.items():
            if values.dtype.name.lower() in ("int32", "int64"):
                frame[name] = values.astype("float64" if values.hasnans else "int64")
        return frame

    def explain(self, subject: str) -> dict[str, Any]:
        """Trace a vessel's values to their origins, or list the rows of a model.

        Parameters
        ----------
        subject
            A vessel's code or name, or a model's id.

        Returns
        -------
        What `ferryfit explain --json` prints.
        """
        with self._opened() as workspace:
            return read_only.explanation(workspace, subject)

    def validate(
        self, rows: pd.DataFrame | AnyPath | None = None, table: str = "vessels", **reading: Any
    ) -> pd.DataFrame:
        """Check the whole workspace, or check new rows as `add` would. Nothing is stored.

        Parameters
        ----------
        rows
            A DataFrame or the path of a file. Without it, the workspace itself is checked.
        table
            The table that the rows are for.
        **reading
            How to read the rows, as for `add`.

        Returns
        -------
        One row for each error, warning and note, with its place.
        """
        from ferryfit.jobs.validate import findings_in

        given = None if rows is None else rows_from(rows)
        with self._opened() as workspace:
            found = findings_in(workspace, given, table_named(table), read_options_from(reading))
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

        Parameters
        ----------
        rows
            A DataFrame or the path of a file. Values are in metres, tonnes, knots and kilowatts,
            unless a header or a cell names another unit.
        table
            The table that the rows are for.
        dry_run
            Show the effect, but store nothing.
        replace
            Let the rows change those that are stored already.
        source
            Where the rows come from. The default is the name of the file.
        **reading
            `decimal`, `encoding` and `sheet`, as the command takes them;
            `maps={"THEIRS": "ours:unit"}` to name columns; `sets={"ours": value}` to fill gaps.

        Returns
        -------
        The rows that were added or replaced, the findings, and the effect on fits and designs.
        """
        given, target, options = rows_from(rows), table_named(table), read_options_from(reading)
        with self._opened(writing=not dry_run) as workspace:
            return add(
                workspace, given, target, options, source=source, replace=replace, dry_run=dry_run
            )

    def refit(self, *, strict: bool = False) -> Run:
        """Validate the data, fit every model, and write `data_clean/` and the candidate.

        Parameters
        ----------
        strict
            Stop on a warning too, and on anything that `release` would refuse.

        Returns
        -------
        The fitted models by id, with the audit as DataFrames.
        """
        from ferryfit.jobs.refit import refit

        with self._opened(writing=True) as workspace:
            return Run(refit(workspace, strict), workspace.candidate / REPORT)

    def audit_without(self, model: str, *codes: str) -> dict[str, Any]:
        """Refit one model without some ships and their sisters, and store nothing.

        Parameters
        ----------
        model
            The model's id, or words or an equation's number that match one model.
        *codes
            The codes or names of the rows to leave out.

        Returns
        -------
        What `ferryfit audit MODEL --without CODE --json` prints: the fits `with` and `without`
        them, both `curves`, and the change in the reference `designs`.
        """
        from ferryfit.jobs._without import without

        with self._opened() as workspace:
            return without(workspace, model, codes)

    def fit(
        self, rows: pd.DataFrame | AnyPath, *, y: str, term: str | Sequence[str], **options: Any
    ) -> "FitResult":
        """Fit and diagnose a regression on any table.

        Parameters
        ----------
        rows
            A DataFrame or the path of a file.
        y
            The column of the response.
        term
            One term or a list of them, such as "x", "x^2" or "x*y^2".
        **options
            The other options of `ferryfit fit`, with "_" for "-": `power`, `group`, `robust`,
            `save` and so on. `predict` takes a DataFrame or a path. The options for reading are
            those of `add`.

        Returns
        -------
        The fit, whose `coefficients`, `rows` and `predictions` are DataFrames.
        """
        from ferryfit.jobs.adhoc_fit import FitOptions, fit_any_table
        from ferryfit.jobs.api.fit_result import FitResult

        reading = read_options_from({n: options.pop(n) for n in READING_OPTIONS if n in options})
        chosen = options_from(FitOptions, {"y": y, "term": term, **options})
        with explaining_system_errors():
            done = fit_any_table(rows_from(rows), chosen, reading, lambda: self._opened(True))
        return FitResult(done)

    def release(
        self,
        version: str | None = None,
        *,
        accept: Mapping[str, str] | None = None,
        dry_run: bool = False,
    ) -> Released:
        """Publish the candidate under `fits/releases/`.

        Parameters
        ----------
        version
            The new version. The default is the one that the changes call for.
        accept
            A reason for each objection that is to be overruled, under the name that it gives.
        dry_run
            Write the release notes, but publish nothing.

        Returns
        -------
        The version, its notes and its folder.
        """
        with self._opened(writing=True) as workspace:
            return release(workspace, version, accept or {}, dry_run)

    def releases(self) -> pd.DataFrame:
        """List the releases, oldest first.

        Returns
        -------
        For each version, its date and the numbers of refitted and of carried models.
        """
        with self._opened() as workspace:
            rows = listings(workspace)
        return pd.DataFrame(rows, columns=Listing._fields).set_index("version")

    def load(self, release: Release | AnyPath = "latest") -> Release:
        """Load the coefficients of a release of this workspace.

        Parameters
        ----------
        release
            A version, a path, "latest", "candidate" or "published".

        Returns
        -------
        The release, which maps each model's id to the model.
        """
        if isinstance(release, Release):
            return release
        with self._opened() as workspace:
            return load(workspace.locate(os.fspath(release)))

    def diff(
        self, a: Release | AnyPath = "latest", b: Release | AnyPath = "candidate"
    ) -> ReleaseDiff:
        """Compare two releases, and the ships that they design.

        Parameters
        ----------
        a, b
            The older and the newer release, as for `load`.

        Returns
        -------
        A mapping of what `ferryfit diff --json` prints. Its `models` is a DataFrame.
        """
        return diff(self.load(a), self.load(b))

    def verify(self, version: AnyPath | None = None) -> Verdicts:
        """Check the checksums of a release, and refit it from its own inputs.

        Parameters
        ----------
        version
            A version, a path or "latest". The default is every release.

        Returns
        -------
        A verdict for each release. If one fails, the error that is raised has the `verdicts`.
        """
        name = None if version is None else os.fspath(version)
        with self._opened() as workspace:
            folders = folders_to_verify(workspace, name)
            verdicts = Verdicts(map(verification, folders))
        raise_on_failure(verdicts)
        return verdicts

    def export(
        self, version: Release | AnyPath = "latest", *, format: str, output: AnyPath
    ) -> Path:
        """Write a release for a program that is not written in Python.

        Parameters
        ----------
        version
            The release, as for `load`.
        format
            "fortran" for a module, "xlsx" for a workbook with formulas, or "csv" for a flat table.
        output
            The file to write.

        Returns
        -------
        The path of that file.
        """
        path = Path(output).expanduser()
        with explaining_system_errors():
            write_output(path, exported(self.load(version), format))
        return path

    def design(
        self,
        briefs: pd.DataFrame | AnyPath,
        release: Release | AnyPath = "latest",
        *,
        method: Method | None = None,
        uncertainty_seed: int | None = None,
        price_year: int | None = None,
        output: AnyPath | None = None,
        **reading: Any,
    ) -> pd.DataFrame:
        """Make a concept design for each brief of a table.

        Parameters
        ----------
        briefs
            A DataFrame or the path of a file, with a column for each field of `Brief` to be given.
        release
            The release to design with, as for `load`.
        method
            How the engine is to size and balance the ships.
        uncertainty_seed
            Give any number to add the 5-95% bands.
        price_year
            Add `price_musd`, the building cost in millions of that year's US dollars. A route's
            costs are in those dollars too, and otherwise in the latest year's.
        output
            Also write the designs to this file, as `design --output` does. For a single brief,
            a .html or .xlsx file is its design sheet.
        **reading
            How to read the briefs, as for `add`.

        Returns
        -------
        One design to a row, under the index of its brief. The columns are the keys of `Design`,
        with nested keys joined by "_". A brief that has no design has an `error`.
        """
        given, chosen, options = rows_from(briefs), self.load(release), read_options_from(reading)
        path = None if output is None else Path(output).expanduser()
        check_output(path)
        method = method or Method()
        with self._opened() as workspace:
            dollars = Dollars(price_year, workspace)
            chosen = dollars.release(chosen)
            table = design_table(given, {}, chosen, method, uncertainty_seed, options)
            dollars.priced(table.designs)
            if path:
                request = Request(table.briefs[0], chosen, method, uncertainty_seed, dollars.level)
                write_designs(path, table.designs, request)
        return design_frame(table, given)

    def sweep(self, **options: Any) -> pd.DataFrame:
        """Design every combination of several values.

        Parameters
        ----------
        **options
            The options of `ferryfit sweep`, with "_" for "-". A field of the brief or of the method
            takes one value, a list, or a text such as "30:44:2", and so does `release`. The others
            are `no_balance`, `no_calibration`, `uncertainty`, `seed`, `price_year`, `output`,
            `plot`, `best` and `same_size`.

        Returns
        -------
        One design to a row, with the columns that `design` gives. Those that start with `varied_`
        say which combination the row is. `attrs["remarks"]` has what the command says of the whole
        study, such as which ship is best.
        """
        shared = {name: options.pop(name) for name in SweepOptions._fields if name in options}
        with self._opened() as workspace:
            swept = run_sweep(workspace, options, options_from(SweepOptions, shared))
        raise_if_all_failed(swept)
        frame = designs_frame(swept.study.designs)
        frame.attrs["remarks"] = remarks_on(swept.study, shared.get("best"))
        return frame

    def resistance(self, *, release: Release | AnyPath = "latest", **options: Any) -> pd.DataFrame:
        """Estimate the resistance and power of a given hull over a range of speeds.

        Parameters
        ----------
        release
            The release to use, as for `load`.
        **options
            The options of `ferryfit resistance`, with "_" for "-": `lwl_m`, `beam_m` (of one hull),
            `draught_m`, `displacement_t` and so on. `speeds_kn` is a list, or a text such as
            "20:40:2". `vessel` is the code or name of a stored ship, whose hull fills in the rest.
            `propulsor="propeller"` also takes `shafts` and `propeller_diameter_m`.

        Returns
        -------
        One row for each speed, with resistance in kilonewtons and power in kilowatts. The frame's
        `attrs` hold the other results, among them the `warnings`. With `series="all"` it has the
        rows of every series that covers the hull, and a column `series`. Its `attrs` then hold each
        series' other results under `series`, and all their `warnings`. With a `vessel`,
        `attrs["vessel"]["points"]` has the points of its sea trial.
        """
        chosen = options_from(ResistanceOptions, options)
        with self._opened() as workspace:
            result = resistance_result(chosen, self.load(release), workspace)
        return comparison_frame(result) if isinstance(result, list) else curve_frame(result)

    def update(self, *, dry_run: bool = False) -> Updated:
        """Bring in the data, models and releases that this version of ferryfit bundles.

        Parameters
        ----------
        dry_run
            List the changes, but write nothing.

        Returns
        -------
        The `changes`, and the `conflicts`, in each of which your own value was kept.
        """
        with self._opened(writing=not dry_run) as workspace:
            return Updated(*update(workspace, dry_run))

    def _headline(self) -> str:
        names = self._workspace.release_names()
        return f"Workspace {self.root}\nReleases: {listed(reversed(names)) or 'none'}"

    @contextmanager
    def _opened(self, writing: bool = False) -> Iterator[Workspace]:
        """The workspace after any interrupted write is finished, and locked if `writing`."""
        workspace = self._workspace
        with explaining_system_errors():
            if not workspace.raw.is_dir():
                raise UsageError(f"{workspace.raw} has gone. Open the workspace where it now is.")
            if not writing and (unfinished := recover(workspace)):
                warnings.warn(unfinished, stacklevel=4)
            with exclusive(workspace) if writing else nullcontext():
                yield workspace


def open_workspace(path: AnyPath = ".") -> Fleet:
    """Open an existing workspace.

    Parameters
    ----------
    path
        The workspace's folder, or any folder inside it.

    Returns
    -------
    The workspace, with a method for each command.
    """
    return Fleet(path)


def create_workspace(path: AnyPath) -> Fleet:
    """Make a workspace with the bundled data, models and releases, as `ferryfit init` does.

    Parameters
    ----------
    path
        The folder to make it in. No file that is there already is overwritten.

    Returns
    -------
    The new workspace.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     fleet = create_workspace(folder)
    ...     study = fleet.sweep(
    ...         family="PC", passengers=[200, 400], service_speed_kn=30, release="1.1.0"
    ...     )
    >>> bool(study["loa_m"].is_monotonic_increasing)
    True
    """
    with explaining_system_errors():
        return Fleet(create(Path(path).expanduser()).root)
