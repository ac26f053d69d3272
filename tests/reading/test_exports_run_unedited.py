"""The made-up exports of CompTox and OPERA, from the file to the RQ."""

import pytest
from helpers import DATA, worm
from pytest import approx

import fugunc


@pytest.mark.parametrize(("file", "case", "koc"), [("comptox.csv", "1,2-Examplane", 500), ("opera.csv", "ID1", 1000)])
def test_an_export_gives_the_rq_of_its_predictions(file, case, koc):
    scenario = worm({"kd": None, "kow": None, "organic_carbon": 0.02}, distributions=["literature-1-order"])
    result = fugunc.run(fugunc.load(scenario, cases=DATA / file, skip_invalid=True), samples=128, sensitivity=False)
    found = result.summary.set_index("case")["screening"].to_dict()
    assert found == {case: approx(10**3.5 * 0.01 * (10 / 6.5) / (0.02 * koc) / 10)}
    assert len(result.skipped["case"].unique()) == 1  # the chemical without predictions
