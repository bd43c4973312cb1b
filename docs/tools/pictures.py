"""Redraw the README's picture from the latest release's report. It needs Chromium on the PATH.

.venv/bin/python docs/tools/pictures.py [REPORT]
"""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from ferryfit.workspace import REPORT, bundled

PICTURE = Path(__file__).parents[1] / "images" / "report.png"
_NO_NETWORK = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def redraw(report: Path) -> None:
    """Save the top of the report, down to the fifth published equation."""
    chromium = shutil.which("chromium") or shutil.which("google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=_NO_NETWORK)
        page = browser.new_page(offline=True, viewport={"width": 1280, "height": 1200})
        page.goto(report.resolve().as_uri())
        last = page.locator("#summary-table [data-model]").nth(4).bounding_box()
        area = {"x": 0, "y": 0, "width": 1280, "height": last["y"] + last["height"]}
        page.screenshot(path=PICTURE, clip=area)
        browser.close()


if __name__ == "__main__":
    latest = bundled().releases / bundled().versions()[-1] / REPORT
    redraw(Path(sys.argv[1]) if sys.argv[1:] else latest)
