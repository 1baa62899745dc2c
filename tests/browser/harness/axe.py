"""Accessibility checks by axe-core."""

from axe_playwright_python.sync_playwright import Axe

# Something that is still fading in would seem to lack contrast. Preloading fetches style sheets by
# addresses that it gets wrong, and no serious rule needs them. The whole report is slow to send.
CHECK = """async () => {
    [document, document.querySelector("pickwise-configurator")?.shadowRoot]
        .flatMap((root) => root?.getAnimations() ?? [])
        .forEach((animation) => animation.cancel());
    const { violations } = await axe.run({ resultTypes: ["violations"], preload: false });
    return violations
        .filter(({ impact }) => ["serious", "critical"].includes(impact))
        .flatMap(({ id, nodes }) => nodes.map((node) => [id, node.target, node.failureSummary]));
}"""


def serious_violations(page):
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    return page.evaluate(CHECK)
