"""Blank entry sheets."""

import io
from pathlib import Path

from ferryfit.errors import FerryfitError, UsageError
from ferryfit.ingest.dictionary import Table
from ferryfit.ingest.reader import GUIDE_SHEET
from ferryfit.text import to_csv
from ferryfit.workspace.files import write_output

_CHECKED_ROWS = 1000


def write_template(path: Path, table: Table) -> None:
    """Write an empty sheet with a table's usual columns.

    Parameters
    ----------
    path
        A new file, ending in .csv or .xlsx. A workbook also gets a guide to the columns.
    table
        The table of the field dictionary.
    """
    if path.suffix.lower() not in (".csv", ".xlsx"):
        raise UsageError(f"{path}: a template is .xlsx or .csv. Change the ending.")
    if path.exists():
        raise FerryfitError(f"{path} exists, and may hold your rows. Choose another name.")
    names = [*table.usual, *(["source", "note"] if table.key else [])]
    if path.suffix.lower() == ".csv":
        write_output(path, to_csv(names, []))
    else:
        write_output(path, _workbook(table, names))


def _workbook(table: Table, names: list[str]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.comments import Comment
    from openpyxl.styles import Font
    from openpyxl.worksheet.datavalidation import DataValidation

    book = Workbook()
    entry, guide = book.active, book.create_sheet(GUIDE_SHEET)
    entry.title, entry.freeze_panes = table.name, "A2"
    entry.append(names)
    guide.append(["Column", "Meaning", "Unit", "From", "To"])
    for cell in entry[1]:
        field, letter = table.fields[cell.value], cell.column_letter
        meaning = field.meaning + (f": {', '.join(field.choices)}" if field.choices else "")
        guide.append([field.name, meaning, field.unit, *(field.range or ())])
        cell.comment = Comment(meaning, "ferryfit")
        entry.column_dimensions[letter].width = max(len(field.name) + 3, 12)
        cells = f"{letter}2:{letter}{_CHECKED_ROWS}"
        if field.choices:
            # The list only offers the choices: other spellings are understood too.
            offer = DataValidation("list", f'"{",".join(field.choices)}"', allow_blank=True)
            offer.add(cells)
            entry.add_data_validation(offer)
        if field.range:
            low, high = field.range
            # A warning, not a refusal: ranges such as 650-800 and other units are welcome.
            rule = DataValidation("decimal", low, high, errorStyle="warning", showErrorMessage=True)
            rule.error = f"Expected {low:g} to {field.quantity(high)}."
            rule.add(cells)
            entry.add_data_validation(rule)
    for cell in (*entry[1], *guide[1]):
        cell.font = Font(bold=True)
    guide.column_dimensions["A"].width, guide.column_dimensions["B"].width = 24, 70
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
