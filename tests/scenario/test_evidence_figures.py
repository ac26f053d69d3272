"""The shipped figures are those of the data, and cover what they claim."""

import importlib
from functools import cache

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, worm
from scipy import special, stats

import fugunc
from fugunc.distributions.percentile_curve import PercentileCurve
from fugunc.scenario.entries.evidence_figures import figures

FISH = figures().fish_bcf
SPREADS = {f"{spread.evidence} {spread.input}": spread for spread in figures().spreads}
ERRORS = {name: spread.errors for name, spread in SPREADS.items()} | {
    f"fish up to {band.up_to}": band.errors for band in FISH.bands
}
EVEN = (np.arange(20_000) + 0.5) / 20_000
# Chemicals, bias and SD, from a separate calculation on the same files.
CALCULATED = {
    "measured henry": (448, 0, 0.32),
    "literature henry": (1878, 0, 0.54),
    "literature solubility": (1817, 0, 0.66),
    "episuite kow": (10873, 0, 0.48),
    "episuite henry": (371, 0.08, 0.93),
    "episuite solubility": (4636, -0.24, 1.04),
    "episuite vapor_pressure": (2192, -0.12, 1.04),
    "from-solubility kow": (2332, -0.49, 1.11),
    "from-solubility koc": (536, 0.13, 0.60),
    "from-vapor-pressure henry": (328, -0.16, 0.64),
    "between-soils half_life_soil": (812, 0, 0.44),
}


def drawn(errors, shares=EVEN):
    return PercentileCurve(errors.shares).quantile(shares, errors.percentiles, False)


@pytest.fixture
def tool(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    return lambda name: importlib.import_module(f"evidence_fit.{name}")


@cache
def rebuilt_once(rebuild, folder):
    return rebuild(folder)


@pytest.fixture
def rebuilt(tool, public):
    return rebuilt_once(tool("rebuild").rebuild, public / "evidence")


def test_the_shipped_files_equal_a_rebuild(rebuilt):
    assert {path.name for path in rebuilt.texts} == {"evidence.json", "cropland.toml", "evidence.md"}
    for path, text in rebuilt.texts.items():
        assert path.read_text("utf-8") == text, "run python tools/fit_evidence.py DATA_FOLDER"


def test_intervals_hold_what_they_claim_of_chemicals_left_out(rebuilt):
    coverages = [found for panel in rebuilt.panels.values() for found in panel if "from carp" not in found.of]
    assert len(coverages) == 12 + 2 + 6  # spreads, cropland and fish
    for found in coverages:
        assert 0.85 <= found.inside(0.9) <= 0.95, (found.entry, found.of)
        assert 0.40 <= found.inside(0.5) <= 0.60, (found.entry, found.of)
    assert all(found.left_out.width.median() <= 2.5 for found in rebuilt.panels["Fish BCF"])


def test_no_chemical_is_both_fitted_and_tested(tool):
    table = pd.DataFrame({"chemical": np.arange(300) % 70})
    parts = list(tool("validation").folds(table))
    assert all(set(kept.chemical).isdisjoint(left_out.chemical) for kept, left_out in parts)
    assert sorted(row for _, left_out in parts for row in left_out.index) == list(range(300))


def test_scatter_in_pairs_gives_back_the_error_of_one_value(tool):
    chemicals = pd.Series(np.arange(40_000) // 2)
    logs = chemicals % 7 + np.random.default_rng(0).normal(0, 0.3, len(chemicals))
    errors = tool("curves").fit_errors(tool("samples").scatter(chemicals, logs), symmetric=True)
    assert drawn(errors, [0.25, 0.95]) == pytest.approx(stats.norm.ppf([0.25, 0.95], scale=0.3), rel=0.03)


@pytest.mark.parametrize("name", CALCULATED)
def test_figures_agree_with_a_separate_calculation(name):
    errors = ERRORS[name]
    assert (errors.n, errors.bias, errors.sd) == pytest.approx(CALCULATED[name], abs=0.0051)


@pytest.mark.parametrize("name", ERRORS)
def test_a_curve_has_the_bias_and_sd_of_its_data_and_sane_tails(name):
    errors = ERRORS[name]
    assert np.all(np.diff(errors.shares) > 0) and np.all(np.diff(errors.percentiles) > 0)
    assert drawn(errors).mean() == pytest.approx(errors.bias, abs=0.05 * errors.sd)
    assert drawn(errors).std() == pytest.approx(errors.sd, rel=0.1)
    assert np.abs(drawn(errors, special.ndtr([-6, 6]))).max() < 11 * errors.sd


def test_only_what_has_no_chemicals_is_called_an_assumption():
    assumed = {name for name, spread in SPREADS.items() if spread.assumed}
    assert assumed == {name for name, spread in SPREADS.items() if "assumption" in spread.source}
    assert assumed == {name for name, errors in ERRORS.items() if errors.n == 0}
    assert assumed == {"literature kow", "literature koc", "episuite koc", "from-pka koc"}


def test_a_measured_kow_is_not_counted_twice_in_the_fish(public):
    log_kow = pd.read_csv(public / "evidence" / "fish-bcf.csv").log_kow.to_numpy()
    knots = np.array(FISH.trend_log_kow)
    numbers = np.digitize(log_kow, [band.up_to for band in FISH.bands[:-1]])
    for number, band in enumerate(FISH.bands):
        true_kow = log_kow[numbers == number, None] + drawn(ERRORS["measured kow"], EVEN[5::10])
        from_kow = np.interp(true_kow, knots, knots + FISH.trend_bias).var(axis=1).mean()
        assert np.hypot(np.sqrt(from_kow), band.without_kow * band.errors.sd) == pytest.approx(band.errors.sd, rel=0.01)


def test_cropland_draws_the_surveyed_soils():
    scenario = worm({"kd": None, "koc": "1000 L/kg", "organic_carbon": 0.012}, distributions=["cropland"])
    draws = fugunc.run(scenario, sensitivity=False).inputs
    density, carbon = (draws[name].to_numpy().ravel() for name in ("bulk_density", "organic_carbon"))
    assert (density.mean(), density.std(), np.log10(carbon).std()) == pytest.approx((1.26, 0.16, 0.28), abs=0.006)
    assert stats.spearmanr(density, carbon).statistic == pytest.approx(-0.41, abs=0.02)
