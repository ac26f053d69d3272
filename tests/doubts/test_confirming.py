"""An open doubt stands wherever the verdict does, until it is confirmed."""

import html
import re
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from helpers import DATA, doubtful, doubts_of, refusal

import fugunc
from fugunc.shipped import shipped

BORROWED = DATA / "doubts" / "borrowed-value.toml"
SEEN = "may be another chemical"
CONFIRMED = {"code": "borrowed-value", "subject": "bird_noaec", "reason": "Read across from a close analogue."}


def quick(scenario, **options):
    return fugunc.run(scenario, samples=1024, sensitivity=False, **options)


def test_the_verdict_never_stands_without_its_open_doubts(cli):
    done = cli("run", BORROWED, "--no-sensitivity", "--samples", 1024, "--docx", "--out", "out")
    assert done.exit_code == 0 and done.stdout.count(SEEN) == 1 and SEEN not in done.stderr
    assert "cases alpha and beta" in done.stdout and "borrowed-value: bird_noaec" in done.stdout
    for line in done.stdout.splitlines():
        if re.search(r"\b(met|meets?)\b", line) and re.search("alpha|beta|protection goal", line):
            assert "doubt" in line, line

    result = fugunc.open_result("out")
    about = [cell.value for (cell,) in openpyxl.load_workbook("out/results.xlsx")["about"]]
    word = zipfile.ZipFile("out/report.docx").read("word/document.xml").decode()
    page = Path("out/report.html").read_text("utf-8")
    for shown in (page, word, " ".join(about), repr(result), result._repr_html_()):
        assert SEEN in html.unescape(shown) and "open doubt could change that" in shown

    assert ",".join(pd.read_csv("out/doubts.csv")) == "case,code,subject,message,remedy,reason"
    assert pd.read_csv("out/overall.csv")["doubts"].tolist() == [1, 1, 0]
    assert pd.read_csv("out/verdict.csv").columns[-1] == "doubts"


@pytest.mark.parametrize("command", ["run", "screen", "check"])
def test_strict_makes_an_open_doubt_an_error(cli, command, tmp_path):
    done = cli(command, BORROWED, "--strict")
    assert done.exit_code == 2 and "borrowed-value: bird_noaec" in done.stderr and not list(tmp_path.iterdir())
    if command != "run":
        done = cli(command, BORROWED)
        assert done.exit_code == 0 and "Doubt: " in done.stderr


@pytest.mark.parametrize("function", [fugunc.load, fugunc.screen, fugunc.check, fugunc.run])
def test_strict_in_python(function):
    with pytest.raises(fugunc.InputError) as caught:
        function(BORROWED, strict=True)
    assert [(each.code, each.subject) for each in caught.value.problems] == [("borrowed-value", "bird_noaec")]


def test_a_reason_closes_a_doubt_and_the_report_prints_it():
    result = quick(doubtful("borrowed-value") | {"confirmed": [CONFIRMED]}, strict=True)
    assert set(result.doubts["reason"]) == {CONFIRMED["reason"]} and not result.overall["doubts"].any()
    assert "doubt" not in repr(result)
    assert CONFIRMED["reason"] in (result.save("out") / "report.html").read_text("utf-8")
    assert quick(result.scenario).doubts.equals(result.doubts)


def test_a_reason_for_one_case_leaves_the_others_open():
    result = quick(doubtful("borrowed-value") | {"confirmed": [CONFIRMED | {"case": "Alpha"}]})
    assert result.overall["doubts"].tolist() == [0, 1, 0]


def test_a_confirmation_of_nothing_gets_a_note():
    with pytest.warns(fugunc.FuguncWarning, match="confirms nothing"):
        result = quick(doubtful("borrowed-value") | {"confirmed": [CONFIRMED | {"subject": "bird_noec"}]})
    assert result.overall["doubts"].tolist() == [1, 1, 0]


@pytest.mark.parametrize(
    ("change", "said"), [({"reason": " "}, "the reason is empty"), ({"code": "borowed"}, "did you mean borrowed-value")]
)
def test_a_confirmation_needs_a_code_and_a_reason(change, said):
    assert said in refusal(doubtful("borrowed-value") | {"confirmed": [CONFIRMED | change]})


@pytest.mark.parametrize("example", shipped("examples"))
def test_the_examples_have_no_open_doubt(example):
    assert not doubts_of(example)
