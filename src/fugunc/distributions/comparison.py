"""Fits several families to one set of data and compares them by AICc."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fugunc.distributions import fitting
from fugunc.errors import InputError, Problems, suggest


@dataclass(frozen=True)
class FitRow:
    family: str
    n: int
    log_likelihood: float
    aicc: float
    weight: float
    p5: float
    p5_low: float
    p5_high: float


@dataclass(frozen=True)
class Comparison:
    fits: list[fitting.Fit]  # the best first
    left_out: list[str]  # why, for each family that could not be fitted

    def rows(self) -> list[FitRow]:
        support = np.exp(-np.array([fit.aicc - self.fits[0].aicc for fit in self.fits]) / 2)
        return [
            FitRow(
                fit.family,
                fit.n,
                fit.log_likelihood,
                fit.aicc,
                weight,
                fit.law.quantile(0.05),
                *fit.error.interval(0.05),
            )
            for fit, weight in zip(self.fits, support / support.sum(), strict=True)
        ]


def compare(data: fitting.Censored, families: Sequence[str] = ()) -> Comparison:
    fits, failed = [], Problems()
    fitting.check(data)
    for family in dict.fromkeys(name.lower() for name in families or fitting.FAMILIES):
        if family not in fitting.FAMILIES:
            raise InputError(f"there is no family {family}; {suggest(family, fitting.FAMILIES)}")
        with failed.at():
            fits.append(fitting.Fit(family, data))
    if not fits:
        failed.raise_all()
    return Comparison(sorted(fits, key=lambda fit: fit.aicc), failed)
