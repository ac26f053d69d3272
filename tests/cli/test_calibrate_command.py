"""fugunc calibrate: its file, and the entries that it prints."""

import re
import tomllib
from pathlib import Path

import pytest
import tomlkit
import xarray as xr
from calibration_scenarios import field_study, observed, records
from helpers import one
from pytest import approx

import fugunc
from fugunc.distributions.posterior import import_arviz


def save(scenario, name="study.toml"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(tomlkit.dumps(scenario), encoding="utf-8")
    return name


def test_arviz_opens_the_file(cli):
    scenario = field_study(observed([1.2, "<2 mg/kg"]))
    printed = cli("calibrate", save(scenario), "--out", "posterior.nc", "--seed", 3, "--samples", 8192).stdout
    arviz = import_arviz()
    opened = arviz.from_netcdf("posterior.nc")
    assert list(arviz.summary(opened).index) == ["kow", "kd"]
    assert list(opened["observed_data"]["worm_concentration"].values) == [1.2, 2]
    assert list(opened["observed_data"]["worm_concentration_nondetect"].values) == [False, True]
    assert float(opened["prior"]["kd"].median()) == approx(50, rel=1e-3)
    xr.testing.assert_identical(xr.load_datatree("posterior.nc"), fugunc.calibrate("study.toml", seed=3, samples=8192))
    assert re.search(r"kd +L/kg +25\.6\d +50\.00 +97\.\d\d", printed)  # 50 × 1.5 to the power of ±1.645


def pasted(scenario, printed):
    """Does what the command says."""
    instructions = printed[printed.index("# Put these") :]
    for names in re.findall(r"# Remove the entr(?:y|ies) of (.+) from \[uncertainty\]", instructions):
        for name in re.split(", | and ", names):
            del scenario["uncertainty"][name]
    if "# Remove the [[correlations]]" in instructions:
        del scenario["correlations"]
    shared, *own = instructions.split("# In the [[cases]] table whose ")
    scenario["uncertainty"] |= tomllib.loads(shared).get("uncertainty", {})
    for text in own:
        written = tomllib.loads(text.replace("name is", "name =", 1).replace('":\n', '"\n', 1))
        (case,) = (each for each in scenario["cases"] if each["name"] == written["name"])
        case["uncertainty"] = written["cases"]["uncertainty"]
    return scenario


SOIL = {"soil_concentration": "2 mg/kg", "kow": 1e4}
NORTH = 'nörth "field"'
OWN_SOILS = [{"name": NORTH, "kd": "50 L/kg"}, {"name": "south", "kd": "100 L/kg"}]
CORRELATED = [{"between": ["kow", "kd"], "rank": 0.5}]
PASTED = {
    "correlated": field_study(correlations=CORRELATED, variability={"kd": {"gsd": 1.3}}),
    "from a set": field_study(distributions=["literature-1-order"], uncertainty={}),
    "stand-in": field_study(uncertainty={"koc": {"gsd": 2}}),
    "derived": field_study(
        inputs=SOIL | {"koc": "2500 L/kg", "organic_carbon": 0.02},
        uncertainty={"organic_carbon": {"gsd": 1.5}, "kd": {"gsd": 1.5}},
    ),
    "one case observed": field_study(observed(case=NORTH), cases=OWN_SOILS),
    "one correlated case observed": field_study(observed(case=NORTH), cases=OWN_SOILS, correlations=CORRELATED),
    "all cases observed": field_study(observed(case=NORTH), observed([3], case="south"), cases=OWN_SOILS),
}


@pytest.mark.parametrize("name", PASTED)
def test_the_printed_entries_give_a_run_the_posterior(cli, name):
    path = save(PASTED[name], "scenarios/study.toml")
    printed = cli("calibrate", path, "--out", "fits/posterior.nc").stdout
    save(pasted(tomllib.loads(Path(path).read_text(encoding="utf-8")), printed), path)
    summary = fugunc.run(path, sensitivity=False).summary
    for record in records(xr.load_datatree("fits/posterior.nc")):
        row = one(summary, case=record["case"], output=record["output"])
        assert [row.p5, row.p50, row.p95] == approx(list(record["posterior"].values()), rel=0.03)


def test_only_an_earlier_posterior_that_is_not_read_is_overwritten(cli):
    scenario = field_study()
    path = save(scenario)
    assert cli("calibrate", path, "--out", "posterior.nc").exit_code == 0
    printed = cli("calibrate", path, "--out", "posterior.nc").stdout
    xr.DataTree.from_dict({"posterior": xr.Dataset({"kd": 1.0})}).to_netcdf("by-pymc.nc", engine="h5netcdf")
    save(pasted(scenario, printed) | {"observations": [observed([1.7])]})
    for out in (path, "by-pymc.nc", "posterior.nc"):
        before = Path(out).read_bytes()
        refused = cli("calibrate", path, "--out", out)
        assert refused.exit_code == 2 and "name another file" in refused.stderr
        assert Path(out).read_bytes() == before


@pytest.mark.parametrize(("value", "flags"), [(1e-5, []), (0.3, ["--strict"])])
def test_a_refused_calibration_names_the_output_and_writes_nothing(cli, value, flags):
    refused = cli("calibrate", save(field_study(observed([value]))), "--out", "posterior.nc", "--samples", 4096, *flags)
    assert refused.exit_code == 2 and "worm_concentration" in refused.stderr.splitlines()[-1]
    assert [path.name for path in Path().iterdir()] == ["study.toml"]


def test_a_conflict_is_printed(cli):
    done = cli("calibrate", save(field_study(observed([0.3]))), "--out", "posterior.nc", "--samples", 4096)
    assert done.exit_code == 0 and "CONFLICT" in done.stdout and "[contradiction: worm_concentration]" in done.stderr


def test_screen_says_that_it_uses_no_observation(cli):
    assert "use no observation" in cli("screen", save(field_study())).stderr
