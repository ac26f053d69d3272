"""Which draws two cases have in common: those of one posterior file, and those of one chemical."""

import shutil

import numpy as np
import pytest
import xarray as xr
from helpers import level, one, refusal, worm, write
from pytest import approx
from scipy import stats

import fugunc
from fugunc.distributions import posterior

SPREAD = {"orders": 0.5}


def drawn(scenario, **options):
    inputs = fugunc.run(scenario, sensitivity=False, samples=4096, **options).inputs
    return lambda case, name: inputs[name].sel(case=case).values.ravel()


def rank(first, second):
    return stats.spearmanr(first, second).statistic


def independent(first, second):
    return abs(rank(first, second)) < 0.06


@pytest.fixture
def fitted():
    """B's Kow is half of A's in every draw, and Kd a hundredth."""
    for seed, name in enumerate(["fit.nc", "other.nc"]):
        kow = 10 ** np.random.default_rng(seed).normal(4, 0.3, (4, 500))
        variables = {"kow": (("chain", "draw", "of"), kow[..., None] * [1, 0.5]), "kd": (("chain", "draw"), kow / 100)}
        xr.Dataset(variables, {"of": ["A", "B"]}).to_netcdf(name, group="posterior", engine="h5netcdf")
    shutil.copy("fit.nc", "copy.nc")
    return lambda of, data="fit.nc": {"dist": "posterior", "data": data, "select": {"of": of}}


KD = {"dist": "posterior", "data": "fit.nc", "unit": "L/kg"}


@pytest.mark.parametrize("common", [{}, {"kd": KD}])
def test_a_posterior_stays_paired_across_cases(fitted, common):
    cases = [
        {"name": "A", "kow": 1e4, "uncertainty": {"kow": fitted("A")}},
        {"name": "B", "uncertainty": {"depth": SPREAD, "kd": SPREAD, "kow": fitted("B", "copy.nc")}},
        {"name": "C", "kd": "3 L/kg", "uncertainty": {"kd": KD, "kow": fitted("A", "other.nc")}},
    ]
    draws = drawn(worm(uncertainty=common, cases=cases))
    assert draws("B", "kow") == approx(draws("A", "kow") / 2) and draws("C", "kd") == approx(draws("A", "kow") / 100)
    for other in [("B", "depth"), ("B", "kd"), ("C", "kow")]:
        assert independent(draws("A", "kow"), draws(*other))
    fewer = drawn(worm(uncertainty=common, cases=[cases[1], {"name": "D"}]))
    assert (fewer("B", "kow") == draws("B", "kow")).all()


def test_a_case_cannot_put_one_posterior_in_both_tables(fitted):
    cases = [{"name": "A", "variability": {"kow": fitted("A", "copy.nc")}}]
    assert "put them in one table" in refusal(worm(uncertainty={"kd": KD}, cases=cases))


def test_rough_tails_are_warned_of():
    chains = np.random.default_rng(0).normal(size=(4, 1000))
    assert not posterior.diagnose(chains)
    for row in chains:  # each half of a chain visits its lowest values in one stay
        for half in row.reshape(2, -1):
            half[:] = half[np.argsort(half > -1.8, kind="stable")]
    assert "small-tail-sample" in [problem.code for problem in posterior.diagnose(chains)]


def uses(chemical="x"):
    own = {"kow": 1e4, "depth": "4 cm"}
    return [
        {"name": "a", "chemical": "X", **own, "uncertainty": {"bird_noaec": SPREAD}},
        {
            "name": "b",
            "chemical": chemical,
            **own,
            "uncertainty": {"lipid_fraction": {"gsd": 1.2}, "bird_noaec": SPREAD},
        },
        {"name": "c", "chemical": "y", **own, "uncertainty": {"bird_noaec": SPREAD}},
        {"name": "d", "chemical": chemical},
    ]


def test_cases_of_one_chemical_share_its_draws_and_no_others():
    tables = {"distributions": ["literature-1-order", "koc-kow-correlated"], "uncertainty": {"depth": SPREAD}}
    draws, apart = drawn(worm(cases=uses(), **tables)), drawn(worm(cases=uses("z"), **tables))
    for name in ("kow", "kd", "bird_noaec"):
        assert (draws("a", name) == draws("b", name)).all() and independent(draws("a", name), draws("c", name))
        assert (draws("a", name) == apart("a", name)).all() and independent(apart("a", name), apart("b", name))
        assert independent(draws("b", name), draws("b", "lipid_fraction"))
    assert independent(draws("a", "depth"), draws("b", "depth"))
    assert draws("d", "kow") == approx(10 * draws("a", "kow"))
    assert rank(draws("d", "kow"), draws("d", "kd")) == approx(0.7, abs=0.02)


def test_an_input_that_is_correlated_with_the_chemicals_keeps_its_correlation():
    linked = [{"between": ["kow", "depth"], "rank": 0.6}]
    draws = drawn(worm(cases=uses(), uncertainty={"kow": SPREAD, "depth": SPREAD}, correlations=linked))
    assert (draws("a", "kow") == draws("b", "kow")).all()
    assert [rank(draws(case, "kow"), draws(case, "depth")) for case in "abcd"] == approx([0.6] * 4, abs=0.02)


def test_workers_change_no_shared_draw(fitted):
    cases = uses()
    cases[1]["uncertainty"]["kow"], cases[2]["uncertainty"]["kow"] = fitted("A"), fitted("B")
    alone, spread = drawn(worm(cases=cases)), drawn(worm(cases=cases), workers=2, chunk_size=1)
    assert all((alone(case, name) == spread(case, name)).all() for case in "bc" for name in ("kow", "bird_noaec"))


@pytest.mark.parametrize(
    ("headers", "columns"),
    [
        ("name,chemical", {}),
        ("Case,Active ingredient", {}),
        ("use,Compound", {"use": "name"}),
        ("name,CAS", {"CAS": "chemical"}),
    ],
)
def test_half_the_rate_of_a_chemical_is_never_the_greater_hazard(headers, columns):
    write("uses.csv", f"{headers},application_rate (kg/ha),log_kow,koc (L/kg)\nfull,F,2,3,700\nhalf,f ,1,3,700\n")
    scenario = level(1, cases="uses.csv", columns=columns, distributions=["measured"], options={"benchmark": "full"})
    result = fugunc.run(scenario, sensitivity=False, samples=512)
    assert one(result.ranking, case="half").p_above_benchmark == 0
    assert [case["chemical"] for case in result.scenario["cases"]] == ["F", "f"]


@pytest.mark.parametrize(("header", "columns"), [("chemical", {}), ("CAS", {"CAS": "chemical"})])
def test_the_chemical_names_the_case_where_nothing_else_does(header, columns):
    write("uses.csv", f"{header},log_kow\nA,3\nB,4\n")
    assert fugunc.load(level(1, cases="uses.csv", columns=columns)).case_names == ["A", "B"]


def test_a_chemical_must_be_a_name():
    assert "chemical's name" in refusal(worm(cases=[{"name": "a", "chemical": ["x"]}]))


def test_a_custom_models_inputs_can_be_the_chemicals():
    marks = {"kow": None, "potency": True, "koc": False, "flow": None}
    inputs = [fugunc.Input(name, of_chemical=mark) for name, mark in marks.items()]
    model = fugunc.Model(lambda **values: sum(values.values()), inputs, [fugunc.Output("total")])
    cases = [{"name": name, "chemical": "x", **dict.fromkeys(marks, 1)} for name in "ab"]
    draws = drawn({"model": model, "cases": cases, "uncertainty": dict.fromkeys(marks, SPREAD)})
    assert [name for name in marks if (draws("a", name) == draws("b", name)).all()] == ["kow", "potency"]
