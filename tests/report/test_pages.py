"""The report as a browser and a word processor set it."""

import re
import shutil
import subprocess

import docx
import pytest
from helpers import level, worm

import fugunc
from fugunc.report.lookup import Lookup

FEW = {"samples": 1024, "sensitivity_samples": 128}
SSD = {"lc50": {"dist": "fit", "family": "lognormal", "values": [1, 3, 4.5, 12, 30, 44, ">200"], "unit": "ug/L"}}
STATED = {
    "author": "The assessor",
    "date": "2024-05-01",
    "purpose": "To decide whether the use of granules in orchards needs a refined assessment before it is renewed.",
}
DOUBTFUL = {"kow": 4.5, "bulk_density": "0.02 g/cm3", "application_rate": "2000 kg/ha", "depth": "15 m"}
EXAMPLES = ["oxyfluorfen-refined", "forest", "pond", "foliar", "food-web"]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """Each scenario's result and folder, made once."""
    many = [{"name": f"chemical {number}", "log_kow": 2 + number / 60} for number in range(200)]
    scenarios = {
        "kinetic": level(
            4, distributions=["measured"], variability=SSD, analysis={"outer_samples": 128, "inner_samples": 64}
        ),
        "many": worm(distributions=["literature-1-order"], cases=many),
        "fixed": worm({"application_rate": "1 g/ha"}),
        "doubtful": worm(DOUBTFUL, distributions=["literature-1-order"], report=STATED | {"detail": "full"}),
    }
    made = {}

    def get(name):
        if name not in made:
            result = fugunc.run(scenarios.get(name, name), **FEW)
            made[name] = result, result.save(tmp_path_factory.mktemp(name), docx=name in [*EXAMPLES, "doubtful"])
        return made[name]

    return get


@pytest.fixture
def opened(saved, browser):
    """The report on a laptop's screen, with scripts off."""
    context = browser.new_context(viewport={"width": 1280, "height": 800}, offline=True, java_script_enabled=False)

    def visit(name, anchor=""):
        page = context.new_page()
        page.goto((saved(name)[1] / "report.html").as_uri() + anchor)
        return page

    yield visit
    context.close()


@pytest.mark.parametrize("width", [390, 1280])
@pytest.mark.parametrize("name", ["oxyfluorfen-refined", "forest", "kinetic", "many", "fixed"])
def test_the_report_in_a_browser(saved, browser, name, width):
    address, trouble = (saved(name)[1] / "report.html").as_uri(), []
    page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on(
        "request",
        lambda request: request.url == address or request.url.startswith("data:") or trouble.append(request.url),
    )
    page.goto(address)
    page.evaluate("document.querySelectorAll('details').forEach(annex => annex.open = true)")
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth > 0).length") == len(
        list(saved(name)[1].glob("figures/*.svg"))
    )
    assert page.evaluate("[...document.links].filter(link => !document.getElementById(link.hash.slice(1))).length") == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert not trouble
    page.close()


def test_the_doubtful_scenario_has_three_doubts_or_more(saved):
    assert len(Lookup(saved("doubtful")[0].tree).open_doubts) >= 3


@pytest.mark.parametrize("name", [*EXAMPLES, "many", "doubtful"])
def test_the_first_screen_has_the_verdict_beside_the_whole_figure(opened, name):
    page = opened(name)
    parts = ("h1", ".particulars", ".answer", "figure")
    title, particulars, answer, figure = (page.locator(part).first.bounding_box() for part in parts)
    for box in (title, particulars, answer, figure):
        assert 0 <= box["y"] < box["y"] + box["height"] <= 800
    assert answer["x"] + answer["width"] <= figure["x"]


def test_on_a_phone_the_figure_is_below_the_verdict(opened):
    page = opened("pond")
    page.set_viewport_size({"width": 390, "height": 800})
    answer, figure = (page.locator(part).first.bounding_box() for part in (".answer", "figure"))
    assert answer["y"] + answer["height"] <= figure["y"]


def test_annexes_are_folded_until_the_menu_leads_to_them(opened):
    page = opened("pond")
    titles = page.locator("details > summary").all_inner_texts()
    assert len(titles) > 3 and page.locator("details[open]").count() == 0
    for title in titles:
        page.locator("nav").get_by_text(title).click()
        assert page.locator("details[open] > summary").last.inner_text() == title


def test_an_address_may_point_into_an_annex(opened):
    page = opened("pond", "#exceedance")
    page.locator("details[open] #exceedance").wait_for(timeout=5000)
    assert page.locator("details[open]").count() == 1


def test_a_brief_word_file_ends_by_saying_where_the_annexes_are(saved):
    texts = [each.text for each in docx.Document(saved("pond")[1] / "report.docx").paragraphs]
    assert not any(text.startswith("Annex ") for text in texts)
    assert texts[-1].startswith("The annexes are in report.html")


def test_a_full_word_file_has_the_annexes_from_a_new_page(saved):
    folder = saved("doubtful")[1]
    paragraphs = docx.Document(folder / "report.docx").paragraphs
    annexes = [each for each in paragraphs if each.style.name == "Heading 1" and each.text.startswith("Annex ")]
    in_html = re.findall("<summary><h2>(.*?)</h2>", (folder / "report.html").read_text("utf-8"))
    assert [each.text for each in annexes] == in_html
    assert annexes[0].paragraph_format.page_break_before
    assert not any("The annexes are in" in each.text for each in paragraphs)


@pytest.fixture(scope="module")
def printed(saved, tmp_path_factory):
    """The text of each page of the Word files, as LibreOffice sets them."""
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        pytest.skip("LibreOffice or pdftotext is not installed")
    folder = tmp_path_factory.mktemp("printed")
    names = [*EXAMPLES, "doubtful"]
    files = [shutil.copy(saved(name)[1] / "report.docx", folder / f"{name}.docx") for name in names]
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder, *files], check=True)
    pages = {}
    for name in names:
        text = subprocess.check_output(["pdftotext", "-layout", folder / f"{name}.pdf", "-"], encoding="utf-8")
        pages[name] = [" ".join(page.split()) for page in text.split("\f")[:-1]]
    return pages


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_brief_word_file_has_at_most_6_pages_and_5_figures(saved, printed, name):
    assert len(printed[name]) <= 6
    assert 1 <= len(docx.Document(saved(name)[1] / "report.docx").inline_shapes) <= 5
    assert re.search(r"References \[1\] \S", " ".join(printed[name]))


@pytest.mark.parametrize("name", [*EXAMPLES, "doubtful"])
def test_page_1_has_the_title_the_particulars_the_verdict_and_the_figure(saved, printed, name):
    first = printed[name][0]
    assert first.startswith(Lookup(saved(name)[0].tree).title)
    # A caption is kept with the figure above it.
    assert re.search(r"Author: .*Date: .*Purpose: .*protection goal.*Figure 1: .* 1$", first)
