"""Makes a case whole: its inputs, its equations, its screening values and the distributions that fall on it."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fugunc.errors import InputError, Problems, at, listed, shown, suggest
from fugunc.inputs import correlations, layers, reach, values
from fugunc.inputs.case_table import WrittenCase
from fugunc.inputs.entries import TABLES, Entry
from fugunc.inputs.layers import Entries
from fugunc.inputs.scenario import Case, Correlation, Slot, Varied
from fugunc.inputs.values import Given
from fugunc.models.catalogue import all_inputs
from fugunc.models.declaration import Declaration, ModelError
from fugunc.models.plan import Plan, Planner

_CENTRE_SHARES = (np.arange(1024) + 0.5) / 1024


def read_inputs(written: Mapping[str, Any], model: Declaration, place: str, notices: list[str]) -> dict[str, Given]:
    keys, problems, given = values.keys_of(model.inputs), Problems(), {}
    for key, value in written.items():
        with problems.at(f"{place} {key} = {shown(value)}"):
            if key in model.refused:
                raise InputError(model.refused[key])
            if key not in keys and key in (others := values.keys_of(all_inputs())):
                values.read(value, *others[key])
                notices.append(f"{place} {key}: this model does not use it")
            elif key not in keys:
                raise InputError(f"not an input of this model; {_remedy(key, keys)}")
            elif keys[key][0].name in given:
                raise InputError(f"{keys[key][0].name} is given twice, also as a logarithm; keep one")
            elif isinstance(value, Mapping):
                raise InputError("a distribution goes under [uncertainty] or [variability]; give one value here")
            else:
                given[keys[key][0].name] = values.read(value, *keys[key])
    problems.raise_all()
    return given


def _remedy(key: str, keys: Collection[str]) -> str:
    if key in ("cases", "title", "model", "distributions"):
        return "it belongs at the top of a scenario, above its first [table]"
    return suggest(key, keys)


@dataclass
class CaseBuilder:
    model: Declaration
    inputs: Mapping[str, Given]
    wanted: tuple[str, ...]
    ranked: bool
    scenario_layer: int
    correlations: Sequence[Correlation]
    used: set[Entry]  # gathers the entries that some case has a use for

    @cached_property
    def _planner(self) -> Planner:
        return Planner(self.model)

    @cached_property
    def _beside_outputs(self) -> list[str]:
        course, hazard = self.model.time_course, self.model.hazard
        curves = [curve.name for curve in course.curves.values()] if course and course.name in self.wanted else []
        return [*curves, *([hazard] if hazard and self.ranked else [])]

    def build(self, written: WrittenCase, entries: Entries) -> Case:
        given = self._merged(written.given)
        origins = dict.fromkeys(written.predicted, "predicted")
        medians = self._medians(given, entries)
        given, origins = given | medians, origins | dict.fromkeys(medians, "median")
        screening_plan = self._plan(given, {})
        outputs = tuple(name for name in self.wanted if name in self.model.outputs and name in screening_plan)
        self._check_complete(screening_plan, outputs)
        screening, warnings = self._screen(screening_plan, given, outputs)

        falling = self._falling(entries, screening_plan)
        plan = self._plan(given, falling)
        if absent := [name for name in outputs if name not in plan]:
            raise InputError(f"its distributions need {listed(plan.missing(absent[0]))}; give that too")
        in_use = plan.leading_to(name for name in self.model.outputs if name in plan)
        used = [entry for slot, entry in falling.items() if slot.name in in_use]
        self.used.update(used)
        needed = plan.leading_to([*outputs, *(name for name in self._beside_outputs if name in plan)])
        active = {slot: entry for slot, entry in falling.items() if slot.name in needed}
        varied = self._varied(active, entries, screening_plan, given)
        for ordering in self.model.orderings:
            reach.check_order(ordering, screening, varied)
        warnings += self._taken_from_inputs(written, [name for name in given if name not in written.given], needed)
        warnings += self._overridden(varied, written, screening_plan)
        warnings += self._passed_over(entries, used)
        own = self._own_slots(varied, written, screening_plan)
        return Case(
            written.name, given, origins, screening_plan, screening, plan, outputs, tuple(varied), own,
            (*written.warnings, *warnings),
        )  # fmt: skip

    def _merged(self, own: Mapping[str, Given]) -> dict[str, Given]:
        specs = self.model.inputs
        given = {name: value for name, value in self.inputs.items() if specs[name].rival not in own} | dict(own)
        for name in given:
            if specs[name].rival in given:
                raise InputError(f"{name} and {specs[name].rival} say the same thing; keep one")
        return given

    def _medians(self, given: Mapping[str, Given], entries: Entries) -> dict[str, Given]:
        """An input with a distribution of the scenario's own but no value is screened at its median."""
        medians: dict[str, Given] = {}
        absolute = [e for e in entries.values() if e.distribution and not e.relative and not e.from_set]
        plan = self._plan(given, {}) if absolute else None
        for entry in absolute:
            spec = self.model.inputs[entry.name]
            assert plan and entry.distribution
            # A default of 0 means "none", and is no value to screen with.
            valued = entry.name in plan and not (plan.origin(entry.name) == "default" and spec.default == 0)
            if not valued and entry.name not in given and spec.rival not in given:
                median = float(entry.distribution.quantile(0.5))
                if entry.chains is not None:
                    median = float(np.median(entry.distribution.law.quantile(_CENTRE_SHARES)))
                unit = entry.form.unit if entry.form else spec.unit
                medians[entry.name] = Given(median, entry.form, median, unit)
        return medians

    def _plan(self, given: Mapping[str, Given], falling: Entries) -> Plan:
        forms = {name: value.form for name, value in given.items()}
        forms |= {slot.name: entry.form for slot, entry in falling.items() if not entry.relative}
        seen = {name: value.value for name, value in given.items()}
        return self._planner.plan(forms, seen | {slot.name: math.nan for slot in falling})

    def _check_complete(self, plan: Plan, outputs: Sequence[str]) -> None:
        everything = len(self.wanted) >= len(self.model.outputs)
        if not outputs or (everything and self.model.main_output not in plan):
            target = self.model.main_output if everything else self.wanted[0]
            missing = plan.missing(target)
            raise InputError(f"{target} needs {listed(missing)}; give {'it' if len(missing) == 1 else 'them'}")
        for name, form in plan.given.items():
            if form and name not in plan:
                # Only where it would be used: a molar solubility alone asks for no molecular weight.
                with_it = self._planner.plan({**plan.given, name: None}, {})
                if name in with_it.leading_to(o for o in self.wanted if o in with_it and o not in plan):
                    raise InputError(f"{name} is in moles, so it needs {listed(form.needs)}; give that too")

    def _screen(
        self, plan: Plan, given: Mapping[str, Given], outputs: Sequence[str]
    ) -> tuple[dict[str, float], list[str]]:
        model = self.model
        in_use = plan.leading_to(outputs)
        checks = [check for check in model.checks if check.needs[0] in in_use and all(n in plan for n in check.needs)]
        beside = [model.hazard, model.time_course and model.time_course.duration, *given]
        targets = [
            *outputs,
            *(n for check in checks for n in check.needs),
            *(n for n in beside if n and n in plan),
        ]
        try:
            found = plan.evaluate(targets, {name: value.value for name, value in given.items()})
        except ModelError as error:
            raise InputError(str(error)) from None
        screening = {name: float(value) for name, value in found.items() if _is_number(value)}
        for name in outputs:
            if not math.isfinite(screening[name]) and not model.outputs[name].undefined:
                raise InputError(f"{name} comes out as {screening[name]}; check the inputs' sizes and units")
        estimated = [name for name in in_use if plan.origin(name) == "estimated"]
        warnings = [f"{name} is only an estimate, {plan.steps[name].formula}" for name in estimated]
        return screening, warnings + [c.message for c in checks if c.outside(*(found[name] for name in c.needs))]

    def _falling(self, entries: Entries, plan: Plan) -> Entries:
        """The entry that falls on each input that the case has, in the model's order."""
        falling = {}
        for name, spec in self.model.inputs.items():
            if name not in plan:
                continue
            for table in TABLES:
                entry, inherited = (
                    entries.get(Slot(table, name)),
                    entries.get(Slot(table, spec.stands_in_for)),
                )
                if inherited and inherited.relative and name in plan.given:
                    entry = entry if entry and entry.layer >= inherited.layer else inherited
                if entry is None or entry.fixed:
                    continue
                if not (entry.relative and plan.origin(name) == "default" and spec.default == 0):
                    falling[Slot(table, name)] = entry
        return falling

    def _varied(self, active: Entries, entries: Entries, plan: Plan, given: Mapping[str, Given]) -> list[Varied]:
        needs = [need for entry in active.values() if entry.form for need in entry.form.needs]
        screening = plan.evaluate([*(slot.name for slot in active), *needs], {n: g.value for n, g in given.items()})
        varied: list[Varied] = []
        for (_, name), entry in active.items():
            with at(entry.place):
                scale = float(entry.form.factor(screening)) if entry.form else 1.0
                distribution = entry.around(screening[name] / scale) if entry.around else entry.distribution
                assert distribution
                centres = np.atleast_1d(screening[name])
                if varied and varied[-1].name == name:
                    if not entry.relative:
                        raise InputError(f"{name} is uncertain too, so this must be relative: orders, gsd or cv")
                    centres = varied[-1].distribution.quantile(_CENTRE_SHARES, screening[name])
                distribution, remark = reach.within_bounds(distribution, self.model.inputs[name], centres, scale)
            varied.append(Varied(name, entry, distribution, *layers.slots_of(entry, entries), remark))
        return varied

    def _taken_from_inputs(self, written: WrittenCase, shared: Sequence[str], needed: Collection[str]) -> list[str]:
        """Where a case may seem to have a value of its own, and has the scenario's."""
        warnings = []
        for name in (name for name in shared if name in needed and name in self.inputs):
            parents = {need for each in self.model.steps_giving.get(name, ()) for need in each.needs}
            if name in written.blank:
                warnings.append(f"the table has no {name} for it, so the value under [inputs] is used")
            elif idle := [own for own in written.given if own in parents and own not in needed]:
                warnings.append(f"{name} is given under [inputs], so the case's {listed(idle)} has no effect on it")
        return warnings

    def _overridden(self, varied: Sequence[Varied], written: WrittenCase, plan: Plan) -> list[str]:
        warnings = []
        for each in varied:
            if each.entry.relative or each.entry.layer > self.scenario_layer:
                continue
            if each.name in written.given and not each.entry.around:
                warnings.append(
                    f"the distribution of {each.name} has values of its own, so the case's {each.name} "
                    "sets only the screening value"
                )
            elif each.name in plan.steps:
                warnings.append(
                    f"the distribution of {each.name} is not relative, so in the draws it no longer follows "
                    f"{listed(name for name in plan.parents[each.name] if name in self.model.inputs)}"
                )
        return warnings

    def _passed_over(self, entries: Entries, used: Collection[Entry]) -> list[str]:
        return [
            f"the distribution of {entry.name} is not used, as no output of this case rests on a value of it"
            for entry in entries.values()
            if not entry.fixed and not entry.from_set and entry not in used
        ]

    def _own_slots(self, varied: Sequence[Varied], written: WrittenCase, plan: Plan) -> frozenset[Slot]:
        own = {
            slot
            for each in varied
            if each.entry.layer > self.scenario_layer
            or not written.given.keys().isdisjoint(plan.leading_to([each.name]))
            for slot in each.slots
        }
        correlated = {slot: [slot] for correlation in self.correlations for slot in correlation.slots}
        for block in correlations.blocks(correlated, self.correlations):
            if not own.isdisjoint(block):
                own.update(block)
        return frozenset(own)


def _is_number(value: object) -> bool:
    return isinstance(value, float) or (isinstance(value, np.ndarray) and value.ndim == 0)
