"""Acids and bases, against reference values that were computed in two ways, and against the law of mass action."""

import numpy as np
import pytest
from helpers import RQ, level, refusal, worm, write
from scipy import optimize, stats

import fugunc
from fugunc import equations

ACID = {"kd": None, "kow": None, "log_kow": 2.8, "organic_carbon": 0.02, "pka": 4.5, "soil_ph": 5}


def ionised(kind="acid", inputs=(), options=(), **tables):
    return worm(ACID | dict(inputs), options={"ionisation": kind, **dict(options)}, **tables)


def case_of(scenario, **options):
    return fugunc.load(scenario, **options).cases[0]


def doubts(case):
    """Nothing varies in these scenarios, and their tables borrow the toxicity."""
    return [each for each in case.doubts if each.code not in ("lost-spread", "borrowed-value")]


def codes(case):
    return [each.code for each in case.warnings]


@pytest.mark.parametrize(
    ("kind", "pka", "ph", "neutral", "koc"),
    [("acid", 4.5, 5, 0.240253, 264.594), ("acid", 4.5, 7, 0.00315231, 74.7999), ("base", 8, 7, 0.0909091, 7290.57)],
)
def test_reference_values(kind, pka, ph, neutral, koc):
    case = case_of(ionised(kind, {"pka": pka, "soil_ph": ph, "henry": "1e-3 atm m3/mol"}))
    assert case.screening["koc"] == pytest.approx(koc, rel=2e-6)
    assert case.screening["kaw"] == pytest.approx(neutral * 1e-3 / (8.205737e-5 * 298), rel=3e-6)
    assert case.origin("koc") == "estimated"


def protonated_share(pka, ph):
    """Solves Ka [HA] = [H] [A], with [HA] + [A] = 1."""
    return optimize.brentq(lambda held: 10**-pka * held - 10**-ph * (1 - held), 0, 1, xtol=1e-300)


def test_the_closed_forms_solve_the_law_of_mass_action():
    random = np.random.default_rng(2008)
    points = [(-5, 12, 3), (20, 2, -2), (0, 7, 8), (7, 7, 0), *random.uniform((-5, 2, -2), (20, 12, 8), (30, 3))]
    for pka, ph, log_kow in points:
        inputs = {"pka": float(pka), "soil_ph": float(ph), "log_kow": float(log_kow)}
        held = protonated_share(pka, ph - 0.6)
        koc = held * 10 ** (0.54 * log_kow + 1.11) + (1 - held) * 10 ** (0.11 * log_kow + 1.54)
        assert case_of(ionised("acid", inputs)).screening["koc"] == pytest.approx(koc, rel=1e-9)
        held = protonated_share(pka, 4.5)
        cation = 10 ** (max(pka, 0) ** 0.65 / (1 + 10.0**-log_kow) ** 0.14)
        koc = (1 - held) * 10 ** (0.37 * log_kow + 1.70) + held * cation
        assert case_of(ionised("base", inputs)).screening["koc"] == pytest.approx(koc, rel=1e-9)
        assert equations.neutral_fraction_of_acid(pka, ph) == pytest.approx(protonated_share(pka, ph), rel=1e-9, abs=0)
        assert equations.neutral_fraction_of_base(pka, ph) == pytest.approx(1 - protonated_share(pka, ph), abs=1e-12)


def outputs(scenario):
    case = case_of(scenario)
    return {name: case.screening[name] for name in case.outputs}


@pytest.mark.parametrize("number", [0, 1, 2, 3, 4], ids=["earthworm", "I", "II", "III", "IV"])
@pytest.mark.parametrize(("kind", "pka", "neutral"), [("acid", 20, 1), ("base", -5, 1), ("acid", 6, 1 / 11)])
def test_with_measured_sorption_only_henrys_constant_changes(number, kind, pka, neutral):
    def scenario(henry, inputs=(), **tables):
        inputs = {"henry": f"{henry!r} atm m3/mol", **dict(inputs)}
        return level(number, inputs, **tables) if number else worm(inputs, **tables)

    found = outputs(scenario(1e-3, {"pka": pka, "soil_ph": 7}, options={"ionisation": kind}))
    assert found == pytest.approx(outputs(scenario(1e-3 * neutral, options={})), rel=1e-6, abs=0)


def test_the_regression_wins_over_the_estimate_from_solubility():
    case = case_of(ionised(inputs={"solubility": "100 mg/L"}, options={"estimate": True}))
    assert case.screening["koc"] == pytest.approx(264.594, rel=2e-6)


def test_the_solubility_is_set_against_the_neutral_form():
    def is_above(solubility):
        inputs = {"porewater_concentration": "10 mg/L", "solubility": solubility}
        return "above-solubility" in codes(case_of(ionised(inputs=inputs)))

    assert is_above("2.3 mg/L")
    assert not is_above("2.5 mg/L")


def test_a_derived_henrys_constant_gets_a_warning():
    inputs = {"solubility": "100 mg/L", "vapor_pressure": "0.01 Pa", "molecular_weight": "220 g/mol"}
    assert "henry-from-solubility" in codes(case_of(ionised(inputs=inputs)))
    assert "henry-from-solubility" not in codes(case_of(ionised(inputs=inputs | {"henry": "2e-7 atm m3/mol"})))
    assert "henry-from-solubility" not in codes(case_of(worm(inputs)))


def test_the_set_evidence_gives_the_regression_an_assumed_error():
    [entry] = [each.entry for each in case_of(ionised(distributions=["evidence"])).varied if each.name == "koc"]
    assert entry.assumed
    assert np.log10(entry.distribution.quantile(stats.norm.cdf(1))) == pytest.approx(0.61, rel=1e-4)


def test_koc_follows_the_ph_of_each_site():
    scenario = ionised(
        options={"uptake": "soil"}, variability={"soil_ph": {"dist": "uniform", "min": 4.875, "max": 7.375}}
    )
    summary = fugunc.run(scenario, samples=4096, sensitivity=False).summary.set_index("output")
    at_ph_5 = 10**2.8 * 0.01 * (10 / (5 * 1.3)) / (264.594 * 0.02)  # the 5th percentile of the pH
    assert summary.p5[RQ] == pytest.approx(at_ph_5 / 10, rel=0.005)


def test_cases_of_one_chemical_share_the_draws_of_pka():
    cases = [{"name": name, "chemical": "A", "pka": 4.5} for name in ("north", "south")]
    scenario = ionised(cases=cases, uncertainty={"pka": {"dist": "normal", "sd": 0.3}})
    assert [slot.name for slot in fugunc.load(scenario).cases[1].shared_draws] == ["pka"]


@pytest.mark.parametrize(
    ("scenario", "keys", "remedy"),
    [
        (ionised(inputs={"soil_ph": 15}), ("inputs", "soil_ph"), ""),
        (ionised(inputs={"pka": 21}), ("inputs", "pka"), ""),
        (ionised(uncertainty={"pka": {"orders": 1}}), ("uncertainty", "pka"), "normal"),
        (ionised(variability={"soil_ph": {"gsd": 1.1}}), ("variability", "soil_ph"), "normal"),
    ],
)
def test_bad_input_has_its_place_and_remedy(scenario, keys, remedy):
    with pytest.raises(fugunc.InputError) as raised:
        fugunc.load(scenario)
    [problem] = raised.value.problems
    assert keys in [place.keys for place in problem.places]
    assert problem.remedy
    assert remedy in problem.remedy


@pytest.mark.parametrize("name", ["pka", "soil_ph"])
def test_both_inputs_are_needed_even_beside_a_measured_kd(name):
    assert f"needs {name}" in refusal(ionised("base", {name: None, "kd": "5 L/kg"}))


def test_a_pka_without_the_option_changes_nothing_but_is_doubted():
    assert outputs(worm({"pka": 4.5, "soil_ph": 7})) == outputs(worm())
    [doubt] = doubts(case_of(worm({"pka": 4.5})))
    assert (doubt.code, doubt.subject) == ("outside-model", "pka")
    assert "ionisation" in doubt.remedy
    assert not doubts(case_of(ionised()))


def test_the_strong_sorption_of_a_cation_is_no_contradiction():
    measured = {"log_kow": 1, "koc": "3e4 L/kg", "pka": 9.5}
    assert "contradiction" in [each.code for each in doubts(case_of(ionised("none", measured)))]
    assert not doubts(case_of(ionised("base", measured)))


def test_the_assumptions_follow_the_option():
    for scenario in (ionised(), level(1, {"pka": 4.5, "soil_ph": 7}, options={"ionisation": "acid"})):
        assumptions = " ".join(fugunc.load(scenario).model.assumptions)
        assert "is an acid" in assumptions
        assert "is neutral" not in assumptions


@pytest.mark.parametrize("header", ["pka", "pKa", "pKa (acid)"])
def test_with_the_option_a_column_gives_the_pka(header):
    path = write("cases.csv", f"name,log_kow,{header},soil_ph\nsour,2.8,4.5,5\nsweet,2.8,4.5,7\n")
    cases = fugunc.load(ionised(inputs={"pka": None, "soil_ph": None}), cases=path).cases
    assert [case.screening["koc"] for case in cases] == pytest.approx([264.594, 74.7999], rel=2e-6)
    assert not any(doubts(case) for case in cases)


def test_with_the_option_a_bad_cell_is_refused_and_a_pka_of_the_other_kind_is_not_read():
    assert "row 2" in refusal(ionised(), cases=write("bad.csv", "name,log_kow,soil_ph\na,2.8,15\n"))
    other_kind = write("base.csv", "name,log_kow,pKa base\na,2.8,9\n")
    assert "needs pka" in refusal(ionised(inputs={"pka": None}), cases=other_kind)


def test_a_row_of_the_other_kind_is_doubted():
    path = write("cases.csv", "name,log_kow,pka,type\na,2.8,4.5,acid\nb,2.8,9,base\n")
    acid, base = fugunc.load(ionised(), cases=path).cases
    assert not doubts(acid)
    assert [(each.code, each.subject) for each in doubts(base)] == [("contradiction", "pka")]


@pytest.mark.parametrize("cell", ["4.5", "99", "3.1; 9.2", "no dissociation", ">14", ""])
def test_without_the_option_no_such_column_is_an_input(cell):
    path = write("cases.csv", f"name,kd (L/kg),pka,soil_ph\na,100,{cell},{cell}\n")
    assert case_of(worm(), cases=path).screening == case_of(worm()).screening
