import os
import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        (pytest.fail if os.environ.get("MECHKIT_NEEDS_BROWSER") else pytest.skip)(
            "needs Chromium on the PATH"
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture
def opened(browser, tmp_path):
    """Opens an outcome's report, which must raise no error and ask for nothing but itself.

    Keywords, such as `viewport` and `color_scheme`, describe the reader's device as in Playwright's `new_page`.
    """
    pages, troubles = [], []

    def show(outcome, **device):
        page = browser.new_page(offline=True, **device)
        pages.append(page)
        page.on("pageerror", troubles.append)
        page.on("console", troubles.append)
        page.on("request", lambda asked: asked.url.endswith("report.html") or troubles.append(asked.url))
        outcome.save(tmp_path / "report.html")
        page.goto((tmp_path / "report.html").as_uri())
        return page

    yield show
    for page in pages:
        page.close()
    assert troubles == []
