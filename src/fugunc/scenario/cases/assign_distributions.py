"""Which distribution falls on which input of a case, and from which column it draws."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from fugunc.distributions import truncation
from fugunc.distributions.marginals import Resampled
from fugunc.errors import InputError, at
from fugunc.messages.problems import Problem
from fugunc.models.plan import Plan
from fugunc.reading.values import GivenValue
from fugunc.scenario.entries.entry import UNCERTAINTY, VARIABILITY, Entry
from fugunc.scenario.entries.sets import Entries
from fugunc.scenario.scenario import Slot, VariedInput

EVEN_SHARES = (np.arange(1024) + 0.5) / 1024


def medians(entries: Entries, plan: Plan) -> dict[str, GivenValue]:
    """An input with a distribution of the scenario's own but no value is screened at its median."""
    found = {}
    for entry in entries.values():
        spec = plan.model.inputs[entry.name]
        has_value = _has_value(plan, entry.name) or entry.name in plan.given or spec.rival in plan.given
        if entry.distribution and not entry.relative and not entry.from_set and not has_value:
            # A posterior's draws are in the order of their chains, so its middle is not its median.
            marginal = entry.distribution.marginal
            if entry.posterior_file and isinstance(marginal, Resampled):
                median = float(np.median(marginal.values))
            else:
                median = float(entry.distribution.quantile(0.5))
            found[entry.name] = GivenValue(median, entry.form, median, entry.form.unit if entry.form else spec.unit)
    return found


def _has_value(plan: Plan, name: str) -> bool:
    """A default of 0 means "none"."""
    return name in plan and not (plan.origin(name) == "default" and plan.model.inputs[name].default == 0)


def on_inputs(entries: Entries, plan: Plan, start: Mapping[str, float]) -> tuple[Entries, list[Problem]]:
    """The entry that falls on each input that the case has, in the model's order; and any warnings."""
    falling: Entries = {}
    warnings = []
    # Any multiple of no load is no load, so an untreated control needs no entry of its own.
    unloaded = [name for name, value in start.items() if value == 0 and plan.model.inputs[name].load == "applied"]
    for name in plan.model.inputs:
        if name not in plan:
            continue
        uncertain = _entry(entries, plan, Slot(UNCERTAINTY, name), unloaded)
        variable = _entry(entries, plan, Slot(VARIABILITY, name), unloaded)
        if uncertain and variable and not variable.relative and uncertain.layer < variable.layer:
            cause = f"{variable.place} replaces {uncertain.place}, as the two cannot be combined"
            warnings.append(
                Problem(
                    "replaced-distribution",
                    cause,
                    subject=name,
                    plain=f"The variability of {plan.model.in_words(name)} replaces its uncertainty, as the two "
                    "distributions cannot be combined.",
                )
            )
            uncertain = None
        if uncertain:
            falling[Slot(UNCERTAINTY, name)] = uncertain
        if variable:
            falling[Slot(VARIABILITY, name)] = variable
    return falling, warnings


def _entry(entries: Entries, plan: Plan, slot: Slot, unloaded: Collection[str]) -> Entry | None:
    entry = entries.get(slot)
    inherited = entries.get(Slot(slot.table, _peak_apart(plan, slot.name) or _drawn_as(plan, slot.name)))
    if inherited and inherited.relative:
        from_later_file = entry is not None and entry.layer < inherited.layer and not entry.years
        if entry is None or from_later_file:
            entry = inherited
    if entry is None or entry.fixed:
        return None
    if entry.relative and (slot.name in unloaded or not _has_value(plan, slot.name)):
        return None
    return entry


def _peak_apart(plan: Plan, name: str) -> str:
    """The input that this one is a mean of, where no equation carries that one's draws to it."""
    mean = plan.model.inputs[name].mean
    return mean.of if mean and mean.of not in plan.leading_to([name]) else ""


def _drawn_as(plan: Plan, name: str) -> str:
    """A given Kd takes Koc's place, with its column, and so with its correlations."""
    if name in plan.given:
        return plan.model.inputs[name].stands_in_for or name
    return name


def slots_of(entry: Entry, drawn_as: str) -> tuple[Slot, Slot | None]:
    """The column that an entry draws from, and that of its fit's parameters."""
    if entry.paired_by:
        return Slot(entry.table, entry.paired_by), None
    return Slot(entry.table, drawn_as), Slot(UNCERTAINTY, drawn_as) if entry.parameter_error else None


def resolve(falling: Entries, names: Collection[str], plan: Plan, start: Mapping[str, float]) -> list[VariedInput]:
    """The distributions of the named inputs, around the case's screening values and within their bounds."""
    chosen = {slot: entry for slot, entry in falling.items() if slot.name in names}
    needs: list[str] = []
    for entry in chosen.values():
        if entry.form:
            needs += entry.form.needs
    screening = plan.evaluate([*(slot.name for slot in chosen), *needs], start)
    varied: list[VariedInput] = []
    for slot, entry in chosen.items():
        name = slot.name
        with at(entry.place):
            scale = float(entry.form.factor(screening)) if entry.form else 1.0
            distribution = entry.around(screening[name] / scale) if entry.around else entry.distribution
            assert distribution
            centres = np.atleast_1d(screening[name])
            if varied and varied[-1].name == name:
                if not entry.relative:
                    raise InputError(
                        f"{name} is uncertain too, by {varied[-1].entry.place}, so this must be relative: orders, "
                        "gsd or cv",
                        code="not-relative",
                        remedy="give one of these",
                        subject=name,
                    )
                centres = varied[-1].distribution.quantile(EVEN_SHARES, screening[name])
            distribution, remark = truncation.within_bounds(distribution, plan.model.inputs[name], centres, scale)
        drawn_as = _drawn_as(plan, name) if entry.name == name else entry.name
        column, error_column = slots_of(entry, drawn_as)
        varied.append(VariedInput(name, entry, distribution, slot=column, error_slot=error_column, remark=remark))
    return varied


def in_correlated_columns(varied: list[VariedInput], correlated: Mapping[str, Collection[str]]) -> list[VariedInput]:
    """Errors that are correlated only for one evidence draw from columns of their own, so cases can differ in it."""
    for kind, names in correlated.items():
        members = [each for each in varied if each.slot.name in names and each.entry.evidence == kind]
        if len(members) == len(names):
            varied = [_for_evidence(each, kind) if each in members else each for each in varied]
    return varied


def _for_evidence(varied: VariedInput, kind: str) -> VariedInput:
    return replace(varied, slot=varied.slot._replace(evidence=kind))
