"""From the last key of a typed width in Chromium to the painted answer, through the real server."""

import random
from collections.abc import Iterator
from pathlib import Path

import pickwise_examples
from playwright.sync_api import Browser

from benchmarks.harness import Options, Table, Timing, compiled
from benchmarks.topics.page.stage import measured
from tests.browser.harness.buyer import Buyer
from tests.support.live_server import LiveServer

PAUSE_MS = 120  # between two keys of a quick typist

# The page draws in an animation frame, so a task posted from there runs after the paint.
WATCH = """(field, width) => {
    const root = field.getRootNode();
    const isTaken = () => Number(field.closest(".number").dataset.value) === width;
    const conditions = [
        isTaken,
        () => isTaken() && !root.querySelector(".figure.pending[data-cost]"),
        () => isTaken() && !root.querySelector(".question.stale .number"),
    ];
    const pressed = new Promise((resolve) => field.addEventListener("keydown", resolve));
    window.painted = Promise.all(conditions.map((holds) => new Promise((resolve, reject) => {
        setTimeout(() => reject(new Error("the width was never drawn")), 15000);
        new MutationObserver((_, observer) => {
            if (!holds()) return;
            observer.disconnect();
            const stop = async () => resolve(performance.now() - (await pressed).timeStamp);
            scheduler.postTask(stop, { priority: "user-blocking" });
        }).observe(root, { subtree: true, attributeFilter: ["class", "data-value"] });
    })));
}"""


def run(options: Options) -> Iterator[Table]:
    table = Table(
        "From a typed width to the screen",
        ("model", "height", "ranges ms", "prices ms", "worst prices ms", "curves ms", "aim ms"),
        note="Medians over seeded widths, none typed twice. Headless Chromium without a GPU.",
        plot=("ranges ms", "prices ms", "curves ms"),
    )
    yield measured(table, _rows, options)


def _rows(
    options: Options, server: LiveServer, browser: Browser
) -> Iterator[tuple[str | float, ...]]:
    page = browser.new_page(viewport={"width": 1440, "height": 900}, locale="en-GB")
    for path, widths, height, aim in _cases(options):
        server.upload(path.stem, compiled(path))
        server.wait_for_diagram(path.stem)
        typed = random.Random(1).sample(widths, 16 if options.quick else 64)
        for some, label in ((typed[::2], "open"), (typed[1::2], "chosen")):
            fragment = f"#set.height={height}" * (label == "chosen")
            page.goto("about:blank")
            buyer = Buyer(page).go(f"{server.url}/?model={path.stem}{fragment}")
            samples = [_type(buyer, width) for width in some]
            ranges, prices, curves = map(Timing.of, zip(*samples, strict=True))
            seconds = (ranges.median, prices.median, prices.worst, curves.median)
            yield path.stem, label, *(1e3 * each for each in seconds), aim


def _cases(options: Options) -> Iterator[tuple[Path, range, int, int | str]]:
    """No beginning of these widths is a width itself, so only the last key asks the server."""
    frame = next(path for path in pickwise_examples.paths() if path.stem == "frame")
    yield frame, range(10, 100), 40, ""
    if options.models:
        yield options.models / "measures/blind.cp", range(1000, 3000), 1800, 50


def _type(buyer: Buyer, width: int) -> list[float]:
    field, digits = buyer.number("width").get_by_role("textbox"), str(width)
    field.fill(digits[:-1])
    buyer.page.wait_for_timeout(PAUSE_MS)
    field.evaluate(WATCH, width)
    buyer.page.keyboard.press(digits[-1])
    milliseconds = buyer.page.evaluate("window.painted")
    field.press("Enter")
    buyer.settle()
    return [each / 1e3 for each in milliseconds]
