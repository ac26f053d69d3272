"""A scenario with one of its assumptions changed."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import product
from typing import NoReturn

import numpy as np

from fugunc.distributions import truncation
from fugunc.distributions.marginals import Resampled
from fugunc.distributions.rescaling import rescaled
from fugunc.errors import InputError, at
from fugunc.messages.problems import Problem
from fugunc.models.catalogue import FORMS
from fugunc.models.declaration import Array, InputSpec, TrialCorrelation
from fugunc.scenario.cases import assign_distributions
from fugunc.scenario.entries import correlations
from fugunc.scenario.entries.entry import UNCERTAINTY
from fugunc.scenario.scenario import Case, Correlation, Scenario, Slot, VariedInput

WIDTHS = {"halved": 0.5, "doubled": 2.0}
INDEPENDENT = "assumed correlations removed"


@dataclass(frozen=True)
class ChangedCase:
    """What becomes of one case."""

    case: Case
    outputs: Collection[str]  # that the change bears on
    remarks: dict[str, list[str]] = field(default_factory=dict)  # by input
    unchanged: dict[str, str] = field(default_factory=dict)  # input: why its width stays as it is
    scenario: Scenario | None = None  # where the case needs another than the variant's


@dataclass(frozen=True)
class Variant:
    change: str
    idle: str  # what to say of an output that it does not bear on
    scenario: Scenario  # for the model, the slots and the copula
    of_case: Callable[[Case], ChangedCase]  # raises InputError where the case cannot run so
    plain_change: str = ""  # for the report, where the name of the change will not do


def variants(scenario: Scenario) -> Iterator[Variant]:
    yield from _other_forms(scenario)
    for how, factor in WIDTHS.items():
        yield Variant(
            change=f"assumed widths {how}",
            idle="no assumed spread bears on it",
            scenario=scenario,
            of_case=partial(_with_widths, factor),
            plain_change=f"assumed spreads {how}",
        )
    yield _independent(scenario)
    for trial in scenario.model.trial_correlations:
        if any(_uncorrelated_errors(scenario, trial, case) for case in scenario.cases):
            yield _correlated(scenario, trial)


def _other_forms(scenario: Scenario) -> Iterator[Variant]:
    files_changed = bool(scenario.other_forms) and not _loads_the_same(scenario)
    for option, choice in scenario.other_forms:
        change = f"{option} = {choice}"
        plain_change = FORMS[option][choice]
        idle = f"the choice of {option} does not bear on it"
        try:
            if files_changed or scenario.reload is None:
                cause = "a file of the scenario has changed since it was loaded"
                raise InputError(cause, code="changed-file", remedy="load it again", subject=scenario.name)
            other = replace(scenario.reload({option: choice}), settings=scenario.settings)
        except InputError as error:
            yield Variant(change, idle, scenario, partial(_refuse, error.problems), plain_change)
        else:
            cases = {case.name: case for case in other.cases}
            skipped = {each.case: each.problems for each in other.skipped}
            yield Variant(change, idle, other, partial(_in_other_form, cases, skipped), plain_change)


def _loads_the_same(scenario: Scenario) -> bool:
    try:
        return scenario.reload is not None and _content(scenario.reload({})) == _content(scenario)
    except InputError:
        return False


def _content(scenario: Scenario) -> object:
    posterior_files: set[str] = set()
    for case in scenario.cases:
        posterior_files.update(each.entry.posterior_file for each in case.varied)
    return scenario.resolved, posterior_files


def _refuse(problems: Sequence[Problem], case: Case) -> NoReturn:
    if len(problems) == 1:
        raise InputError.of(problems)
    # In one line, as it becomes a cell of a table.
    *earlier, last = problems
    cause = " | ".join([*map(str, earlier), str(replace(last, remedy=""))])
    raise InputError(cause, code="invalid-variant", remedy=last.remedy, subject=case.name)


def _in_other_form(cases: dict[str, Case], skipped: dict[str, tuple[Problem, ...]], case: Case) -> ChangedCase:
    if case.name in skipped:
        _refuse(skipped[case.name], case)
    if case.name not in cases:
        raise InputError(
            "the case cannot be read for this form of the model",
            code="invalid-case",
            remedy="run the scenario with that option to see why",
            subject=case.name,
        )
    other = cases[case.name]
    return ChangedCase(other, [name for name in case.outputs if _equations(case, name) != _equations(other, name)])


def _equations(case: Case, output: str) -> dict[str, str]:
    plan = case.plan
    names = plan.leading_to([output]) if output in case.outputs else ()
    return {name: plan.steps[name].formula if name in plan.steps else "" for name in names}


def _with_widths(factor: float, case: Case) -> ChangedCase:
    varied: list[VariedInput] = []
    scaled = set()
    unchanged = {}
    remarks: dict[str, list[str]] = {}
    for each in case.varied:
        if each.entry.assumed and (reason := _why_no_other_width(case, each)):
            unchanged[each.name] = reason
        elif each.entry.assumed:
            scaled.add(each.name)
            marginal = rescaled(each.distribution.marginal, factor)
            each = replace(each, distribution=replace(each.distribution, marginal=marginal))
        # Also what is centred on a rescaled distribution, as it may now reach a bound.
        if each.name in scaled:
            with at(each.entry.place):
                each = _truncated(case, each, varied)
            remarks.setdefault(each.name, []).extend(filter(None, [each.remark]))
        varied.append(each)
    following = case.plan.following(scaled)
    outputs = [name for name in case.outputs if name in following]
    return ChangedCase(replace(case, varied=tuple(varied)), outputs, remarks, unchanged)


def _why_no_other_width(case: Case, varied: VariedInput) -> str:
    if varied.entry.posterior_file:
        return "it comes from a posterior"
    if varied.entry.years:
        return "it comes from a series"
    if varied.error_slot:
        return "it is fitted anew in each draw"
    return "it is a whole number" if case.plan.model.inputs[varied.name].whole else ""


def _truncated(case: Case, varied: VariedInput, earlier: list[VariedInput]) -> VariedInput:
    name = varied.name
    form = varied.entry.form
    distribution = varied.distribution
    screening = case.screening_plan.evaluate([name, *(form.needs if form else ())], case.start)
    spec = _with_room(case, name)
    scale = float(form.factor(screening)) if form else 1.0
    if isinstance(distribution.marginal, Resampled):
        return _values_within_bounds(varied, distribution.marginal.values, spec, scale)
    centres = np.atleast_1d(screening[name])
    if earlier and earlier[-1].name == name:
        centres = earlier[-1].distribution.quantile(assign_distributions.EVEN_SHARES, screening[name])
    # A limit at the physical bound is lifted and set again, so that the remark counts all that it removes.
    low = distribution.low if distribution.low > spec.bounds.low / scale else -np.inf
    high = distribution.high if distribution.high < spec.bounds.high / scale else np.inf
    distribution, remark = truncation.within_bounds(
        replace(distribution, low=low, high=high), spec, centres, scale, most_outside=1.0
    )
    return replace(varied, distribution=distribution, remark=remark)


def _values_within_bounds(varied: VariedInput, values: Array, spec: InputSpec, scale: float) -> VariedInput:
    kept = values[[value * scale in spec.bounds for value in values]]
    if not len(kept):
        raise InputError(
            f"none of the values is {spec.bounds}",
            code="out-of-bounds",
            remedy="try another width by hand",
            subject=varied.name,
        )
    lost = len(values) - len(kept)
    remark = f"truncated at the physical bound, which removes {lost} of its {len(values)} values" if lost else ""
    return replace(varied, distribution=replace(varied.distribution, marginal=Resampled(kept)), remark=remark)


def _with_room(case: Case, name: str) -> InputSpec:
    """The input, bounded too by any other that it cannot pass and that is the same in every draw."""
    spec = case.plan.model.inputs[name]
    fixed = case.screening.keys() - case.moving
    bounds = spec.bounds
    for order in case.plan.model.orderings:
        if not order.in_draws:
            continue
        if name == order.lesser and order.greater in fixed:
            bounds = replace(bounds, high=min(bounds.high, case.screening[order.greater]))
        elif name == order.greater and order.lesser in fixed:
            bounds = replace(bounds, low=max(bounds.low, case.screening[order.lesser]))
    return replace(spec, bounds=bounds)


def _independent(scenario: Scenario) -> Variant:
    kept = tuple(each for each in scenario.correlations if not each.assumed)
    removed = [set(each.slots) for each in scenario.correlations if each.assumed]
    try:
        other = replace(scenario, correlations=kept, copula=correlations.copula_matrix(scenario.slots, kept, ""))
    except InputError:
        other = None

    def of_case(case: Case) -> ChangedCase:
        def bears_on(output: str) -> bool:
            upstream = case.plan.leading_to([output])
            slots: set[Slot] = set()
            for each in case.varied:
                if each.name in upstream:
                    slots.update(each.slots)
            return any(pair <= slots for pair in removed)

        outputs = list(filter(bears_on, case.outputs))
        if outputs and other is None:
            raise InputError(
                "no inputs can have the other correlations without the assumed ones",
                code="impossible-correlations",
                remedy="try weaker ones by hand",
                subject="correlations",
            )
        return ChangedCase(case, outputs)

    return Variant(INDEPENDENT, "no assumed correlation bears on it", other or scenario, of_case)


def _errors(case: Case, names: Sequence[str]) -> dict[Slot, VariedInput]:
    """The columns that the errors of these inputs are drawn from, in the order of the names."""
    found: dict[Slot, VariedInput] = {}
    for name in names:
        for each in case.varied:
            slot = each.error_slot or each.slot
            if each.name == name and slot.table == UNCERTAINTY:
                found.setdefault(slot, each)
    return found


def _uncorrelated_errors(scenario: Scenario, trial: TrialCorrelation, case: Case) -> list[VariedInput]:
    """The pair to correlate. Empty unless both errors are drawn, and are not correlated already."""
    firsts, seconds = _errors(case, trial.first), _errors(case, trial.second)
    if not firsts or not seconds:
        return []
    stated = [set(each.slots) for each in scenario.correlations]
    for first, second in product(firsts, seconds):
        if first == second or {first, second} in stated:
            return []
    return [next(iter(firsts.values())), next(iter(seconds.values()))]


def _correlated(scenario: Scenario, trial: TrialCorrelation) -> Variant:
    # Cases can draw one input from different columns. One copula for all those pairs might be invalid for no reason.
    @cache
    def joining(first: Slot, second: Slot) -> Scenario:
        names = [first.name, second.name]
        added = Correlation((first, second), names, trial.rank, trial.source, from_set=True, assumed=False)
        every = (*scenario.correlations, added)
        slots = tuple(dict.fromkeys([*scenario.slots, first, second]))
        try:
            return replace(
                scenario, slots=slots, correlations=every, copula=correlations.copula_matrix(slots, every, "")
            )
        except InputError:
            raise InputError(
                "no inputs can have this correlation together with those of the scenario",
                code="impossible-correlations",
                remedy="try a weaker one by hand",
                subject="correlations",
            ) from None

    def of_case(case: Case) -> ChangedCase:
        pair = _uncorrelated_errors(scenario, trial, case)
        outputs = [name for name in case.outputs if pair and _rests_on_all(case, name, pair)]
        if not outputs:
            return ChangedCase(case, outputs)
        for each in pair:
            _check_can_be_correlated(each)
        first, second = pair
        other = joining(first.slot, second.slot)
        # Draws that are shared with another case would come in that case's order, and lose the correlation.
        changed = replace(correlations.applied(case, other.correlations), shared_draws={})
        remark = f"correlated with {first.name} at a rank of {trial.rank:g} ({trial.source})"
        return ChangedCase(changed, outputs, remarks={second.name: [remark]}, scenario=other)

    idle = f"it does not rest on independent errors of {trial.label}"
    return Variant(f"{trial.label} correlated at {trial.rank:g}", idle, scenario, of_case)


def _rests_on_all(case: Case, output: str, inputs: Sequence[VariedInput]) -> bool:
    upstream = case.plan.leading_to([output])
    return all(each.name in upstream for each in inputs)


def _check_can_be_correlated(varied: VariedInput) -> None:
    if varied.entry.posterior_file or varied.error_slot:
        origin = "a posterior" if varied.entry.posterior_file else "a fit"
        raise InputError(
            f"the error of {varied.name} comes from {origin}, and cannot be given a correlation",
            code="impossible-correlations",
            remedy="try it by hand, with a distribution of that width under [uncertainty]",
            subject=varied.name,
        )
