"""The confidence that at most a share of all years reach a level, when only some years were seen.

With k of n years at the level, it is the binomial chance of more than k in n at that share: the one-sided bound of
Clopper and Pearson (1934). The years are taken to be independent and alike.
"""

import math

import numpy as np
import scipy

from fugunc.models.declaration import Array, reaches


def confidence(reached: int, years: int, share: float) -> float:
    """From the number of years that reached the level.

    >>> round(confidence(3, 30, 0.1), 3)
    0.353
    """
    return float(scipy.special.bdtrc(reached, years, share))


def fewest_years(share: float, needed: float) -> int:
    """That give the needed confidence, if none of them reaches the level.

    >>> fewest_years(0.1, 0.9)
    22
    """
    years = max(math.floor(math.log1p(-needed) / math.log1p(-share)), 1)
    return years if reaches(confidence(0, years, share), needed) else years + 1


def _confidences(years: int, share: float) -> Array:
    """With none of the years at the level, with one, and so on up to all but one."""
    return np.asarray(scipy.special.bdtrc(np.arange(years), years, share))


def deciding_year(values: Array, share: float, needed: float) -> float:
    """Of one value a year, the one that must stay below the level. It is infinite where the years are too few."""
    rank = np.count_nonzero(reaches(_confidences(len(values), share), needed))
    return float(np.sort(values)[-rank]) if rank else math.inf


def critical_of_years(values: Array, share: float, uniforms: Array) -> Array:
    """For each outer draw, a draw of the value that all but ``share`` of all years stay within.

    ``values`` are by outer draw and year. The draw is the B-th highest year, for a binomial B. It is made given
    that B is not 0, which has the chance ``confidence(0, years, share)``.
    """
    years = values.shape[-1]
    confidences = _confidences(years, share)
    ranks = np.count_nonzero(confidences >= confidences[0] * uniforms[:, None], axis=-1)
    return np.take_along_axis(np.sort(values), years - ranks[:, None], axis=-1)[:, 0]


def critical_of_years_and_sites(values: Array, weights: Array, years: int, share: float, uniforms: Array) -> Array:
    """The same, where ``values`` are by outer draw and by site in a year.

    The years that were seen, and a further one that reaches the level everywhere, have flat Dirichlet weights.
    Where the sites are all alike, that gives the binomial confidence. ``weights`` are those of the
    years that were seen, laid out like ``values``. The further year's is drawn given that it is below ``share``.
    """
    unseen = 1 - (1 - uniforms * confidence(0, years, share)) ** (1 / years)
    allowed = (share - unseen) / (1 - unseen)
    highest_first = np.argsort(values)[:, ::-1]
    cumulative = np.take_along_axis(weights, highest_first, axis=-1).cumsum(axis=-1)
    beyond = np.count_nonzero(cumulative <= allowed[:, None] * cumulative[:, -1:], axis=-1)
    draws = np.arange(len(values))
    return np.asarray(values[draws, highest_first[draws, beyond]])
