import csv
import io
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
from helpers import RQ, SCREENING, WORM_TOML, files, tables, write
from pytest import approx

import fugunc
from fugunc.shipped import shipped

COLUMNS = {
    "summary": "case,output,unit,screening,screening_percentile,mean,p5,p50,p95,",
    "exceedance": "case,output,threshold,probability,low,high,rate_factor,",
    "sensitivity": "case,output,scale,threshold,input,s1,s1_low,s1_high,st,st_low,st_high,",
    "verdict": "case,output,threshold,level,p_met,low,high,needed,verdict,rate_factor,rate,rate_unit,note",
    "shapley": "case,output,input,effect,low,high,",
    "variability": "case,output,threshold,p5,p50,p95,",
    "studies": "case,output,threshold,input,wrong_now,wrong_after,",
    "ranking": "case,relative_hazard,rank,rank_p5,rank_p50,rank_p95,p_above_benchmark,",
}
SMALL = ["--samples", 256, "--sensitivity-samples", 256, "--no-report"]


def test_the_tables_have_the_promised_columns(cli):
    for example in ("oxyfluorfen-refined", "forest"):
        assert cli("run", example, *SMALL).exit_code == 0
    found = tables("results/oxyfluorfen-refined") | tables("results/forest")
    for name, columns in COLUMNS.items():
        header = found[f"{name}.csv"].decode().splitlines()[0]
        assert header.startswith(columns) and "note" in header.split(",")


@pytest.mark.parametrize("example", shipped("examples"))
def test_a_copied_example_gives_the_examples_tables(cli, example):
    assert example in cli("examples").stdout
    assert cli("new", example, "mine").exit_code == 0
    assert cli("check", f"mine/{example}.toml").exit_code == 0
    for source, folder in ((example, "a"), (f"mine/{example}.toml", "b")):
        assert cli("run", source, "--out", folder, "--no-draws", *SMALL).exit_code == 0
    assert tables("a") == tables("b") and "summary.csv" in tables("a")


@pytest.mark.parametrize("workers", [1, 2])
def test_run_prints_the_answer_and_is_quiet_on_standard_error(cli, workers):
    done = cli("run", write("s.toml", WORM_TOML), "--no-report", "--workers", workers)
    assert all(
        words in done.stdout
        for words in ("Bird, chronic diet RQ", "1.54", "≥ 1: 6", "does not meet", "Kow", "results/s")
    )
    assert done.stderr == ""


@pytest.mark.parametrize(
    "content",
    [
        WORM_TOML,
        *(WORM_TOML.replace("Test", "Tést µ").encode(code) for code in ("utf-8-sig", "utf-16", "cp1252")),
        *(WORM_TOML.replace("\n", end) for end in ("\r\n", "\r")),
        WORM_TOML.upper(),
        WORM_TOML.replace(" = ", "\u00a0=\u00a0").replace("[options]", "[Options]\nEstimate = True"),
    ],
)
def test_a_scenario_saved_in_any_ordinary_way(cli, content):
    (row,) = csv.DictReader(io.StringIO(cli("screen", write("s.toml", content), "--csv").stdout))
    assert row | {"value": float(row["value"])} == {
        "case": "base",
        "output": RQ,
        "unit": "",
        "value": approx(SCREENING),
    }


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"5 cm"', "15", 's.toml, [inputs] depth = 15: depth needs a unit, such as "15 cm"'),
        ('"5 cm"', "5 cm", "line 8"),
        ('"5 cm"', "“5 cm”", "straight quotation marks"),
        ("depth", "dpeth", "did you mean depth?"),
        ('depth = "5 cm"', "", "needs depth"),
        ("kow = 1e5", "kow = 1e5\nKOW = 2", "given twice"),
        ("kow = 1e5", "kow = 1e5\nlog_kow = 5", "given twice"),
        ("kow = 1e5", 'kow = 1e5\nhalf_life_soil = "1 d"\nrate_soil = "1 /d"', "say the same thing"),
        ("kow = 1e5", 'kow = 1e5\ncases = "a.csv"', "belongs at the top"),
        ('"1 kg/ha"', '"1 mol/ha"', "molecular_weight"),
        ("[inputs]", "[input]", "did you mean inputs?"),
        ("samples = 1024", "sample = 1024", "did you mean samples?"),
        ("samples = 1024", "samples = 0", "[analysis], samples = 0: must be"),
        ("samples = 1024", "samples = 10000000000000", "less than or equal to 1073741824"),
        ("samples = 1024", 'samples = "many"', "must be a whole number"),
        ("samples = 1024", f"samples = {'[' * 5000}{']' * 5000}", "nested deeper"),
        ("samples = 1024", 'scales = ["log"]', "'log10'"),
        ('"earthworm"', '"earthwurm"', "did you mean earthworm?"),
        ('model = "earthworm"', "", "model is missing"),
        ('"soil"', '"soyl"', "did you mean soil?"),
        ("uptake", "environment", "not an option of earthworm"),
        ("1-order", "1-ordre", "did you mean literature-1-order?"),
        ("1-order", "x" * 300, "no distribution set"),
        ("_diet", "_diets", "did you mean rq_bird_chronic_diet?"),
        ("[analysis]", "[thresholds]\nworm_concentration = [1]\n[analysis]", "needs a unit"),
        ("[analysis]", "[thresholds]\nrq_worm_acute = [1]\n[analysis]", "needs worm_lc50"),
        ("[analysis]", '[[cases]]\nname = "a"\n[[cases]]\nname = "a"\n[analysis]', "two cases are called a"),
    ],
)
def test_a_mistake_exits_2_and_touches_nothing(cli, old, new, words):
    done = cli("run", write("s.toml", WORM_TOML.replace(old, new, 1)))
    assert done.exit_code == 2 and words in done.stderr and done.stdout == ""
    assert list(files(".")) == ["s.toml"] and not Path("results").exists()


def test_all_mistakes_come_at_once(cli):
    broken = WORM_TOML.replace('"5 cm"', "5").replace("L/kg", "kg").replace("1-order", "2-order")
    assert len(cli("check", write("s.toml", broken)).stderr.splitlines()) == 3


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "oxyflourfen"], "did you mean oxyfluorfen?"),
        (["run", "none.toml"], "no such file"),
        (["run", "oxamyl", "--seed", "-1"], "seed = -1"),
        (["run", "oxamyl", "--precision", "0"], "precision"),
        (["run", "oxamyl", "--workers", "0"], "workers"),
        (["run", "forest", "--samples", 2**30], "--no-draws"),
        (["new", "forrest"], "did you mean forest?"),
        (["report", "none.nc"], "no such file"),
    ],
)
def test_misuse(cli, arguments, words):
    done = cli(*arguments)
    assert done.exit_code == 2 and words in done.stderr


def test_a_run_that_cannot_fit_in_memory_is_refused(monkeypatch):
    scarce = psutil.virtual_memory()._replace(available=2**20)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: scarce)
    with pytest.raises(fugunc.InputError, match="GiB of memory"):
        fugunc.run("forest")


def test_paths_in_a_scenario_are_from_its_folder(cli):
    Path("work").mkdir()
    write("work/cases.csv", "name,kow\na,10\n")
    write("work/mine.toml", '[uncertainty]\nkow = { orders = 0.1, source = "assumption" }')
    scenario = write("work/s.toml", 'cases = "cases.csv"\n' + WORM_TOML.replace("literature-1-order", "mine.toml"))
    assert "orders 0.1" in cli("check", scenario).stdout


def test_new_does_not_overwrite(cli):
    write("forest-chemicals.csv", "mine")
    assert cli("new", "forest").exit_code == 2
    assert files(".") == {"forest-chemicals.csv": b"mine"}


@pytest.mark.parametrize(
    ("arguments", "absent"),
    [
        (["--help"], {"numpy", "scipy", "pint", "xarray"}),
        (["screen", "oxyfluorfen"], {"SALib", "arviz", "matplotlib", "pint", "scipy.stats", "pandas"}),
        (["run", "oxyfluorfen", "--samples", "256", "--no-sensitivity", "--no-report"], {"dask.base", "pint.util"}),
    ],
)
def test_quick_commands_leave_heavy_libraries_alone(arguments, absent):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "fugunc", *arguments], capture_output=True, text=True, check=True
    )
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported and not imported & absent
