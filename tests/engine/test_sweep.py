import pytest

from ferryfit.engine import Brief, design
from support import read_rows

LOAD = "--passengers 650 --cars 150"


def test_a_sweep_gives_what_single_designs_give(ferryfit, release, published):
    line = f"sweep --family VM,VC {LOAD} --service-speed-kn 30:30.3:0.1 --release latest,published"
    designs = ferryfit(f"{line} --json").json
    assert [list(each.pop("varied").values()) for each in designs[:5]] == [
        *(["latest", "VM", speed] for speed in (30, 30.1, 30.2, 30.3)),
        ["latest", "VC", 30],
    ]
    designs[-1].pop("varied")
    assert designs[0] == design(Brief("VM", 650, 30, 150), release)
    assert designs[-1] == design(Brief("VC", 650, 30.3, 150), published)


def test_the_table_and_the_file(ferryfit):
    line = f"sweep --family PC,VC {LOAD} --service-speed-kn 36 --max-draught-m 0.4,4"
    table = ferryfit(line).out
    assert "650 passengers, 36 kn, release 1.0.0" in table
    assert "max_draught_m = 0.4 cannot be met" in table
    assert ferryfit(f"{line} --output study.csv").status == 0
    rows = [(r["family"], r["max_draught_m"], bool(r["error"])) for r in read_rows("study.csv")]
    assert rows == [("PC", "0.4", 1), ("PC", "4.0", 0), ("VC", "0.4", 1), ("VC", "4.0", 0)]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--service-speed-kn 44:30:2", "does not rise"),
        ("--service-speed-kn 30:44:0", "does not rise"),
        ("--service-speed-kn 30:44", "is not a number or a range"),
        ("--service-speed-kn nan", "is not a number or a range"),
        ("--service-speed-kn 30,-5", "service_speed_kn is -5"),
        ("--service-speed-kn 1:1e300:1e-300", "limit"),
        ("--service-speed-kn 20:60:0.01 --crew 1:100:1", "400,100 designs"),
        ("--service-speed-kn 36 --deadweight-t 1,450", "Write 1450, or 1.0,450 for two"),
        ("--service-speed-kn 36 --comfort plush", '"plush" is unknown'),
        ("--service-speed-kn 36 --balance-method 7", "balance_method is 7"),
        ("--service-speed-kn 36 --price-year 1850", "the price index runs from"),
        ("", "service_speed_kn is missing"),
    ],
)
def test_a_senseless_option(ferryfit, options, words):
    assert ferryfit(f"sweep --family VC {LOAD} {options}").refused(words, status=2)


def test_bands_say_what_they_rest_on(ferryfit):
    brief = f"--family VC {LOAD} --service-speed-kn 36 --uncertainty"
    assert "default method's errors" not in ferryfit(f"design {brief}").out
    assert "default method's errors" in ferryfit(f"design {brief} --sizing fleet").out
    assert "far too narrow" not in ferryfit(f"sweep {brief}").out
    assert "far too narrow" in ferryfit(f"sweep {brief} --release latest,published").out


def test_a_price_in_another_years_dollars(ferryfit):
    """The Bureau of Labor Statistics gives 166.6 for 1999 and 258.811 for 2020."""
    line = f"design --family VC {LOAD} --service-speed-kn 36"
    plain, ship = ferryfit(f"{line} --json").json, ferryfit(f"{line} --price-year 2020 --json").json
    price = pytest.approx(plain["building_cost_musd"] * 258.811 / 166.6, rel=1e-3)
    assert ship == plain | {"price_year": 2020, "price_musd": price}


def test_the_summation_height_is_printed_only_for_small_ships(ferryfit):
    small = "design --family VM --passengers 20 --cars 6 --service-speed-kn 24"
    assert "summation" in ferryfit(small).out
    assert "summation" not in ferryfit(f"design --family VM {LOAD} --service-speed-kn 36").out


def test_same_size_holds_each_familys_first_length_and_beam(ferryfit):
    line = "sweep --family PM,PC --passengers 350 --service-speed-kn 24,30,36"
    free, held = ferryfit(f"{line} --json").json, ferryfit(f"{line} --same-size --json").json
    for first, ships in ((free[0], held[:3]), (free[3], held[3:])):
        assert {(ship["loa_m"], ship["beam_m"]) for ship in ships} == {
            (first["loa_m"], first["beam_m"])
        }
        assert ships[0]["building_cost_musd"] == pytest.approx(first["building_cost_musd"], 0.01)
        # The load is the same, so no deck is lost or added.
        assert len({ship["decks"] for ship in ships}) == 1
        assert {ship["further_deck_m2"] for ship in ships} == {0}
    assert held[5]["building_cost_musd"] < free[5]["building_cost_musd"]
    assert "The ship grows with its speed" in ferryfit(line).out
    assert "grows" not in ferryfit(f"{line} --same-size").out
    assert ferryfit(f"{line} --same-size --max-loa-m 35,40").refused("--max-loa-m", status=2)


def test_same_size_passes_over_a_first_brief_that_has_no_design(ferryfit):
    line = "sweep --family PC --passengers 350 --service-speed-kn 900,30,36 --same-size --json"
    failed, first, second = ferryfit(line).json
    assert ("error" in failed, first["loa_m"]) == (True, second["loa_m"])


def test_at_the_same_size_a_larger_load_needs_further_deck(ferryfit):
    line = "sweep --family PC --passengers 300,400 --service-speed-kn 30 --same-size --json"
    small, large = ferryfit(line).json
    assert large["loa_m"] == small["loa_m"]
    assert large["decks"] > 1.15 * small["decks"]
