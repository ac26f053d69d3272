"""Finds the outputs that are constant multiples of others, as the RQs of animals that differ only by weight are."""

from collections.abc import Mapping

import numpy as np

from fugunc.models.declaration import Array

_ROUND_OFF = 1e-13  # of a factor


def among(outputs: Mapping[str, Array]) -> dict[str, tuple[str, float]]:
    """For each that is a positive multiple of an earlier output in every draw: that output, and the factor.

    The earlier output is itself no multiple. An output that is 0 in some draw is never taken for one.

    >>> dose = np.array([1.0, 2.0, 4.0])
    >>> among({"dose": dose, "rq": dose / 4, "other": dose**2})
    {'rq': ('dose', 0.25)}
    """
    found = {}
    candidates: dict[str, str] = {}  # by the ratio of the last draw to the first, which multiples share
    with np.errstate(all="ignore"):
        for name, values in outputs.items():
            earlier = candidates.setdefault(f"{values.flat[-1] / values.flat[0]:.9g}", name)
            if earlier == name:
                continue
            factors = values / outputs[earlier]
            lowest, highest = float(factors.min()), float(factors.max())
            if lowest > 0 and highest - lowest <= _ROUND_OFF * lowest:
                found[name] = (earlier, lowest)
    return found
