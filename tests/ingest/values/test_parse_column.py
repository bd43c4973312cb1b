"""Numbers in the light of their column: decimal marks, units of the user's own, and prices."""

import pytest


@pytest.mark.parametrize(
    ("text", "field", "values"),
    [
        ("code;draught\nPC1;1.250\n", "draught_m", [1.25]),
        ("code;draught\nPC1;1,250\n", "draught_m", [1.25]),
        ("code\tpower (MW)\nPC1\t7.200\n", "installed_power_kw", [7200]),
        ("code\tLOA\tDWT\nVC1\t98,5\t1.050\n", "deadweight_t", [1050]),
        ("code,DWT\nPC1,12.5\nPC2,11.050\n", "deadweight_t", [12.5, 11.05]),
        ('code,pax,power\nVC1,"1,200","7,200"\n', "installed_power_kw", [7200]),
        ('code,pax,LOA\nPC1,"352,000","41,350"\n', "passengers", [352]),
        ("code,built,LOA\nPC1,13.05.2008,41\n", "year", [2008]),
    ],
)
def test_what_decides_three_digits(text, field, values, read):
    assert read(text)[field] == values


@pytest.mark.parametrize("column", ["DWT", "range", "passengers"])
def test_a_point_that_may_mark_thousands_is_asked_about(column, read):
    text = f"code,LOA,{column}\nVC1,98.5,1.000\n"
    assert "1.000 is ambiguous" in read(text).said("error")
    assert 1000 in read(text, decimal=",").rows[0].values()
    assert not read(text, stored=True).findings


def test_thousands_in_a_column_of_the_user_s(read):
    assert "1.050 is ambiguous" in read("x\ty\n850\t1\n1.050\t2\n", ["x", "y"]).said("error")
    assert read("x\ty\n0.850\t1\n1.050\t2\n", ["x", "y"])["x"] == [0.85, 1.05]


def test_a_column_of_the_user_s_takes_its_first_unit(read):
    assert read("x,y\n12 kg,1 l/h\n1.5 t,2 l/h\n", ["x", "y"]).rows == [
        {"x": 12, "y": 1},
        {"x": 1500, "y": 2},
    ]
    assert read("x (m),y\n1,2\n\nx (ft),y\n10,3\n", ["x", "y"])["x"] == [1, 3.048]


@pytest.mark.parametrize(
    ("cells", "words"),
    [("20%\n0.3", "has no unit"), ("2 kg\n3 m", "cannot be converted"), ("10³", "10³")],
)
def test_a_column_of_the_user_s_that_could_mean_two_things(cells, words, read):
    assert words in read(f"x\n{cells}\n", ["x"]).said("error")


def test_a_bracket_that_describes_the_figure_is_named(read):
    said = read("code,draught\nPC1,1.2 (loaded)\nPC2,1.4 m (4.6 ft)\n").said("note")
    assert "in 1.2 (loaded), the first figure was read as the value" in said


def test_a_ratio_in_percent(read):
    for header, cell in (("efficiency", "65%"), ("efficiency (%)", "65")):
        found = read(f"model,{header}\nA,{cell}\n", "waterjet_efficiencies")
        assert found["efficiency"] == pytest.approx([0.65])


def test_a_price_keeps_its_currency(read):
    found = read('code,Price (M€)\nPC1,"12,5"\nPC2,US$ 20 million\nPC3,\n')
    assert found["price_million"] == [12.5, 20, None]
    assert found["price_currency"] == ["EUR", "USD", None]
    assert "shown in GBP" in read("code,price,currency\nPC1,£5m,USD\n").said("error")


def test_two_units_for_one_column(read):
    assert 'says both "m" and "ft"' in read("code,LOA (m)\n,ft\nPC1,41\n").said("error")


def test_a_doubtful_cell_that_is_stored_keeps_its_reading(read):
    found = read("code,draught\nPC1,4-6 ft\n", stored=True)
    assert found["draught_m"] == pytest.approx([1.8288])
    assert "It was read as 1.8288" in found.said("warning")


def test_a_plant_whose_power_is_not_read_is_named(read):
    assert "no power was read" in read("code,propulsion\nPC1,MTU 16V 2240 kW\n").said("note")
