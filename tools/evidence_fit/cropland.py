"""The set `cropland`: a normal bulk density and a lognormal organic carbon."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

RACA = "USDA NRCS's Rapid Carbon Assessment (Wills and others)"
MOST_CARBON = 0.12  # sites with more were left out as organic soils


def read_sites(folder: Path) -> pd.DataFrame:
    return pd.read_csv(folder / "cropland.csv").rename(columns={"bulk_density (g/cm3)": "bulk_density"})


def density_family(sites: pd.DataFrame):
    return stats.norm(sites.bulk_density.mean(), sites.bulk_density.std())


def carbon_family(sites: pd.DataFrame):
    logs = np.log(sites.organic_carbon)
    return stats.lognorm(logs.std(), scale=np.exp(logs.mean()))


def set_text(sites: pd.DataFrame) -> str:
    density, carbon = density_family(sites), carbon_family(sites)
    source = f"{len(sites)} cropland sites at 0 to 15 cm in the US West and Plains, from {RACA}"
    return f"""\
# Written by tools/fit_evidence.py.
description = "Bulk density and organic carbon of measured cropland topsoils, with their correlation"

[variability.bulk_density]
dist = "normal"
mean = "{density.mean():.3f} g/cm3"
sd = "{density.std():.3f} g/cm3"
source = "{source}"

[variability.organic_carbon]
dist = "lognormal"
median = {carbon.median():.4f}
gsd = {carbon.ppf(stats.norm.cdf(1)) / carbon.median():.2f}
max = {MOST_CARBON}
source = "{source}; soils with {MOST_CARBON:.0%} carbon or more are left out"

[[correlations]]
between = ["bulk_density", "organic_carbon"]
rank = {stats.spearmanr(sites.bulk_density, sites.organic_carbon).statistic:.2f}
within = "variability"
source = "{source}"
"""
