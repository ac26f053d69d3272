"""Fits several families to one set of data and compares them: the work of `fugunc fit`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fugunc.distributions import fitting
from fugunc.errors import InputError, Problems, at, suggest
from fugunc.reading import observations, units
from fugunc.reading.observations import Observation

COLUMNS = ("family", "n", "log_likelihood", "aicc", "weight", "p5", "p5_low", "p5_high")


@dataclass(frozen=True)
class Comparison:
    fits: list[fitting.Fit]  # the best first
    observations: list[Observation]
    unit: str

    def rows(self) -> list[tuple[Any, ...]]:
        support = np.exp(-np.array([fit.aicc - self.fits[0].aicc for fit in self.fits]) / 2)
        return [
            (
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


def compare(
    found: Sequence[tuple[str, Observation]], families: Sequence[str], place: str, notices: list[str]
) -> Comparison:
    data, unit = _in_commonest_unit(found)
    fits, failed = [], Problems()
    with at(place):
        fitting.check(data)
        for family in dict.fromkeys(name.lower() for name in families or fitting.FAMILIES):
            if family not in fitting.FAMILIES:
                raise InputError(f"there is no family {family}; {suggest(family, fitting.FAMILIES)}")
            with failed.at():
                fits.append(fitting.Fit(family, data))
        if not fits:
            failed.raise_all()
    notices += [f"{place}: left out: {reason}" for reason in failed]
    return Comparison(sorted(fits, key=lambda fit: fit.aicc), data, unit)


def _in_commonest_unit(found: Sequence[tuple[str, Observation]]) -> tuple[list[Observation], str]:
    counts = Counter(each.unit for _, each in found)
    unit = counts.most_common(1)[0][0] if counts else ""
    if len(counts) < 2:
        return [each for _, each in found], unit
    kind, problems, data = observations.common_kind(unit), Problems(), []
    for place, each in found:
        with problems.at(place):
            factor = units.conversion(each.unit, kind).factor / units.conversion(unit, kind).factor
            data.append(each.scaled(units.Conversion(factor), unit))
    problems.raise_all()
    return data, unit
