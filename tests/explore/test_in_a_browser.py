import html
import re
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from helpers import WORM, chance_over, write
from playwright.sync_api import expect
from pytest import approx

import fugunc

expect.set_options(timeout=60_000)

COLUMNS = Path(__file__).parents[1] / "data" / "columns"


@pytest.fixture
def page(browser, app):
    """Fails if the page has an error, or asks for anything but the app."""
    opened, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    opened.set_default_timeout(60_000)
    opened.on("pageerror", faults.append)
    opened.on(
        "request",
        lambda r: r.url.removeprefix("blob:").startswith(f"http://127.0.0.1:{app.port}/") or faults.append(r.url),
    )
    opened.goto(app.address)
    yield opened
    opened.close()
    assert not faults


def settled(page):
    page.wait_for_selector("body:not(.changing) #status.current")
    return page.inner_text("#verdict")


def filled(page, inputs=WORM):
    page.click("[data-new='model/earthworm']")
    page.select_option("#option-uptake", "soil")
    for key, value in inputs.items():
        page.fill(f"#value-inputs-{key}", str(value))


def downloaded(page, name):
    with page.expect_download() as coming:
        page.click(f"#download-{name}")
    coming.value.save_as(path := Path(coming.value.suggested_filename))
    return path


def tab_to(page, control):
    for _ in range(30):
        page.keyboard.press("Tab")
        if control.evaluate("control => control === document.activeElement"):
            break
    expect(control).to_be_focused()


def chance_shown(page):
    return float(re.search(r"level of concern of [\d.]+ is ([\d.]+)%", settled(page))[1]) / 100


def assert_same_tables(page, cli, scenario):
    assert cli("run", scenario, "--out", "out").exit_code == 0
    ours, theirs = (pd.read_excel(path, None) for path in (downloaded(page, "results-xlsx"), "out/results.xlsx"))
    assert list(ours) == list(theirs) and "verdict" in ours
    for name in ours:
        pd.testing.assert_frame_equal(ours[name], theirs[name], check_exact=True)


def test_from_an_empty_form_to_a_report_that_the_command_repeats(page, cli):
    filled(page)
    page.fill("#value-title", "<b>&=1+1")
    page.click("#spread-kow summary")
    page.select_option("#kind-kow", "lognormal median orders")
    assert chance_shown(page) == approx(chance_over(1, 1 / 1.96), abs=0.006)
    expect(page.locator("#density-kow")).to_contain_text("14,500; 100,000; 691,000")  # 1e5 × 10^(±1.645 / 1.96)
    expect(page.locator("#figure:not(.stale) img")).to_be_visible()
    expect(page.locator("#figures:not(.stale) img")).to_have_count(2)
    report = downloaded(page, "report-html").read_text("utf-8")
    assert "&lt;b&gt;&amp;=1+1" in report and page.inner_text("#verdict li:nth-child(2)") in html.unescape(report)
    assert "word/document.xml" in zipfile.ZipFile(downloaded(page, "report-docx")).namelist()
    assert_same_tables(page, cli, downloaded(page, "scenario"))


def test_a_table_is_uploaded_and_a_column_corrected(page, cli):
    filled(page)
    table = write("uses.csv", "name,Layer,kow\n<b>&=1+1,5,1e5\ndeep,20,1e5\n")
    page.set_input_files("#cases-file input[type=file]", table)
    settled(page)
    layer = page.get_by_role("group", name="Layer")
    expect(layer).to_contain_text("Choose what this is")
    expect(page.locator("#headline tr", has_text="deep")).to_contain_text("1.54")
    layer.get_by_label("This column is").select_option("depth")
    expect(layer).to_contain_text("needs a unit")
    layer.get_by_role("textbox", name="Its unit").fill("cm")
    expect(layer).to_contain_text("read as Mixing depth, in cm")
    settled(page)
    expect(page.locator("#headline tr", has_text="deep")).to_contain_text("0.385")  # a quarter
    expect(page.locator("#headline")).to_contain_text("<b>&=1+1")
    zipfile.ZipFile(downloaded(page, "scenario")).extractall("away")
    assert_same_tables(page, cli, "away/assessment.toml")


def test_a_new_table_opens_on_its_columns_which_are_settled_by_keyboard(page):
    page.set_input_files("input[type=file]", COLUMNS / "worm.toml")
    page.wait_for_selector("#cases-file")
    page.set_input_files("#cases-file input[type=file]", COLUMNS / "unread-column.csv")
    expect(page.locator("#columns")).to_be_focused()
    expect(page.locator(".unsettled-column legend")).to_have_text(["Sorption coeff", "t1/2"])
    expect(page.get_by_role("group", name="t1/2").locator("samp")).to_have_text(["12", "35", "140"])
    assert "Open doubt" in settled(page)

    for header, label, unit in [("Sorption coeff", "Koc", "L/kg"), ("t1/2", "Half-life in soil", "d")]:
        column = page.get_by_role("group", name=header)
        tab_to(page, column.get_by_label("This column is"))
        page.keyboard.type(label)
        expect(column).to_contain_text("needs a unit")
        page.keyboard.press("Tab")
        page.keyboard.type(unit)
        expect(column).to_contain_text(f"({unit})")
    settled(page)
    expect(page.locator(".unsettled-column")).to_have_count(0)
    summary = pd.read_excel(downloaded(page, "results-xlsx"), "summary").set_index(["case", "output"])
    # Kow × 0.01 × Cs / (Koc × 0.02), after three uses that are 14 days apart
    assert summary.screening["Alphazine", "worm_concentration"] == approx(50.581, abs=5e-4)


def test_a_suggestion_that_is_taken_hands_the_focus_on_and_asks_for_its_unit(page):
    filled(page)
    page.set_input_files("#cases-file input[type=file]", COLUMNS / "wrong-line.csv")
    column = page.get_by_role("group", name="ln Koc")
    column.get_by_role("button", name="Take it as Koc, as natural logarithms").press("Enter")
    expect(column.get_by_role("textbox", name="Its unit needed")).to_be_visible()
    expect(column.get_by_label("This column is")).to_be_focused()
    expect(column.get_by_label("This column is")).to_have_value("koc")
    expect(column.get_by_label("Its numbers are")).to_have_value("ln")


def test_a_wider_spread_overturns_the_verdict_and_a_lower_rate_restores_it(page):
    filled(page, WORM | {"bird_noaec": "100 mg/kg"})
    page.click("#spread-kow summary")
    page.select_option("#kind-kow", "lognormal median orders")
    page.fill("#parameter-uncertainty-kow-orders", "0.5")
    assert "This use meets the protection goal" in settled(page)
    page.click("#pin")
    page.fill("#parameter-uncertainty-kow-orders", "2")
    assert "does not meet" in settled(page) and chance_shown(page) == approx(chance_over(10, 2 / 1.96), abs=0.006)
    expect(page.locator("#pinned")).to_contain_text("This use meets the protection goal")
    expect(page.locator("#pinned tr", has_text="kow orders")).to_have_text(re.compile(r"0\.5\s*2"))
    page.focus("#rate-slider")
    for _ in range(2):
        page.keyboard.press("PageDown")  # half an order each
    assert "This use meets the protection goal" in settled(page)
    expect(page.locator("#value-inputs-application_rate")).to_have_value("0.1 kg/ha")


def test_a_bad_unit_is_shown_beside_its_field_and_outdates_the_answer(page):
    filled(page)
    before = settled(page)
    page.fill("#value-inputs-depth", "5 kg")
    expect(page.locator("#field-depth .problems").first).to_contain_text("kg is not a unit of depth")
    expect(page.locator("#status")).to_contain_text("Out of date")
    expect(page.locator("#download-report-html")).to_have_attribute("aria-disabled", "true")
    assert page.request.get(page.locator("#download-report-html").evaluate("link => link.href")).status == 400
    expect(page.locator("#value-inputs-depth")).to_be_focused()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("50 mm", delay=120)
    assert settled(page) == before and page.inner_text("#field-depth .problems") == ""


def test_long_work_has_a_quick_run_first_and_can_be_stopped(page):
    page.click("[data-new='example/oxyfluorfen']")
    settled(page)
    page.fill("#value-analysis-samples", str(2**28))
    expect(page.locator("#status.quick")).to_contain_text("Quick run")
    expect(page.locator("#download-report-html")).to_have_attribute("aria-disabled", "true")
    expect(page.locator("#status progress[value]")).to_be_visible()
    page.click("#run-or-stop")
    expect(page.locator("#status")).to_contain_text("stopped")
    page.fill("#value-analysis-samples", "")
    assert "does not meet" in settled(page)


def test_a_series_and_toxicity_data_are_brought(page):
    page.click("[data-new='model/aquatic']")
    page.set_input_files(
        "#series-water_concentration input[type=file]", Path(__file__).parents[2] / "examples" / "pond-made-up.csv"
    )
    page.select_option("#endpoint", "fish_lc50")
    page.set_input_files(
        "#toxicity-file input[type=file]", write("fish.csv", "LC50 (ug/L)\n20\n45\n60\n110\n180\n260\n700\n1500\n")
    )
    expect(page.locator("#density-fish_lc50")).to_contain_text("fitted to 8 values")
    assert "of the 12 years" in settled(page)


def test_a_source_and_an_author_are_typed_and_reach_the_scenario(page):
    filled(page)
    page.fill("#source-inputs-kow", "Study 1")
    page.fill("#value-report-author", "The assessor")
    page.select_option("#value-report-detail", "full")
    expect(page.locator("#toml pre")).to_contain_text('detail = "full"')
    settled(page)
    scenario = fugunc.load(downloaded(page, "scenario"))
    assert scenario.cases[0].value_source("kow") == "Study 1" and scenario.report.author == "The assessor"


def test_the_answer_is_on_the_first_screen_and_a_doubt_is_confirmed_by_keyboard(page):
    page.set_viewport_size({"width": 1280, "height": 800})
    page.click("[data-new='example/oxyfluorfen']")
    settled(page)
    expect(page.locator("#headline")).to_be_hidden()
    page.locator("#part-table summary").press("Enter")
    page.fill("#value-inputs-kow", "1e15")
    assert "Open doubt" in settled(page)
    expect(page.locator("#headline")).to_be_visible()
    page.wait_for_selector("#figure:not(.stale) img")
    page.evaluate("document.getElementById('results').scrollTo(0, 0)")
    for part in ("#verdict", "#figure"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)

    page.locator("#to-settle a", has_text="Kow").first.press("Enter")
    doubt = page.locator("#field-kow .doubt").first
    expect(doubt.get_by_role("textbox")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator("#alert")).to_contain_text("the reason is empty")
    page.keyboard.type("Measured twice.")
    page.keyboard.press("Enter")
    expect(doubt).to_contain_text("Reason: Measured twice.")
    expect(doubt.get_by_role("button", name="Withdraw")).to_be_focused()
    expect(page.locator("#toml pre")).to_contain_text("[[confirmed]]")
    page.keyboard.press("Enter")
    expect(doubt).to_contain_text("Open doubt")
    expect(page.locator("#toml pre")).not_to_contain_text("[[confirmed]]")
