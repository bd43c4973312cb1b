import pytest

from ferryfit.clean.corrections.amendments import AmendmentContext
from support import read_rows, replace_text

ALPHA = "code,name,loa_m,beam_m,passengers,cars\nVC76,Alpha,80,22,800,200\n"


@pytest.mark.slow
def test_an_amendment_holds_only_what_changes_and_hand_edits_show_through(fleet):
    original = fleet.add(ALPHA)
    [row] = read_rows(fleet.add(ALPHA.replace("800", "850"), replace=True))
    assert list(row) == ["code", "passengers", "source", "amends"]
    replace_text(original, ",80,", ",81,")
    assert [fleet.ships()["VC76"][name] for name in ("loa_m", "passengers")] == [81, 850]
    assert fleet.faults() == []

    replace_text(original, ",800,", ",820,")
    [error] = fleet.faults()
    assert f'changes "800" to "850", but data_raw/vessels/{original.name}, row 2 has "820"' in error

    original.unlink()
    assert "VC76" not in fleet.ships()
    assert fleet.said("error") == []
    assert "changes nothing" in fleet.said("warning")[0]


@pytest.mark.slow
def test_the_latest_amendment_holds_and_any_can_be_taken_back(fleet):
    first, second, third = (
        fleet.add(f"code,loa_m\nPM2,{length}\n", replace=True) for length in (41, 42, 40)
    )
    assert fleet.ships()["PM2"]["loa_m"] == 40
    first.unlink()
    third.unlink()
    assert (fleet.faults(), fleet.ships()["PM2"]["loa_m"]) == ([], 42)
    origins = fleet.data().tables["origins"].set_index(["key", "field"]).sort_index()
    assert origins.loc["PM2", "loa_m"]["origin"] == "replaced"
    assert second.name in origins.loc["PM2", "loa_m"]["evidence"]


def test_a_changed_part_drops_its_ratios_and_keeps_what_they_gave(fleet):
    printed = fleet.data().shipped["vessels"]
    fleet.add("code,beam_m\nPM1,7.5\n", replace=True)
    ship = fleet.ships()["PM1"]
    assert (ship["draught_m"], ship["length_beam_ratio"]) == pytest.approx((7.2 / 6, 27 / 7.5))
    assert (ship["evidence"], ship["doubtful"], fleet.faults()) == ("designed", None, [])
    assert fleet.data().shipped["vessels"].equals(printed)


@pytest.mark.slow
def test_a_finding_names_the_amendment_and_goes_when_it_is_cured(fleet):
    [error] = fleet.plan("Code,Beam\nPM2,80\n", replace=True).findings
    assert str(error).startswith('new.csv, row 2 (PM2), column "Beam": 80 m exceeds')
    fleet.add("code,loa_m,depth_m,draught_m\nPM9,30,2.6,2.8\n")
    assert "exceeds the depth" in fleet.faults()[0]
    fleet.add("code,draught_m\nPM9,1.2\n", replace=True)
    assert fleet.faults() == []


@pytest.mark.slow
def test_a_replacement_by_name_changes_one_ship_and_not_its_family(fleet):
    fleet.add(ALPHA + "VC77,Beta,60,17,450,90\nVC78,Beta,40,12,300,30\n")
    [error] = fleet.plan("name,speed\nBeta,30\n", replace=True).findings[:1]
    assert "is the name of VC77, VC78" in error.message
    addition = fleet.plan("name,hull_form,speed\nalpha,catamaran,30\n", replace=True)
    assert [change.field for change in addition.replaced["VC76"]] == ["service_speed_kn"]


@pytest.mark.slow
def test_an_unknown_hull_form_can_be_given_later(fleet):
    fleet.add("name,hull_form,loa_m,cars\nAlpha,,80,200\n")
    fleet.add("name,hull_form\nAlpha,catamaran\n", replace=True)
    assert (fleet.ships("name")["Alpha"]["family"], fleet.faults()) == ("VC", [])


@pytest.mark.slow
def test_nameless_sisters_get_a_code_each_and_are_known_again_after_a_change(fleet):
    rows = "family,loa_m,passengers\nPC,33,250\nPC,33,250\n"
    fleet.add(rows)
    *_, first, second = sorted(fleet.ships(), reverse=True)
    fleet.add(f"code,crew\n{first},4\n", replace=True)
    assert sorted(fleet.plan(rows).unchanged) == [second, first]


@pytest.mark.slow
def test_other_tables_are_amended_alike(fleet):
    fleet.add("maker,model,power_kw,dry_mass_t\nTest,T1,2000,6.5\n", table="diesels")
    fleet.add("maker,model,dry_mass_t\ntest,t1,7\n", replace=True, table="diesels")
    [engine] = fleet.data().tables["diesels"].to_dict("records")
    assert (engine["maker"], engine["power_kw"], engine["dry_mass_t"]) == ("Test", 2000, 7)


def test_any_text_survives_in_an_amends_cell():
    seen = AmendmentContext("a;b=c", {"note": "50%3B; after=x", "crew": ""}, ["one", "two"])
    assert AmendmentContext.read(str(seen)) == seen


# Files as version 1.0.0 wrote them.
OLD_HEADER = "code,name,family,loa_m,passengers,source,replaces\n"


def old_files(fleet, **rows):
    for name, row in rows.items():
        (fleet.vessels / f"{name}.csv").write_text(OLD_HEADER + row + "\n")


@pytest.mark.slow
def test_whole_rows_replace_as_before_and_can_be_amended(fleet):
    old_files(
        fleet,
        added_0001_a="PM2,,PM,41,320,a.csv,yes",
        added_0002_b="PM2,,PM,42,320,b.csv,yes",
    )
    ship = fleet.ships()["PM2"]
    assert (ship["loa_m"], ship["beam_m"] > 0, ship["source"]) == (42, False, "b.csv")
    fleet.add("code,pax\nPM2,330\n", replace=True)
    assert [fleet.ships()["PM2"][name] for name in ("loa_m", "passengers")] == [42, 330]
    assert list(fleet.data().shipped["vessels"]["loa_m"]) == [31.5, 40, 45]
    assert fleet.faults() == []


def test_a_ship_that_a_whole_row_hides_is_reported_and_no_value_moves(fleet):
    old_files(
        fleet,
        added_0001_a="PC4,Alpha,PC,33,250,a.csv,",
        added_0001_b="PC4,Beta,PC,38,310,b.csv,",
        added_0002_fix="PC4,Alpha,PC,34,250,fix.csv,yes",
    )
    [warning] = fleet.said("warning")
    assert all(name in warning for name in ("0001_a.csv", "0001_b.csv", "0002_fix.csv"))
    assert (fleet.said("error"), fleet.ships()["PC4"]["loa_m"]) == ([], 34)


def test_a_change_that_a_whole_row_hides_is_reported(fleet):
    old_files(
        fleet,
        added_0001_a="PM2,,PM,41,320,a.csv,yes",
        added_0001_b="PM2,,PM,40,330,b.csv,yes",
    )
    [warning] = fleet.faults()
    assert "hides the changes of data_raw/vessels/added_0001_a.csv, row 2" in warning
