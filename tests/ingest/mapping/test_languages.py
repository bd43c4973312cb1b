"""Headers, units and hull forms in other languages. All ships are made up."""

# ruff: noqa: E501, RUF001

from pathlib import Path

import pytest

from ferryfit.ingest.dictionary import TABLES, translations
from ferryfit.ingest.mapping.by_name import match_header
from ferryfit.ingest.values.units import unit_named

CASES = Path(__file__).parents[1] / "cases"
ALFA = {"name": "Alfa", "loa_m": 41.2, "beam_m": 11, "passengers": 350, "year": 2004}


@pytest.mark.parametrize("name", ["de.csv", "tr.csv"])
def test_cases(name, read):
    found = read(CASES / name, sets=["hull_form=catamaran"])
    assert (ALFA | {"service_speed_kn": 34}).items() <= found.rows[0].items()
    assert not found.said("warning")


@pytest.mark.parametrize(
    ("headers", "hull"),
    [
        ("Schiff;Rumpf;Laenge in m;Breite [m];Anzahl der Fahrgäste;Max. Geschwindigkeit (km/h);Leistung (PS);Baujahr", "Einrumpf"),
        ("Fartøy;Skrogtype;Største lengde (m);Bredde;Antall passasjerer;Toppfart km/t;Effekt (hk);Byggeår", "Enkeltskrog"),
        ("Nome della nave;Tipo di scafo;Lunghezza f.t. (metri);Larghezza;N. passeggeri;Velocità max (km/h);Potenza totale (CV);Anno", "Monoscafo"),
        ("Buque;Casco;Eslora total (m);Manga (m);Nº de pasajeros;Velocidad máxima (km/h);Potencia (CV);Año de construcción", "Monocasco"),
        ("Nom;Type de coque;Longueur hors-tout en m;Largeur (mètres);Nombre de passagers;Vitesse maxi (km/h);Puissance (ch);Année", "Monocoque"),
        ("GEMİ ADI;Gövde Tipi;Boy (metre);En (m);Yolcu Sayısı;Azami Hız (km/sa);Güç (BG);Yapım Yılı", "Tek gövde"),
    ],
)  # fmt: skip
def test_a_ship_in_each_language(headers, hull, read):
    found = read(f"{headers}\nAlfa;{hull};41,2;11;350;63;6300;2004\n")
    assert (ALFA | {"family": "PM"}).items() <= found.rows[0].items()
    assert found["max_speed_kn"] == pytest.approx([63 / 1.852])
    assert found["installed_power_kw"] == pytest.approx([6300 * 0.73549875])


def test_every_translation_names_its_field_and_its_unit():
    for _, field, header in translations("headers"):
        found = match_header(header, TABLES["trials" if field == "water_depth_m" else "vessels"])
        assert (found.field.name, found.unit) == (field, ""), header
    for _, symbol, word in translations("units"):
        assert unit_named(word).symbol == symbol, word


def test_sm_is_nautical_miles_only_in_german(read):
    assert read("code,Reichweite (sm)\nPC1,300\n")["range_nm"] == [300]
    assert "is no unit" in read("code,Range (sm)\nPC1,300\n").said("error")


def test_a_stored_file_gains_no_values(read):
    found = read("code,Breite,Speed km/t,Cars N\nPC1,11,63,0\n", stored=True)
    assert found.rows == [{"code": "PC1", "family": "PC"}]
