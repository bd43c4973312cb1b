import pytest

from ferryfit.ingest.values.construction import hull_material_in, propulsor_in

MATERIALS = {
    "aluminium": "Aluminum | Alu | Alu. | 5083 | AA 5083-H116 | AlMg4.5Mn"
    " | marine-grade aluminium alloy"
    " | aluminium hull and superstructure | Alurumpf | lega leggera | Aluminio naval | Alüminyum",
    "steel": "Steel | AH36 | steel hull, aluminium superstructure | Stahl | Stål | acciaio | Acero"
    " | Çelik | coque acier, superstructure aluminium | aluminium superstructure; steel hull",
    "composite": "GRP | FRP | carbon | CFRP | carbon fibre sandwich | GFK | Karbonfiber | CTP"
    " | vetroresina | fibra de vidrio | fibre de verre",
    "mixed": "aluminium hull, GRP superstructure | steel/aluminium | Aluminium and carbon",
    None: "titanium | not aluminium | aluminium? no, ferrocement | alloy | aluminium superstructure"
    " | aluminium honeycomb | unknown",
}


@pytest.mark.parametrize("material", MATERIALS)
def test_materials_as_people_write_them(material):
    for text in MATERIALS[material].split(" | "):
        assert hull_material_in(text) == material, text


def test_propulsors_as_people_write_them():
    for text in ("Water jet", "4 x KaMeWa 80 SII waterjets", "WJ", "idrogetti", "Su jeti"):
        assert propulsor_in(text) == "waterjet", text
    for text in ("CPP", "twin screw", "2 Hélices", "Pervane"):
        assert propulsor_in(text) == "propeller", text
    for text in ("2 propellers + booster jet", "paddle wheel"):
        assert propulsor_in(text) is None, text


def test_a_weight_group_is_known_by_its_unit(read):
    found = read("code,Hull,Hull (t),Outfit (t),Machinery (kg)\nPC1,catamaran,29,18,15000\n")
    masses = [found[f"{group}_mass_t"] for group in ("hull", "outfit", "machinery")]
    assert (masses, found["hull_form"]) == ([[29], [18], [15]], ["catamaran"])


def test_a_trial_in_another_language(read):
    text = "Schiff;Geschwindigkeit;Leistung (kW);Verdrängung;Wassertiefe\nAlfa;28,5;1750;72;40\n"
    assert read(text, "trials").rows == [
        {
            "vessel": "Alfa",
            "speed_kn": 28.5,
            "power_kw": 1750,
            "displacement_t": 72,
            "water_depth_m": 40,
        }
    ]
