import math

import numpy as np
import pytest
from helpers import ORDER, RQ, one, refusal, worm, write
from pytest import approx
from scipy import stats

import fugunc

SHARES = [0.05, 0.5, 0.95]
Z = stats.norm.ppf(SHARES)


def drawn(key, entry, inputs=(), **tables):
    result = fugunc.run(worm(inputs, uncertainty={key: entry}, **tables), sensitivity=False)
    return result.inputs[key.removeprefix("log_")].values.ravel()


@pytest.mark.parametrize(
    ("key", "entry", "expected"),
    [
        ("kow", {"orders": 1}, 1e5 * 10 ** (ORDER * Z)),
        ("log_kow", {"orders": 1}, 1e5 * 10 ** (ORDER * Z)),
        ("log_kow", {"dist": "normal", "sd": 0.44}, 10 ** (5 + 0.44 * Z)),
        ("log_kow", {"dist": "normal", "mean": 4, "sd": 0.44}, 10 ** (4 + 0.44 * Z)),
        ("log_kow", {"dist": "normal", "cv": 0.1}, 10 ** (5 + 0.5 * Z)),
        ("log_kow", {"dist": "uniform", "min": 4, "max": 6}, 10 ** np.array([4.1, 5, 5.9])),
        ("log_kow", {"orders": 1, "max": 5}, 1e5 * 10 ** (ORDER * stats.norm.ppf(np.array(SHARES) / 2))),
        ("kow", {"dist": "loguniform", "orders": 1.5}, 10 ** np.array([3.65, 5, 6.35])),
        ("depth", {"dist": "Log-Uniform", "min": "10 mm", "max": "1 m"}, 10 ** np.array([0.1, 1, 1.9])),
        ("depth", {"dist": "lognormal", "median": "2 in", "gsd": 2}, 5.08 * 2**Z),
        ("depth", {"gsd": 2}, 5 * 2**Z),
        ("depth", {"dist": "lognormal", "p5": "1 cm", "p95": "16 cm"}, [1, 4, 16]),
        ("depth", {"dist": "normal", "p5": "8 cm", "p95": "12 cm"}, [8, 10, 12]),
        ("depth", {"dist": "normal", "sd": "5 mm"}, 5 + 0.5 * Z),
        (
            "depth",
            {"dist": "normal", "sd": "5 cm", "min": "1 cm", "max": "7 cm"},
            stats.truncnorm(-0.8, 0.4, 5, 5).ppf(SHARES),
        ),
        ("depth", {"dist": "normal", "sd": "1 cm", "min": "9 cm"}, stats.truncnorm(4, np.inf, 5, 1).ppf(SHARES)),
        ("depth", {"dist": "uniform", "min": 1, "max": 11, "unit": "cm"}, [1.5, 6, 10.5]),
        ("depth", {"dist": "triangular", "min": "1 cm", "max": "9 cm"}, [1 + math.sqrt(1.6), 5, 9 - math.sqrt(1.6)]),
        ("depth", {"dist": "pert", "min": "1 cm", "mode": "3 cm", "max": "9 cm"}, stats.beta(2, 4, 1, 8).ppf(SHARES)),
        ("depth", {"dist": "gamma", "shape": 1, "scale": "2 cm"}, -2 * np.log1p(-np.array(SHARES))),
        ("depth", {"dist": "weibull", "shape": 2, "scale": "2 cm"}, 2 * np.sqrt(-np.log1p(-np.array(SHARES)))),
        ("lipid_fraction", {"dist": "beta", "alpha": 2, "beta": 1}, np.sqrt(SHARES)),
    ],
)
def test_percentiles_of_each_way_to_write_a_family(key, entry, expected):
    assert np.quantile(drawn(key, entry), SHARES) == approx(expected, rel=0.003)
    row = one(fugunc.check(worm(uncertainty={key: entry})), input=key.removeprefix("log_"))
    assert [row.p5, row.p50, row.p95] == approx(expected)


@pytest.mark.parametrize("family", ["lognormal", "normal", "gamma", "weibull", "beta"])
@pytest.mark.parametrize(
    ("written", "mean"), [({"mean": "2 %", "sd": 0.004}, 0.02), ({"cv": "20 %"}, 0.01), ({"sd": 0.002}, 0.01)]
)
def test_mean_and_spread(family, written, mean):
    values = drawn("lipid_fraction", {"dist": family} | written)
    assert (values.mean(), values.std()) == approx((mean, 0.2 * mean), rel=0.003)


def test_a_spread_of_temperature_is_a_difference():
    scenario = worm({"henry": "1 Pa m3/mol", "temperature": "20 °C"}, {"outputs": None})
    row = one(
        fugunc.check(scenario | {"uncertainty": {"temperature": {"dist": "normal", "sd": "9 °F"}}}), input="temperature"
    )
    assert [row.p5, row.p50, row.p95] == approx(293.15 + 5 * Z)


def test_a_little_outside_the_bounds_is_truncated_and_said():
    entry = {"dist": "normal", "sd": "1.6 cm"}  # 0.089% is below 0
    assert drawn("depth", entry).min() > 0
    assert "removes 0.089%" in one(fugunc.check(worm(uncertainty={"depth": entry})), input="depth").note


@pytest.mark.parametrize(
    ("key", "entry", "words"),
    [
        (
            "depth",
            {"dist": "normal", "sd": "1.7 cm"},
            '0.163% of the distribution is below "0 cm", which depth cannot be; set min = "0 cm"',
        ),
        ("lipid_fraction", {"orders": 2}, "set max = 1"),
        ("depth", {"dist": "uniform", "min": 1, "max": 5}, "needs a unit"),
        ("depth", {"dist": "uniform", "min": "5 cm", "max": "1 cm"}, "min must be below max"),
        ("depth", {"dist": "triangular", "min": "6 cm", "max": "9 cm"}, "must be from min to max"),
        ("depth", {"dist": "lognorml", "gsd": 2}, "did you mean lognormal"),
        ("depth", {"order": 1}, "did you mean orders"),
        ("depth", {"dist": "lognormal", "gsd": 2, "cv": 0.5}, "just one"),
        ("depth", {"dist": "normal", "cv": 50}, '"50 %"'),
        ("depth", {"orders": 0}, "above 0"),
        ("depth", {"orders": 0.1, "min": "1 m"}, "almost nothing"),
        ("depth", 1, "is a table"),
        ("dept", {"orders": 1}, "did you mean depth"),
        ("koc_x", {"orders": 1}, "not an input"),
        ("henry", {"orders": 1}, "would have no effect"),
        ("log_kow", {"dist": "normal", "mean": 29400, "sd": 1}, "too large for a logarithm"),
        ("applications", {"orders": 1}, "whole number"),
        ("depth", {"dist": "empirical", "values": ["1 cm", ">2 cm"]}, "censored"),
    ],
)
def test_mistakes(key, entry, words):
    message = refusal(worm(uncertainty={key: entry}))
    assert words in message and f"[uncertainty] {key}" in message


def test_more_water_than_pores_is_refused():
    spread = {
        "water_content": {"dist": "uniform", "min": 0.2, "max": 0.45},
        "porosity": {"dist": "uniform", "min": 0.4, "max": 0.6},
    }
    assert "more water than it has pores" in refusal(worm(analysis={"outputs": None}, variability=spread))
    assert "more water than it has pores" in refusal(worm({"water_content": 0.6}, {"outputs": None}))


def test_a_tail_that_no_draw_can_reach_is_no_conflict():
    assert fugunc.load(worm(analysis={"outputs": None}, variability={"water_content": {"dist": "normal", "sd": 0.02}}))


def test_fixing_kd_holds_off_a_sets_koc_in_either_table():
    sets = [{"variability": {"koc": {"gsd": 2, "source": "assumption"}}}]
    assert not fugunc.run(worm(distributions=sets, uncertainty={"kd": {"dist": "fixed"}})).inputs.data_vars


def test_measured_kds_replace_a_sets_koc():
    measured = {"kd": {"dist": "empirical", "values": [50, 200], "unit": "L/kg"}}
    with pytest.warns(fugunc.FuguncWarning, match="replaces literature-1-order"):
        inputs = fugunc.run(worm(distributions=["literature-1-order"], variability=measured), sensitivity=False).inputs
    assert set(inputs["kd"].values.ravel()) == {50, 200}


def test_no_set_applies_by_itself():
    assert not fugunc.run(worm()).inputs.data_vars


def test_a_later_set_wins_and_fixed_takes_back():
    write("mine.toml", '[uncertainty]\nlog_kow = { dist = "normal", sd = 0.1, source = "assumption" }')
    fixed = {name: {"dist": "fixed"} for name in ("kd", "depth")}
    table = fugunc.check(worm(distributions=["literature-1-order", "field-soil", "mine.toml"], uncertainty=fixed))
    assert one(table, input="kow").p95 == approx(10 ** (5 + 0.1 * Z[2]))
    assert set(table.query("p95 > p5")["input"]) == {"kow", "lipid_fraction", "bulk_density"}


def test_a_derived_input_follows_its_parents_and_orders_spreads_around_that():
    parents = {"kd": None, "koc": "5000 L/kg", "organic_carbon": 0.02}
    following = fugunc.run(worm(parents, uncertainty={"koc": {"orders": 1}}), sensitivity=False).inputs
    np.testing.assert_allclose(following["kd"], following["koc"] * 0.02)
    spread = fugunc.run(
        worm(parents, uncertainty={"koc": {"orders": 1}, "kd": {"orders": 0.5}}), sensitivity=False
    ).inputs
    assert np.log10(spread["kd"] / spread["koc"] / 0.02).std() == approx(0.5 * ORDER, rel=0.005)


def test_a_distribution_in_moles():
    entry = {"dist": "uniform", "min": "1 mol/ha", "max": "3 mol/ha"}
    assert drawn("application_rate", entry, {"molecular_weight": "500 g/mol"}).mean() == approx(1, rel=1e-4)


def test_an_input_with_no_value_is_screened_at_its_median():
    row = one(
        fugunc.check(worm({"depth": None}, uncertainty={"depth": {"dist": "uniform", "min": "2 cm", "max": "4 cm"}})),
        input="depth",
    )
    assert (row.value, row.origin) == (3, "median")


def test_empirical_values_from_a_list_and_from_a_table():
    write("depths.csv", "site;Depth [mm]\na;10\nb;25,5\nc;NA\nd;25,5\ne;40\n")
    with pytest.warns(fugunc.FuguncWarning, match="1 rows? left out"):
        from_table = drawn("depth", {"dist": "empirical", "data": "depths.csv", "column": "depth"})
    values, counts = np.unique(from_table, return_counts=True)
    assert list(values) == approx([1, 2.55, 4]) and list(counts / counts.sum()) == [0.25, 0.5, 0.25]
    assert drawn("depth", {"dist": "empirical", "values": ["1 cm", "2.55 cm", "25.5 mm", "4 cm"]}) == approx(from_table)


def test_a_number_of_applications_may_be_resampled():
    scenario = worm(variability={"applications": {"dist": "empirical", "values": [1, 3]}})
    low, high = np.unique(fugunc.run(scenario).draws[RQ])
    assert high == approx(3 * low)


def test_every_shipped_entry_has_a_source():
    import tomllib

    from fugunc.shipped import shipped

    for path in shipped("distributions").values():
        content = tomllib.loads(path.read_text("utf-8"))
        entries = [
            *content.get("uncertainty", {}).values(),
            *content.get("variability", {}).values(),
            *content.get("correlations", []),
        ]
        assert entries and all(entry.get("source") or entry["evidence"] for entry in entries)


@pytest.mark.parametrize(
    ("entry", "assumed"),
    [
        ({"orders": 1}, True),
        ({"orders": 1, "source": "Assumed from a like chemical"}, True),
        ({"orders": 1, "source": "a ring test"}, False),
        ({"dist": "empirical", "values": [1e4, 1e5]}, False),
        ({"evidence": "measured"}, False),
        ({"evidence": "measured", "source": "assumed to be measured"}, True),
        ({"evidence": "literature"}, True),
        ({"evidence": "by-origin"}, True),
    ],
)
def test_whether_a_width_is_assumed(entry, assumed):
    (varied,) = fugunc.load(worm(uncertainty={"kow": entry})).cases[0].varied
    assert varied.entry.assumed is assumed


def test_only_the_scenarios_own_entry_is_placed_at_its_keys():
    wrong = {"uncertainty": {"kow": {"dist": "gamma-ray"}}}
    for scenario, keys in [(worm(**wrong), ("uncertainty", "kow")), (worm(distributions=[wrong]), ())]:
        with pytest.raises(fugunc.InputError) as refused:
            fugunc.load(scenario)
        (problem,) = refused.value.problems
        assert (problem.code, problem.subject, problem.places[-1].keys) == ("unknown-distribution", "kow", keys)
