"""Properties of one chemical that contradict each other: a Kow of 4.7 is real, but not beside a Koc of 12,000 L/kg.

The lines and limits were set on one half of the chemicals, and tools/measure_doubts.py tries them on the other.
All logarithms are to base 10.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from fugunc.messages.doubts import CONTRADICTION, Doubt
from fugunc.messages.phrases import listed
from fugunc.messages.words import exact, number, with_unit
from fugunc.models import ionisation, ranges
from fugunc.models.declaration import CaseFacts
from fugunc.models.equations.properties import henry_from_vapor_pressure

_LABELS = {"kow": "Kow", "koc": "Koc", "kd": "Kd", "solubility": "water solubility"}
_UNITS = {"kow": "", "koc": "L/kg", "kd": "L/kg", "solubility": "mg/L"}
_HIGHEST_LOGARITHM = {"kow": math.log10(ranges.KOW.high), "koc": math.log10(ranges.KOC.high)}
_LOWEST_LOGARITHM = 1.5  # below it, the chemical is polar under either reading
_TYPICAL_CARBON = 0.0117  # the median of cropland in USDA's Rapid Carbon Assessment
_HENRY_LIMIT = 2.5  # orders of magnitude
_MISCIBLE = 1e5  # mg/L; above it, Henry's constant does not follow from the solubility


@dataclass(frozen=True)
class Relation:
    """log ``follower`` = intercept + slope × log ``leader``, as real chemicals show it."""

    leader: str
    follower: str
    intercept: float
    slope: float
    usual: float  # orders of magnitude from the line; beyond it, a reading as a logarithm is tried
    limit: float  # beyond it, the two contradict each other whatever the cause

    def expected(self, values: Mapping[str, float]) -> float:
        return self.intercept + self.slope * math.log10(values[self.leader])

    def distance(self, values: Mapping[str, float]) -> float:
        return abs(math.log10(values[self.follower]) - self.expected(values))


# Least squares on measured values: Kow and solubility from US EPA's EPI Suite, Koc from OPERA (Mansouri et al. 2018).
KOC_ON_KOW = Relation("kow", "koc", intercept=1.06, slope=0.54, usual=0.7, limit=2.0)
SOLUBILITY_ON_KOW = Relation("kow", "solubility", intercept=4.34, slope=-0.82, usual=1.1, limit=4.0)
KOC_ON_SOLUBILITY = Relation("solubility", "koc", intercept=3.75, slope=-0.54, usual=0.9, limit=2.5)
_UNKNOWN_CARBON = 0.5  # orders of magnitude that are allowed on top, for a Kd from an unknown soil


def contradictions(case: CaseFacts) -> Iterator[Doubt]:
    values = {name: case.screening[name] for name in _LABELS if name in case.given and name in case.screening}
    relations = _relations(values, case)
    if logarithms := _likely_logarithms(values, relations, case):
        yield from _logarithm_doubts(logarithms, values, case)
    else:
        yield from _distance_doubts(values, relations, case)
    yield from _henry_doubts(case)


def _relations(values: Mapping[str, float], case: CaseFacts) -> list[Relation]:
    known = [KOC_ON_KOW, SOLUBILITY_ON_KOW, KOC_ON_SOLUBILITY]
    if "kd" in values:
        known.append(_kd_on_kow(case))
    return [_allowing_for_ions(each, case) for each in known if each.leader in values and each.follower in values]


def _allowing_for_ions(relation: Relation, case: CaseFacts) -> Relation:
    """The lines are for neutral chemicals, so sorption may be as much further from them as its estimate is."""
    if relation.follower not in ("koc", "kd") or (koc := ionisation.estimated_koc(case)) is None:
        return relation
    allowance = KOC_ON_KOW.distance({"kow": case.value("kow"), "koc": koc})
    return replace(relation, usual=relation.usual + allowance, limit=relation.limit + allowance)


def _kd_on_kow(case: CaseFacts) -> Relation:
    carbon, allowance = _TYPICAL_CARBON, _UNKNOWN_CARBON
    if "organic_carbon" in case.given:
        carbon, allowance = case.screening["organic_carbon"], 0.0
    return Relation(
        leader="kow",
        follower="kd",
        intercept=KOC_ON_KOW.intercept + math.log10(carbon),
        slope=KOC_ON_KOW.slope,
        usual=KOC_ON_KOW.usual + allowance,
        limit=KOC_ON_KOW.limit + allowance,
    )


def _misfit(values: Mapping[str, float], relations: Sequence[Relation]) -> float:
    """The root mean square of the distances from the lines, where 1 is the usual distance."""
    squares = [(each.distance(values) / each.usual) ** 2 for each in relations]
    return math.sqrt(sum(squares) / len(squares))


def _as_logarithms(names: Sequence[str], values: Mapping[str, float]) -> dict[str, float]:
    return {name: 10 ** values[name] for name in names}


def _likely_logarithms(values: Mapping[str, float], relations: Sequence[Relation], case: CaseFacts) -> tuple[str, ...]:
    """The inputs that, read as logarithms, make values that fit badly fit best. Kow and Koc may both be."""
    if not relations or _misfit(values, relations) <= 1:
        return ()
    suspects = [
        name
        for name, highest in _HIGHEST_LOGARITHM.items()
        if name in values and name not in case.logarithms and _LOWEST_LOGARITHM <= values[name] <= highest
    ]
    readings = [(), *combinations(suspects, 1), *combinations(suspects, 2)]
    return min(readings, key=lambda names: _misfit({**values, **_as_logarithms(names, values)}, relations))


def _stated(name: str, values: Mapping[str, float]) -> str:
    return f"{_LABELS[name]} of {with_unit(exact(float(f'{values[name]:.3g}')), _UNITS[name])}"


def _logarithm_doubts(names: Sequence[str], values: Mapping[str, float], case: CaseFacts) -> Iterator[Doubt]:
    meant = _as_logarithms(names, values)
    outcome = case.what_if(meant)
    then = f", and {outcome}" if outcome else ""
    meanings = listed(f"a {_stated(name, meant)}" for name in names)
    reading = "as a logarithm" if len(names) == 1 else "if Kow and Koc are both logarithms"
    for name in names:
        if name in case.in_use:
            others = listed(f"the {_stated(other, values)}" for other in values if other != name)
            yield Doubt(
                CONTRADICTION,
                f"The {_stated(name, values)} fits badly with {others}, and better {reading}. "
                f"That would mean {meanings}{then}.",
                f"If it is a logarithm, give it as log_{name}. If it is right, confirm it with its source.",
                subject=name,
            )


def _distance_doubts(values: Mapping[str, float], relations: Sequence[Relation], case: CaseFacts) -> Iterator[Doubt]:
    broken = [each for each in relations if each.distance(values) > each.limit]

    def suspicion(name: str) -> tuple[float, bool]:
        """A third property tells which of two is off. Otherwise it is the one whose unit can be mistaken."""
        own = [each for each in relations if name in (each.leader, each.follower)]
        return _misfit(values, own), name != "kow"

    is_ionised = ionisation.NEUTRAL_FRACTION.name in case.available
    or_ionised = "" if is_ionised else ", or the chemical may be ionised"
    for relation in broken:
        pair = (relation.leader, relation.follower)
        in_use = [name for name in pair if name in case.in_use]
        if not in_use:
            continue
        expected = with_unit(number(10 ** relation.expected(values), 1), _UNITS[relation.follower])
        yield Doubt(
            CONTRADICTION,
            f"The {_stated(relation.follower, values)} does not fit the {_stated(relation.leader, values)}, for which "
            f"real chemicals show about {expected}. One of them may be wrong{or_ionised}.",
            f"Check {listed(pair)}, and their units, against the source. If both are right, confirm them.",
            subject=max(in_use, key=suspicion),
        )


def _henry_doubts(case: CaseFacts) -> Iterator[Doubt]:
    names = ("henry", "vapor_pressure", "molecular_weight", "solubility")
    if not all(name in case.given and name in case.screening for name in names) or "henry" not in case.in_use:
        return
    henry, vapor_pressure, molecular_weight, solubility = (case.screening[name] for name in names)
    derived = float(henry_from_vapor_pressure(vapor_pressure, molecular_weight, solubility))
    if solubility >= _MISCIBLE or abs(math.log10(henry / derived)) <= _HENRY_LIMIT:
        return
    outcome = case.what_if({"henry": derived})
    then = f" With that value {outcome}." if outcome else ""
    yield Doubt(
        CONTRADICTION,
        f"Henry's constant of {number(henry)} atm m3/mol does not fit the vapour pressure, molecular weight and water "
        f"solubility, which give {number(derived)} atm m3/mol.{then}",
        "Check the units of henry, vapor_pressure and solubility. If all are right, confirm henry with its source.",
        subject="henry",
    )
