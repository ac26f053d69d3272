"""Makes a case whole: its inputs, its equations, its screening values and its distributions."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fugunc.errors import InputError
from fugunc.messages.doubts import Doubt
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Place, Problem
from fugunc.models.declaration import Check, Declaration, ModelError, series_of
from fugunc.models.plan import Plan, Planner
from fugunc.reading.cases.case_table import WrittenCase
from fugunc.reading.origins import PREDICTED
from fugunc.reading.values import GivenValue
from fugunc.scenario.cases import assign_distributions, years
from fugunc.scenario.cases.series import Series, SeriesReader
from fugunc.scenario.checks import case_warnings, drawn_values, orderings
from fugunc.scenario.doubts import means
from fugunc.scenario.entries import evidence
from fugunc.scenario.entries.sets import Entries
from fugunc.scenario.scenario import Case, Slot, VariedInput


@dataclass(frozen=True)
class _Inputs:
    """A case's values and distributions, gathered from the scenario, the case itself and their series."""

    given: dict[str, GivenValue]
    origins: dict[str, str]  # where it is not what the plan says
    stated_origins: dict[str, str]
    entries: Entries  # with the years of its series
    series: dict[str, Series]
    own_series: set[str]
    warnings: list[Problem]

    @cached_property
    def start(self) -> dict[str, float]:
        return {name: value.value for name, value in self.given.items()}


@dataclass(frozen=True)
class _Screening:
    plan: Plan
    outputs: tuple[str, ...]
    values: dict[str, float]  # every number on the way to the outputs
    passed_limits: tuple[Check, ...]


@dataclass(frozen=True)
class _Distributions:
    plan: Plan  # of the draws
    varied: tuple[VariedInput, ...]
    possible: tuple[VariedInput, ...]  # with those that only outputs not asked for rest on
    warnings: list[Problem]


@dataclass
class CaseBuilder:
    model: Declaration
    inputs: Mapping[str, GivenValue]
    wanted: tuple[str, ...]
    ranked: bool
    scenario_layer: int
    stated_origins: Mapping[str, str]  # under [inputs]
    correlated: Mapping[str, Collection[str]]  # an evidence: the inputs whose errors are correlated where all have it
    series: SeriesReader
    used: set[str] = field(default_factory=set)  # gathers the values under [inputs] that some case has a use for

    @cached_property
    def _planner(self) -> Planner:
        return Planner(self.model)

    @cached_property
    def _beside_outputs(self) -> list[str]:
        course = self.model.time_course
        names = []
        if course and course.name in self.wanted:
            names += [curve.name for curve in course.curves.values()]
        if self.model.hazard and self.ranked:
            names.append(self.model.hazard)
        return names

    def build(self, written: WrittenCase, stated_entries: Entries) -> Case:
        inputs = self._gather_inputs(written, stated_entries)
        screening = self._screen(inputs)
        distributions = self._assign_distributions(inputs, screening)
        case = Case(
            name=written.name,
            given=inputs.given,
            origins=inputs.origins,
            screening_plan=screening.plan,
            screening=self._with_drawn_inputs(screening, distributions, inputs),
            plan=distributions.plan,
            outputs=screening.outputs,
            varied=distributions.varied,
            possible=distributions.possible,
            own_slots=self._own_slots(written, inputs, screening.plan, distributions.varied),
            passed_limits=screening.passed_limits,
            chemical=written.chemical,
        )
        in_use = {*self._in_use(screening.plan, checks=True), *self._in_use(distributions.plan, checks=False)}
        in_use |= years.periods(case, in_use)
        warnings = (
            *(each for each in written.warnings if not isinstance(each, Doubt)),
            *(check.problem for check in case.passed_limits),
            *case_warnings.advice(case),
            *distributions.warnings,
            *inputs.warnings,
            *case_warnings.on_values(case, written, in_use),
            *case_warnings.on_distributions(case, written, stated_entries, self.scenario_layer),
            *evidence.warnings(case),
            *drawn_values.warnings(case, inputs.entries),
        )
        self.used.update(in_use)
        # For the resolved scenario, which needs no file.
        written.series = {name: inputs.series[name].written for name in inputs.own_series}
        from_row = [each for each in written.warnings if isinstance(each, Doubt)]
        return replace(case, warnings=warnings, doubts=(*from_row, *means.doubts(case, inputs.series)))

    def _gather_inputs(self, written: WrittenCase, stated_entries: Entries) -> _Inputs:
        series, own_series = self._series(written)
        given = self._merged(written.given, own_series)
        from_series = years.of_case(series, given, self.model, self.scenario_layer)
        given |= from_series.given
        entries, replaced = years.laid_over(stated_entries, from_series)
        medians = assign_distributions.medians(entries, self._plan(given, {}, series))
        given |= medians

        stated_origins = {**self.stated_origins, **written.origins}
        origins = {name: "predicted" for name in given if stated_origins.get(name) in PREDICTED}
        origins |= dict.fromkeys(medians, "median")
        origins |= dict.fromkeys(from_series.given, "series")
        return _Inputs(
            given=given,
            origins=origins,
            stated_origins=stated_origins,
            entries=entries,
            series=series,
            own_series=own_series,
            warnings=[*replaced, *years.warnings(series)],
        )

    def _screen(self, inputs: _Inputs) -> _Screening:
        plan = self._plan(inputs.given, {}, inputs.series)
        outputs = tuple(name for name in self.wanted if name in self.model.outputs and name in plan)
        self._check_required(plan)
        self._check_complete(plan, outputs)
        self._check_molar_units(plan)

        duration = self.model.time_course.duration if self.model.time_course else None
        beside = [name for name in (self.model.hazard, duration, *inputs.start) if name and name in plan]
        try:
            found = plan.evaluate([*outputs, *beside], inputs.start)
        except ModelError as error:
            raise InputError.of(error.problems) from None
        if refused := self.model.broken_by(inputs.start, found):
            raise InputError.of(
                each if each.places else each.at(Place(each.subject, ("inputs", each.subject))) for each in refused
            )
        values = {name: float(value) for name, value in found.items() if _is_number(value)}
        for name in outputs:
            if not math.isfinite(values[name]) and not self.model.outputs[name].undefined:
                cause = f"{name} comes out as {values[name]}"
                raise InputError(cause, code="not-finite", remedy="check the inputs' sizes and units", subject=name)
        limits = case_warnings.passed_limits(plan, outputs, inputs.start, found)
        return _Screening(plan=plan, outputs=outputs, values=values, passed_limits=tuple(limits))

    def _assign_distributions(self, inputs: _Inputs, screening: _Screening) -> _Distributions:
        assigned, warnings = assign_distributions.on_inputs(inputs.entries, screening.plan, inputs.start)
        assigned = evidence.for_case(assigned, screening.plan, inputs.start, inputs.stated_origins)
        plan = self._plan(inputs.given, assigned, inputs.series)
        for name in screening.outputs:
            if name not in plan:
                missing = plan.missing(name)
                raise _missing_inputs(f"its distributions need {listed(missing)}", "give that too", missing)

        in_use = self._in_use(plan, checks=False)
        possible = assign_distributions.resolve(assigned, in_use, screening.plan, inputs.start)
        possible = assign_distributions.in_correlated_columns(possible, self.correlated)
        beside = [name for name in self._beside_outputs if name in plan]
        needed = plan.leading_to([*screening.outputs, *beside])
        varied = tuple(each for each in possible if each.name in needed)
        for ordering in self.model.orderings:
            orderings.check(ordering, screening.values, varied)
        return _Distributions(plan=plan, varied=varied, possible=tuple(possible), warnings=warnings)

    @staticmethod
    def _with_drawn_inputs(screening: _Screening, distributions: _Distributions, inputs: _Inputs) -> dict[str, float]:
        """A distribution can switch to an equation whose inputs no screening value rests on."""
        drawn = [each.name for each in distributions.varied if each.name not in screening.values]
        found = screening.plan.evaluate(drawn, inputs.start)
        return screening.values | {name: float(found[name]) for name in drawn}

    def _own_slots(
        self, written: WrittenCase, inputs: _Inputs, plan: Plan, varied: Sequence[VariedInput]
    ) -> frozenset[Slot]:
        """The columns whose draws the case does not have in common with other cases."""
        own_values = written.given.keys() | inputs.own_series
        own_chemical = any(self.model.inputs[name].of_chemical for name in written.given)
        slots: set[Slot] = set()
        for each in varied:
            if each.entry.paired_by:
                continue  # its draws are paired across cases
            own_entry = each.entry.layer > self.scenario_layer
            rests_on_own_value = not own_values.isdisjoint(plan.leading_to([each.name]))
            own_model_error = own_chemical and self.model.inputs[each.name].model_error
            if own_entry or rests_on_own_value or own_model_error:
                slots.update(each.slots)
        return frozenset(slots)

    def _in_use(self, plan: Plan, checks: bool) -> tuple[str, ...]:
        """What any output rests on, whether asked for or not; with ``checks``, what is only looked at too."""
        names = list(self.model.outputs)
        if checks:
            for check in self.model.checks:
                names += check.needs
            if self.model.time_course:
                names.append(self.model.time_course.duration)
        return plan.leading_to(name for name in names if name in plan)

    def _series(self, written: WrittenCase) -> tuple[dict[str, Series], set[str]]:
        """A case's own value takes the place of the scenario's series."""
        found, own = self.series.of_case(written.series, written.series_file, written.place)
        if lacking := [name for name in self.series.shared if name not in found and name not in written.given]:
            raise InputError(
                f"[series] has no file for {lacking[0]}",
                code="missing-series",
                remedy="add data there, or give the case a series or a value",
                subject=lacking[0],
            )
        return {name: each for name, each in found.items() if name in own or name not in written.given}, own

    def _merged(self, own: Mapping[str, GivenValue], own_series: Collection[str]) -> dict[str, GivenValue]:
        specs = self.model.inputs
        # The scenario's means go with its peak, and not with a case's own.
        replaced = set(own_series)
        for name in {*own, *own_series}:
            replaced.update(self.model.means_of(name))
        shared = {
            name: value for name, value in self.inputs.items() if specs[name].rival not in own and name not in replaced
        }
        given = shared | dict(own)
        for name in given:
            if specs[name].rival in given:
                raise InputError(
                    f"{name} and {specs[name].rival} say the same thing",
                    code="given-twice",
                    remedy="keep one",
                    subject=name,
                )
        return given

    def _plan(self, given: Mapping[str, GivenValue], assigned: Entries, series: Collection[str]) -> Plan:
        forms = {name: value.form for name, value in given.items()}
        forms |= {slot.name: entry.form for slot, entry in assigned.items() if not entry.relative}
        seen = {name: value.value for name, value in given.items()}
        seen |= {series_of(name): math.nan for name in series}
        return self._planner.plan(forms, seen | {slot.name: math.nan for slot in assigned if slot.name in forms})

    def _check_required(self, plan: Plan) -> None:
        if missing := [name for name in self.model.required if name not in plan]:
            remedy = "give it" if len(missing) == 1 else "give them"
            raise _missing_inputs(f"{self.model.required[missing[0]]} needs {listed(missing)}", remedy, missing)

    def _check_complete(self, plan: Plan, outputs: Sequence[str]) -> None:
        everything = len(self.wanted) >= len(self.model.outputs)
        if outputs and (not everything or self.model.main_output in plan):
            return
        target = self.model.main_output if everything else self.wanted[0]
        missing = plan.missing(target)
        if missing == [target]:
            raise _missing_inputs(f"{target} has no value", "give it one, or a series", missing)
        remedy = "give it" if len(missing) == 1 else "give them"
        raise _missing_inputs(f"{target} needs {listed(missing)}", remedy, missing)

    def _check_molar_units(self, plan: Plan) -> None:
        for name, form in plan.given.items():
            if form and name not in plan:
                # Only where it would be used: a molar solubility alone asks for no molecular weight.
                with_it = self._planner.plan({**plan.given, name: None}, {})
                gained = [output for output in self.wanted if output in with_it and output not in plan]
                if name in with_it.leading_to(gained):
                    cause = f"{name} is in moles, so it needs {listed(form.needs)}"
                    raise _missing_inputs(cause, "give that too", form.needs)


def _missing_inputs(cause: str, remedy: str, names: Sequence[str]) -> InputError:
    return InputError(cause, code="missing-input", remedy=remedy, subject=next(iter(names), ""), names=names)


def _is_number(value: object) -> bool:
    return isinstance(value, float) or (isinstance(value, np.ndarray) and value.ndim == 0)
