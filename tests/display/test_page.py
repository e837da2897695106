import json

import pytest
from browser import find_chromium, open_browser

from spacy_dsdm.cli.app import main

pytestmark = pytest.mark.skipif(not find_chromium(), reason="needs Playwright, and Chromium")
MARKUP = "</p><img src=x onerror='document.title=1'> \" &lt; </script>"
TEXTS = [
    "Mary Smith sold the boat. She did not sell the car.",
    f"😀 {MARKUP}",
    "The rain stopped. " * 150,
    "😀😀 John Brown bought a farm.",
]


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    (folder / "in.json").write_text(json.dumps([{"text": text} for text in TEXTS]))
    for command in (
        "annotate {0}/in.json --full -o {0}/annotate.html",
        "annotate {0}/in.json -o {0}/plain.html",
        "index {0}/in.json -o {0}/base",
        "export {0}/base -o {0}/export.html",
    ):
        with pytest.raises(SystemExit) as stop:
            main([word.format(folder) for word in command.split()])
        assert not stop.value.code
    return folder


@pytest.fixture(scope="module")
def tab():
    with open_browser() as browser:
        yield browser.new_page()


@pytest.fixture
def show(pages, tab):
    """The page must raise no error, and ask for nothing but itself."""
    errors, requests = [], []
    tab.on("pageerror", lambda error: errors.append(error))
    tab.on("request", lambda request: requests.append(request.url))

    def show(name, width=1200):
        tab.set_viewport_size({"width": width, "height": 700})
        tab.goto((pages / f"{name}.html").as_uri())
        return tab

    yield show
    assert (errors, len(requests)) == ([], 1)


def lit(page, kind):
    return "".join(page.locator(f"main [data-lit={kind}]").all_text_contents())


@pytest.mark.parametrize("name", ["annotate", "export"])
def test_verbs_names_and_the_table(show, name):
    from playwright.sync_api import expect

    page = show(name)
    page.locator(".verb", has_text="sold").click()
    assert (lit(page, "ARG0"), lit(page, "ARG1")) == ("Mary Smith", "the boat")
    assert "seller" in page.locator("#detail").inner_text()
    page.locator(".name", has_text="She").click()
    assert lit(page, "chain") == "Mary SmithShe"
    assert "".join(MARKUP.split()) in "".join(page.locator("main").text_content().split())
    assert page.locator("img").count() == 0

    page.get_by_label("Status").select_option("negated")
    assert page.locator("tbody td").all_inner_texts()[:3] == ["Mary Smith", "sell", "car"]
    page.get_by_label("Status").select_option("")
    page.get_by_role("button", name="Verb", exact=True).click()
    assert page.locator("tbody button").first.inner_text() == "buy"
    page.get_by_label("Search events").fill("farm")
    page.locator("tbody tr").click()
    assert lit(page, "V") == "bought"
    expect(page.locator("main [data-lit=V]")).to_be_in_viewport()


def test_the_keyboard_layers_and_definitions_on_a_phone(show):
    page = show("plain", width=360)
    page.locator(".verb").first.wait_for()
    page.locator("main").focus()
    page.keyboard.press("Tab")
    assert page.locator("#tip").inner_text().startswith("sell.01: commerce")
    page.keyboard.press("Enter")
    assert lit(page, "ARG1") == "the boat"
    page.get_by_label("Senses").check()
    page.locator(".sense", has_text="boat").hover()
    assert "vessel" in page.locator("#tip").inner_text()
    page.get_by_label("Verbs").uncheck()
    assert page.locator("main p").first.locator(".verb").count() == 0
    assert page.locator("main p").first.text_content() == "Mary Smith sold the boat."
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
