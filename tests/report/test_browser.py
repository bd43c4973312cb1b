"""The report as a browser shows it, with the network cut off."""

import pytest
from playwright.sync_api import sync_playwright

from support import tool

QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
]


@pytest.fixture(scope="module")
def opened(released_workspace):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=tool("chromium", "chromium-browser", "google-chrome"), args=QUIET
        )
        page, events = browser.new_page(offline=True, viewport={"width": 1200, "height": 900}), []
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.goto((released_workspace.candidate / "report.html").as_uri())
        yield page, events
        browser.close()


def test_it_is_one_file_without_errors(opened):
    page, events = opened
    assert events == [page.url]
    assert page.evaluate("document.documentElement.scrollWidth") <= 1200


def test_the_worst_come_first_and_every_model_is_drawn(opened, release):
    page, _ = opened
    badges = page.locator("#summary-table .badge").all_inner_texts()
    assert list(dict.fromkeys(badges)) == ["poor", "unchecked", "caution", "sound"]
    assert page.locator("section.model:has(svg)").count() == len(badges) == len(release)


def test_a_point_names_its_ship_and_the_axes_their_units(opened):
    page, _ = opened
    plot = page.locator("#pm_plan_area svg").first
    assert plot.locator("circle").count() == 7
    assert all(
        words in plot.text_content()
        for words in ("Passenger area (m²)", "95% prediction band", "published")
    )
    plot.locator("circle", has_text="PM6").hover()
    assert page.locator("circle:hover title").text_content() == "PM6: 328.7 m²"


def test_it_fits_the_width_of_a_printed_page(opened):
    page = opened[0].context.browser.new_page(viewport={"width": 688, "height": 900})
    page.goto(opened[0].url)
    page.emulate_media(media="print")
    assert page.evaluate("document.documentElement.scrollWidth") <= 688
