import functools
import os
import re

import pickwise_examples
import pytest

import pickwise
from tests.browser.harness.buyer import TIMEOUT_MS, Buyer
from tests.browser.harness.chromium import MISSING, find_chromium, launch
from tests.browser.harness.models import TENT
from tests.browser.harness.shop import Shop
from tests.browser.harness.wire import Wire
from tests.support.live_server import LiveServer, free_port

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
def bundled_shop_url():
    return f"http://127.0.0.1:{free_port()}"


@pytest.fixture(scope="session")
def compiled(tmp_path_factory):
    """Gives a model's text as a `.pkw`. Compiling it here spares the server a process."""

    @functools.cache
    def compiled(name, text, suffix=".cp"):
        path = tmp_path_factory.mktemp(name) / f"{name}{suffix}"
        path.write_text(text, encoding="utf-8")
        pickwise.compile_model(pickwise.read_model(path)).save(path.with_suffix(".pkw"))
        return path.with_suffix(".pkw")

    return compiled


@pytest.fixture(scope="package")
def server(chromium, shop, bundled_shop_url, tmp_path_factory):
    """Serves the car example and whatever tests upload."""
    car = next(path for path in pickwise_examples.paths() if path.stem == "car")
    settings = {"PICKWISE_ALLOWED_ORIGINS": f"{shop.url},{bundled_shop_url}"}
    with LiveServer(tmp_path_factory.mktemp("browser"), car, env=settings) as server:
        yield server


@pytest.fixture(scope="package")
def guarded_server(chromium, compiled, tmp_path_factory):
    """Serves the tent and asks for a token. A test may restart it."""
    settings = {"PICKWISE_TOKEN": "a-token-for-the-tests"}
    folder = tmp_path_factory.mktemp("guarded")
    with LiveServer(folder, compiled("tent", TENT), env=settings) as server:
        yield server


@pytest.fixture(scope="package")
def publish(server, compiled):
    """Publishes a model's text, once, as the next version of `name`, and waits for its diagram."""

    @functools.cache
    def publish(name, text, suffix=".cp"):
        server.wait_for_diagram(name, server.upload(name, compiled(name, text, suffix))["version"])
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
            windows[key].set_default_timeout(TIMEOUT_MS)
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


@pytest.fixture(scope="package")
def tent(publish):
    return publish("tent", TENT)


@pytest.fixture
def wired(server, tent, new_page):
    """A buyer of the tent, and the wire between the page and the server."""
    page = new_page()
    wire = Wire(page)
    return Buyer(page).go(f"{server.url}/?model={tent}"), wire
