import re

import pytest
from playwright.sync_api import expect

from tests.browser.harness.axe import serious_violations
from tests.browser.harness.buyer import Buyer
from tests.browser.harness.modeller import Modeller
from tests.browser.harness.models import TENT, queens

pytestmark = [pytest.mark.browser, pytest.mark.slow]  # each upload and compile is a process


@pytest.fixture
def modeller(server, new_page):
    page = new_page()
    page.goto(f"{server.url}/workbench")
    return Modeller(page)


def test_from_upload_to_compile_to_configure(server, modeller):
    sheet = "variable,value,price\nlamp,true,12\nshade,true,5\n"
    modeller.drop({"prices.csv": sheet, "lamp.cnf": "c 1 lamp\nc 2 shade\np cnf 2 1\n1 -2 0\n"})
    expect(modeller.page.get_by_label("Name of the model")).to_have_value("lamp")
    modeller.save()
    expect(modeller.job).to_contain_text("Compiled in")
    expect(modeller.page.get_by_role("navigation")).to_contain_text("lamp not live")
    assert serious_violations(modeller.page) == []

    modeller.switch("View", "Diagram")
    expect(modeller.page.locator(".diagram svg")).to_contain_text("shade = true")

    modeller.press("Publish")
    modeller.press("Publish now")
    expect(modeller.page.get_by_role("navigation")).to_contain_text("lamp v1")
    link = modeller.page.get_by_role("link", name="Buyer").get_attribute("href")
    buyer = Buyer(modeller.page).go(link)
    buyer.choose("shade")
    expect(buyer.total("price")).to_have_text("17")


def test_a_catalogue_gets_its_cost_columns(modeller, tmp_path):
    (path := tmp_path / "mugs.csv").write_text("colour;size;price\nred;S;4,50\nblue;L;6\n")
    modeller.page.get_by_label("Upload a model").set_input_files(path)
    modeller.page.get_by_label("Cost columns").fill("price")
    modeller.save()
    expect(modeller.job).to_contain_text("Compiled in")
    modeller.switch("View", "Preview")
    expect(modeller.total("price")).to_have_text("4.5")


def test_a_dropped_sheet_that_the_model_names_is_its_grid(modeller):
    source = 'variable [1..4] x, y;\ncost price;\n  amount grid("prices.csv", x, y);\n'
    modeller.drop({"screen.cp": source, "prices.csv": ";2;3\n2;10;12,50\n"})
    expect(modeller.reading).to_contain_text("without mistakes")
    expect(modeller.option("y", "3")).to_contain_text("Not available")
    expect(modeller.page.locator(".tok-keyword")).to_contain_text(["amount", "grid"])


def test_mistakes_show_at_their_lines_and_the_preview_follows_the_source(modeller, provoked):
    provoked.append("status of 400")
    modeller.drop({"typo.cp": TENT.replace("== steel", "== steal").replace("n porch", "n torch")})
    marked = modeller.page.locator(".cm-lintRange-error")
    expect(marked).to_have_text(["steal", "torch", "torch"])
    expect(modeller.reading).to_contain_text("did you mean 'steel'")
    expect(modeller.page.locator(".tok-keyword").first).to_have_text("product")
    modeller.press("typo.cp:10")
    modeller.expect_caret_line(10)
    assert serious_violations(modeller.page) == []

    modeller.write(TENT.replace('"Porch"', '"Awning"'))
    expect(modeller.option("porch")).to_contain_text("Awning")
    expect(marked).to_have_count(0)

    modeller.switch("Engine", "Diagram")
    modeller.press("Compile now")
    modeller.expect_count(16)
    modeller.choose("size", "family")
    modeller.switch("Engine", "Search")
    expect(modeller.summary).to_contain_text("Not counted")
    modeller.expect_status("poles", "carbon", "impossible")


def test_a_contradiction_is_reported_and_findings_lead_to_their_lines(modeller):
    modeller.drop({"clash.cp": "variable\n  bool a, b;\nrule\n  a => b;\n  a;\n  !b;\n"})
    expect(modeller.reading).to_contain_text("The rules contradict each other")
    expect(modeller.reading).not_to_contain_text("without mistakes")
    expect(modeller.reading.get_by_role("button")).to_have_text([f"clash.cp:{n}" for n in "456"])
    modeller.switch("View", "Findings")
    expect(modeller.page.locator(".findings")).to_contain_text("clash")
    expect(modeller.page.locator(".cm-line:has(.cm-lintRange-warning)")).to_have_count(1)
    modeller.page.locator(".findings").get_by_role("button", name="clash.cp:6").click()
    modeller.expect_caret_line(6)


def test_a_contradiction_that_the_upload_missed_is_reported_too(modeller):
    def overlook(route):
        route.fulfill(json=route.fetch().json() | {"no_solution": False})

    modeller.page.route("**/api/drafts", overlook)
    modeller.drop({"clash.cp": "variable bool a; rule a; !a;"})
    expect(modeller.reading).to_contain_text("The rules contradict each other")


def test_a_warning_is_shown_with_its_place(modeller):
    modeller.drop({"lamp.cp": 'variable\n  bool shade image "nowhere.png";\n'})
    expect(modeller.reading).to_contain_text("The model reads, with 1 warning.")
    expect(modeller.reading).to_contain_text("nowhere.png")
    expect(modeller.reading.get_by_role("button")).to_contain_text("lamp.cp")
    expect(modeller.page.get_by_label("Encoding")).to_have_count(0)


def test_an_assumed_code_page_is_shown_and_can_be_settled(modeller, tmp_path):
    text = "kolor,rozmiar\nżółty,mały\nbłękitny,średni\nbrązowy,duży\nróżowy,największy\n"
    (path := tmp_path / "kubki.csv").write_bytes(text.encode("cp1250"))
    modeller.page.get_by_label("Upload a model").set_input_files(path)
    expect(modeller.reading).to_contain_text("read as windows-1250")
    modeller.expect_text(text)

    modeller.page.get_by_label("Encoding").select_option("windows-1252")
    expect(modeller.reading).to_contain_text("without mistakes")
    expect(modeller.option("rozmiar", "ma³y")).to_be_visible()
    modeller.expect_text(path.read_text(encoding="cp1252"))


def test_a_compile_is_plotted_live_with_its_sifts_and_can_be_cancelled(modeller):
    modeller.drop({"queens.cp": queens(16)})
    modeller.switch("View", "Compile")
    modeller.page.get_by_label("Strategy").select_option("paper")
    modeller.page.get_by_label("First sift at").fill("500")
    modeller.press("Start compile")
    first_sift = modeller.page.locator(".growth .sift").first
    expect(first_sift).to_have_text(re.compile("at a threshold of 500$"))
    expect(modeller.job).to_have_attribute("data-state", "running")
    modeller.press("Cancel")
    expect(modeller.job).to_have_attribute("data-state", "cancelled")


def test_the_editor_completes_finds_folds_and_outlasts_a_reload(modeller, provoked):
    provoked.append("status of 400")
    page, keys = modeller.page, modeller.page.keyboard
    modeller.drop({"tent.cp": TENT})
    modeller.editor.press("ControlOrMeta+End")
    keys.type("7 when fab")
    expect(page.get_by_role("listbox").get_by_role("option")).to_have_text(["fabricFabric"])
    keys.type("ric == ")
    values = page.get_by_role("listbox").get_by_role("option")
    expect(values).to_have_text(["canvasCanvas", "nylonNylon"])
    values.last.click()
    keys.type(";")
    modeller.expect_text(edited := TENT + "7 when fabric == nylon;")

    keys.press("ArrowLeft")
    keys.press("F12")
    modeller.expect_caret_line(5)
    keys.press("Home")
    expect(page.locator(".cm-matchingBracket")).to_have_text(["{", "}"])
    page.get_by_title("Fold line", exact=True).first.click()
    expect(modeller.editor).not_to_contain_text("Shell")

    modeller.press("Find and replace")
    page.get_by_role("textbox", name="Find").press_sequentially("nylon")
    page.get_by_role("textbox", name="Replace").press_sequentially("silk")
    modeller.press("replace all")
    page.once("dialog", lambda question: question.accept())
    page.reload()
    modeller.expect_text(edited.replace("nylon", "silk").replace("Nylon", "silk"))
    expect(modeller.option("fabric", "silk")).to_be_visible()


def test_the_preview_has_internal_costs_and_the_models_languages(modeller):
    source = TENT + "cost purchase internal;\n  base 7;\n"
    modeller.drop({"tent.cp": source, "german.csv": "text,de\nCanvas,Segeltuch\n"})
    modeller.press("Compile now")
    expect(modeller.total("purchase")).to_have_text("7")
    modeller.page.get_by_label("Language").select_option("de")
    expect(modeller.option("fabric", "canvas")).to_contain_text("Segeltuch")


def test_a_coom_file_gets_its_most_instances(modeller, provoked):
    provoked.append("status of 400")
    modeller.drop({"rack.coom": "product {\n  0..* Bag bag\n}\nenumeration Bag { Red Blue }\n"})
    expect(modeller.reading).to_contain_text("rack.coom:2")
    modeller.page.get_by_label("Most instances").fill("2")
    modeller.page.keyboard.press("Enter")
    expect(modeller.reading).to_contain_text("without mistakes")
    modeller.press("Compile now")
    modeller.expect_count(1 + 2 + 4)


def test_logging_in_with_the_token(guarded_server, new_page):
    server, token = guarded_server, guarded_server.env["PICKWISE_TOKEN"]
    modeller = Modeller(page := new_page())
    page.goto(f"{server.url}/workbench")
    page.get_by_label("Token").fill("wrong")
    modeller.press("Log in")
    expect(page.get_by_role("alert")).to_contain_text("not the token")
    assert serious_violations(page) == []

    page.get_by_label("Token").fill(token)
    modeller.press("Log in")
    expect(page.get_by_text("Drop a model here")).to_be_visible()
    page.reload()
    modeller.press("New model")
    expect(modeller.reading).to_contain_text("without mistakes")
    modeller.write("variable bool cap;\ncost purchase internal;\n  base 3;\n")
    expect(modeller.option("cap")).to_be_visible()
    modeller.press("Compile now")
    expect(modeller.total("purchase")).to_have_text("3")
    modeller.press("Log out")
    modeller.press("Discard")
    expect(page.get_by_label("Token")).to_be_visible()
