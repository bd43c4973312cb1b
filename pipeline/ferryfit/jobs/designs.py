"""Design ships for the command line and for Python, from one brief or from a table of them."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ferryfit.coefficients import Release
from ferryfit.engine import Brief, Method, NoDesignError, design_many
from ferryfit.engine.concept import Design, completed
from ferryfit.errors import UsageError
from ferryfit.jobs.prices import PriceLevel, add_prices
from ferryfit.report._design_table import designs_csv
from ferryfit.text import json_text
from ferryfit.workspace.files import write_output

if TYPE_CHECKING:
    from ferryfit.ingest.findings import Finding
    from ferryfit.ingest.reader import ReadOptions
    from ferryfit.jobs.incoming import Rows

_REQUIRED = ("family", "passengers", "service_speed_kn")
_SHEETS = (".html", ".xlsx")


class Request(NamedTuple):
    """All that one design was made from, which its design sheet reports."""

    brief: Brief
    release: Release
    method: Method
    seed: int | None = None
    price_level: PriceLevel | None = None


class DesignedTable(NamedTuple):
    """The designs for a table of briefs. A brief that has no design has an `error` instead."""

    designs: list[Design]
    findings: list["Finding"]
    """What the reader has to say of the table."""
    row_numbers: list[int]
    """The row of each brief on its sheet, counted as a spreadsheet does."""
    briefs: list[Brief]


def design_one(
    given: Mapping[str, Any], release: Release, method: Method, seed: int | None
) -> Design:
    """Design the brief whose fields are `given`. With a `seed`, the design has error bands."""
    for name in _REQUIRED:
        if name not in given and "parent" not in given:
            raise UsageError(f"--{name.replace('_', '-')} is missing. Give it, or --briefs FILE.")
    whole = completed([Brief.from_mapping(given)], release)
    return design_many(whole, release, method, uncertainty_seed=seed)[0]


def design_table(
    briefs: "Rows",
    defaults: Mapping[str, Any],
    release: Release,
    method: Method,
    seed: int | None,
    options: "ReadOptions",
) -> DesignedTable:
    """Design each row of a file or a DataFrame. `defaults` fills the cells that are empty."""
    # A single design does not wait for the reader to load.
    from ferryfit.jobs._brief_tables import TableOfBriefs

    table = TableOfBriefs(briefs, defaults, release, method, seed, options)
    whole = DesignedTable([], [], table.row_numbers, [])
    for asked, designs in table:
        whole.briefs.extend(asked)
        whole.designs.extend(designs)
    return whole._replace(findings=table.findings)


def check_output(output: Path | None) -> None:
    """Refuse a file that `write_designs` cannot write, before any work is done."""
    if output and output.suffix.lower() not in (".csv", ".json", *_SHEETS):
        raise UsageError(f"--output {output} must end in .csv, .json, .html or .xlsx.")


def is_sheet(output: Path, count: int) -> bool:
    """Whether the file is to be a design sheet, for this many briefs.

    Raises `UsageError` if a page is wanted for several, since it shows only one.
    """
    ending = output.suffix.lower()
    if ending == ".html" and count > 1:
        raise UsageError(
            f"--output {output} would be the design sheet of one ship, but there are {count:,} "
            "briefs. Give one brief, or write a table of them all to a .xlsx or .csv file."
        )
    return ending in _SHEETS and count == 1


def write_designs(output: Path, designs: list[Design], request: Request | None = None) -> None:
    """Write the designs in the format that the file's ending names.

    A single design goes to .html or .xlsx as a design sheet, which needs the `request` behind it.
    If that brief has no design, `NoDesignError` is raised and nothing is written.
    """
    ending = output.suffix.lower()
    content: str | bytes
    if is_sheet(output, len(designs)):
        if "error" in designs[0]:
            raise NoDesignError(designs[0]["error"])
        if request is None:
            raise UsageError(f"The design sheet {output} needs the request behind its design.")
        content = _design_sheet(request, ending)
    elif ending == ".xlsx":
        from ferryfit.report.design_sheet.workbook import designs_xlsx

        content = designs_xlsx(designs)
    else:
        content = json_text(designs) if ending == ".json" else designs_csv(designs)
    write_output(output, content)


def _design_sheet(request: Request, ending: str) -> str | bytes:
    # A design without a sheet does not wait for these to load.
    from ferryfit.report.design_sheet.content import sheet_of
    from ferryfit.report.design_sheet.page import sheet_html
    from ferryfit.report.design_sheet.workbook import sheet_xlsx
    from ferryfit.report.design_sheet.workings import workings_of

    brief, release, method, seed, level = request
    # The sheet always has bands, so the ship is designed again with them.
    [design] = design_many([brief], release, method, uncertainty_seed=seed or 0)
    if level:
        add_prices([design], *level)
    sheet = sheet_of(workings_of(design, brief, release, method, level.inflation if level else 1))
    return sheet_html(sheet) if ending == ".html" else sheet_xlsx(sheet)
