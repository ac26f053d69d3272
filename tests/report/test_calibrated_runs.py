"""A run that reads a calibration. The files are made here, from the closed form of a lognormal model."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import DATA, doubts_of, one, refusal, worm
from scipy import stats

import fugunc
from fugunc.reading.calibration_record import CalibrationRecord

Z95 = stats.norm.ppf(0.95)
PRIOR_MEANS, PRIOR_VARIANCES = np.log([1e4, 50]), np.log([2, 1.5]) ** 2
PRIORS = {"kow": {"gsd": 2}, "kd": {"gsd": 1.5}}
KOW = {"dist": "posterior", "data": "posterior.nc"}
KD = KOW | {"unit": "L/kg"}
QUICK = {"samples": 256, "sensitivity": False}
TABLE = {
    "case": "scenario",
    "output": "worm_concentration",
    "label": "Concentration in earthworms",
    "unit": "mg/kg",
    "values": [1.2, 2.0, 1.6],
    "nondetects": [False] * 3,
    "gsd": 1.4,
    "source": "A made-up study",
    "p_at_limits": 0.128,
    "p_detected": 0.128,
    "conflicts": False,
    "prior": {"p5": 1.07, "p50": 4, "p95": 15},
    "posterior": {"p5": 1.21, "p50": 1.649, "p95": 2.25},
}


def write_calibration(cases=(), attributes=(), **table):
    """The worms hold 4 mg/kg × (Kow / 1e4) / (Kd / 50). With ``cases``, each has its own Kd: once, twice, ... that."""
    slopes = np.array([1, -1]) * PRIOR_VARIANCES
    total = math.log(1.4) ** 2 / 3 + PRIOR_VARIANCES.sum()
    means = PRIOR_MEANS + slopes * np.log(np.array(TABLE["values"]) / 4).mean() / total
    covariance = np.diag(PRIOR_VARIANCES) - np.outer(slopes, slopes) / total

    def group(means, covariance):
        scores = stats.qmc.MultivariateNormalQMC(means, covariance, rng=0).random(4096)
        kow, kd = np.exp(np.random.default_rng(0).permutation(scores)).T.reshape(2, 4, -1)
        found = xr.Dataset({"kow": (("chain", "draw"), kow), "kd": (("chain", "draw"), kd)})
        if cases:
            found["kd"] = found["kd"] * xr.DataArray(np.arange(len(cases)) + 1, {"case": list(cases)})
        return found

    record = CalibrationRecord.model_validate({"observations": [TABLE | table]}).model_dump_json()
    root = xr.Dataset(attrs={"calibration": record, "ess": 1234.5, "pareto_k": 0.21, "stages": 1} | dict(attributes))
    groups = {"/": root, "posterior": group(means, covariance), "prior": group(PRIOR_MEANS, np.diag(PRIOR_VARIANCES))}
    xr.DataTree.from_dict(groups).to_netcdf("posterior.nc", engine="h5netcdf")


def scenario(**tables):
    inputs = {"application_rate": None, "depth": None, "soil_concentration": "2 mg/kg", "kow": 1e4, "kd": "50 L/kg"}
    outputs = {"outputs": ["worm_concentration", "rq_bird_chronic_diet"]}
    return worm(inputs, outputs, **{"uncertainty": {"kow": KOW, "kd": KD}} | tables)


def page(result):
    return (result.save("out") / "report.html").read_text("utf-8")


@pytest.mark.filterwarnings("error::fugunc.FuguncWarning")
def test_the_correlation_survives_and_nothing_is_remarked():
    write_calibration()
    result = fugunc.run(scenario(distributions=["koc-kow-correlated"]), sensitivity=False, strict=True)
    logarithms = np.log(result.draws["worm_concentration"].values)
    assert math.exp(logarithms.mean()) == pytest.approx(1.649, rel=0.005)
    assert math.exp(logarithms.std()) == pytest.approx(1.208, rel=0.005)  # unpaired draws give 1.677
    assert result.warnings.empty and result.doubts.empty
    assert one(result.summary, output="worm_concentration").screening == pytest.approx(4)

    assert ",".join(result.calibration) == "case,input,unit,prior_p5,prior_p50,prior_p95,p5,p50,p95"
    kd = one(result.calibration, input="kd", unit="L/kg")
    assert [kd.prior_p5, kd.prior_p50, kd.prior_p95] == pytest.approx(50 * 1.5 ** np.array([-Z95, 0, Z95]), rel=0.01)
    assert [kd.p5, kd.p50, kd.p95] == pytest.approx(62.67 * 1.424 ** np.array([-Z95, 0, Z95]), rel=0.01)


def test_cases_take_the_same_draw():
    write_calibration(cases=["north", "south"], case="north")
    cases = [{"name": name, "uncertainty": {"kd": KD | {"select": {"case": name}}}} for name in ("north", "south")]
    result = fugunc.run(scenario(uncertainty={"kow": KOW}, cases=cases), sensitivity=False)
    north, south = result.draws["worm_concentration"].values
    assert north == pytest.approx(2 * south)
    assert math.exp(np.log(south).std()) == pytest.approx(1.208, rel=0.005)
    assert one(result.calibration, case="south", input="kd").p50 == pytest.approx(2 * 62.67, rel=0.01)
    assert result.warnings.empty
    assert "for south (L/kg)" in page(result)


def test_a_conflict_is_a_doubt_again(cli):
    write_calibration(conflicts=True, p_at_limits=0.001)
    assert doubts_of(scenario()) == {("contradiction", "worm_concentration")}
    for call in (fugunc.check, fugunc.screen, fugunc.run):
        with pytest.raises(fugunc.InputError, match="far lower than the model predicted"):
            call(scenario(), strict=True)
    confirmed = [{"code": "contradiction", "subject": "worm_concentration", "reason": "The study was audited."}]
    assert not doubts_of(scenario(confirmed=confirmed))


def test_taking_only_some_variables_is_warned_of():
    write_calibration()
    with pytest.warns(fugunc.FuguncWarning, match="also holds kd"):
        result = fugunc.run(scenario(uncertainty=PRIORS | {"kow": KOW}), **QUICK)
    assert list(result.warnings["code"]) == ["partial-calibration"]


def test_an_input_is_taken_along_with_one_that_is_derived_from_it():
    inputs = {"kd": None, "koc": "10000 L/kg", "organic_carbon": 0.01}
    observations = [{"output": "worm_concentration", "values": ["8 mg/kg"], "gsd": 1.4}]
    priors = worm(inputs, uncertainty={"koc": {"gsd": 2}, "kd": {"gsd": 1.5}}, observations=observations)
    fugunc.calibrate(priors, samples=4096).to_netcdf("posterior.nc", engine="h5netcdf")
    assert fugunc.run(worm(inputs, uncertainty={"koc": KD, "kd": KD}), **QUICK).warnings.empty
    assert "would have no effect" in refusal(worm(inputs | {"kd": "100 L/kg"}, uncertainty={"koc": KD, "kd": KD}))


def test_entries_that_belie_the_file_are_refused():
    write_calibration()
    assert "are in L/kg" in refusal(scenario(uncertainty={"kow": KOW, "kd": KD | {"unit": "m3/kg"}}))
    assert "move this entry to [uncertainty]" in refusal(scenario(uncertainty={}, variability={"kow": KOW}))
    assert "remove this correlation" in refusal(scenario(correlations=[{"between": ["kow", "kd"], "rank": 0.5}]))
    write_calibration(attributes={"calibration": "{}"})
    assert "damaged" in refusal(scenario())


def test_the_variability_of_calibrated_inputs_can_be_correlated():
    write_calibration()
    correlations = [{"between": ["kow", "kd"], "rank": 0.5, "within": "variability"}]
    (correlation,) = fugunc.load(scenario(variability=PRIORS, correlations=correlations)).correlations
    assert {slot.table for slot in correlation.slots} == {"variability"}


def test_the_report_needs_only_the_results():
    write_calibration(nondetects=[True, False, False])
    fugunc.run(scenario(), **QUICK).save("first", report=False)
    Path("posterior.nc").unlink()
    body, annexes = page(fugunc.open_result("first/results.nc")).split("<details", 1)
    for words in (
        "3 measurements of the concentration in earthworms, including 1 non-detect",
        "to 1.65 mg/kg (1.21 to 2.25)",
        "worth about 1,234",
        "too much of the weight, is 0.21",
        "Uncertain, calibrated to measurements",
        "A triangle is a non-detect",
    ):
        assert words in body
    assert "&lt;1.2, 2 and 1.6" in annexes
    assert set(pd.read_csv("out/calibration.csv")["input"]) == {"kow", "kd"}


def test_a_comparison_says_which_run_is_calibrated():
    write_calibration()
    before = fugunc.run(scenario(title="Before", uncertainty=PRIORS), **QUICK)
    after = fugunc.run(scenario(title="After"), **QUICK)
    said = repr(fugunc.compare([before, after]))
    assert "In “After”, uncertain inputs are calibrated to 3 measurements" in said and "In “Before”, none is" in said
    assert "Nothing changed" in repr(fugunc.compare([after, fugunc.run(scenario(title="Again"), **QUICK)]))


def test_a_posterior_from_elsewhere_is_no_calibration():
    entry = {"dist": "posterior", "data": DATA / "posterior-arviz-1.nc", "unit": "mL/g"}
    result = fugunc.run(scenario(uncertainty={"kd": entry}), **QUICK)
    assert result.calibration.empty and result.warnings.empty
