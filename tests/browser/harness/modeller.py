"""What a modeller does in the workbench, and sees there."""

from playwright.sync_api import expect

from tests.browser.harness.buyer import Buyer

DROP = """(files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


class Modeller(Buyer):
    def __init__(self, page):
        super().__init__(page)
        self.editor = page.get_by_role("textbox", name="Source of")
        self.reading = page.locator(".reading")
        self.bar = page.locator(".project-bar")
        self.job = page.locator(".job")

    def drop(self, files):
        expect(self.page.get_by_role("navigation", name="Models")).to_be_visible()
        self.page.evaluate(DROP, list(files.items()))

    def switch(self, group, name):
        self.page.get_by_role("group", name=group).get_by_role("button", name=name).click()

    def expect_text(self, text):
        expect(self.editor.locator(".cm-line")).to_have_text(text.split("\n"))

    def write(self, text):
        self.editor.press("ControlOrMeta+a")
        self.page.keyboard.insert_text(text)
        self.expect_text(text)

    def expect_caret_line(self, number):
        expect(self.editor).to_be_focused()
        expect(self.page.locator(".cm-lineNumbers .cm-activeLineGutter")).to_have_text(str(number))

    def save(self, note=""):
        self.bar.get_by_role("button", name="Save").click()
        self.page.get_by_label("What changed, and why?").fill(note)
        self.press("Save version")
