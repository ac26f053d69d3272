"""From a sample of errors to the percentile curve that is shipped.

A sample is a table with the columns ``chemical``, ``error`` and ``weight``.
"""

import numpy as np
import pandas as pd
from scipy import special

from fugunc.distributions.percentile_curve import PercentileCurve
from fugunc.scenario.entries.evidence_figures import Errors

DECIMALS = 4
LOWER_SHARES = (0.001, 0.005, 0.01, 0.05, 0.1, 0.25)
FEWEST_BEYOND = 1.5  # chemicals beyond a percentile, for it to be fitted
FAR_SHARE = 1e-5
EVEN_SHARES = (np.arange(2000) + 0.5) / 2000


def weighted_percentiles(sample: pd.DataFrame, shares: np.ndarray) -> np.ndarray:
    """With equal weights the i-th of n stands at i / (n + 1), which is the chance that a new value lies below it."""
    ordered = sample.sort_values(["error", "weight"])
    weight = ordered.weight.to_numpy() / ordered.weight.mean()
    positions = (weight.cumsum() - weight / 2 + 0.5) / (len(weight) + 1)
    return np.interp(shares, positions, ordered.error)


def fit_errors(sample: pd.DataFrame, symmetric: bool = False) -> Errors:
    """The sample's own percentiles, as far out as it has chemicals for. The bias and SD are the sample's too."""
    n = sample.chemical.nunique()
    lower = np.array([share for share in LOWER_SHARES if share * n >= FEWEST_BEYOND])
    shares = np.r_[lower, 0.5, 1 - lower[::-1]]
    if symmetric:
        sample = pd.concat([sample, sample.assign(error=-sample.error)])
    percentiles = weighted_percentiles(sample, shares)
    bias = np.average(sample.error, weights=sample.weight)
    sd = np.sqrt(np.cov(sample.error, aweights=sample.weight))
    # The outermost piece is steep and rests on few chemicals. Carried on, it would reach errors that nobody has seen.
    further = sd * (special.ndtri(lower[0]) - special.ndtri(FAR_SHARE))
    return Errors(
        shares=np.r_[FAR_SHARE, shares, 1 - FAR_SHARE].round(6).tolist(),
        percentiles=rounded(np.r_[percentiles[0] - further, percentiles, percentiles[-1] + further]),
        bias=rounded(bias),
        sd=rounded(sd),
        n=n,
    )


def normal_errors(sd: float, n: int) -> Errors:
    shares = (0.05, 0.5, 0.95)
    return Errors(shares=shares, percentiles=(sd * special.ndtri(shares)).round(6).tolist(), bias=0, sd=sd, n=n)


def quantiles(errors: Errors, shares: np.ndarray) -> np.ndarray:
    return PercentileCurve(errors.shares).quantile(shares, errors.percentiles, from_above=False)


def shares_below(errors: Errors, values: np.ndarray) -> np.ndarray:
    return PercentileCurve(errors.shares).cdf(values, errors.percentiles, above=False)


def rounded(values: np.ndarray | float) -> list[float] | float:
    return (np.round(values, DECIMALS) + 0.0).tolist()  # adding 0 turns -0 into 0


def span(values: pd.Series) -> tuple[float, float]:
    return float(f"{values.min():.3g}"), float(f"{values.max():.3g}")
