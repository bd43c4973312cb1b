"""A row is never joined to another, split or invented without a word. All ships are made up."""

from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from ferryfit.ingest.briefs import briefs_in, read_briefs
from ferryfit.ingest.dictionary import INPUTS
from ferryfit.ingest.files.config_files import read_records, read_toml
from ferryfit.ingest.findings import DataError
from ferryfit.ingest.raw import LEDGER_COLUMNS
from ferryfit.ingest.reader import ReadOptions, read_rows

CASES = Path(__file__).parents[1] / "cases"
HEADER = "Name,Hull,LOA,Beam,Passengers,Builder,Power\n"
ALFA = "Alfa,catamaran,41.2,11,350,Nord,2320\n"
BRAVO = "Bravo,catamaran,33.5,9.4,240,Sud,1080\n"
LEDGER = ",".join(LEDGER_COLUMNS) + "\n"
ENTRY = "vessels,PC1,loa_m,41,42,scan,page 3\n"


def briefs_from_frame(path):
    frame = pd.read_csv(path)
    rows = frame.itertuples(index=False)
    return briefs_in(read_rows("frame", list(frame), rows, INPUTS["briefs"]), {})


def briefs_from_file(path):
    return read_briefs(path, {}, ReadOptions())


@pytest.mark.parametrize(
    ("name", "table"), [("ditto_quote.csv", "vessels"), ("ditto_fit.csv", ["x", "y"])]
)
def test_ditto_marks_are_refused(name, table, read):
    assert "row 3: has a stray quotation mark" in read(CASES / name, table).said("error")


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    "lines",
    [
        'B,",33,9,240,Sud,1080\nC,",37,10,305,Ost,1740\n',
        '",catamaran,33,9,240,Sud,1080\n",catamaran,37,10,305,Ost,1740\n',
        'B,catamaran,33,9,240,Sud,"\nC,catamaran,37,10,305,Ost,"\n',
        'B,catamaran,33,9,240,"\nC,catamaran,37,10,305,",1740\n',
        'B,",33,9,240,",1080\n',
        'B,catamaran,33,9,240,",1080\n',
        'B,catamaran,33,9,240,"Sud,1080',
        'B,catamaran,33,9,240,"Sud,1080\nC,catamaran,37,10,305,Ost",1740\n',
        '"B,catamaran,33,9,240,Sud,1080\nC,catamaran,120\' 6",10,305,Ost,1740\n',
    ],
)
def test_a_stray_quotation_mark_is_refused_wherever_it_stands(lines, delimiter, read):
    text = (HEADER + ALFA + lines).replace(",", delimiter)
    assert "row 3: has a stray quotation mark" in read(text).said("error")


@pytest.mark.parametrize(
    "builder",
    ['"Nord, Kiel\nQuay 4, Hall 2, Germany"', '"\nNord\n"', '"Nord ""Werft"""', 'Nord 6" pipe'],
)
def test_quotation_marks_that_belong_are_accepted(builder, read):
    text = f"Name,Family,Builder,LOA\nAlfa,PC,{builder},41\nBravo,PC,Sud,33"
    assert read(text)["loa_m"] == [41, 33]


@pytest.mark.parametrize(
    ("name", "words"), [("ditto_quote.csv", "stray quotation"), ("continuation.csv", "continue")]
)
def test_a_workspace_that_holds_such_a_file_opens_with_a_warning(name, words, read):
    found = read(CASES / name, stored=True)
    assert words in found.said("warning")
    assert not found.said("error")


@pytest.mark.parametrize("stored", [False, True])
def test_a_merge_conflict_is_named(stored, read):
    said = read(CASES / "conflict.csv", stored=stored).said("error")
    assert 'row 3: "<<<<<<<" marks an unresolved merge conflict' in said


@pytest.mark.parametrize(
    "text",
    [
        f"<<<<<<< ours\n{HEADER}||||||| base\n{HEADER}=======\n{HEADER}>>>>>>> theirs\n{ALFA}",
        f"{HEADER}{ALFA}=======\n{BRAVO}>>>>>>> other\n",
        f'{HEADER}"<<<<<<< HEAD",,,,,,\n{ALFA}'.replace("\n", "\r"),
        '[\n<<<<<<< HEAD\n{"name": "A"}\n=======\n{"name": "B"}\n>>>>>>> other\n]',
    ],
)
def test_so_is_one_of_any_shape(text, read):
    assert "merge conflict" in read(text).said("error")


@pytest.mark.parametrize("reader", [briefs_from_file, briefs_from_frame])
def test_so_is_one_among_briefs(reader):
    with pytest.raises(DataError, match=r"row 3: .* merge conflict"):
        reader(CASES / "conflict.csv")


def test_so_is_one_inside_a_toml_string(tmp_path):
    path = tmp_path / "sources.toml"
    path.write_text('cite = """\n<<<<<<< HEAD\na\n=======\nb\n>>>>>>> other\n"""\n')
    with pytest.raises(DataError, match=r"row 2: .* merge conflict"):
        read_toml(path, path.name)


def test_so_is_one_in_the_ledger(tmp_path):
    path = tmp_path / "corrections.csv"
    path.write_text(f"{LEDGER}{ENTRY}<<<<<<< HEAD\n{ENTRY}=======\n>>>>>>> other\n")
    with pytest.raises(DataError, match=r"row 3: .*merge conflict"):
        read_records(path, path.name, LEDGER_COLUMNS)


def test_continuation_lines_are_refused(read):
    said = read(CASES / "continuation.csv").said("error")
    assert "row 3: has few values and no name of its own, so it seems to continue row 2" in said
    assert "row 5: has few values and no name of its own, so it seems to continue row 4" in said


@pytest.mark.parametrize(
    "text",
    [
        HEADER + ALFA + ",,,,120,,\n" + BRAVO,
        HEADER + ALFA + ",catamaran,,,,,2320\n" + BRAVO,
        HEADER + ALFA + "〃,〃,〃,〃,〃,〃,1160\n" + BRAVO,
        HEADER + ALFA + "-,-,-,-,-,-,1160\n" + BRAVO,
        "Family,LOA,Beam,Power\nPC,41,11,2320\n,,,2320\n",
        "Name,Alfa,,Bravo\nFamily,PC,,PC\nLOA,41,,33\nBeam,11,,9\nPower,2320,2320,1080\n",
    ],
)
def test_so_are_others_of_the_kind(text, read):
    assert "seems to continue" in read(text).said("error")


def test_a_whole_ship_needs_no_name_and_a_named_one_few_values(read):
    text = "Code,Name,Family,LOA,Beam\nX1,Alfa,PC,41,11\n,,PC,33,9\n,Cirrus,PC,,\n"
    assert read(text)["loa_m"] == [41, 33, None]


def test_a_table_to_fit_may_have_gaps(read):
    assert read("name,x,y,z\nA,1,2,3\n,,4,\nB,3,6,9\n", ["x", "y"])["y"] == [2, 4, 6]


def test_a_row_that_a_line_break_split_is_refused(read):
    said = read(HEADER + ALFA.replace("Nord", "Nord\nwerft") + BRAVO).said("error")
    assert "row 2: this row and the next together have the 7 cells of one row" in said


def test_a_sheet_of_engines_is_not_taken_for_ships(read, tmp_path):
    book = openpyxl.Workbook()
    for line in (HEADER, ALFA):
        book.active.append(line.strip().split(","))
    engines = book.create_sheet("Engines")
    for row in (["Power", "Year"], [1160, 2004], [1160, 2011]):
        engines.append(row)
    book.save(path := tmp_path / "ships.xlsx")
    assert 'sheet "Engines": has no names' in read(path).said("error")
    assert read(path, sheet="Sheet")["name"] == ["Alfa"]


@pytest.mark.parametrize("reader", [briefs_from_file, briefs_from_frame])
def test_a_brief_is_never_a_total_row(reader, tmp_path):
    table = reader(CASES / "briefs_named_mean.csv")
    assert [brief.name for brief in table.briefs] == ["Minimum", "Maximum", "Mean"]
    assert not table.faults
    for last in ("Total,500,40", ",250,20", "Average,260,21"):
        (path := tmp_path / "briefs.csv").write_text(
            f"name,passengers,speed\nA,200,18\nB,300,22\n{last}\n"
        )
        assert len(reader(path).briefs) == 3


def test_a_ship_merged_over_the_rows_of_its_engines_is_refused(read, tmp_path):
    book = openpyxl.Workbook()
    for line in (HEADER, ALFA, ",,,,,,2320", BRAVO):
        book.active.append(line.strip().split(","))
    for column in "ABCDEF":
        book.active.merge_cells(f"{column}2:{column}3")
    book.save(path := tmp_path / "ships.xlsx")
    assert "row 3 (Alfa): has few values and no name" in read(path).said("error")
