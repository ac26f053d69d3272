"""The prior of all that the observations bear on, over all cases, as a function of independent normal scores."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fugunc.distributions import copula
from fugunc.engine.sampling import BATCH, CubeColumn
from fugunc.engine.simulation import simulate
from fugunc.errors import InputError
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.models.declaration import Array
from fugunc.scenario.entries.correlations import copula_among
from fugunc.scenario.entries.entry import UNCERTAINTY, VARIABILITY, Entry
from fugunc.scenario.scenario import Case, Scenario, Slot, VariedInput

_ALL_CASES = ""


class PriorColumn(NamedTuple):
    """One random number. Cases that draw it together have the same column."""

    owner: str  # the case whose own it is
    slot: Slot
    of_site: bool  # it is drawn anew for each case, and is not narrowed


class JointPrior:
    """``observed`` has the outputs that were measured, by the name of their case."""

    def __init__(self, scenario: Scenario, observed: Mapping[str, Sequence[str]]) -> None:
        self._scenario = scenario
        self._observed = observed
        self.cases = {case.name: case for case in scenario.cases}

        reached: list[PriorColumn] = []
        for name, outputs in observed.items():
            reached += _columns_behind(self.cases[name], outputs)
        narrowed = self._with_linked([column for column in reached if not column.of_site])
        #: The uncertain inputs that the posterior must hold, by the name of their case.
        self.inputs = self._inputs_drawn_from(set(narrowed))
        self._check_can_be_fixed()

        of_sites = [column for column in dict.fromkeys(reached) if column.of_site]
        self.columns = [*narrowed, *of_sites]
        self.site_rows = slice(len(narrowed), None)
        self._root = copula.square_root(self._correlations())

    @property
    def entries(self) -> list[Entry]:
        """Those under [uncertainty] whose place the posterior takes."""
        found: list[Entry] = []
        for inputs in self.inputs.values():
            found += [each.entry for each in inputs.values()]
        return list(dict.fromkeys(found))

    def outputs(self, scores: Array) -> dict[tuple[str, str], Array]:
        """The draws of each observed output, by case and name. The scores are by column and draw."""
        shares = self._shares(scores)
        found = {}
        for case_name, outputs in self._observed.items():
            for name, draws in self._simulate(self.cases[case_name], outputs, shares).items():
                found[case_name, name] = draws
        return found

    def input_draws(self, scores: Array, case_names: Iterable[str]) -> dict[tuple[str, str], Array]:
        """The draws of the uncertain inputs before any variability, by case and name."""
        shares = self._shares(scores)
        found = {}
        for case_name in case_names:
            case = self.cases[case_name]
            without_sites = replace(case, varied=tuple(uncertain(case)))
            for name, draws in self._simulate(without_sites, list(self.inputs[case_name]), shares).items():
                found[case_name, name] = draws
        return found

    def is_common(self, name: str) -> bool:
        """Whether every case has the same draws of an input, so that one entry can serve them all."""
        if not all(name in self.inputs.get(case_name, {}) for case_name in self.cases):
            return False
        for case in self.cases.values():
            upstream = case.plan.leading_to([name])
            if any(each.slot in case.own_slots for each in uncertain(case) if each.name in upstream):
                return False
        # Cases that take different variables of one file have no slot of their own.
        return len({inputs[name].entry.as_written for inputs in self.inputs.values()}) == 1

    def _shares(self, scores: Array) -> dict[PriorColumn, Array]:
        return dict(zip(self.columns, copula.to_shares(copula.mix(self._root, scores)), strict=True))

    def _simulate(self, case: Case, targets: Sequence[str], shares: Mapping[PriorColumn, Array]) -> dict[str, Array]:
        count = len(shares[self.columns[0]])
        found = {name: np.empty(count) for name in targets}
        for start in range(0, count, BATCH):
            batch = slice(start, start + BATCH)
            points = {column.slot: CubeColumn(shares[column][batch]) for column in _columns_behind(case, targets)}
            values = simulate(case, points, targets)
            for name in targets:
                found[name][batch] = values[name]
        return found

    def _with_linked(self, columns: Sequence[PriorColumn]) -> list[PriorColumn]:
        """With the columns that are correlated with these, and those that their inputs' centres rest on."""
        links: dict[PriorColumn, list[PriorColumn]] = {}
        for case in self.cases.values():
            for each in uncertain(case):
                behind = [column for column in _columns_behind(case, [each.name]) if not column.of_site]
                links.setdefault(_column(case, each, each.slot), []).extend(behind)
        for column, linked in links.items():
            for correlation in self._scenario.correlations:
                if column.slot in correlation.slots:
                    partners = [column._replace(slot=slot) for slot in correlation.slots]
                    linked += [partner for partner in partners if partner in links]

        found = list(dict.fromkeys(columns))
        for column in found:  # which grows meanwhile
            found += [linked for linked in dict.fromkeys(links[column]) if linked not in found]
        return found

    def _inputs_drawn_from(self, columns: set[PriorColumn]) -> dict[str, dict[str, VariedInput]]:
        found: dict[str, dict[str, VariedInput]] = {}
        for case in self.cases.values():
            for each in uncertain(case):
                if _column(case, each, each.slot) in columns:
                    found.setdefault(case.name, {})[each.name] = each
        return found

    def _check_can_be_fixed(self) -> None:
        problems: list[Problem] = []
        for case_name, inputs in self.inputs.items():
            for each in inputs.values():
                problems += _moving_centre(self.cases[case_name], each)
        if problems:
            raise InputError.of(dict.fromkeys(problems))

    def _correlations(self) -> Array:
        matrix = np.eye(len(self.columns))
        groups: dict[tuple[str, bool], list[int]] = {}
        for row, column in enumerate(self.columns):
            groups.setdefault((column.owner, column.of_site), []).append(row)
        for rows in groups.values():
            slots = [self.columns[row].slot for row in rows]
            matrix[np.ix_(rows, rows)] = copula_among(slots, self._scenario.slots, self._scenario.copula)
        return matrix


def uncertain(case: Case) -> list[VariedInput]:
    return [each for each in case.varied if each.entry.table == UNCERTAINTY]


def _column(case: Case, varied: VariedInput, slot: Slot) -> PriorColumn:
    """Uncertain inputs are shared between cases just as in `Sampler.draws`."""
    if varied.entry.table == VARIABILITY:
        return PriorColumn(case.name, slot, of_site=True)
    owner = _ALL_CASES
    if slot in case.shared_draws:
        owner = case.shared_draws[slot].order or _ALL_CASES
    elif slot in case.own_slots:
        owner = case.name
    return PriorColumn(owner, slot, of_site=False)


def _columns_behind(case: Case, targets: Sequence[str]) -> Iterator[PriorColumn]:
    upstream = case.plan.leading_to(targets)
    for each in case.varied:
        if each.name in upstream:
            yield from (_column(case, each, slot) for slot in each.slots)


def _moving_centre(case: Case, varied: VariedInput) -> Iterator[Problem]:
    """A posterior holds values, so it cannot stand for a factor on something that differs between sites or years."""
    name = varied.name
    variable = [each for each in case.varied if each.entry.table == VARIABILITY]
    upstream = case.plan.leading_to([name])
    followed = [each.name for each in variable if each.name in upstream and each.name != name]
    if any(each.name == name and each.entry.years for each in variable):
        cause = f"the centre of {name} is a series, which the fixed draws of a posterior cannot hold"
        remedy = "remove this entry, or give the value of the year that was sampled in place of the series"
    elif followed:
        cause = (
            f"the centre of {name} follows {listed(followed)}, which is variable, and the fixed draws of a posterior "
            "cannot hold that"
        )
        remedy = (
            f'put the uncertainty on an input that {name} is derived from and set {name} = {{ dist = "fixed" }}, '
            f"or give {name} a value of its own"
        )
    else:
        return
    yield Problem("moving-centre", cause, remedy, name).at(varied.entry.place)
