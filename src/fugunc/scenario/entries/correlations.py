"""Reads a scenario's rank correlations, and finds the columns that they join."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import permutations
from typing import TypeVar

import numpy as np

from fugunc.distributions import copula
from fugunc.errors import InputError, Problems
from fugunc.messages.phrases import listed, printable, suggest
from fugunc.messages.problems import Place, Problem
from fugunc.models.catalogue import all_inputs
from fugunc.models.declaration import Array, Declaration
from fugunc.reading.notices import Notices
from fugunc.reading.values import keys_of
from fugunc.scenario import schema
from fugunc.scenario.entries.entry import TABLES, UNCERTAINTY, VARIABILITY, is_assumed
from fugunc.scenario.entries.sets import Entries, Layer
from fugunc.scenario.scenario import Case, Correlation, Slot

T = TypeVar("T")


class _NoDistribution(InputError):
    """A set's correlation is passed over for this; the scenario's own is refused."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, code="no-distribution", remedy=remedy)
        self.cause = cause


class _Calibrated(_NoDistribution):
    """Both inputs come from one calibration, whose draws hold their dependence."""


def by_evidence(layers: Sequence[Layer]) -> dict[str, list[str]]:
    """The pairs that are correlated for one evidence alone. A plain correlation of either input takes their place."""
    every = [each for layer in layers for each in layer.content.correlations]
    if not any(correlation.evidence for correlation in every):
        return {}
    keys = keys_of(all_inputs())
    plain: set[str] = set()
    for correlation in every:
        if not correlation.evidence:
            specs = [keys[key][0] for key in correlation.between if key in keys]
            plain.update(spec.stands_in_for or spec.name for spec in specs)
    return {each.evidence: each.between for each in every if each.evidence and plain.isdisjoint(each.between)}


def read(layers: Sequence[Layer], entries: Entries, cases: Sequence[Case], notices: Notices) -> list[Correlation]:
    """The correlations of all layers. A later layer's takes the place of an earlier one's, and a rank of 0 ends it."""
    found: dict[frozenset[Slot], Correlation] = {}
    problems = Problems()
    evidence_in_force = by_evidence(layers)
    for layer in layers:
        seen: set[frozenset[Slot]] = set()
        for number, written in enumerate(layer.content.correlations, 1):
            keys = ("correlations", str(number))
            place = layer.place_of(f"[[correlations]] {number}", keys, subject=listed(written.between))
            with problems.at(place):
                if written.evidence:
                    slots = _slots_for_evidence(written, layer, cases[0].plan.model)
                    if slots and written.evidence in evidence_in_force:
                        found[frozenset(slots)] = _correlation(written, slots, layer)
                    continue
                try:
                    slots = _slots(written, entries, cases)
                    pair = frozenset(slots)
                    if pair in seen:
                        raise InputError("this pair is given twice", code="given-twice", remedy="keep one")
                    seen.add(pair)
                    found[pair] = _correlation(written, slots, layer)
                    _check_used(pair, cases)
                except _NoDistribution as absent:
                    if not layer.from_set:
                        raise
                    if isinstance(absent, _Calibrated):
                        continue
                    notices.append(Problem("correlation-passed-over", f"passed over, as {absent.cause}").at(place))
    problems.raise_all()
    return [correlation for correlation in found.values() if correlation.rank != 0]


def _correlation(written: schema.CorrelationSection, slots: tuple[Slot, Slot], layer: Layer) -> Correlation:
    source = printable(written.source)
    return Correlation(
        slots=slots,
        names=written.between,
        rank=written.rank,
        source=source,
        from_set=layer.from_set,
        assumed=is_assumed(source),
    )


def _check_used(pair: frozenset[Slot], cases: Sequence[Case]) -> None:
    for case in cases:
        if pair <= {each.slot for each in case.possible}:
            return
    raise _NoDistribution("no case uses both distributions", "remove this correlation")


def _slots_for_evidence(
    written: schema.CorrelationSection, layer: Layer, model: Declaration
) -> tuple[Slot, Slot] | None:
    """The columns that are kept for values of one origin, or None where the model lacks either input."""
    if not layer.from_set:
        raise InputError(
            "evidence is for a set, which cannot know the origins", code="needless-key", remedy="remove it"
        )
    first, second = written.between
    if first not in model.inputs or second not in model.inputs:
        return None
    return Slot(UNCERTAINTY, first, written.evidence), Slot(UNCERTAINTY, second, written.evidence)


def _slots(written: schema.CorrelationSection, entries: Entries, cases: Sequence[Case]) -> tuple[Slot, Slot]:
    _check_not_calibrated(written, cases)
    first, second = (_candidates(key, entries, cases) for key in written.between)
    tables = [table for table in TABLES if table in first and table in second]
    if not tables:
        raise InputError(
            f"{written.between[0]} is under [{next(iter(first))}] and {written.between[1]} under "
            f"[{next(iter(second))}]. An uncertain input has one true value for all sites, so it cannot rise "
            "and fall with one that differs between them",
            code="different-tables",
            remedy="put both in one table",
        )
    if written.within and written.within not in tables:
        raise InputError(
            f"the two are not both under [{written.within}]", code="different-tables", remedy="remove within"
        )
    if len(tables) > 1 and not written.within:
        raise InputError(
            "both inputs are in both tables",
            code="key-needed",
            remedy='add within = "uncertainty" or "variability"',
            names=["within"],
        )
    table = written.within or tables[0]
    if first[table] == second[table]:
        raise InputError(
            "these are one and the same distribution", code="same-distribution", remedy="name two different inputs"
        )
    return first[table], second[table]


def _check_not_calibrated(written: schema.CorrelationSection, cases: Sequence[Case]) -> None:
    """Only the variability of a calibrated input can be correlated."""
    keys = keys_of(cases[0].plan.model.inputs)
    if len(keys.keys() & written.between) < 2:
        return
    files: dict[str, set[str]] = {}
    variable = set()
    cases_with_prior = []
    for key in written.between:
        name = keys[key][0].name
        stand_ins = {other for other, spec in cases[0].plan.model.inputs.items() if spec.stands_in_for == name}
        drawn = [each.entry for case in cases for each in case.possible if each.name in (name, *stand_ins)]
        cases_with_prior.append({case.name for case in cases if _has_prior(case, {name, *stand_ins})})
        files[key] = {entry.posterior_file for entry in drawn if entry.calibrated}
        if any(entry.table == VARIABILITY for entry in drawn):
            variable.add(key)
    calibrated = [key for key in written.between if files[key]]
    if not calibrated or (variable == set(written.between) and written.within != UNCERTAINTY):
        return
    if set.intersection(*cases_with_prior):
        return  # it still holds in a case that was not calibrated
    first, second = files.values()
    if first & second:
        raise _Calibrated(
            f"{listed(calibrated)} were calibrated together, so their draws hold their dependence already",
            "remove this correlation",
        )
    raise _NoDistribution(
        f"{calibrated[0]} was calibrated, and takes no other dependence",
        "state this correlation in the scenario that is calibrated, and take both inputs from its file",
    )


def _has_prior(case: Case, names: set[str]) -> bool:
    entries = [each.entry for each in case.possible if each.name in names]
    return any(entry.table == UNCERTAINTY and not entry.calibrated for entry in entries)


def _candidates(key: str, entries: Entries, cases: Sequence[Case]) -> dict[str, Slot]:
    """The column that an input draws from, in each table where it has one."""
    keys = keys_of(cases[0].plan.model.inputs)
    if key not in keys:
        cause, remedy = f"{key} is not an input of this model", suggest(key, keys)
        if key in keys_of(all_inputs()):
            raise _NoDistribution(cause, remedy)
        raise InputError(cause, code="unknown-input", remedy=remedy, subject=key)
    name = keys[key][0].name
    drawn = [each for case in cases for each in case.possible if name in (each.name, each.slot.name)]
    drawn = [each for each in drawn if not each.entry.calibrated]
    if any(each.entry.years for each in drawn):
        drawn = [each for each in drawn if not each.entry.years]
        if not drawn:
            raise _NoDistribution(
                f"{key} is drawn by year, with its other windows and columns", "remove this correlation"
            )
    if any(each.entry.posterior_file for each in drawn):
        raise _NoDistribution(f"{key} has a posterior, which takes no other dependence", "fit the two inputs together")
    # With those of the scenario that no case uses, so that adding a case changes no other.
    unused = {slot for slot, entry in entries.items() if slot.name == name and not (entry.fixed or entry.calibrated)}
    slots = {each.slot for each in drawn} or unused
    if not slots:
        raise _NoDistribution(f"{key} has no distribution", "give it one, or remove this correlation")
    found = {slot.table: slot for slot in slots}
    if len(found) < len(slots):
        raise InputError(
            f"{key} is given in some cases and derived in others",
            code="given-and-derived",
            remedy="run the two kinds apart",
            subject=key,
        )
    return {table: found[table] for table in TABLES if table in found}


def joined(correlations: Sequence[Correlation]) -> list[list[Slot]]:
    return blocks({slot: [slot] for each in correlations for slot in each.slots}, correlations)


def applied(case: Case, correlations: Sequence[Correlation]) -> Case:
    """A correlated block is a case's own if any member is."""
    own, warnings = set(case.own_slots), list(case.warnings)
    for block in joined(correlations):
        if not own.isdisjoint(block):
            own.update(block)
    drawn = {each.slot: each.name for each in case.possible}
    for correlation in correlations:
        if correlation.from_set:
            continue
        for first, second in permutations(correlation.slots):
            if first in drawn and second not in drawn:
                cause = f"it has no distribution of {second.name}, so {drawn[first]} is not correlated with that"
                warnings.append(
                    Problem(
                        "correlation-not-applied",
                        cause,
                        subject=drawn[first],
                        plain=f"The stated correlation of {case.plan.model.in_words(drawn[first], second.name)} is "
                        "not applied, as only the first has a distribution.",
                    )
                )
    return replace(case, own_slots=frozenset(own), warnings=tuple(warnings))


def copula_matrix(slots: Sequence[Slot], correlations: Sequence[Correlation], place: str) -> Array:
    matrix = np.eye(len(slots))
    for correlation in correlations:
        first, second = map(slots.index, correlation.slots)
        matrix[first, second] = matrix[second, first] = copula.from_rank(correlation.rank)
    if not copula.is_valid(matrix):
        ranks = copula.to_ranks(copula.nearest_valid(matrix))
        names = {slot: name for each in correlations for slot, name in zip(each.slots, each.names, strict=True)}
        pairs = [
            f"{names[slots[first]]} and {names[slots[second]]} {ranks[first, second]:.3f}"
            for first, second in zip(*np.nonzero(np.triu(np.abs(ranks) >= 5e-4, 1)), strict=True)
        ]
        raise InputError(
            "no inputs can have all these correlations at once (a pair that is not listed has 0).",
            code="impossible-correlations",
            remedy=f"The nearest that they can have: {'; '.join(pairs)}",
            place=Place(f"{place}, [[correlations]]", ("correlations",), "correlations"),
        )
    return matrix


def copula_among(slots: Sequence[Slot], known: Sequence[Slot], matrix: Array) -> Array:
    """``matrix`` is that of the ``known`` slots; any other is independent."""
    found = np.eye(len(slots))
    places = [place for place, slot in enumerate(slots) if slot in known]
    origins = [known.index(slots[place]) for place in places]
    found[np.ix_(places, places)] = matrix[np.ix_(origins, origins)]
    return found


def blocks(members: Mapping[T, Iterable[Slot]], correlations: Iterable[Correlation] = ()) -> list[list[T]]:
    """Groups the members that share a slot or a correlation, keeping their order."""
    groups = [([member], set(slots)) for member, slots in members.items()]
    every = set().union(*(slots for _, slots in groups))
    links = [{slot} for slot in every] + [set(c.slots) for c in correlations if every.issuperset(c.slots)]
    for link in links:
        first, *others = [group for group in groups if group[1] & link]
        for other in others:
            first[0].extend(other[0])
            first[1].update(other[1])
            groups.remove(other)
    order = list(members)
    return [sorted(names, key=order.index) for names, _ in groups]
