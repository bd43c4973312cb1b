"""Valid workbooks that Excel would not write so, and those with a cell far from the table."""

import io
import re
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from ferryfit.ingest.files.number_formats import wording

CASES = Path(__file__).parents[1] / "cases"


def parts_of(source):
    with zipfile.ZipFile(source) as archive:
        return {name: archive.read(name).decode() for name in archive.namelist()}


def saved(parts, path, encoding="utf-8"):
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text.encode(encoding))
    return path


@pytest.fixture(scope="module")
def parts():
    """One ship, whose speed is in mph by its style and whose passengers have a footnote mark."""
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["code", "speed", "passengers"])
        sheet.write(1, 0, "PC1")
        sheet.write(1, 1, 39, book.add_format({"num_format": '0 "mph"'}))
        sheet.write_rich_string(1, 2, "250", book.add_format({"font_script": 1}), "1")
    return parts_of(stream)


def is_whole(found):
    return (found["service_speed_kn"], found["passengers"]) == ([pytest.approx(33.89, 1e-3)], [250])


@pytest.mark.parametrize("name", ["general_upper.xls", "no_xl_folder.xlsx"])
def test_two_ships(name, read):
    assert read(CASES / name)["loa_m"] == [41.2, 33.5]


def test_an_empty_attribute_of_a_style(read):
    assert read(CASES / "empty_text_position.ods", ["x", "y"])["x"] == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("xl/", "book/parts/"),
        ("xl/", "XL/"),
        ("workbook.xml", "workbook2.xml"),
        ("sharedStrings.xml", "strings.xml"),
        ("styles.xml", "theme/formats.xml"),
        ("worksheets/sheet1.xml", "first%20sheet.xml"),
        ('Target="worksheets/', 'Target="../xl/worksheets/'),
        ('Target="worksheets/', 'Target="/xl/worksheets/'),
        ('<family val="2"/>', '<family val="34"/>'),
        ('<color theme="1"/>', '<color rgb="black"/>'),
        ("<xf ", '<xf xxid="1" '),
        ('<patternFill patternType="none"/>', ""),
        ("</sheets>", '<sheet name="Module1" sheetId="2" state="veryHidden" r:id=""/></sheets>'),
        (
            "schemas.openxmlformats.org/officeDocument/2006/relationships",
            "purl.oclc.org/ooxml/officeDocument/relationships",
        ),
    ],
)
def test_other_programs_name_and_fill_the_parts_differently(old, new, parts, read, tmp_path):
    changed = {name.replace(old, new): text.replace(old, new) for name, text in parts.items()}
    assert changed != parts
    assert is_whole(read(saved(changed, tmp_path / "ships.xlsx")))


def test_parts_in_utf16(parts, read, tmp_path):
    changed = {name: text.replace("UTF-8", "UTF-16") for name, text in parts.items()}
    assert is_whole(read(saved(changed, tmp_path / "ships.xlsx", "utf-16")))


def test_attributes_in_single_quotes(parts, read, tmp_path):
    changed = {name: re.sub('="([^"]*)"', r"='\1'", text) for name, text in parts.items()}
    assert is_whole(read(saved(changed, tmp_path / "ships.xlsx")))


@pytest.mark.parametrize("code", ["GENERAL", "general", "G/標準", "Geral", "Основной", "BOOLEAN"])
def test_the_name_of_a_format_is_not_a_unit(code):
    assert wording(code) is None


def test_a_far_cell_is_named_before_the_empty_ones_are_made(read):
    said = read(CASES / "far_cell.xlsx").said("error")
    assert 'sheet "Sheet1": reaches to row 990,001 and column AW' in said


def test_so_is_one_in_ods(read, tmp_path):
    changed = parts_of(CASES / "empty_text_position.ods")
    far = (
        '<table:table-row table:number-rows-repeated="900000"><table:table-cell/></table:table-row>'
        '<table:table-row><table:table-cell table:number-columns-repeated="48"/>'
        '<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
    )
    end = "</table:table>"
    changed["content.xml"] = changed["content.xml"].replace(end, far + end)
    assert "column AW, but is nearly empty" in read(saved(changed, tmp_path / "a.ods")).said(
        "error"
    )


@pytest.mark.slow
def test_so_is_one_in_excel_2003_xml(read):
    text = (
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
        '<Worksheet Name="S"><Table><Row Index="30000"><Cell Index="200">'
        '<Data Type="String">x</Data></Cell></Row></Table></Worksheet></Workbook>'
    )
    assert "reaches to row 30,000 and column GR" in read(text).said("error")
