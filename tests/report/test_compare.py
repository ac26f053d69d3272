"""Runs side by side: their chances against closed forms, and each kind of change."""

import math
from pathlib import Path

import pandas as pd
import pytest
from helpers import worm
from scipy.stats import norm
from typer.testing import CliRunner

import fugunc
from fugunc.cli import app

pytestmark = pytest.mark.filterwarnings("ignore::fugunc.FuguncWarning")
DATA = Path(__file__).parents[1] / "data"
RQ = "rq_bird_chronic_diet"


def spread(gsd=2, source="assumption"):
    return {"bird_noaec": {"gsd": gsd, "source": source}}


def scenario(inputs=(), **tables):
    return worm({"application_rate": "2 kg/ha"} | dict(inputs), **({"uncertainty": spread()} | tables))


def run(written, samples=128, seed=1):
    return fugunc.run(written, samples=samples, seed=seed, sensitivity=False, workers=1)


@pytest.fixture(scope="module")
def base():
    return run(scenario())


def test_a_refinement_has_the_chances_of_its_lognormal_quotients(tmp_path):
    level = 0.5 * fugunc.screen(scenario())[RQ].item()
    steps = {"screening": (2, 3), "new study": (2, 1.5), "lower rate": (0.4, 1.5)}
    for name, (rate, gsd) in steps.items():
        written = scenario({"application_rate": f"{rate} kg/ha"}, uncertainty=spread(gsd), thresholds={RQ: [level]})
        run(written, samples=4096).save(tmp_path / name, report=False)
    paths = [str(tmp_path / name / "results.nc") for name in steps]
    done = CliRunner().invoke(app, ["compare", *paths, "--out", str(tmp_path / "out"), "--docx"])
    assert done.exit_code == 0, done.output

    table = pd.read_csv(tmp_path / "out" / "comparison.csv")
    assert ",".join(table.columns) == "run,case,output,threshold,probability,low,high,verdict"
    assert list(table.run) == list(steps)
    expected = [norm.cdf(math.log(rate) / math.log(gsd)) for rate, gsd in steps.values()]
    assert list(table.probability) == pytest.approx(expected, abs=1 / 512)  # one draw of a replicate
    assert list(table.verdict) == ["not met", "not met", "met"]
    assert "2 kg/ha (given) -> 0.4 kg/ha (given)" in done.output
    assert (tmp_path / "out" / "report.html").read_text("utf-8").count("<figure") == 1
    assert (tmp_path / "out" / "report.docx").is_file()


@pytest.mark.parametrize(
    ("changed", "kinds"),
    [
        (scenario({"application_rate": "2000 g/ha"}), set()),
        (scenario({"application_rate": "2.0000001 kg/ha"}), {"Value"}),
        (scenario(uncertainty=spread(gsd=3)), {"Uncertainty"}),
        (scenario(uncertainty=spread(source="a made-up study")), {"Source of the spread"}),
        (scenario(variability={"depth": {"gsd": 2}}), {"Variability", "Source of the spread"}),
        (scenario(goal={"chance": 0.1}), {"Goal"}),
        (scenario(thresholds={RQ: [3]}), {"Level of concern"}),
        (scenario(cases=[{"name": "base"}, {"name": "other"}]), {"Case"}),
    ],
)
def test_each_kind_of_change_is_found_and_no_other(base, changed, kinds):
    compared = fugunc.compare([base, run(changed, seed=2)])
    assert set(compared.changes.kind) == kinds
    assert ("Nothing changed" in str(compared)) == (not kinds)
    assert ("not answer the same question" in str(compared)) == bool(kinds & {"Goal", "Level of concern", "Case"})
    assert "random seed (1, then 2)" in str(compared)
    assert compared.table.run.nunique() == 2


def test_a_change_of_option_is_found(base):
    changes = fugunc.compare([base, run(scenario(options={"uptake": "porewater"}))]).changes
    assert changes[changes.kind == "Option"][["before", "after"]].values.tolist() == [
        ["Only the soil term of EPA's equation.", "Only the pore-water term of EPA's equation."]
    ]


def test_limits_in_another_unit_are_no_change():
    limits = [{"min": "1 cm", "max": "9 cm"}, {"min": "10 mm", "max": "90 mm"}]
    runs = [run(scenario(variability={"depth": {"dist": "uniform"} | each})) for each in limits]
    assert fugunc.compare(runs).changes.empty


def test_other_data_are_found_where_their_number_and_file_are_the_same(tmp_path):
    runs = []
    for last in (9, 12):
        (tmp_path / "depths.csv").write_text(f"depth (cm)\n4\n5\n6\n7\n8\n{last}\n")
        entry = {"dist": "empirical", "data": str(tmp_path / "depths.csv"), "column": "depth (cm)"}
        runs.append(run(scenario(variability={"depth": entry})))
    assert "Data" in set(fugunc.compare(runs).changes.kind)


def test_another_series_is_found_and_a_goal_on_a_share_shows_its_confidence(base, tmp_path):
    pond = run("pond")
    written = pond.scenario
    written["series"]["water_concentration"]["yearly"]["1"][1] *= 1.1
    assert set(fugunc.compare([pond, run(written)]).changes.kind) == {"Series"}

    unlike = fugunc.compare({"soil": base, "pond": pond})
    page = (unlike.save(tmp_path) / "report.html").read_text("utf-8")
    assert "different models, protection goals" in page
    assert "“pond” has no curve here, because it did not calculate" in page
    assert "<br>confidence " in page


@pytest.mark.parametrize("old", ["format-1", "format-2"])
def test_an_old_result_is_compared_with_a_new_run_of_its_scenario(old, tmp_path):
    written = fugunc.open_result(DATA / old).scenario
    written["analysis"]["robustness"] = False
    compared = fugunc.compare({"old": DATA / old, "new": run(written)})
    assert compared.changes.values.tolist() == []
    assert str(compared).count("older than the checks for doubts") == 1
    assert "not checked for doubts" in (compared.save(tmp_path) / "report.html").read_text("utf-8")


def test_neither_a_run_nor_a_file_of_the_user_is_overwritten(base, tmp_path):
    compared = fugunc.compare([base, base])
    (tmp_path / "report.html").write_text("mine")
    for folder, code in ((base.save(tmp_path / "run", report=False), "folder-of-a-run"), (tmp_path, "foreign-file")):
        with pytest.raises(fugunc.InputError) as raised:
            compared.save(folder)
        assert raised.value.problems[0].code == code
    assert (tmp_path / "report.html").read_text() == "mine"


@pytest.mark.parametrize(
    ("results", "code"), [([], "too-few-runs"), ("a.nc", "too-few-runs"), (["a.nc", "b.nc"], "file-not-found")]
)
def test_too_few_runs_and_absent_files_are_refused(results, code):
    with pytest.raises(fugunc.InputError) as raised:
        fugunc.compare(results)
    assert raised.value.problems[0].code == code


def test_a_limit_stays_a_bound_and_an_open_doubt_stays_with_its_verdict(base):
    limit = run(scenario({"bird_noaec": ">10 mg/kg"}, uncertainty={"application_rate": {"gsd": 3}}))
    muted = {"application_rate": "0.001 kg/ha", "worm_lc50": "300 mg/kg"}
    only_worms_vary = {"worm_lc50": {"gsd": 2}}
    no_spread = run(scenario(muted, uncertainty=only_worms_vary, analysis={"outputs": [RQ, "rq_worm_acute_soil"]}))
    compared = fugunc.compare({"base": base, "limit": limit, "no spread": no_spread})
    assert ">10 mg/kg (given)" in set(compared.changes.after)
    assert "chance &lt;" in compared._repr_html_()
    assert "met, in doubt" in compared._repr_html_()
