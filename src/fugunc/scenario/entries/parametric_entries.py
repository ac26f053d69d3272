"""An entry that states a family and its parameters."""

import math
from dataclasses import replace

from fugunc.distributions.families import CENTRES, FAMILIES, RELATIVE_SPREADS
from fugunc.distributions.marginals import Distribution
from fugunc.errors import InputError
from fugunc.messages.phrases import listed
from fugunc.scenario.entries.entry import Entry
from fugunc.scenario.entries.entry_keys import EntryKeys


def keys_of(family: str) -> list[str]:
    return [key for names in FAMILIES[family] for key in names]


def _parameter_names(keys: EntryKeys, family: str) -> tuple[str, ...]:
    """The parameters of the way of writing the family that the keys match."""
    stated = set(keys) - {"dist", "source", "unit"}
    for names in FAMILIES[family]:
        if set(names) - set(CENTRES) <= stated <= {*names, "min", "max"}:
            return names
    ways = "; or ".join(map(listed, FAMILIES[family]))
    raise InputError(
        f"a {family} distribution takes {ways}",
        code="parameters-unclear",
        remedy="give just one of these",
        names=[family],
    )


def read(entry: Entry, keys: EntryKeys, family: str) -> Entry:
    names = _parameter_names(keys, family)
    if family == "beta" and (keys.spec.unit or keys.logarithm or keys.spec.log_bounds):
        raise InputError(
            "a beta distribution is for fractions",
            code="unsuitable-distribution",
            remedy="use pert, which takes min, mode and max",
        )
    build = FAMILIES[family][names]
    parameters = {name: keys.parameter(name) for name in names if name in keys}
    low, high = keys.truncation()
    if "min" in names:
        low, high = -math.inf, math.inf
    if "p5" in names and not parameters["p5"] < parameters["p95"]:
        raise InputError("p5 must be below p95", code="limits-out-of-order", remedy="swap or correct them")
    # orders always spreads the quantity itself.
    of_logarithm = keys.logarithm and "orders" not in names
    if "orders" in names and "median" in parameters:
        parameters["median"] = keys.natural("median")
    omitted = next((name for name in names if name not in parameters), None)
    words = _description(keys, names, keys.scale_words(family) if of_logarithm else family, omitted)

    def around(centre: float, relative: bool = False) -> Distribution:
        if of_logarithm:
            centre = math.log10(centre)
        try:
            marginal = build(*(parameters.get(name, centre) for name in names))
        except (OverflowError, ZeroDivisionError):
            raise InputError(
                "these parameters are too extreme to compute with", code="extreme-parameters", remedy="check them"
            ) from None
        return Distribution(replace(marginal, of_logarithm=of_logarithm), relative, low, high)

    entry = replace(entry, statistics=tuple(name for name in names if name in ("p5", "median", "mean", "p95")))
    if omitted is None:
        return replace(entry, description=words, distribution=around(1.0))
    if _is_relative(family, names, of_logarithm):
        return replace(entry, description=words, distribution=around(1.0, relative=True))
    return replace(entry, description=words, around=around)


def _is_relative(family: str, names: tuple[str, ...], of_logarithm: bool) -> bool:
    """Whether the spread is the same factor on any centre, so that one distribution serves every case."""
    if of_logarithm:
        return family == "normal" and "sd" in names
    return names[-1] in RELATIVE_SPREADS and family != "beta"


def _description(keys: EntryKeys, names: tuple[str, ...], family: str, omitted: str | None) -> str:
    stated = [f"{name} {keys.words(name)}" for name in names if name in keys]
    if omitted:
        stated.append(f"{omitted} at the screening value")
    return f"{family}: {', '.join(stated)}"
