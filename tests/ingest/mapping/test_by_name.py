import pytest
from hypothesis import given
from hypothesis import strategies as st

from ferryfit.ingest.dictionary import TABLES
from ferryfit.ingest.mapping.by_name import match_header, nearest_field

VESSELS = TABLES["vessels"]
NAMES = [
    (table, field, name)
    for table in TABLES.values()
    for field in table.fields.values()
    for name in (field.name, *field.headers)
]


@pytest.mark.parametrize(
    ("header", "field", "unit"),
    [
        ("LOA", "loa_m", ""),
        ("L_OA (m)", "loa_m", "m"),
        ("L <sub>WL</sub> (m)", "lwl_m", "m"),
        ("Length overall [ft]", "loa_m", "ft"),
        ("Length (overall)", "loa_m", ""),
        ("loa_ft", "loa_m", "ft"),
        ("Beam in feet", "beam_m", "feet"),
        ("Pax", "passengers", ""),
        ("DRAFT", "draught_m", ""),
        ("Vs, km/h", "service_speed_kn", "km/h"),
        ("Ap (ft²)", "passenger_area_m2", "ft2"),
        ("B/T", "beam_draught_ratio", ""),
        ("Δ (t)", "displacement_t", "t"),
        ("Draft \uff08m\uff09", "draught_m", "m"),
    ],
)
def test_trade_names(header, field, unit):
    assert match_header(header, VESSELS) == (VESSELS.fields[field], unit)


def test_no_name_is_claimed_by_two_fields_of_a_table():
    assert [
        (t.name, name) for t, field, name in NAMES if match_header(name, t).field is not field
    ] == []


def test_nearest_name():
    assert nearest_field("Pasengers", VESSELS) == "passengers"


@given(
    st.sampled_from(NAMES),
    st.sampled_from([str.upper, str.lower, str.title]),
    st.sampled_from(" _."),
)
@pytest.mark.slow
def test_case_and_punctuation_do_not_matter(entry, case, gap):
    table, field, name = entry
    assert match_header(case(name).replace("_", gap), table).field is field


@given(st.text(max_size=30))
@pytest.mark.slow
def test_any_text_names_a_field_or_has_a_nearest(text):
    header = match_header(text, VESSELS)
    assert (header.field.name if header else nearest_field(text, VESSELS)) in VESSELS.fields
