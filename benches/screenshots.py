"""Takes the manual's screenshots of the page that the README's first example writes."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

DOCS = Path(__file__).parent.parent / "docs"


def main() -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1500, "height": 820})
        page.goto(Path(sys.argv[1]).absolute().as_uri())
        page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
        lengths = page.locator("#routes tbody td:nth-child(5)").all()
        max(lengths, key=lambda cell: float(cell.inner_text().removesuffix(" km"))).click()
        page.wait_for_function("model('arrows').data.x.length")
        page.wait_for_timeout(500)
        page.screenshot(path=DOCS / "report.png")
        page.click("#stops h2 a")
        page.set_viewport_size({"width": 380, "height": 540})
        page.screenshot(path=DOCS / "driver.png")


if __name__ == "__main__":
    main()
