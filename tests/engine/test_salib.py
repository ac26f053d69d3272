"""Second-order indices, and a scenario as a SALib problem."""

import math

import numpy as np
import pytest
from closed_forms import ishigami
from helpers import KOW_WITH_KD, ORDER, PEARSON, RQ, SCREENING, THREE, one, worm
from SALib.analyze import delta, morris, pawn, sobol
from SALib.sample import latin
from SALib.sample.morris import sample as morris_sample
from scipy import stats

import fugunc
from fugunc.engine import sampling

NAMES = ["x1", "x2", "x3"]


def ishigami_scenario(**analysis):
    model = fugunc.Model(ishigami, [fugunc.Input(name) for name in NAMES], [fugunc.Output("y")])
    return {
        "model": model,
        "inputs": dict.fromkeys(NAMES, 1),
        "uncertainty": {name: {"dist": "uniform", "min": -math.pi, "max": math.pi} for name in NAMES},
        "analysis": {"scales": ["linear"], "second_order": True, "samples": 128} | analysis,
    }


def test_second_order_indices_agree_with_the_closed_form_of_ishigami():
    a, b = 7, 0.1
    variance = a**2 / 8 + b * math.pi**4 / 5 + b**2 * math.pi**8 / 18 + 1 / 2
    exact = {("x1", "x2"): 0, ("x1", "x3"): b**2 * math.pi**8 * (1 / 18 - 1 / 50) / variance, ("x2", "x3"): 0}
    result = fugunc.run(ishigami_scenario(sensitivity_samples=32768))
    assert ",".join(result.interactions) == "case,output,scale,threshold,input,other,s2,low,high"
    assert len(result.interactions) == 3
    for (first, second), expected in exact.items():
        row = one(result.interactions, input=first, other=second)
        assert row.s2 == pytest.approx(expected, abs=0.005) and row.low <= expected <= row.high


def test_the_report_has_the_heat_map():
    folder = fugunc.run(ishigami_scenario(sensitivity_samples=512)).save("out")
    assert len(list(folder.glob("figures/*interactions-linear*.svg"))) == 1
    assert "second-order Sobol index" in (folder / "report.html").read_text("utf-8")


def test_second_order_changes_no_other_index_and_is_0_for_an_input_with_no_effect():
    inputs = {"worm_noec": "2 mg/kg"}
    analysis = {"outputs": [RQ, "rq_worm_chronic_soil"], "samples": 128, "sensitivity_samples": 2048}
    plain = fugunc.run(worm(inputs, analysis, uncertainty=THREE))
    paired = fugunc.run(worm(inputs, analysis | {"second_order": True}, uncertainty=THREE))
    assert paired.sensitivity.equals(plain.sensitivity) and plain.interactions.empty
    assert not paired.interactions.query("output == 'rq_worm_chronic_soil'")["s2"].any()
    # The logarithm of a product has no interactions, but whether it reaches a level has.
    assert paired.interactions.query("output == @RQ and scale == 'log10'")["s2"].abs().max() < 0.02
    assert one(paired.interactions, output=RQ, scale="exceedance", input="kow", other="kd").low > 0.05


@pytest.mark.parametrize("second_order", [False, True])
def test_salib_gets_our_indices_from_the_same_points(second_order):
    scenario = fugunc.load(ishigami_scenario(sensitivity_samples=2048, second_order=second_order))
    result = fugunc.run(scenario)
    problem, evaluate = fugunc.salib_problem(scenario)
    cube = sampling.hypercube(1, (sampling.Stream.SOBOL, 0), range(8), 256, 6)
    by_replicate = []
    for a, b in (np.split(cube[:, replicate].T, 2, axis=1) for replicate in range(8)):
        ab = [np.where(np.arange(3) == column, b, a) for column in range(3)]
        ba = [np.where(np.arange(3) == column, a, b) for column in range(3) if second_order]
        points = np.stack([a, *ab, *ba, b], axis=1).reshape(-1, 3)
        y = evaluate(points)["y"].values
        by_replicate.append(sobol.analyze(problem, y, calc_second_order=second_order, num_resamples=2, seed=1))

    def salib(key):
        return np.mean([each[key] for each in by_replicate], axis=0)

    np.testing.assert_allclose(result.sensitivity["st"], salib("ST"), atol=1e-12)
    if second_order:
        np.testing.assert_allclose(result.interactions["s2"], salib("S2")[np.triu_indices(3, 1)], atol=1e-12)
    else:
        np.testing.assert_allclose(result.sensitivity["s1"], salib("S1"), atol=1e-12)


def test_a_column_is_the_probability_of_its_input():
    problem, evaluate = fugunc.salib_problem(worm(uncertainty=THREE))
    assert problem == {"num_vars": 3, "names": ["kow", "kd", "depth"], "bounds": [[0, 1]] * 3}
    found = evaluate([[0.5, 0.5, 0.5], [0.975, 0.5, 0.5], [0.5, 0.975, 0.5]])
    assert found[RQ].dims == ("draw",) and found[RQ].attrs["units"] == "1"
    assert list(found[RQ].values) == pytest.approx([SCREENING, 10 * SCREENING, SCREENING / 10**0.7])
    assert list(found["kow"].values) == pytest.approx([1e5, 1e6, 1e5])


def test_morris_pawn_and_delta_rank_the_inputs_by_their_widths():
    problem, evaluate = fugunc.salib_problem(worm(uncertainty=THREE))
    grid = morris_sample(problem, 20, seed=1)
    with pytest.warns(fugunc.FuguncWarning, match="0.005 and 0.995"):
        effects = morris.analyze(problem, grid, np.log10(evaluate(grid)[RQ].values), seed=1)["mu_star"]
    # Each step of the grid is two thirds long, and joins an end with the far inner level.
    step = (stats.norm.ppf(0.995) + stats.norm.ppf(2 / 3)) * ORDER / (2 / 3)
    assert list(effects) == pytest.approx([step * orders for orders in (1, 0.7, 0.4)])
    points = latin.sample(problem, 1000, seed=1)
    y = np.log10(evaluate(points)[RQ].values)
    assert list(np.argsort(pawn.analyze(problem, points, y, seed=1)["median"])) == [2, 1, 0]
    assert list(np.argsort(delta.analyze(problem, points, y, num_resamples=2, seed=1)["S1"])) == [2, 1, 0]


def test_correlated_inputs_keep_their_correlation_and_are_one_group():
    problem, evaluate = fugunc.salib_problem(worm(uncertainty=THREE, correlations=KOW_WITH_KD))
    assert problem["names"] == ["kow", "kd", "depth"] and problem["groups"] == ["kow+kd", "kow+kd", "depth"]
    found = evaluate(stats.qmc.Sobol(3, rng=1).random(4096))
    expected = ORDER * math.sqrt(1 + 0.7**2 - 2 * PEARSON * 0.7 + 0.4**2)
    assert float(np.log10(found[RQ]).std()) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("example", ["oxyfluorfen-refined", "oxyfluorfen-evidence", "pond", "eqc", "forest-kinetic"])
def test_morris_runs_on_the_examples(example):
    problem, evaluate = fugunc.salib_problem(example)
    assert len(set(problem["names"])) == problem["num_vars"]
    grid = morris_sample(problem, 4, seed=1)
    first, *_ = evaluate(grid).data_vars.values()
    assert max(morris.analyze(problem, grid, first.values, num_resamples=2, seed=1)["mu_star"]) > 0


def test_mistakes_are_refused():
    def code_of(call):
        with pytest.raises(fugunc.InputError) as caught:
            call()
        return caught.value.problems[0].code

    _, evaluate = fugunc.salib_problem(worm(uncertainty=THREE))
    assert code_of(lambda: fugunc.salib_problem(worm())) == "nothing-varies"
    assert code_of(lambda: fugunc.salib_problem("pcnb", case="coton")) == "unknown-case"
    for sample in ([0.5] * 3, [[0.5] * 4], [[0.5, 0.5, 1.2]], [[0.5, 0.5, math.nan]]):
        assert code_of(lambda sample=sample: evaluate(sample)) == "wrong-sample"
