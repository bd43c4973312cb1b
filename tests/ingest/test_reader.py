import zipfile

import openpyxl
import pandas as pd
import pytest
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import CoveredTableCell, Table, TableCell, TableRow
from odf.text import P

from ferryfit.ingest.batch import typed
from ferryfit.ingest.dictionary import TABLES
from ferryfit.ingest.files import size_limits, workbooks
from ferryfit.ingest.findings import DataError, raise_on_error
from ferryfit.ingest.reader import ReadOptions, read_rows, read_table
from support import NEW_SHIPS, write_rows

HEADER, *ROWS = NEW_SHIPS
UNITS = ["", "", "", "m", "m", "m", "m", "-", "-", "kn", "kW", "m²"]


def read(path, **options):
    """The values by field, and everything that was said about the file."""
    batches, findings = read_table(path, TABLES["vessels"], ReadOptions(**options))
    columns = {}
    for values in map(typed, batches):
        findings += values.failures
        for name, column in values.columns.items():
            columns.setdefault(name, []).extend(column)
    raise_on_error(findings)
    return columns, "\n".join(map(str, findings))


def rewritten(rewrite):
    return [HEADER, *([c if isinstance(c, str) else rewrite(c) for c in row] for row in ROWS)]


def xlsx(path, rows, adjust=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    adjust(book.active)
    book.save(path.with_suffix(".xlsx"))
    return path.with_suffix(".xlsx")


def xls(path, rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Fleet")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    book.save(path)
    return path


def ods(path, rows, hidden=()):
    document, table = OpenDocumentSpreadsheet(), Table(name="Fleet")
    for number, row in enumerate(rows, 1):
        line = TableRow(visibility="collapse" if number in hidden else "visible")
        for value in row:
            cell = value
            if isinstance(value, str):
                cell = TableCell(valuetype="string")
                cell.addElement(P(text=value))
            elif isinstance(value, int | float):
                cell = TableCell(valuetype="float", value=value)
            line.addElement(cell)
        table.addElement(line)
    document.spreadsheet.addElement(table)
    document.save(path)
    return path


def on_two_sheets(sheet):
    second = sheet.parent.create_sheet("VC")
    second.append(HEADER)
    second.append(ROWS[1])
    sheet.parent.create_sheet("Cover", 0).append(["Our fleet, as of spring"])


DRESSED = [
    ["Fleet list, 2026"],
    [],
    HEADER,
    UNITS,
    ROWS[0],
    [],
    HEADER,
    ROWS[1],
    ["Total", "", "", 125],
    [],
    ["Source: the yard", "2026"],
]
SAVED_AS = {
    "tabs": lambda p: write_rows(p, NEW_SHIPS, delimiter="\t"),
    "bom": lambda p: write_rows(p, NEW_SHIPS, "utf-8-sig"),
    "utf-16": lambda p: write_rows(p, NEW_SHIPS, "utf-16", delimiter="\t"),
    "unmarked utf-16": lambda p: write_rows(p, NEW_SHIPS, "utf-16-be"),
    "windows": lambda p: write_rows(p, NEW_SHIPS, "cp1252"),
    "old mac": lambda p: write_rows(p, NEW_SHIPS, lineterminator="\r"),
    "decimal commas": lambda p: write_rows(
        p, rewritten(lambda n: f"{n:_}".replace(".", ",").replace("_", ".")), delimiter=";"
    ),
    "thousands": lambda p: write_rows(p, rewritten(lambda n: f"{n:,}")),
    "titles and notes": lambda p: write_rows(p, DRESSED),
    "xlsx": lambda p: xlsx(p, DRESSED),
    "xlsx of text": lambda p: xlsx(p, rewritten(str)),
    "sheets": lambda p: xlsx(p, NEW_SHIPS[:2], on_two_sheets),
    "xls": lambda p: xls(p, DRESSED),
    "ods": lambda p: ods(p, DRESSED),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "ships"


@pytest.mark.parametrize("way", SAVED_AS)
def test_every_way_of_saving_gives_the_clean_result(way, path):
    columns, _ = read(SAVED_AS[way](path))
    assert list(zip(*columns.values(), strict=True)) == [tuple(row) for row in ROWS]


def test_units_in_header_row_and_cell(path):
    rows = [
        ["LOA (ft)", "Beam", "Speed (km/h)"],
        ["", "ft", ""],
        ["100", "20 mld", "30 kn"],
        ["30 m", "19' 6\"", "55.56"],
    ]
    columns, _ = read(write_rows(path, rows))
    assert columns == {
        "loa_m": pytest.approx([30.48, 30]),
        "beam_m": pytest.approx([6.096, 5.9436]),
        "service_speed_kn": pytest.approx([30, 30]),
    }


def test_an_ambiguous_number_names_the_option_that_settles_it(path):
    write_rows(path, [["Code", "Power"], ["PM90", "1,250"]])
    with pytest.raises(
        DataError, match=r'row 2 \(PM90\), column "Power": 1,250 is ambiguous.*--decimal'
    ):
        read(path)
    assert read(path, decimal=".")[0]["installed_power_kw"] == [1250]
    assert read(path, decimal=",")[0]["installed_power_kw"] == [1.25]


def test_another_alphabet_needs_its_code_page(path):
    write_rows(path, [["Name", "LOA"], ["Комета", 35]], "cp1251")
    with pytest.raises(DataError, match="--encoding"):
        read(path)
    assert read(path, encoding="cp1251")[0]["name"] == ["Комета"]


def test_the_thesis_tells_two_beams_apart_by_case(path):
    assert read(write_rows(path, [["B (m)", "b (m)"], [12, 3]]))[0] == {
        "beam_m": [12],
        "demihull_beam_m": [3],
    }


def test_an_unknown_column_is_reported(path):
    assert (
        'nearest known name is "draught_m"'
        in read(write_rows(path, [["LOA", "Drought"], [30, 1]]))[1]
    )


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"colour,taste\nred,sweet\n", "needs a header row"),
        (b"name,loa\nSmith, Sons,30\n", "row 2: has 3 cells under 2 headers"),
        (b'name,loa,beam\n"Open,30,7\nNext,31,8\n', "never closed"),
        (b"LOA,Length\n30,31\n", "Rename or remove one"),
        (b"name,LOA (kW)\na,30\n", "no unit of loa_m"),
        (
            "name,loa\nÅÄÖ é,30\n".encode() + b"x\xff,31\n",
            "row 3: has a character that is not UTF-8",
        ),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "is a picture"),
        (b"PK\x03\x04 cut short", "cannot be read as a workbook"),
        (b"\xd0\xcf\x11\xe0 cut short", "cannot be read as a workbook"),
    ],
)
def test_a_broken_file_is_explained(content, words, path):
    path.write_bytes(content)
    with pytest.raises(DataError, match=words):
        read(path)


def test_merged_cells_hold_for_each_row_and_hidden_rows_are_read(path):
    def adjust(sheet):
        sheet.merge_cells("B2:B3")
        sheet.row_dimensions[3].hidden = True

    merged = TableCell(valuetype="string", numberrowsspanned=2)
    merged.addElement(P(text="Bazán"))
    rows = [["Name", "Builder"], ["One", merged], ["Two", CoveredTableCell()]]
    for file in (xlsx(path, NEW_SHIPS, adjust), ods(path, rows, hidden=[3])):
        columns, said = read(file)
        assert columns["builder"] == ["Bazán", "Bazán"]
        assert "hidden rows were read like any other: 3" in said


@pytest.mark.parametrize(
    ("cell", "words"), [("=30+1", "no stored value"), ("#DIV/0!", "error #DIV/0!")]
)
def test_a_cell_without_a_value_is_not_lost(cell, words, path):
    with pytest.raises(DataError, match=f'row 2 .*column "LOA": .*{words}'):
        read(xlsx(path, [["Code", "LOA"], ["PM90", cell]]))


def test_an_open_document_formula_without_a_value(path):
    with pytest.raises(DataError, match="no stored value"):
        read(ods(path, [["Code", "LOA"], ["PM90", TableCell(formula="of:=30+1")]]))


def test_what_an_xls_file_hides(path):
    def saved(fill):
        book = xlwt.Workbook()
        sheet = book.add_sheet("Fleet")
        for column, text in enumerate(["Code", "LOA"]):
            sheet.write(0, column, text)
        sheet.write(1, 0, "PM90")
        sheet.row(1).hidden = True
        fill(sheet.row(1))
        book.save(path)
        return path

    _, said = read(saved(lambda row: row.write(1, xlwt.Formula("30+1"))))
    assert "hidden rows were read like any other: 2" in said
    assert "no stored value, or an empty one, in row 2" in said
    with pytest.raises(DataError, match="error #DIV/0!"):
        read(saved(lambda row: row.set_cell_error(1, "#DIV/0!")))


def test_limits(path, monkeypatch):
    path.write_text("code,loa\n" + "a,1\n" * (size_limits.MAX_ROWS + 1))
    with pytest.raises(DataError, match="1,000,001 rows, over the limit"):
        read(path)
    with path.open("wb") as file:
        file.truncate(size_limits.MAX_FILE_MB * 10**6 + 10**6)
    with pytest.raises(DataError, match="201 MB, over the limit"):
        read(path)
    with pytest.raises(DataError, match="over the limit"):
        read(xlsx(path, NEW_SHIPS, lambda sheet: sheet.cell(900_000, 900, "stray")))
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_MB", 1)
    with zipfile.ZipFile(xlsx(path, NEW_SHIPS), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(3 * 10**6))
    with pytest.raises(DataError, match="unpacks to 3 MB"):
        read(path.with_suffix(".xlsx"))


def test_a_table_in_memory_is_read_like_a_file():
    frame = pd.DataFrame(
        {
            "Ship": ["One", None],
            "LOA (ft)": [100.0, float("nan")],
            "Power": pd.array([None, 1250], "Int64"),
            "Draught": pd.array([1.25, 1.125], "float32"),
        }
    )
    rows = frame.itertuples(index=False)
    [batch], findings = read_rows("a frame", frame.columns, rows, TABLES["vessels"])
    assert not findings
    assert batch.row(0) == {"name": "One", "loa_m": "100 ft", "draught_m": "1.25"}
    assert batch.row(1) == {"installed_power_kw": "1250", "draught_m": "1.125"}
