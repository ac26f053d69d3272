"""The error of lipid × Kow as a fish's BCF: a trend over log Kow, and the scatter around it by band."""

from pathlib import Path

import numpy as np
import pandas as pd

from evidence_fit.curves import EVEN_SHARES, fit_errors, quantiles, rounded, span
from evidence_fit.samples import identities
from fugunc.scenario.entries.evidence_figures import Band, Errors, FishBcf

LIPID = 0.05
BENDS = (2, 4, 6, 7)  # log Kow
BAND_EDGES = (2, 4, 6)
SOURCE = (
    "Measured BCFs of non-ionic chemicals in fish, compiled by Arnot & Gobas (2006) for US EPA's BCFBAF, "
    "against 0.05 × Kow"
)


def read_fish(folder: Path) -> pd.DataFrame:
    rows = pd.read_csv(folder / "fish-bcf.csv")
    return rows.assign(chemical=identities(rows.cas), error=rows.log_bcf - np.log10(LIPID) - rows.log_kow, weight=1.0)


def log_bcf_on_trend(log_kow: np.ndarray, knots: np.ndarray, bias: np.ndarray) -> np.ndarray:
    """Level beyond the ends."""
    return np.log10(LIPID) + np.interp(log_kow, knots, np.add(knots, bias))


def band_numbers(log_kow: np.ndarray) -> np.ndarray:
    return np.searchsorted(BAND_EDGES, log_kow, side="right")


def fit_fish(fish: pd.DataFrame, measured_kow: Errors) -> FishBcf:
    knots = np.array([fish.log_kow.min(), *BENDS, fish.log_kow.max()])
    tents = np.column_stack([np.interp(fish.log_kow, knots, peak) for peak in np.eye(len(knots))])
    bias = np.linalg.lstsq(tents, fish.error)[0]
    around_trend = fish.assign(error=fish.error - tents @ bias)
    kow_errors = quantiles(measured_kow, EVEN_SHARES)
    bands = []
    for number, up_to in enumerate([*BAND_EDGES, None]):
        members = around_trend[band_numbers(fish.log_kow) == number]
        errors = fit_errors(members)
        drawn_kow = members.log_kow.to_numpy()[:, None] + kow_errors
        from_kow = log_bcf_on_trend(drawn_kow, knots, bias).var(axis=1).mean()
        bands.append(Band(up_to=up_to, errors=errors, without_kow=rounded(np.sqrt(1 - from_kow / errors.sd**2))))
    return FishBcf(
        lipid=LIPID,
        trend_log_kow=rounded(knots),
        trend_bias=rounded(bias),
        bands=bands,
        source=SOURCE,
        valid=span(10**fish.log_kow),
    )
