"""The manual's commands and code run, and what it shows is current."""

import re
import runpy
import shlex
import subprocess
import sys
import textwrap
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT, one

import fugunc
from fugunc.models import catalogue
from fugunc.scenario.schema import ScenarioFile

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


FENCE = re.compile(r'^ *```(\w+)(?: title="(.*?)")?\n(.*?)^ *```', re.DOTALL | re.MULTILINE)
# The app has its own tests, and .ci/run installs the package as the README says.
NOT_RUN_HERE = ("fugunc explore", "python ", "pip ", "py ", ".venv", "bash .ci", "mkdocs ")
WITH_THEIR_OWN_TEST = ("README.md", "calibration.md")


def blocks(page, language):
    return [(kind, text) for kind, _, text in FENCE.findall((ROOT / page).read_text("utf-8")) if kind == language]


@pytest.mark.parametrize("page", [p for p in PAGES if p.name not in WITH_THEIR_OWN_TEST], ids=lambda page: page.name)
def test_every_block_of_a_page_runs(page, cli):
    """In order, in one folder. A block with a title is a file, and a second of that title adds to it."""
    names = {}
    for language, title, indented in FENCE.findall(page.read_text("utf-8")):
        text = textwrap.dedent(indented)
        if title:
            with Path(title).open("a", encoding="utf-8") as file:
                file.write(text)
        if language == "toml":
            assert_valid_keys(tomllib.loads(text))
        elif language == "python" and not title:
            exec(text, names)
        elif language == "sh":
            run_commands(text, cli)
        else:
            assert title or language in ("text", "bat"), f"nothing runs a block of {language}"


def assert_valid_keys(fragment):
    ScenarioFile.model_validate({"model": "earthworm"} | fragment)
    known = {*catalogue.all_inputs(), *(f"log_{name}" for name in catalogue.all_inputs())}
    for table in ("inputs", "uncertainty", "variability", "series"):
        assert {key.removesuffix("_origin") for key in fragment.get(table, {})} <= known


def run_commands(text, cli):
    for line in text.replace("\\\n", " ").splitlines():
        if line.strip() and not line.startswith(NOT_RUN_HERE):
            program, *arguments = shlex.split(line, comments=True)
            assert program == "fugunc"
            done = cli(*arguments)
            assert done.exit_code == 0, f"{line}: {done.stderr}"


def test_the_readme_shows_the_real_output(cli):
    (shown,) = (text for _, text in blocks("README.md", "text") if "Report:" in text)
    printed = cli("run", "oxyfluorfen", "--no-report").stdout.replace("Tables: results/oxyfluorfen", "Report:")
    ours, theirs = (re.findall(r"\d[\d.]*\d|[A-Za-z]+|\d", text.split("Report:")[0]) for text in (printed, shown))
    assert ours == theirs


def test_the_calibration_page_from_start_to_end(cli):
    for _, commands in blocks("docs/calibration.md", "sh"):
        for command in commands.splitlines():
            quick = ["--no-report", "--no-sensitivity"] if command.startswith("fugunc run") else []
            done = cli(*shlex.split(command)[1:], *quick)
            assert done.exit_code == 0, done.stderr
    assert "are calibrated to 6 measurements" in done.stdout
    before, after = pd.read_csv("compared/comparison.csv").itertuples()
    assert (before.verdict, after.verdict) == ("not met", "met")
    assert round(before.probability, 2) == 0.39 and after.probability < 0.001
    result = fugunc.open_result("after/results.nc")
    assert round(one(result.summary, output="worm_concentration").p50, 1) == 1.3
    assert result.warnings.empty and result.doubts.empty

    # The second scenario differs from the first only as the page says.
    first, second = (tomllib.loads(Path(f"field-study{end}.toml").read_text("utf-8")) for end in ("", "-calibrated"))
    observations, entries = (tomllib.loads(text) for _, text in blocks("docs/calibration.md", "toml"))
    assert observations["observations"][0].items() <= first.pop("observations")[0].items()
    assert second == first | entries | {key: second[key] for key in ("title", "report")}


def test_the_doubts_page():
    slip = tomllib.loads(blocks("docs/doubts.md", "toml")[0][1])
    (doubt,) = fugunc.load(slip).open_doubts()
    assert doubt.subject == "kow" and "logarithm" in doubt.cause


def test_the_model_of_the_architecture_page(monkeypatch):
    module = {}
    exec(blocks("docs/development/architecture.md", "python")[0][1], module)
    monkeypatch.setitem(catalogue.MODELS, "pond", catalogue.BuiltIn(module["declare"], {}))
    found = fugunc.screen({"model": "pond", "inputs": {"application_rate": "1 kg/ha"}})
    assert found["pond_concentration"].item() == pytest.approx(1e6 / (1e4 * 2 * 1000))  # mg over litres


def test_the_reference_page_is_current():
    page = runpy.run_path(ROOT / "docs" / "build_reference.py")["page"]()
    assert page == (ROOT / "docs" / "reference.md").read_text("utf-8"), "run python docs/build_reference.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]


def test_the_example_reports_are_current():
    subprocess.run([sys.executable, ROOT / "reports" / "rebuild.py", "."], check=True, capture_output=True)
    for example in ("oxyfluorfen", "forest"):
        ours, kept = Path(example), ROOT / "reports" / example
        assert {path.name for path in ours.iterdir()} == {path.name for path in kept.iterdir()}
        # Other versions of SciPy may scramble differently, so not byte for byte.
        chances = (pd.read_csv(folder / "exceedance.csv")["probability"] for folder in (ours, kept))
        assert list(next(chances)) == pytest.approx(list(next(chances)), abs=0.01)
