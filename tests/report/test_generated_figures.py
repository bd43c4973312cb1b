import generate


def test_a_page_quotes_a_constant_in_the_unit_that_it_asks_for():
    page = "<!-- generated: constant fuel_consumption_kg_kwh 1000 -->7<!-- end --> g/kWh"
    assert "-->220<!--" in generate.regenerated(page, {})
