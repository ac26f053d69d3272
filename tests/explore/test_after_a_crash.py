"""A newcomer's whole way through the app, in a browser, with the server killed in the middle."""

import zipfile
from pathlib import Path

import pandas as pd
import pytest
from helpers import WORM
from playwright.sync_api import expect

import fugunc

expect.set_options(timeout=60_000)

TITLE = "<img src=x> & Alphazine"


class Mouse:
    def __init__(self, page):
        self.page = page

    def press(self, control):
        control.click()

    def type(self, control, text):
        control.click()
        self.page.keyboard.insert_text(text)

    def choose(self, control, value):
        control.select_option(value)

    def lower(self, slider):
        slider.click(position={"x": slider.bounding_box()["width"] / 2, "y": 8})


class Keyboard(Mouse):
    """Reaches each control with Tab or Shift+Tab."""

    def reach(self, control):
        expect(control).to_be_visible()
        way = """control => control === document.activeElement ? "" :
            control.compareDocumentPosition(document.activeElement) & Node.DOCUMENT_POSITION_FOLLOWING
            ? "Shift+Tab" : "Tab" """
        for _ in range(300):
            if not (key := control.evaluate(way)):
                return
            self.page.keyboard.press(key)
        pytest.fail(f"the keyboard does not reach {control}")

    def press(self, control):
        self.reach(control)
        self.page.keyboard.press("Enter")

    def type(self, control, text):
        self.reach(control)
        self.page.keyboard.type(text)

    def choose(self, control, value):
        self.type(control, control.locator(f"option[value='{value}']").text_content())

    def lower(self, slider):
        self.reach(slider)
        self.page.keyboard.press("PageDown")


def settled(page):
    page.wait_for_selector("body:not(.changing) #status.current")
    return page.text_content("#verdict")


def shown(page):
    verdict = settled(page)
    fields = page.locator("#form input[type=text], #form select, #rate-slider")
    values = dict(fields.evaluate_all("fields => fields.map(field => [field.id, field.value])"))
    return verdict, page.text_content("#pinned"), values


@pytest.mark.parametrize("hand", [Mouse, Keyboard])
def test_the_work_is_all_there_after_the_server_is_killed(browser, app_on, hand):
    folder = Path("kept").absolute()
    uses = pd.DataFrame({"name": ["<b>shallow", "deep"], "Layer": [5, 20], "kow": [1e5, 1e5]})
    uses.to_excel("uses.xlsx", index=False)
    with browser.new_page(viewport={"width": 1366, "height": 768}) as page:
        page.set_default_timeout(60_000)
        page.on("filechooser", lambda chooser: chooser.set_files("uses.xlsx"))
        user = hand(page)
        with app_on(folder=folder) as app:
            page.goto(app.address)
            expect(page.locator("main")).to_contain_text(str(folder))
            user.press(page.locator("[data-new='model/earthworm']"))
            user.type(page.locator("#value-title"), TITLE)
            user.choose(page.locator("#option-uptake"), "soil")
            for key, value in WORM.items():
                user.type(page.locator(f"#value-inputs-{key}"), str(value))
            user.press(page.locator("#spread-kow > summary"))
            user.choose(page.locator("#kind-kow"), "lognormal median orders")
            settled(page)
            user.press(page.locator("#cases-file input[type=file]"))
            layer = page.get_by_role("group", name="Layer")
            expect(layer).to_contain_text("Choose what this is")
            assert "doubt" in settled(page)
            user.choose(layer.get_by_label("This column is"), "depth")
            user.type(layer.get_by_role("textbox", name="Its unit"), "cm")
            expect(layer).to_contain_text("read as Mixing depth, in cm")
            assert "Open doubt" not in settled(page)
            user.press(page.locator("#pin"))
            expect(page.locator("#pin")).to_have_text("Pinned")
            user.lower(page.locator("#rate-slider"))
            expect(page.locator("#value-inputs-application_rate")).not_to_have_value(WORM["application_rate"])
            before = shown(page)
            expect(page.locator("#saved")).to_contain_text(f"Saved in {folder}")
            app.process.kill()

        (saved,) = folder.glob("*/scenario.toml")
        scenario = fugunc.load(saved)
        assert list(scenario.case_names) == list(uses.name)
        assert not any(doubt.is_open for case in scenario.cases for doubt in case.doubts)
        with app_on(folder=folder) as app:
            page.goto(app.address)
            offer = page.locator("#recent button")
            expect(offer.locator("b")).to_have_text(TITLE)
            user.press(offer)
            assert shown(page) == before and "Pinned" in before[1]
            with page.expect_download() as coming:
                user.press(page.locator("#download-report-docx"))
            assert b"Alphazine" in zipfile.ZipFile(coming.value.path()).read("word/document.xml")
