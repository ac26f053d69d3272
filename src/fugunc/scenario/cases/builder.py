"""Makes a case whole: its inputs, its equations, its screening values and its distributions."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from fugunc.errors import InputError
from fugunc.models.declaration import Check, Declaration, ModelError
from fugunc.models.plan import Plan, Planner
from fugunc.phrases import listed
from fugunc.reading.cases.case_table import WrittenCase
from fugunc.reading.origins import PREDICTED
from fugunc.reading.values import GivenValue
from fugunc.scenario.cases import assign_distributions, years
from fugunc.scenario.cases.series import Series, SeriesReader
from fugunc.scenario.checks import case_warnings, drawn_values, orderings
from fugunc.scenario.entries import evidence
from fugunc.scenario.entries.sets import Entries
from fugunc.scenario.scenario import Case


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
        course, hazard = self.model.time_course, self.model.hazard
        curves = [curve.name for curve in course.curves.values()] if course and course.name in self.wanted else []
        return [*curves, *([hazard] if hazard and self.ranked else [])]

    def build(self, written: WrittenCase, stated_entries: Entries) -> Case:
        series, own_series = self._series(written)
        given = self._merged(written.given, own_series)
        from_series = years.of_case(series, given, self.model, self.scenario_layer)
        given |= from_series.given
        entries, overridden = years.laid_over(stated_entries, from_series)
        medians = assign_distributions.medians(entries, self._plan(given, {}))
        given |= medians
        stated = {**self.stated_origins, **written.origins}
        origins = {name: "predicted" for name in given if stated.get(name) in PREDICTED} | dict.fromkeys(
            medians, "median"
        )
        origins |= dict.fromkeys(from_series.given, "series")
        screening_plan, start = self._plan(given, {}), {name: value.value for name, value in given.items()}
        outputs = tuple(name for name in self.wanted if name in self.model.outputs and name in screening_plan)
        self._check_complete(screening_plan, outputs)
        screening, limits = self._screen(screening_plan, start, outputs)

        fallen, replaced = assign_distributions.on_inputs(entries, screening_plan, start)
        fallen = evidence.for_case(fallen, screening_plan, start, stated)
        plan = self._plan(given, fallen)
        if absent := [name for name in outputs if name not in plan]:
            raise InputError(f"its distributions need {listed(plan.missing(absent[0]))}; give that too")
        possible = assign_distributions.resolve(fallen, self._in_use(plan, checks=False), screening_plan, start)
        possible = assign_distributions.in_correlated_columns(possible, self.correlated)
        needed = plan.leading_to([*outputs, *(name for name in self._beside_outputs if name in plan)])
        varied = tuple(each for each in possible if each.name in needed)
        for ordering in self.model.orderings:
            orderings.check(ordering, screening, varied)
        own_chemical = any(self.model.inputs[name].of_chemical for name in written.given)
        own = frozenset(
            slot
            for each in varied
            if each.entry.layer > self.scenario_layer
            or not (written.given.keys() | own_series).isdisjoint(screening_plan.leading_to([each.name]))
            or (own_chemical and self.model.inputs[each.name].model_error)
            for slot in each.slots
            if not each.entry.paired_by  # its draws are paired across cases
        )
        case = Case(
            written.name, given, origins, screening_plan, screening, plan, outputs, varied, tuple(possible), own,
            chemical=written.chemical,
        )  # fmt: skip

        in_use = {*self._in_use(screening_plan, checks=True), *self._in_use(plan, checks=False)}
        self.used.update(in_use)
        warnings = [
            *written.warnings,
            *(check.message for check in limits),
            *case_warnings.advice(case),
            *replaced,
            *overridden,
            *years.warnings(series),
            *case_warnings.on_values(case, written, in_use),
            *case_warnings.on_distributions(case, written, stated_entries, self.scenario_layer),
            *evidence.warnings(case),
            *drawn_values.warnings(case, entries),
        ]
        written.series = {name: series[name].written for name in own_series}
        return replace(case, warnings=tuple(warnings), passed_limits=tuple(limits))

    def _in_use(self, plan: Plan, checks: bool) -> tuple[str, ...]:
        """What any output rests on, whether asked for or not; with ``checks``, what is only looked at too."""
        model = self.model
        beside = [need for check in model.checks for need in check.needs] if checks else []
        beside += [model.time_course.duration] if checks and model.time_course else []
        return plan.leading_to(name for name in [*model.outputs, *beside] if name in plan)

    def _series(self, written: WrittenCase) -> tuple[dict[str, Series], set[str]]:
        """A case's own value takes the place of the scenario's series."""
        found, own = self.series.of_case(written.series, written.series_file, written.place)
        if lacking := [name for name in self.series.shared if name not in found and name not in written.given]:
            raise InputError(
                f"[series] has no file for {lacking[0]}; add data there, or give the case a series or a value"
            )
        return {name: each for name, each in found.items() if name in own or name not in written.given}, own

    def _merged(self, own: Mapping[str, GivenValue], own_series: Collection[str]) -> dict[str, GivenValue]:
        specs = self.model.inputs
        # The scenario's means go with its peak, and not with a case's own.
        replaced = {*own_series, *(mean for name in {*own, *own_series} for mean in self.model.means_of(name))}
        shared = {name: v for name, v in self.inputs.items() if specs[name].rival not in own and name not in replaced}
        given = shared | dict(own)
        for name in given:
            if specs[name].rival in given:
                raise InputError(f"{name} and {specs[name].rival} say the same thing; keep one")
        return given

    def _plan(self, given: Mapping[str, GivenValue], fallen: Entries) -> Plan:
        forms = {name: value.form for name, value in given.items()}
        forms |= {slot.name: entry.form for slot, entry in fallen.items() if not entry.relative}
        seen = {name: value.value for name, value in given.items()}
        return self._planner.plan(forms, seen | {slot.name: math.nan for slot in fallen if slot.name in forms})

    def _check_complete(self, plan: Plan, outputs: Sequence[str]) -> None:
        everything = len(self.wanted) >= len(self.model.outputs)
        if not outputs or (everything and self.model.main_output not in plan):
            target = self.model.main_output if everything else self.wanted[0]
            missing = plan.missing(target)
            if missing == [target]:
                raise InputError(f"{target} has no value; give it one, or a series")
            raise InputError(f"{target} needs {listed(missing)}; give {'it' if len(missing) == 1 else 'them'}")
        for name, form in plan.given.items():
            if form and name not in plan:
                # Only where it would be used: a molar solubility alone asks for no molecular weight.
                with_it = self._planner.plan({**plan.given, name: None}, {})
                if name in with_it.leading_to(o for o in self.wanted if o in with_it and o not in plan):
                    raise InputError(f"{name} is in moles, so it needs {listed(form.needs)}; give that too")

    def _screen(
        self, plan: Plan, start: Mapping[str, float], outputs: Sequence[str]
    ) -> tuple[dict[str, float], list[Check]]:
        """Every number on the way to the outputs, and the limits of validity that they pass."""
        model = self.model
        beside = [model.hazard, model.time_course and model.time_course.duration, *start]
        targets = [*outputs, *(n for n in beside if n and n in plan)]
        try:
            found = plan.evaluate(targets, start)
        except ModelError as error:
            raise InputError(str(error)) from None
        screening = {name: float(value) for name, value in found.items() if _is_number(value)}
        for name in outputs:
            if not math.isfinite(screening[name]) and not model.outputs[name].undefined:
                raise InputError(f"{name} comes out as {screening[name]}; check the inputs' sizes and units")
        return screening, case_warnings.passed_limits(plan, outputs, start, found)


def _is_number(value: object) -> bool:
    return isinstance(value, float) or (isinstance(value, np.ndarray) and value.ndim == 0)
