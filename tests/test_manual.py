"""The manual's commands and code run, and what it shows is current."""

import re
import runpy
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT, doubtful, files, level, one, worm

import fugunc
from fugunc.models import catalogue

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language=r"\w+"):
    return re.findall(rf"```({language})\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def test_the_readme_shows_the_real_output(cli):
    ((_, shown),) = blocks("README.md", "text")
    printed = cli("run", "oxyfluorfen", "--no-report").stdout.replace("Tables: results/oxyfluorfen", "Report:")
    ours, theirs = (re.findall(r"\d[\d.]*\d|[A-Za-z]+|\d", text.split("Report:")[0]) for text in (printed, shown))
    assert ours == theirs


def test_the_tutorial_from_start_to_end(cli):
    for language, text in blocks("docs/tutorial.md"):
        if language in ("toml", "csv"):
            with Path("mine.toml" if language == "toml" else "uses.csv").open("a", encoding="utf-8") as file:
                file.write(text)
        elif language == "sh":
            done = cli(*shlex.split(text)[1:])
            assert done.exit_code == 0, done.stderr
        else:
            exec(text, {})
    assert {"results/mine/report.html", "results/uses/report.html", "curve.png"} <= set(files("."))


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


def test_the_python_page():
    for _, code in blocks("docs/python.md", "python"):
        exec(code, {})
    assert len(code.splitlines()) <= 20 and Path("results/pond/variability.csv").exists()


def test_the_scenario_snippets_load():
    assert fugunc.load(tomllib.loads(blocks("docs/scenarios.md", "toml")[0][1])).case_names == ["nursery", "half rate"]
    linked, fitted = (tomllib.loads(text) for _, text in blocks("docs/distributions.md", "toml"))
    assert fugunc.load(worm(distributions=["measured"]) | linked).correlations
    assert "species_affected" in fugunc.run(level(1) | fitted, sensitivity=False).draws


def test_the_doubts_page():
    slip, confirmed = (tomllib.loads(text) for _, text in blocks("docs/doubts.md", "toml")[:2])
    (doubt,) = fugunc.load(slip).open_doubts()
    assert doubt.subject == "kow" and "logarithm" in doubt.cause
    fugunc.load(doubtful("no-carry-over") | confirmed, strict=True)


def test_the_series_page(cli):
    cli("new", "pond")
    (text,) = (text for _, text in blocks("docs/series.md", "toml") if "pond-made-up" in text)
    assert len(fugunc.run(tomllib.loads(text), sensitivity=False).years) == 1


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
