"""Check a user's rows, work out their effect on the fits, and store all of them or none."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from ferryfit.ingest.dictionary import Table
from ferryfit.ingest.files.sheet import tidy
from ferryfit.ingest.findings import DataError, Finding, _once_each, errors_in
from ferryfit.ingest.reader import ReadOptions
from ferryfit.jobs import Progress, quiet
from ferryfit.jobs.display import Displayed
from ferryfit.jobs.incoming import Rows, name_of, read
from ferryfit.text import listed
from ferryfit.workspace import Workspace
from ferryfit.workspace.transaction import staged, write

if TYPE_CHECKING:
    from ferryfit.clean.existing_rows import CellChange

_MOST_REMARKS = 30


@dataclass(repr=False)
class Added(Displayed):
    """What `add` stored, or in a dry run would store, and what that does to the fits."""

    table: str
    """The table that the rows are for."""
    added: list[str]
    """The keys of the new rows."""
    labels: list[str]
    """The keys of the new rows, each with the row's name if it has one."""
    replaced: dict[str, list["CellChange"]]
    """The cells that changed in each stored row, by its key."""
    unchanged: list[str]
    """The keys of the rows that were stored already, with the same values."""
    findings: list[Finding]
    """Notes and warnings. Errors are raised."""
    effects: list[str] = field(default_factory=list)
    """A line for each fit that moves."""
    stored_as: str | None = None
    """The new file, from the workspace's root. None if nothing was stored."""
    tested_release: str | None = None
    """The latest release, if it was tested on the new ships."""
    misses: list[str] = field(default_factory=list)
    """How far that release's designs are from the new ships."""
    reference_designs: list[str] = field(default_factory=list)
    """What the rows do to each reference design."""
    main_effects: list[str] = field(default_factory=list)
    """The lines of `effects` that matter most, and one line that sums up the others."""
    unused: list[str] = field(default_factory=list)
    """A line for each reason why an equation does not use some of the rows."""
    new_points: str = ""
    """The new rows in words, if they are trial points or tank runs."""
    _builders: list[str] = field(default_factory=list, init=False)

    def _headline(self) -> str:
        outcome = f"Stored in {self.stored_as}." if self.stored_as else "Nothing was stored."
        return f"{self.tally()}. {outcome}"

    def _sections(self) -> dict[str, list[str]]:
        return self.changes() | {"Findings": _labelled(self.findings)}

    def tally(self) -> str:
        """One line that counts the new, replaced and unchanged rows."""
        return (
            f"{self.table}: {len(self.added)} new, {len(self.replaced)} replaced, "
            f"{len(self.unchanged)} unchanged"
        )

    def changes(self) -> dict[str, list[str]]:
        """Lines under headings, for the command and for a notebook."""
        return {
            "New": [self.new_points or listed(self.labels, 40)] if self.labels else [],
            "Replaced": [f"{key}: {listed(cells, 20)}" for key, cells in self.replaced.items()],
            "Effect on the fits": self.main_effects or self.effects,
            "Effect on the reference designs": self.reference_designs,
            f"How far off release {self.tested_release} is, without having seen them": self.misses,
            "Stored but not used": self.unused,
            "To design like these ships": self._builders,
        }


class RefusedRowsError(DataError):
    """The rows have errors. `remarks`, their notes and warnings, often show why."""

    def __init__(self, findings: list[Finding]) -> None:
        super().__init__(findings)
        self.remarks = [finding for finding in findings if finding.level != "error"]
        for line in _labelled(self.remarks):
            self.add_note(line)


def add(
    workspace: Workspace,
    rows: Rows,
    table: Table,
    options: ReadOptions,
    *,
    source: str | None = None,
    replace: bool = False,
    dry_run: bool = False,
    progress: Progress = quiet,
) -> Added:
    """Check `rows`, work out their effect, and store them in `table` unless `dry_run`.

    `source` credits the rows that name none, and `replace` lets rows change stored ones. Raises
    `RefusedRowsError`, and stores nothing, if any row has an error.
    """
    name = name_of(rows)
    progress(f"Reading {name}")
    incoming = read(rows, table, options)

    # A file that cannot be read is refused before these take their seconds to load.
    from ferryfit.calibrate import calibrate
    from ferryfit.clean.additions import plan_addition
    from ferryfit.fit.model_specs import read_declarations
    from ferryfit.fit.refit import refit
    from ferryfit.jobs.stages import clean_data, fit_all, latest_release, stored_refit
    from ferryfit.jobs.validate import _against_prediction, questions_on
    from ferryfit.release.design_changes import design_changes
    from ferryfit.report._builders import builder_hints
    from ferryfit.report.summaries.fit_impact import fit_changes, summed_up
    from ferryfit.report.summaries.new_ship_errors import misses
    from ferryfit.report.summaries.unused_new_rows import RowNames, unused_new_rows

    before = clean_data(workspace, progress)
    progress(f"Checking {name}")
    plan = plan_addition(before, incoming, table, tidy(source or name), replace)
    if not errors_in(plan.findings):
        plan.findings += _against_prediction(plan, workspace, options)
    if errors_in(plan.findings):
        raise RefusedRowsError(plan.findings)
    done = Added(
        table.name, plan.added, plan.labels(), plan.replaced, plan.unchanged, plan.findings
    )
    keys = {*plan.added, *plan.replaced}
    if not keys:
        return done

    progress("Fitting with and without the new rows")
    declared = read_declarations(workspace)
    without, with_them = refit(before, declared), fit_all(plan.after, declared)
    moved = fit_changes(without, with_them, keys)
    done.effects, done.main_effects = [change.text for change in moved], summed_up(moved)
    done.unused = list(unused_new_rows(with_them, keys))
    if plan.added and table.name in ("trials", "tank_runs"):
        done.new_points = RowNames(with_them).of(plan.added)
    if done.effects:
        # The calibration is the slow step, and its result for the old rows is usually on disk.
        old_release = stored_refit(workspace) or calibrate(without).without_bands()
        changes = design_changes(old_release, with_them.without_bands())
        done.reference_designs = [change["summary"] for change in changes]
    done.findings += questions_on(plan, before, declared)
    if table.name == "vessels":
        done._builders = list(builder_hints(with_them, keys))
    if table.name == "vessels" and (latest := latest_release(workspace)):
        done.tested_release = latest.version
        done.misses = list(misses(latest, with_them, plan.added))
    if not dry_run:
        done.stored_as = plan.file_name(Path(name).stem)
        with staged(workspace) as new:
            write(new.root / done.stored_as, plan.csv_text())
    return done


def _labelled(findings: list[Finding]) -> list[str]:
    findings = _once_each(findings)
    lines = [f"{finding.level.capitalize()}: {finding}" for finding in findings[:_MOST_REMARKS]]
    if len(findings) > _MOST_REMARKS:
        lines.append(f"... and {len(findings) - _MOST_REMARKS:,} more, which validate() lists.")
    return lines
