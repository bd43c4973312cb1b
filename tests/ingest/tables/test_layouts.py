"""Where a table stands on its sheet, and which of its lines are rows."""

import pytest

from ferryfit.ingest.files.sheet import Sheet
from ferryfit.ingest.tables.detect import find_layout

TERN = {
    "name": "Tern",
    "family": "PC",
    "loa_m": pytest.approx(41.148),
    "service_speed_kn": pytest.approx(30),
}
SHIPS = "family,name,LOA,passengers\nPC,A,41,300\nPC,B,42,310\n"


@pytest.mark.parametrize(
    "text",
    [
        "Name,Family,Length (ft),,Speed,\n,,overall,waterline,service,max\nTern,PC,135,,30,\n",
        "Fleet\n,,Size (ft),,Speed,\nName,Family,Beam,LOA,Max,Service\n,,,,,km/h\n"
        "Tern,PC,,135,,55.56\n",
        ",,Size (ft),,\nName,Family,LOA,Speed,Lane length\nTern,PC,135,30,\n",
        "All dimensions in feet, speeds in km/h\nname,family,LOA,speed\nTern,PC,135,55.56\n",
        "name,family,LOA,speed\nTern,PC,135,30\n\nNote: lengths are in feet and inches\n",
        "name,family,LOA,unit,speed,speed unit\nTern,PC,135,ft,55.56,km/h\n",
        ",,ft,km/h\n\nname,family,LOA,speed\nTern,PC,135,55.56\n",
        "ft,,,\nLOA,name,family,speed\n135,Tern,PC,30\n",
        "name,family,LOA,speed\nTern,PC,135,30\n,,ft,kn\n",
        "Item,Symbol,Unit,Tern,Remarks\nFamily,,,PC,\nLength,L,ft,135,as built\nSpeed,V,kn,30,\n",
        "Data sheet\n\nName:,Tern\nFamily:,PC\nLength overall,135,ft\nSpeed,30,knots\n",
        "Particular,Unit,Tern\nFamily,,PC\nLOA,ft,135\nSpeed,kn,30\nSource: the yard\n",
        ";Tern\nFamily;PC\nSize (ft);\nLOA;135,0\nSpeed;\nservice;30\n",
        "Name: Tern\nFamily: PC\nLength overall: 135 ft\nSpeed: 30 kn\n",
        "| name | family | LOA | speed |\n|---|:--:|---|---|\n| Tern | PC | 135 ft | 30 |\n",
        "name    family  LOA (ft)  speed\nTern    PC      135       30\n",
        "name~family~LOA~speed\nTern~PC~41,148~30,0\n",
        'name,family,LOA,speed,\n"Tern,PC,""41.148"",30,"\n',
        '{"ships": [{"name": "Tern", "family": "PC", "speed": 30,'
        ' "dimensions": {"length": {"value": 135, "unit": "ft"}}}], "count": 1}',
        '{"name": ["Tern"], "family": ["PC"], "loa": [41.148], "speed": [30]}',
        '{"name": {"0": "Tern"}, "family": {"0": "PC"}, "loa": {"0": 41.148}, "speed": {"0": 30}}',
        '{"columns": ["name", "family", "loa", "speed"], "data": [["Tern", "PC", 41.148, 30]]}',
        "<table><tr><th rowspan=2>Name<th rowspan=2>Family<th colspan=2>Length (ft)<th>Speed"
        "<tr><th>overall<th>waterline<th>kn<tr><td>Tern<td>PC<td>135<sup>1</sup><td>"
        "<td><s>28</s> 30</table>",
    ],
)
def test_layouts_of_one_ship(text, read):
    found = read(text)
    assert found.rows == [TERN]
    assert not found.said("error") + found.said("warning")


def test_tables_beside_and_below_each_other_keep_their_own_units(read):
    text = (
        "Catamarans\nname,LOA,family,,name,LOA (ft),family\nA,41,PC,,B,100,PC\nC,42,PC,,,,\n\n"
        "Monohulls\nname,beam,family,LOA,speed\n,ft,,cm,mph\nD,24,PM,3000,33\n"
    )
    assert read(text)["loa_m"] == pytest.approx([41, 42, 30.48, 30])


def test_tables_of_ships_in_columns_below_each_other(read):
    text = ",A,B\nfamily,PC,PC\nLOA,41,42\n\n,E,F\nfamily,PM,PM\nLOA (ft),100,\n"
    found = read(text)
    assert (found["name"], found["loa_m"]) == (list("ABEF"), [41, 42, 30.48, None])


def test_l_and_t_are_symbols_here_and_not_units(read):
    ship = {"code": "PC1", "family": "PC", "loa_m": 41, "draught_m": 1.5}
    assert read("code,L,T\nPC1,41,1.5\n").rows == [ship]
    assert read(",Size (m),\ncode,L,T\nPC1,41,1.5\n").rows == [ship]


def test_a_table_of_something_else_is_named(read):
    said = read(SHIPS + "\nEngines\nmaker,kind,cylinders,rating\nMTU,V,16,2000\n").said("error")
    assert said.startswith('ships.csv, row 6: "maker, kind, cylinders, rating" begins another')
    assert "\n" not in said


def test_a_fault_in_a_ship_s_column_is_placed_by_column(read):
    said = read("name,Tern,Skua\nfamily,PC,PC\nLOA,41,x\nbeam,10,9\n").said("error")
    assert 'column C (Skua), row "LOA": "x" is not a number' in said


def test_a_short_line_among_ships_in_columns(read):
    said = read("name,A,B,C\nfamily,PC,PC,PC\nLOA,41,33\nbeam,10,9,8\n").said("warning")
    assert "row 3: has 3 cells where most rows have 4" in said


def test_a_list_that_explains_the_columns_holds_no_ship(read):
    assert not read("Column,Meaning\nLOA,How long\nbeam,How wide\ndraught,How deep\n").rows


def test_every_kind_of_summary(read):
    found = read(
        SHIPS + "PC,Subtotal,83,610\nPM,C,30,200\nPM,D,32,210\nPM total,,62,410\n"
        ",Grand total,145,1020\n,Min,30,200\n,Max,42,310\n,Fleet average,36.3,255\n"
        ",Median,36.5,255\n,Std dev,6.1,58\n,Count,4,4\n"
    )
    assert found["name"] == ["A", "B", "C", "D"]
    assert found.said("note").count("summarises other rows") == 9


@pytest.mark.parametrize(
    ("text", "level"),
    [
        (SHIPS + ",,83,610\n", "note"),
        (SHIPS + ",Summe,83,610\n", "note"),
        (SHIPS + ",Total,120,900\n", "warning"),
        (SHIPS.replace("\nPC,A", "\n,All ships (total),83,610\nPC,A"), "note"),
    ],
)
def test_a_total_that_is_unlabelled_foreign_stale_or_on_top(text, level, read):
    found = read(text)
    assert found["name"] == ["A", "B"]
    assert "sum" in found.said(level)


@pytest.mark.parametrize("name", ["Total Eclipse", "Max Mols", "Mean Machine", "Average", "Note 7"])
def test_a_ship_is_not_dropped_for_its_name(name, read):
    assert read(SHIPS + f"PC,{name},41.5,305\n")["name"] == ["A", "B", name]


def test_a_word_that_grades_rows_makes_no_summary(read):
    text = "grade,x,y\nlow,1,2\naverage,2,5\nmax,3,7\naverage,5,9\nmax,8,9\n"
    assert read(text, ["x", "y"])["x"] == [1, 2, 3, 5, 8]


def test_a_total_in_an_unknown_language_is_pointed_out(read):
    found = read("l,x,y\na,1,2\nb,2,5\nc,3,7\nd,5,9\nYhteensä,11,23\n", ["x", "y"])
    assert "row 6: equals the sum of the rows above" in found.said("warning")
    found = read("l,x,y\na,1,2\nb,2,5\nc,3,7\nd,5,9\nKeskiarvo,2.75,5.75\n", ["x", "y"])
    assert "row 6: equals the mean of the rows above" in found.said("warning")


def test_a_summary_that_was_added_as_a_ship_stays_in_its_workspace(read):
    text = "code,name,loa,beam,pax\nPC1,A,40,10,300\nPC2,B,42,12,320\nPC3,C,44,11,310\n"
    found = read(text + "PC4,Average,42,11,310\n", stored=True)
    assert len(found.rows) == 4
    assert "If it is a summary, delete it" in found.said("warning")


@pytest.mark.parametrize(
    "line", ["These figures are kept by the yard,2024", "Average,41,10", "Catamarans", "By,me,,,,"]
)
def test_what_release_1_0_0_passed_over_closes_no_workspace(line, read):
    text = "name,LOA,family,beam,draught,speed\nA,41,PC,10,1.5,30\nHull 2: B,42,PC,,,\n"
    found = read(f"{text}{line}\n", stored=True)
    assert found["loa_m"] == [41, 42]
    assert "row 4" in found.said("note")


def test_every_line_that_is_no_row_is_named(read):
    found = read(f"Our fleet\n{SHIPS}Monohulls\nPM,C,30,200\n* estimated, mostly\nBy,J. Smith\n")
    assert found["name"] == ["A", "B", "C"]
    assert [finding.row for finding in found.findings] == [1, 5, 7, 8]


def test_a_last_row_of_only_text_is_a_row(read):
    assert (
        read("name,family,builder,LOA\nA,PC,,41\nHull 7: to be named,PC,,\n")["family"]
        == ["PC"] * 2
    )


@pytest.mark.parametrize("stored", [False, True])
def test_a_last_row_with_only_a_code_and_a_note_is_a_row(stored, read):
    text = "code,LOA,beam,scan_line,note\nPC1,41,10,7,\n\nPC2,,,8,Only the code can be placed\n"
    assert read(text, stored=stored)["code"] == ["PC1", "PC2"]


def test_the_first_table_by_a_test_of_headers():
    sheet = Sheet("f", None, [["Title"], ["x", "y"], ["1", "2"]], [1, 2, 3])
    assert find_layout(sheet, {"x", "y"}.__contains__)[:5] == (
        2,
        ["x", "y"],
        ["", ""],
        [["1", "2"]],
        [3],
    )
