import os
import re

import pytest

from tests.browser.harness.buyer import PATIENCE_MS, Buyer
from tests.browser.harness.chromium import MISSING, find_chromium, launch
from tests.browser.harness.models import TENT
from tests.browser.harness.shop import Shop
from tests.live_server import LiveServer

DESKTOP = {"width": 1440, "height": 900}


@pytest.fixture(scope="session")
def chromium():
    if executable := find_chromium():
        return executable
    if os.environ.get("CI", "").lower() in ("true", "1"):
        pytest.fail(MISSING)
    pytest.skip(MISSING)


# Playwright holds the thread's event loop, so it has to stop before other packages' tests run.
@pytest.fixture(scope="package")
def browser(chromium):
    with launch(chromium) as browser:
        yield browser


@pytest.fixture(scope="session")
def shop():
    with Shop() as shop:
        yield shop


@pytest.fixture(scope="session")
def server(chromium, shop, tmp_path_factory):
    """Serves the bundled examples and whatever tests upload."""
    settings = {"PICKWISE_ALLOWED_ORIGINS": shop.url}
    with LiveServer(tmp_path_factory.mktemp("browser"), env=settings) as server:
        yield server


@pytest.fixture(scope="session")
def publish(server, tmp_path_factory):
    """Publishes a model's text as the next version of `name`, and waits for its diagram."""

    def publish(name, text, suffix=".cp"):
        path = tmp_path_factory.mktemp(name) / f"{name}{suffix}"
        path.write_text(text, encoding="utf-8")
        server.wait_for_diagram(name, server.upload(name, path)["version"])
        return name

    return publish


@pytest.fixture
def provoked():
    """Patterns of what Chromium itself logs when a test makes a request fail on purpose."""
    return []


@pytest.fixture(scope="package")
def window(browser):
    """One window for each set of options, since a window is much dearer to open than a tab."""
    windows = {}

    def window(options):
        if (key := repr(options)) not in windows:
            windows[key] = browser.new_context(**{"viewport": DESKTOP, "locale": "en-GB"} | options)
            windows[key].set_default_timeout(PATIENCE_MS)
            windows[key].new_page()  # a window closes with its last tab
        return windows[key]

    return window


@pytest.fixture
def new_page(window, provoked):
    """Opens pages. Any error on their consoles fails the test."""
    pages, errors = [], []

    def new_page(**options):
        pages.append(page := window(options).new_page())
        page.on("pageerror", lambda error: errors.append(error.stack or error.message))
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        return page

    yield new_page
    for page in pages:
        page.close()
    assert [text for text in errors if not any(re.search(each, text) for each in provoked)] == []


@pytest.fixture
def visit(server, new_page):
    """Opens a model's page in a new tab, once its diagram is served."""

    def visit(model, fragment="", **options):
        server.wait_for_diagram(model)
        return Buyer(new_page(**options)).go(f"{server.url}/?model={model}{fragment}")

    return visit


@pytest.fixture(scope="session")
def tent(publish):
    return publish("tent", TENT)
