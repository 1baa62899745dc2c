from axe_playwright_python.sync_playwright import Axe

# Preloading fetches style sheets by addresses that it gets wrong; no serious rule needs them.
OPTIONS = {"resultTypes": ["violations"], "preload": False}

END_FADES = """() => [document, document.querySelector("pickwise-configurator")?.shadowRoot]
    .flatMap((root) => root?.getAnimations() ?? [])
    .forEach((animation) => animation.cancel())"""


def serious_violations(page):
    """What axe-core finds. Something that is still fading in would seem to lack contrast."""
    page.evaluate(END_FADES)
    return [
        (violation["id"], node["target"], node["failureSummary"])
        for violation in Axe().run(page, options=OPTIONS).response["violations"]
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]
