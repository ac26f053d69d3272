"""Cross-validation: where each measured value falls in a distribution that was fitted without its chemical."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from evidence_fit import cropland
from evidence_fit.curves import fit_errors, quantiles, shares_below
from evidence_fit.fish import band_numbers, fit_fish, log_bcf_on_trend
from evidence_fit.samples import Sample
from fugunc.scenario.entries.evidence_figures import Errors, FishBcf

FOLDS = 10
SEED = 1
GRID = (np.arange(150) + 0.5) / 150


@dataclass(frozen=True)
class Coverage:
    entry: str
    of: str
    left_out: pd.DataFrame  # chemical, weight, the share of the distribution below the value, and its 90% width

    def inside(self, claimed: float) -> float:
        return np.average(abs(self.left_out.share - 0.5) <= claimed / 2, weights=self.left_out.weight)


def folds(table: pd.DataFrame) -> Iterator[tuple[pd.DataFrame, pd.DataFrame]]:
    """The rows to fit and the rows left out. A chemical's rows stay together."""
    numbers, chemicals = pd.factorize(table.chemical)
    fold = (np.random.default_rng(SEED).permutation(len(chemicals)) % FOLDS)[numbers]
    for number in range(FOLDS):
        yield table[fold != number], table[fold == number]


def of_sample(sample: Sample) -> Coverage:
    parts = []
    for kept, left_out in folds(sample.table):
        errors = fit_errors(kept, sample.symmetric)
        low, high = quantiles(errors, [0.05, 0.95])
        parts.append(left_out.assign(share=shares_below(errors, left_out.error), width=high - low))
    return Coverage(f"`{sample.evidence}`", sample.input, pd.concat(parts))


def of_cropland(sites: pd.DataFrame) -> Iterator[Coverage]:
    for name, fit in (("bulk_density", cropland.density_family), ("organic_carbon", cropland.carbon_family)):
        parts = []
        for kept, left_out in folds(sites.assign(chemical=sites.site, weight=1.0)):
            family = fit(kept)
            low, high = family.ppf([0.05, 0.95])
            parts.append(left_out.assign(share=family.cdf(left_out[name]), width=np.log10(high / low)))
        yield Coverage("`cropland`", name, pd.concat(parts))


def predicted_log_bcf(fitted: FishBcf, log_kow: float, kow_errors: Errors | None) -> np.ndarray:
    """Equally likely values. The trend follows the drawn Kow, and the band the given one."""
    band = fitted.bands[band_numbers(log_kow)]
    scatter = quantiles(band.errors, GRID)
    if kow_errors is not None:
        log_kow, scatter = log_kow + quantiles(kow_errors, GRID)[:, None], scatter * band.without_kow
    return (log_bcf_on_trend(log_kow, fitted.trend_log_kow, fitted.trend_bias) + scatter).ravel()


def placed_fish(fitted: FishBcf, left_out: pd.DataFrame, kow_errors: Errors | None) -> pd.DataFrame:
    predicted = np.array([predicted_log_bcf(fitted, log_kow, kow_errors) for log_kow in left_out.log_kow])
    low, high = np.quantile(predicted, [0.05, 0.95], axis=1, method="hazen")
    return left_out.assign(share=np.mean(predicted < left_out[["log_bcf"]].to_numpy(), axis=1), width=high - low)


def of_fish(fish: pd.DataFrame, measured_kow: Errors, literature_kow: Errors) -> Iterator[Coverage]:
    fits = [(fit_fish(kept, measured_kow), left_out) for kept, left_out in folds(fish)]
    for origin, kow_errors in (("fixed", None), ("`measured`", measured_kow), ("`literature`", literature_kow)):
        table = pd.concat(placed_fish(fitted, left_out, kow_errors) for fitted, left_out in fits)
        entry = f"Fish BCF, Kow {origin}"
        yield Coverage(entry, "any log Kow", table)
        yield Coverage(entry, "log Kow 1 to 6", table[table.log_kow.between(1, 6, inclusive="left")])


def of_other_species(fish: pd.DataFrame, measured_kow: Errors) -> Coverage:
    carp = fish.species == "Cyprinus carpio"
    table = placed_fish(fit_fish(fish[carp], measured_kow), fish[~carp], measured_kow)
    return Coverage("Fish BCF, Kow `measured`", "other species, from carp", table)
