"""From a click in Chromium to the painted domains, through the real server."""

import random
import tempfile
from collections.abc import Iterator
from pathlib import Path

import pickwise_examples
from playwright.sync_api import Browser, Page

from benchmarks.harness import Options, Table, Timing, compiled
from benchmarks.topics.page.stage import measured
from tests.browser.harness.buyer import Buyer
from tests.browser.harness.models import wide_tree
from tests.support.live_server import LiveServer

CLICKS_IN_A_ROW = 12
# As with a person, the page is at rest after scrolling when the button comes up.
AIMING_MS = 150
PRESS_MS = 60

# The page draws in an animation frame, so a task posted from there runs after the paint.
# An option shows as chosen only once the server's domains are in, and in the same drawing.
WATCH = """(option) => {
    window.painted = new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error("the click was never drawn")), 15000);
        option.addEventListener("click", (click) => {
            new MutationObserver((_, observer) => {
                if (option.dataset.status === "available") return;
                observer.disconnect();
                const stop = () => resolve(performance.now() - click.timeStamp);
                scheduler.postTask(stop, { priority: "user-blocking" });
            }).observe(option, { attributeFilter: ["data-status"] });
        }, { once: true });
    });
}"""
# Long lists are left out: there a chosen row may move, and the watched element with it.
OFFERED = ".option[data-status=available]:not(.long *)"


def run(options: Options) -> Iterator[Table]:
    table = Table(
        "From click to painted domains",
        ("model", "variables", "options drawn", "median ms", "worst ms", "aim ms"),
        note="Headless Chromium without a GPU, on the server's machine. Seeded clicks.",
        plot=("median ms",),
    )
    yield measured(table, _rows, options)


def _rows(
    options: Options, server: LiveServer, browser: Browser
) -> Iterator[tuple[str | float, ...]]:
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    with tempfile.TemporaryDirectory() as folder:
        for name, files, aim in _cases(options, Path(folder)):
            variables = server.upload(name, compiled(*files))["variables"]
            server.wait_for_diagram(name)
            buyer = Buyer(page).go(f"{server.url}/?model={name}")
            drawn = page.locator(".option").count()
            timing = Timing.of(_click_around(buyer, 12 if options.quick else 48))
            yield name, variables, drawn, timing.median * 1e3, timing.worst * 1e3, aim


def _cases(options: Options, folder: Path) -> Iterator[tuple[str, tuple[Path, ...], int | str]]:
    yield "car", tuple(path for path in pickwise_examples.paths() if path.stem == "car"), ""
    (tree := folder / "tree.uvl").write_text(wide_tree(branches=50, leaves=50))
    yield "generated-tree", (tree,), ""
    if models := options.models:
        yield "megane", (models / "renault/megane.xml", models / "renault/megane-costs.csv"), 50
        yield "automotive01", (models / "features/automotive01.uvl",), 100


def _click_around(buyer: Buyer, clicks: int) -> list[float]:
    generator = random.Random(1)
    samples = []
    for done in range(1, clicks + 1):
        samples.append(_click(buyer.page, generator))
        buyer.settle()
        if done % CLICKS_IN_A_ROW == 0:
            buyer.press("Reset")
            buyer.settle()
    return samples


def _click(page: Page, generator: random.Random) -> float:
    offered = page.locator(OFFERED)
    # A handle, since scrolling draws more options and so changes which one is the nth.
    option = offered.nth(generator.randrange(offered.count())).element_handle()
    option.evaluate(WATCH)
    option.evaluate("(option) => option.scrollIntoView({ block: 'center' })")
    option.hover()
    page.wait_for_timeout(AIMING_MS)
    option.click(delay=PRESS_MS)
    return page.evaluate("window.painted") / 1e3
