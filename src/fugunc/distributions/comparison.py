"""Fits several families to one set of data and compares them by AICc."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from fugunc.distributions import fitting
from fugunc.distributions.averaging import AnyFit, Average
from fugunc.distributions.lognormal_mixture import MixtureFit
from fugunc.errors import InputError, Problems
from fugunc.messages.phrases import suggest
from fugunc.messages.problems import Problem

GROUPS = {
    Average.family: ("lognormal", "loglogistic", "gamma", "weibull", "normal"),
    "ssdtools": ("lognormal", "loglogistic", "gamma", "weibull", "loggumbel", MixtureFit.family),
}
CHOICES = (*fitting.FAMILIES, MixtureFit.family, *GROUPS)
_IN_SSDTOOLS = {"lnorm": "lognormal", "llogis": "loglogistic", "lgumbel": "loggumbel", "lnormlnorm": MixtureFit.family}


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
    fits: list[AnyFit]  # the best first
    left_out: list[Problem]  # why, for each family that could not be fitted

    def rows(self) -> list[FitRow]:
        """The families, and last their average, which has no likelihood or weight of its own."""
        average = Average(self.fits)
        rows = []
        for fit, weight in zip(self.fits, average.weights, strict=True):
            rows.append(_row(fit, fit.n, log_likelihood=fit.log_likelihood, aicc=fit.aicc, weight=weight))
        rows.append(_row(average, self.fits[0].n, log_likelihood=math.nan, aicc=math.nan, weight=math.nan))
        return rows


def _row(fit: AnyFit | Average, n: int, *, log_likelihood: float, aicc: float, weight: float) -> FitRow:
    p5 = float(fit.marginal.quantile(0.05))
    p5_low, p5_high = fit.error.interval(0.05)
    return FitRow(fit.family, n, log_likelihood, aicc, weight, p5, p5_low, p5_high)


def named(written: str) -> str | None:
    """The family or group that is meant.

    >>> named("log-Gumbel"), named("lnorm_lnorm"), named("burr")
    ('loggumbel', 'lognormal-mixture', None)
    """
    spellings = {choice.replace("-", ""): choice for choice in CHOICES} | _IN_SSDTOOLS
    return spellings.get(re.sub(r"[ _-]", "", written.lower()))


def _asked_for(written: Sequence[str]) -> Sequence[str]:
    families: list[str] = []
    for word in written:
        if (name := named(word)) is None:
            raise InputError(
                f"there is no family {word}", code="unknown-family", remedy=suggest(word, CHOICES), subject=word
            )
        if name != Average.family:  # beside other names, it is the average of those
            families += GROUPS.get(name, [name])
    return list(dict.fromkeys(families)) or GROUPS[Average.family]


def compare(data: fitting.Censored, families: Sequence[str] = ()) -> Comparison:
    fits: list[AnyFit] = []
    failed = Problems()
    fitting.check(data)
    for family in _asked_for(families):
        with failed.at():
            fits.append(MixtureFit(data) if family == MixtureFit.family else fitting.Fit(family, data))
    if not fits:
        failed.raise_all()
    return Comparison(sorted(fits, key=lambda fit: fit.aicc), failed)
