"""The report as a browser shows it, with the network cut off."""

import dataclasses
import math

import pytest
from playwright.sync_api import sync_playwright

from ferryfit.report.page import report_html
from support import tool

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]
pytestmark = pytest.mark.slow

LAPTOP, PHONE, A4 = (1366, 768), (360, 740), (688, 1000)
AWKWARD = "</script></title><img src=x> \"A&B\": 'C'"


@pytest.fixture(scope="module")
def report(shipped, audited, tmp_path_factory):
    """Of the shipped data, in which RF81 has an awkward name."""
    vessels = shipped.data.tables["vessels"].copy()
    vessels.loc[vessels["code"] == "RF81", "name"] = AWKWARD
    data = dataclasses.replace(shipped.data, tables={**shipped.data.tables, "vessels": vessels})
    path = tmp_path_factory.mktemp("report") / "report.html"
    path.write_text(report_html(dataclasses.replace(shipped, data=data), audited), "utf-8")
    return path.as_uri()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        chromium = tool("chromium", "chromium-browser", "google-chrome")
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def opened(browser, report):
    page, events = browser.new_page(offline=True, viewport=size(LAPTOP)), []
    page.on("request", lambda request: events.append(request.url))
    page.on("console", lambda message: events.append(message.text))
    page.on("pageerror", lambda error: events.append(error.message))
    page.goto(report)
    return page, events


@pytest.fixture
def page(opened):
    page, events = opened
    yield page
    assert events == [page.url.partition("#")[0]], "the page must ask for nothing and not fail"


def size(screen):
    return {"width": screen[0], "height": screen[1]}


def listed(page, table):
    rows = page.locator(f"#{table} [data-model]:visible")
    return rows.evaluate_all("found => found.map(each => each.dataset.model)")


def ids(page, selector):
    return page.locator(selector).evaluate_all("found => found.map(each => each.id)")


def test_the_published_regressions_follow_the_verdict(page, audited):
    rows = audited["regressions"]
    assert listed(page, "summary-table") == [row["id"] for row in rows if not row["apart"]]
    assert listed(page, "others-table") == [row["id"] for row in rows if row["apart"]]
    assert page.locator("#summary-table svg").count() == 31
    first = page.locator("[data-model=pm_plan_area]")
    assert first.bounding_box()["y"] < LAPTOP[1] / 2
    assert first.locator("td").all_inner_texts()[3:5] == ["L×B = 146 + 0.00186 Ap2", "0.99 (0.988)"]


def test_the_publications_figures_are_drawn_again(page):
    assert page.locator("#laws-npl_residuary tbody tr").count() == 9
    hulls = page.locator("#drawn-ferry_series_residuary ~ .gallery").first
    assert hulls.locator("circle").count() == 17
    assert "usual range" in page.locator("#fleet ~ .gallery svg").first.text_content()


def test_the_answers_give_the_scorecard_the_changes_and_what_to_measure(page, audited):
    power = next(r for r in audited["backtest"] if (r["ships"], r["measure"]) == ("All", "power"))
    errors = [f"{power[variant]['error']:.1%}" for variant in ("refitted", "latest", "published")]
    assert page.locator("[data-measure=power] td").all_inner_texts()[2:5] == errors
    assert audited["measure_next"][0]["title"] in page.inner_text("#next li")
    assert audited["since_latest"]["version"] in page.inner_text("#designs h2")


def test_a_measure_shows_its_three_plots(page, audited):
    page.click("[data-measure=beam]")
    beam = next(r for r in audited["backtest"] if (r["ships"], r["measure"]) == ("All", "beam"))
    plots = page.locator("#shown svg", has_text="Real beam (m)").all()
    assert [plot.locator("circle").count() for plot in plots] == [
        beam[variant]["count"] for variant in ("refitted", "latest", "published")
    ]


def test_models_come_by_topic_and_influence_and_none_is_lost(page, audited):
    models = audited["models"]
    drawn, folded = ids(page, "section.model:has(svg)"), ids(page, ".regressions tr[id]")
    assert sorted(drawn + folded) == sorted(models)
    assert "stability_gm" in folded
    assert not any(models[name]["rows"] for name in folded)
    assert ids(page, "#unused ~ section.model") == [
        name for name in drawn if models[name]["sensitivity"] is None
    ]
    masses = ids(page, "#topic-masses ~ section.model:not(#topic-costs ~ *)")
    assert {models[name]["topic"] for name in masses} == {"masses"}
    influences = [models[name]["sensitivity"] for name in masses]
    assert influences == sorted(influences, reverse=True)
    assert page.evaluate(
        """[...document.querySelectorAll('a[href^="#"]')].map(link => link.hash.slice(1))
           .filter(id => id && !document.getElementById(id))"""
    ) == []  # fmt: skip


def test_a_power_law_has_log_axes(page):
    ticks = page.locator("#pc_length svg").first.locator(".x-ticks text").all()
    values = [float(tick.text_content().replace(",", "")) for tick in ticks]
    places = [float(tick.get_attribute("x")) for tick in ticks]
    share = math.log(values[1] / values[0]) / math.log(values[-1] / values[0])
    assert places[1] == pytest.approx(places[0] + share * (places[-1] - places[0]), abs=1.5)


def test_a_point_names_its_ship_and_the_axes_their_units(page):
    plot = page.locator("#pm_plan_area svg").first
    assert plot.locator("circle").count() == 7
    for words in ("Passenger area (m²)", "95% prediction band", "published"):
        assert words in plot.text_content()
    plot.locator("circle", has_text="PM6").hover()
    assert page.locator("circle:hover title").text_content() == "PM6: 328.7 m²"


def test_the_tables_filter(page):
    page.fill("#words", "DIESEL mass")
    assert listed(page, "summary-table") == ["diesel_mass"]
    page.fill("#words", "2.1")
    assert listed(page, "summary-table") == ["pm_plan_area"]
    page.fill("#words", "")


def test_a_ship_is_marked_in_every_plot_and_its_name_stays_text(page):
    label = f"{AWKWARD} · RF81"
    page.select_option("#ship", label)
    has_it = page.locator("svg:has(.ships)", has_text=label).count()
    assert page.locator("svg:has(.ring)").count() == has_it > 5
    assert all(title.startswith(label) for title in page.locator(".ring").all_text_contents())
    assert page.inner_text("#cost_calibration .marked td") == label
    assert page.locator("img").count() == 0

    page.locator("#pm_plan_area .ships circle", has_text="PM6").first.click()
    assert page.input_value("#ship") == "PM6"
    assert page.locator(".ring", has_text="RF81").count() == 0
    shown = page.locator("#pm_plan_area [data-without]:visible")
    assert shown.get_attribute("data-without") == '["PM6"]'
    assert "refit without PM6" in page.locator("#pm_plan_area svg").first.text_content()
    page.select_option("#ship", "")
    assert page.locator(".ring, .reading, .marked, [data-without]:visible").count() == 0


def test_it_fits_a_phone_and_a_printed_page_without_script(browser, report):
    page = browser.new_page(offline=True, java_script_enabled=False, viewport=size(PHONE))
    page.goto(report)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE[0]
    assert page.locator("#shown svg:visible").count() == 3
    assert page.locator("select:visible, input:visible").count() == 0

    page.set_viewport_size(size(A4))
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= A4[0]
    answers = page.locator("#answers").bounding_box()
    assert answers["height"] <= A4[1]
