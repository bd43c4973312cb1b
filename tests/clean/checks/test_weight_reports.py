import numpy as np
import pytest

from ferryfit.clean.checks.weight_reports import GROUPS

REPORTS = """\
code,lightship_t,hull_mass_t,outfit_mass_t,machinery_mass_t,deadweight_t,displacement_t
PC1,100,50,30,20,30,130
PC2,100,50,30,21,30,131
PC3,100,46,28,18,30,130
PC4,100,50,,,30,130
PC5,100,80,30,20,30,130
PC6,100,25,30,20,30,130
PC7,100,70,30,,30,130
PC8,,80,30,20,30,130
PC9,,90,30,20,,130
PC10,100,50,30,20,30,115
PC11,100,50,30,20,30,160
"""


def test_the_parts_must_add_up(fleet):
    plan = fleet.plan(REPORTS)
    said = {f.key: (f.level, f.message) for f in plan.findings}
    expected = {
        "PC3": ("note", "The other 8 t are taken to be a margin"),
        "PC5": ("warning", "add up to 130 t, but the lightship is 100 t"),
        "PC6": ("warning", "add up to 75 t"),
        "PC7": ("warning", "leaves nothing for the other groups"),
        "PC8": ("warning", "displacement less deadweight leaves a lightship of 100 t"),
        "PC9": ("warning", "the whole displacement is 130 t"),
        "PC10": ("warning", "add up to 130 t, not 115 t. Is this a lighter loading?"),
        "PC11": ("warning", "not 160 t. The fits use these figures as they are"),
    }
    assert said.keys() == expected.keys()
    for code, (level, words) in expected.items():
        assert said[code][0] == level
        assert words in said[code][1]
    trusted = plan.after.trusted["vessels"].set_index("code").filter(like="PC", axis=0)
    kept_out = trusted[list(GROUPS)].isna().all(axis=1)
    assert set(trusted.index[kept_out]) == {"PC5", "PC6", "PC7", "PC8", "PC9"}
    assert trusted["displacement_t"].notna().all()


def test_an_unknown_material_is_kept_as_written(fleet):
    plan = fleet.plan("code,Material,Propulsor\nPC1,Alu,Water jets\nPC2,Titanium,CPP\n")
    ships = plan.after.trusted["vessels"].tail(2)
    assert ships["hull_material"].tolist() == ["aluminium", "Titanium"]
    assert ships["propulsor"].tolist() == ["waterjet", "propeller"]
    assert ["is not taken for aluminium" in f.message for f in plan.findings] == [True]


@pytest.mark.slow
def test_columns_that_were_unread_change_nothing_in_an_older_workspace(fleet):
    rows = [
        "code,loa_m,draught_m,Depth,lightship_t,deadweight_t,displacement_t",
        "PC1,40,1.5,4,100,30,200",
        "PC2,41,1.6,4,100,30,130",
    ]
    unread = [
        ",Hull mass (t),Outfit mass (%),Decks,overall_depth_m,Material,Trial power,trial_power_kw",
        ",50000,30,2 + bridge,1,?,2000,2000",
        ",tbc,30,0,1.2,Aluminium,,",
    ]
    (fleet.vessels / "own.csv").write_text("\n".join(rows))
    before = fleet.data().trusted["vessels"]
    (fleet.vessels / "own.csv").write_text("\n".join(map(str.__add__, rows, unread)))
    (fleet.root / "data_raw/trials.csv").write_text("Ship,Speed,Power\nPC1,30,about half\n")
    after = fleet.data().trusted["vessels"]
    assert not fleet.said("error")
    older = before.columns[: before.columns.get_loc("hull_mass_t")]
    assert after[older].equals(before[older])
    assert np.isnan(after[["hull_mass_t", "decks", "overall_depth_m"]]).all(axis=None)
    assert fleet.data().trusted["trials"].empty
    assert any("the whole file is left out" in text for text in fleet.said("warning"))


def test_the_same_faults_are_errors_in_a_new_file(fleet):
    plan = fleet.plan("code,Hull mass (t),Decks\nPC1,50000,2 + bridge\n")
    assert [f.level for f in plan.findings] == ["error", "error"]


@pytest.mark.parametrize(
    ("lightship", "said"), [(90, ""), (84, ""), (96, "margin 6 t) add up to 90")]
)
def test_a_stated_margin_accounts_for_the_rest_of_the_lightship(fleet, lightship, said):
    header = "Name,Family,LOA,Hull (t),Outfit (t),Machinery (t),Margin (t),Lightship (t)"
    findings = fleet.plan(f"{header}\nTern,PC,33,45,16,23,6,{lightship}\n").findings
    assert [(f.key, said in f.message) for f in findings] == [("Tern", True)] * bool(said)
