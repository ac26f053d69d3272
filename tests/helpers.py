"""Scenarios that many tests start from, and the closed forms that go with them."""

import math
import tomllib
from pathlib import Path

import pytest
from scipy import stats

import fugunc

DATA = Path(__file__).parent / "data"
ROOT = Path(__file__).parents[1]
RQ = "rq_bird_chronic_diet"
ORDER = 1 / stats.norm.ppf(0.975)  # the standard deviation of log10 under orders = 1

# With uptake = "soil": RQ = kow × 0.01 × (10 × 1 / (5 × 1.3)) / 100 / 10, a plain product.
SCREENING = 1e5 * 0.01 * (10 / (5 * 1.3)) / 100 / 10
WORM = {"application_rate": "1 kg/ha", "depth": "5 cm", "kd": "100 L/kg", "kow": 1e5, "bird_noaec": "10 mg/kg"}
FENITROTHION = {
    "molecular_weight": "277 g/mol", "log_kow": 2.33, "koc": "710 L/kg", "henry": "9.3e-7 atm m3/mol",
    "lc50": "0.001 mg/L",
}  # fmt: skip
DOSE = {"application_rate": "101 mol/km2"}
RATES = {"rate_water": "200 1/yr", "rate_sediment": "15 1/yr", "rate_air": "250 1/yr"}

WORM_TOML = """\
title = "Test"
model = "earthworm"
distributions = ["literature-1-order"]
[options]
uptake = "soil"
[inputs]
application_rate = "1 kg/ha"
depth = "5 cm"
kd = "100 L/kg"
kow = 1e5
bird_noaec = "10 mg/kg"
[analysis]
samples = 1024
sensitivity_samples = 512
outputs = ["rq_bird_chronic_diet"]
"""


def worm(inputs=(), analysis=(), **tables):
    """An input given as None is taken out."""
    return {
        "model": "earthworm",
        "options": {"uptake": "soil"},
        "inputs": {name: value for name, value in (WORM | dict(inputs)).items() if value is not None},
        "analysis": {"outputs": [RQ]} | dict(analysis),
    } | tables


def level(number, inputs=(), **tables):
    load = DOSE if number in (1, 4) else {"emission_air": "1 kg/day"}
    given = FENITROTHION | load | (RATES if number > 1 else {}) | dict(inputs)
    return {"model": f"level{number}", "inputs": {k: v for k, v in given.items() if v is not None}} | tables


def screened(scenario, **options):
    """Every quantity of the first case."""
    return fugunc.load(scenario, **options).cases[0].screening


def one(frame, **equal):
    for column, value in equal.items():
        frame = frame[frame[column] == value]
    (row,) = frame.itertuples()
    return row


def chance_over(threshold, sigma, median=SCREENING):
    return stats.norm.sf(math.log10(threshold / median) / sigma)


def refusal(scenario, **options):
    with pytest.raises(fugunc.InputError) as caught:
        fugunc.load(scenario, **options)
    return str(caught.value)


def write(name, content):
    path = Path(name)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def files(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()}


def tables(folder):
    return {name: content for name, content in files(folder).items() if name.endswith(".csv")}


THREE = {"kow": {"orders": 1}, "kd": {"orders": 0.7}, "depth": {"orders": 0.4}}
PEARSON = 2 * math.sin(math.pi * 0.7 / 6)
KOW_WITH_KD = [{"between": ["kow", "kd"], "rank": 0.7}]


def doubtful(name):
    """One of the scenarios in data/doubts, as a dict to change. Its files are copied to the working folder."""
    for path in (DATA / "doubts" / "borrowed-value.csv", DATA / "doubts" / "interception-set.toml"):
        write(path.name, path.read_bytes())
    return tomllib.loads((DATA / "doubts" / f"{name}.toml").read_text("utf-8"))


def doubts_of(scenario, **options):
    """The code and subject of each open doubt that can be told before any draw."""
    return {
        (doubt.code, subject) for doubt in fugunc.load(scenario, **options).open_doubts() for subject in doubt.names
    }
