"""The fit of the evidence, on made-up files whose errors are normal with a known bias and SD."""

import importlib
import json
import tomllib

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, level
from pytest import approx
from scipy import constants, stats

import fugunc
from fugunc.models import chemical
from fugunc.scenario.entries.evidence_figures import figures

COUNT = 400  # chemicals in each file
SHARES = (np.arange(COUNT) + 0.5) / COUNT
# The bias and SD that each file is given.
ERRORS = {
    ("measured", "kow"): (0, 0.2),
    ("measured", "henry"): (0, 0.3),
    ("literature", "henry"): (0, 0.3 * np.sqrt(2.5)),  # half of the chemicals have 0.3, and half 0.6
    ("literature", "solubility"): (0, 0.7),
    ("episuite", "kow"): (0.1, 0.5),
    ("episuite", "henry"): (0.2, 0.9),
    ("episuite", "solubility"): (-0.3, 1.0),
    ("episuite", "vapor_pressure"): (-0.1, 1.1),
    ("from-solubility", "kow"): (-0.5, 0.8),
    ("from-solubility", "koc"): (0.15, 0.6),
    ("from-vapor-pressure", "henry"): (-0.2, 0.65),
    ("between-soils", "half_life_soil"): (0, 0.4),
}
FISH_BIAS = -0.3
FISH_SD = 0.5


def made_up_files():
    random = np.random.default_rng(0)
    names = [f"chemical {number}" for number in range(COUNT)]

    def normal(mean, sd):
        return random.permutation(stats.norm.ppf(SHARES, mean, sd))

    def two_studies(sd):
        """Two values for each chemical, whose difference has sqrt(2) times the SD of one."""
        first = normal(-3, 1)
        return np.concatenate([first, first + normal(0, sd * np.sqrt(2))])

    files = {}
    earlier, later = two_studies(0.2).reshape(2, COUNT)
    files["kow-pairs"] = {"cas": names, "earlier": earlier, "later": later}
    files["henry-studies"] = {
        "chemical": np.concatenate([np.tile(np.arange(COUNT), 2), np.tile(np.arange(COUNT), 2) + COUNT]),
        "type": np.repeat(["M", "L"], 2 * COUNT),
        "log_henry": np.concatenate([two_studies(0.3), two_studies(0.6)]),
    }
    files["solubility-studies"] = {"inchikey": names * 2, "log_solubility": two_studies(0.7)}
    for name in ("kow", "henry", "solubility", "vapor_pressure"):
        estimated = normal(0, 1)
        measured = estimated + normal(*ERRORS["episuite", name])
        files[f"episuite-{name.replace('_', '-')}"] = {"cas": names, "measured": measured, "estimated": estimated}

    solubility = 10 ** normal(1, 1)
    properties = {"cas": names, "molecular_weight (g/mol)": 250, "solubility (mg/L)": solubility}
    log_kow = np.log10(chemical.kow_from_solubility(solubility, 250)) + normal(*ERRORS["from-solubility", "kow"])
    log_koc = np.log10(chemical.koc_from_solubility(solubility)) + normal(*ERRORS["from-solubility", "koc"])
    files["from-solubility"] = properties | {
        "log_kow": log_kow,
        "log_kow_episuite": log_kow + normal(0, 0.5),
        "log_koc": log_koc,
    }
    henry = 1e-4 * constants.mmHg / constants.atm * 250 / solubility
    files["from-vapor-pressure"] = properties | {
        "vapor_pressure (mmHg)": 1e-4,
        "henry (atm*m3/mol)": henry * 10 ** normal(*ERRORS["from-vapor-pressure", "henry"]),
    }
    files["soil-half-life"] = {"name": names[:40], "n": 8, "mean_log_days": np.linspace(0, 2, 40), "sd_log": 0.4}
    files["cropland"] = {
        "site": np.arange(COUNT),
        "bulk_density (g/cm3)": normal(1.3, 0.15),
        "organic_carbon": 0.01 * 2 ** normal(0, 1),
    }
    log_kow = 8 * SHARES
    files["fish-bcf"] = {
        "cas": names,
        "species": np.resize(["Cyprinus carpio", "Danio rerio"], COUNT),
        "log_kow": log_kow,
        "log_bcf": np.log10(0.05) + log_kow + normal(FISH_BIAS, FISH_SD),
    }
    return files


@pytest.fixture(scope="module")
def rebuilt(tmp_path_factory):
    folder = tmp_path_factory.mktemp("evidence")
    for name, columns in made_up_files().items():
        pd.DataFrame(columns).to_csv(folder / f"{name}.csv", index=False)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "tools")
        return importlib.import_module("evidence_fit.rebuild").rebuild(folder)


def text_of(rebuilt, name):
    (text,) = (text for path, text in rebuilt.texts.items() if path.name == name)
    return text


def test_a_rebuild_finds_the_errors_that_were_put_in(rebuilt):
    spreads = json.loads(text_of(rebuilt, "evidence.json"))["spreads"]
    found = {(spread["evidence"], spread["input"]): spread["errors"] for spread in spreads}
    for key, bias_and_sd in ERRORS.items():
        assert (found[key]["bias"], found[key]["sd"]) == approx(bias_and_sd, abs=0.005), key

    soils = tomllib.loads(text_of(rebuilt, "cropland.toml"))["variability"]
    assert (soils["bulk_density"]["mean"], soils["bulk_density"]["sd"]) == ("1.300 g/cm3", "0.150 g/cm3")
    assert (soils["organic_carbon"]["median"], soils["organic_carbon"]["gsd"]) == (0.01, 2)


def test_intervals_hold_what_they_claim_of_made_up_chemicals_left_out(rebuilt):
    coverages = [found for panel in rebuilt.panels.values() for found in panel]
    # The made-up fish have no error in Kow, so a literature value's interval is rightly too wide for them.
    coverages = [found for found in coverages if found.entry != "Fish BCF, Kow `literature`"]
    assert len(coverages) == 12 + 2 + 5  # spreads, cropland and fish
    for found in coverages:
        assert found.inside(0.9) == approx(0.9, abs=0.05), (found.entry, found.of)
        assert found.inside(0.5) == approx(0.5, abs=0.1), (found.entry, found.of)


def test_the_variance_of_a_measured_kow_is_taken_out_of_the_fishs_scatter(rebuilt):
    """The made-up trend has a slope of 1, so Kow's error adds its own variance to that of log BCF."""
    inner_bands = json.loads(text_of(rebuilt, "evidence.json"))["fish_bcf"]["bands"][1:-1]
    assert len(inner_bands) == 2
    for band in inner_bands:
        sd = band["errors"]["sd"]
        taken_out = sd * np.sqrt(1 - band["without_kow"] ** 2)
        assert taken_out == approx(ERRORS["measured", "kow"][1], rel=0.15)


def test_the_interval_of_a_bcf_is_the_shipped_trend_and_scatter():
    fish = figures().fish_bcf
    log_kows = [1.0, 3.0, 5.0, 6.5]  # one in each band
    cases = [{"name": str(value), "log_kow": value, "uncertainty": {"kow": {"orders": 1e-6}}} for value in log_kows]
    scenario = level(1, cases=cases, analysis={"outputs": ["bcf"], "samples": 4096}, distributions=["evidence"])
    summary = fugunc.run(scenario, sensitivity=False, draws=False).summary
    for log_kow, band, row in zip(log_kows, fish.bands, summary.itertuples(), strict=True):
        trend = np.log10(fish.lipid) + log_kow + np.interp(log_kow, fish.trend_log_kow, fish.trend_bias)
        scatter = np.interp([0.05, 0.5, 0.95], band.errors.shares, band.errors.percentiles)
        assert np.log10([row.p5, row.p50, row.p95]) == approx(trend + band.without_kow * scatter, abs=0.02)
