from axe_playwright_python.sync_playwright import Axe

# Preloading fetches style sheets by addresses that it gets wrong; no serious rule needs them.
OPTIONS = {"resultTypes": ["violations"], "preload": False}

SETTLE = """() => Promise.all(
    [document, document.querySelector("pickwise-configurator")?.shadowRoot]
        .flatMap((root) => root?.getAnimations() ?? [])
        .filter((animation) => animation.effect.getTiming().iterations !== Infinity)
        .map((animation) => animation.finished.catch(() => {})))"""


def serious_violations(page):
    """What axe-core finds, once nothing is fading in or out."""
    page.evaluate(SETTLE)
    return [
        (violation["id"], node["target"], node["failureSummary"])
        for violation in Axe().run(page, options=OPTIONS).response["violations"]
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]
