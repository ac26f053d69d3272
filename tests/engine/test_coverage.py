import closed_forms
import numpy as np
from helpers import RQ, SCREENING, one, worm, write
from pytest import approx

import fugunc


def test_intervals_hold_the_truth():
    found = closed_forms.coverage(60, samples=4096, sensitivity_samples=2048)
    # 90% on the whole; and no kind as low as 50 of 60, which a true 95% gives once in 1,300 times.
    assert np.mean(list(found.values())) >= 0.9
    assert min(found.values()) > 50 / 60, found


def test_means_and_rare_chances_are_held_or_the_interval_is_withheld():
    found = closed_forms.mean_and_rare_chance_coverage(12)
    withheld = {"two inputs of 1.5 orders", "a step in 1 of 75,000"}
    for name, counts in found.items():
        assert counts["shown"] in ((0,) if name in withheld else (11, 12)), name
        assert counts["mean"] >= counts["shown"] - 2 and counts["chance"] >= 10, name


def test_a_heavy_tail_keeps_its_mean_and_says_why_it_has_no_interval():
    row = one(fugunc.run(closed_forms.scenario({"kow": 1.5, "kd": 1.5}), sensitivity=False).summary, output=RQ)
    assert row.mean > row.p50 and np.isnan([row.mean_low, row.mean_high]).all() and "tail" in row.note


def rare_step(**tables):
    data = write("step.csv", "applications\n" + "1\n" * 9_999 + "2\n")
    step = {"applications": {"dist": "empirical", "data": str(data), "column": "applications"}}
    scenario = worm({"applications": 1}, variability=step, thresholds={RQ: [1.5 * SCREENING]}, **tables)
    return fugunc.run(scenario, seed=1, samples=512, sensitivity=False)


def test_a_step_that_no_draw_took_is_not_called_impossible():
    result = rare_step()
    over, row = one(result.exceedance, output=RQ), one(result.summary, output=RQ)
    assert (over.probability, over.low, over.high) == (0, 0, approx(1 - 0.025 ** (1 / 512)))
    assert row.mean == approx(SCREENING) and np.isnan([row.mean_low, row.mean_high]).all()
    assert "a distribution leads to" in over.note and "a distribution leads to" in row.note


def test_a_rare_step_is_named_though_another_input_moves_the_output():
    row = one(rare_step(uncertainty={"kow": {"orders": 0.2}}).summary, output=RQ)
    assert np.isnan(row.mean_high) and "applications" in row.note


def test_an_output_that_no_distribution_leads_to_is_exact():
    name = "soil_concentration"
    scenario = worm(
        analysis={"outputs": [RQ, name]}, uncertainty={"kow": {"orders": 1}}, thresholds={name: ["100 mg/kg"]}
    )
    result = fugunc.run(scenario, sensitivity=False)
    over, row = one(result.exceedance, output=name), one(result.summary, output=name)
    assert (over.low, over.high) == (0, 0) and [row.mean_low, row.mean_high] == approx([10 / 6.5] * 2)
