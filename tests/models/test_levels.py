"""Levels I to IV against Zitko & McLeese (1980), EPI Suite and an independent solution for fenitrothion."""

import csv
import math

import numpy as np
import pytest
from helpers import level, refusal, screened
from pytest import approx

import fugunc


@pytest.mark.parametrize(
    ("number", "expected"),
    [
        (1, {"water_concentration": 1.90043e-3, "lethality_index": 1.90043}),
        (3, {"water_concentration": 2.13153e-4, "sediment_concentration": 3.63304e-3, "persistence": 1.48219}),
        (4, {"water_peak": 1.37125e-3, "water_twa": 1.09024e-3, "lethality_index": 1.09024}),
    ],
)
def test_fenitrothion(number, expected):
    found = screened(level(number))
    assert {name: found[name] for name in expected} == approx(expected, rel=5e-6)
    assert number < 4 or found["water_peak_time"] == approx(1.579, abs=5e-4)


def test_level_2_by_hand():
    z_water = 1 / 9.3e-7
    holding = {"air": 1e9 * 40, "water": 2e5 * z_water, "sediment": 2e3 * 710 * 0.2 * z_water}
    stable = 1e5 * 710 * 0.2 * z_water + 2e5 * z_water * (2e-6 * 710 * 0.01 + 5e-6 * 10**2.33)
    removal = (250 * holding["air"] + 200 * holding["water"] + 15 * holding["sediment"]) / 365
    found = screened(level(2))
    assert found["water_concentration"] == approx(1e6 / removal * z_water / 1000)
    assert found["persistence"] == approx((sum(holding.values()) + stable) / removal)


@pytest.mark.parametrize(
    ("case", "shares", "hours"),
    [
        ("Formaldehyde", [2.2338, 43.984, 53.700, 0.08231], 393.76),
        ("p-Chloronitrobenzene", [2.8413, 19.151, 77.619, 0.38829], 1068.95),
    ],
)
def test_epi_suite(case, shares, hours):
    found = fugunc.screen("eqc").sel(case=case)
    assert [100 * found[f"{name}_fraction"].item() for name in ("air", "water", "soil", "sediment")] == approx(
        shares, rel=0.01
    )
    assert 24 * found["persistence"].item() == approx(hours, rel=0.01)


@pytest.mark.parametrize("number", [2, 3])
def test_an_emission_with_no_loss_is_refused(number):
    assert "no steady state" in refusal(level(number, dict.fromkeys(("rate_air", "rate_water", "rate_sediment"))))


def test_an_emission_to_a_compartment_that_is_not_there_is_refused():
    assert "no compartment soil" in refusal(level(3, {"emission_soil": "1 kg/day"}))


def test_estimates_need_the_option_and_are_marked():
    inputs = {"koc": None, "log_kow": None, "solubility": "27 mg/L"}
    assert "koc" in refusal(level(1, inputs))
    table = fugunc.check(level(1, inputs, options={"estimate": True})).set_index("input")
    assert list(table.loc[["koc", "kow"], "origin"]) == ["estimated"] * 2
    expected = [3.64 - 0.55 * math.log10(27), 5 - 0.67 * math.log10(27_000 / 277)]
    assert list(np.log10(table.loc[["koc", "kow"], "value"])) == approx(expected)


@pytest.mark.parametrize(
    ("inputs", "words"), [({"solubility": "1 ug/L"}, "above the solubility"), ({"log_kow": 7}, "log Kow is outside")]
)
def test_leaving_a_models_range_warns_with_the_case(inputs, words):
    with pytest.warns(fugunc.FuguncWarning, match=f"case odd: .*{words}"):
        fugunc.load(level(1, cases=[{"name": "usual"}, {"name": "odd"} | inputs]))


def test_level_4_without_losses_has_no_peak_time():
    result = fugunc.run(
        level(
            4,
            {"rate_air": None, "rate_water": None, "rate_sediment": None, "koc": "1 L/kg", "henry": "1e-2 atm m3/mol"},
        )
    )
    result.save("out", report=False)
    with open("out/summary.csv") as file:  # noqa: PTH123
        row = next(row for row in csv.DictReader(file) if row["output"] == "water_peak_time")
    assert row["screening"] == row["p50"] == "" and "no peak" in row["note"]
