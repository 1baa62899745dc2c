"""What a buyer does on the page, and sees there."""

import json
import re

from playwright.sync_api import expect

TIMEOUT_MS = 90_000
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}

# In the page, since it sees every frame, while `expect` looks at ever longer intervals.
SETTLE = """async (timeout) => {
    const deadline = performance.now() + timeout;
    const find = (selector) =>
        document.querySelector("pickwise-configurator")?.shadowRoot?.querySelector(selector);
    do {
        if (performance.now() > deadline) throw new Error("the page never came to rest");
        await new Promise(requestAnimationFrame);
    } while (!find(".page[data-busy=false]")?.checkVisibility() || find(".stale"));
}"""

expect.set_options(timeout=TIMEOUT_MS)


class Buyer:
    def __init__(self, page):
        self.page = page
        self.dialog = page.get_by_role("dialog")
        self.summary = page.get_by_role("region", name="Summary")
        self.notices = page.locator(".notice-stack")
        self.frontier = page.get_by_role("slider", name="Best trade-offs")

    def go(self, url):
        self.page.goto(url)
        return self.settle()

    def settle(self):
        """Wait until every layer of the last step is drawn."""
        self.page.evaluate(SETTLE, TIMEOUT_MS)
        return self

    def option(self, variable, value="true"):
        name, text = (json.dumps(each, ensure_ascii=False) for each in (variable, value))
        return self.page.locator(f"[data-variable={name}][data-value={text}]")

    def choose(self, variable, value="true"):
        self.option(variable, value).click()
        self.settle().expect_status(variable, value, "chosen")

    def number(self, variable):
        return self.page.locator(f"[data-number={json.dumps(variable)}]")

    def type(self, variable, text):
        """Type over what a number's field holds, key by key, and stay in the field."""
        field = self.number(variable).get_by_role("textbox").first
        field.press("ControlOrMeta+a")
        field.press_sequentially(text)
        self.settle()
        return field

    def expect_number(self, variable, value):
        expect(self.number(variable)).to_have_attribute("data-value", value)

    def press(self, name, exact=True):
        self.page.get_by_role("button", name=name, exact=exact).click()

    def press_for(self, name, subject):
        """Press one of many like buttons, whose subject only a screen reader is told."""
        self.press(re.compile(f"^{re.escape(name)} ?: {re.escape(subject)}$"))

    def set_budget(self, label, amount):
        field = self.page.get_by_role("spinbutton", name=f"{label} at most")
        field.fill(str(amount))
        field.press("Enter")
        self.settle()
        return field

    def finish(self):
        self.press("Finish for me")
        self.press("Use this configuration")
        expect(self.settle().summary).to_contain_text("Everything is decided")

    def address(self):
        """Playwright's own `page.url` is a copy that the browser updates a little later."""
        return self.page.evaluate("location.href")

    def figure(self, cost):
        return self.page.locator(f"[data-cost={cost}]")

    def total(self, cost):
        return self.figure(cost).locator("dd").first

    def expect_status(self, variable, value, status):
        expect(self.option(variable, value)).to_have_attribute("data-status", status)

    def expect_count(self, count):
        expect(self.page.locator("[data-count]")).to_have_attribute("data-count", str(count))
