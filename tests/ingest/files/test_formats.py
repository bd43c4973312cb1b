"""What each format shows besides its values, the formats that are not read, and the limits."""

import gzip
import re
import struct
import subprocess
import tracemalloc
import zipfile
from pathlib import Path

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from ferryfit.ingest.files import delimited, size_limits
from ferryfit.ingest.files.number_formats import wording
from support import tool

CASES = Path(__file__).parents[1] / "cases"


@pytest.fixture(scope="module")
def dressed(tmp_path_factory):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["code", "speed", "power", "S/L", "passengers", "range"])
    raised = CellRichText("250", TextBlock(InlineFont(vertAlign="superscript"), "1"))
    amended = CellRichText(TextBlock(InlineFont(strike=True), "300"), " 400")
    sheet.append(["PC1", 39, 7200, 0.25, raised, amended])
    sheet.append(["PC2", 30, 2000, 0.2, 200, 100])
    sheet["B2"].number_format = '0.0 "mph"'
    sheet["C2"].number_format = '0.0,"MW"'
    sheet["D2"].number_format = "0%"
    for cell in sheet[3]:
        cell.font = Font(strike=True)
    path = tmp_path_factory.mktemp("dressed") / "ships.xlsx"
    book.save(path)
    return path


def rewritten(source, path, rewrite):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, rewrite(name, old.read(name)))
    return path


def without_places(name, xml):
    return re.sub(rb' r="[A-Z]*\d+"', b"", xml) if "worksheets" in name else xml


@pytest.mark.parametrize("ending", ["xlsx", "bare", "ods", "xls"])
@pytest.mark.slow
def test_a_workbook_is_read_as_it_is_seen(ending, dressed, read):
    path = dressed.with_suffix(f".{ending}")
    if ending == "bare":
        rewritten(dressed, path, without_places)
    elif ending != "xlsx":
        profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
        command = [tool("soffice", "libreoffice"), profile, "--headless", "--convert-to", ending]
        subprocess.run([*command, dressed], cwd=path.parent, check=True, capture_output=True)
    found = read(path)
    assert found.rows == [
        {
            "code": "PC1",
            "family": "PC",
            "service_speed_kn": pytest.approx(33.89, abs=0.01),
            "installed_power_kw": pytest.approx(7200),
            "separation_ratio": pytest.approx(0.25),
            "passengers": 250,
            "range_nm": 400,
        }
    ]
    assert '"PC2" is struck through' in found.said("warning")


def test_an_error_in_a_cell_without_its_place(read, tmp_path):
    book = openpyxl.Workbook()
    for row in (["code", "LOA"], ["PC1", "#DIV/0!"]):
        book.active.append(row)
    book.save(tmp_path / "placed.xlsx")
    path = rewritten(tmp_path / "placed.xlsx", tmp_path / "bare.xlsx", without_places)
    assert 'row 2 (PC1), column "LOA": holds the spreadsheet error #DIV/0!' in read(path).said(
        "error"
    )


def test_an_error_in_a_binary_workbook(read, tmp_path):
    def failed(name, content):
        # A record of kind 5 holds a double. One of kind 3 holds an error, of which 7 is #DIV/0!.
        real = rb"\x05\x10(.{8})" + re.escape(struct.pack("<d", 41.35))
        return re.sub(real, lambda cell: b"\x03\x09" + cell[1] + b"\x07", content, flags=re.S)

    path = rewritten(CASES / "binary.xlsb", tmp_path / "failed.xlsb", failed)
    assert 'column "LOA": holds the spreadsheet error #DIV/0!' in read(path).said("error")


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("General", None),
        ("#,##0.00;[Red]-#,##0.00", None),
        ("_(* #,##0_);_(* \\(#,##0\\)", None),
        ("0.00E+00", None),
        ("# ?/?", None),
        ("mmm yyyy", None),
        ('General" kn"', ("kn", 1)),
        ("0.0\\ \\k\\m\\/\\h", ("km/h", 1)),
        ("0.0%", ("%", 100)),
        ('0.0"%"', ("%", 1)),
        ("[$€-407] #,##0.0", ("€", 1)),
    ],
)
def test_what_a_number_format_says(code, expected):
    assert wording(code) == expected


def test_a_number_format_with_a_unit_of_something_else(read, tmp_path):
    book = openpyxl.Workbook()
    for row in (["code", "LOA", "passengers"], ["PC1", 41, 300]):
        book.active.append(row)
    book.active["B2"].number_format, book.active["C2"].number_format = '0 "yd"', '0 "pax"'
    book.save(tmp_path / "ships.xlsx")
    [fault] = read(tmp_path / "ships.xlsx").findings
    assert 'column "LOA": is shown with "yd"' in str(fault)


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        (b"%PDF-1.7\n", "a PDF document"),
        (gzip.compress(b"name,loa\n"), "an archive"),
        (b"PAR1\x15\x04", "a Parquet file"),
        (b"SQLite format 3\x00", "an SQLite database"),
        (b'<?xml version="1.0"?><ships><ship/></ships>', "is XML"),
        (b"<html><body>Not found</body></html>", "HTML with no table"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "with a password"),
        (b"[]", "JSON, but holds no records"),
        (b'[\n{"name": "A",]', "row 2: is not valid JSON"),
        (b'[{"loa": 1, "loa": 2}]', '"loa" twice'),
        (b"[" * 100_000, "nested too deeply"),
        ({"word/document.xml": ""}, "a Word document"),
        ({"ships.csv": "name,loa\n"}, "a zip archive"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_is_not_read_is_named(content, kind, read, tmp_path):
    path = tmp_path / "ships.xlsx"
    if isinstance(content, dict):
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(*content.popitem())
    else:
        path.write_bytes(content)
    assert kind in read(path).said("error")


def test_json_lines_and_records_under_their_names(read):
    lines = '{"name": "A", "family": "PC", "loa": 41.125}\n{"family": "PM", "name": "B"}\n'
    keyed = '{"A": {"family": "PC", "loa": 41.125}, "B": {"family": "PM", "loa": null}}'
    ships = [{"name": "A", "family": "PC", "loa_m": 41.125}, {"name": "B", "family": "PM"}]
    assert read(lines).rows == read(f"```json\n{keyed}\n```\n").rows == ships


def test_too_many_cells_are_refused_before_they_are_made(read, monkeypatch):
    for module in (size_limits, delimited):
        monkeypatch.setattr(module, "MAX_CELLS", 500_000)
    text = "code,loa" + ",x" * 298 + "\n" + ("10," * 299 + "10\n") * 2000
    tracemalloc.start()
    said = read(text).said("error")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "600,300 cells, over the limit" in said
    # The file is read into a buffer as large as the limit, of which only its own size is touched.
    assert peak - size_limits.MAX_FILE_MB * 10**6 < 4 * len(text)


@pytest.mark.parametrize(
    ("text", "page", "name"),
    [("Gemi Adı,LOA\nŞimşek,41\n", 1254, "Şimşek"), ("Name,LOA\nÞór,41\n", 1252, "Þór")],  # noqa: RUF001
)
def test_known_headers_tell_the_turkish_code_page(text, page, name, read, tmp_path):
    (path := tmp_path / "ships.csv").write_bytes(text.encode(f"cp{page}"))
    found = read(path, sets=["family=PC"])
    assert found["name"] == [name]
    assert f"read as Windows-{page}" in found.said("note")
