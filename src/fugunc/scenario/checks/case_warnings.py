"""What a case is warned of before any draw: by its model, and where it does not do what its author may think."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.models.declaration import Check, Values
from fugunc.models.plan import Plan
from fugunc.reading.cases.case_table import WrittenCase
from fugunc.scenario.checks import calibrated_inputs
from fugunc.scenario.checks.case_facts import facts_of
from fugunc.scenario.entries.sets import Entries
from fugunc.scenario.scenario import Case


def passed_limits(plan: Plan, outputs: Sequence[str], start: Mapping[str, float], screening: Values) -> list[Check]:
    checks = plan.checks(outputs)
    values = plan.evaluate([need for check in checks for need in check.needs], start, known=screening)
    return [check for check in checks if check.outside(*(values[need] for need in check.needs))]


def advice(case: Case) -> Iterator[Problem]:
    facts = facts_of(case)
    for advise in case.plan.model.advice:
        yield from advise(facts)


def on_values(case: Case, written: WrittenCase, in_use: Collection[str]) -> Iterator[Problem]:
    plan = case.screening_plan
    if written.blank and not written.given:
        yield Problem(
            "empty-row",
            "its row has no values, so it runs on [inputs] alone",
            remedy="delete the row if it is a heading or a footnote",
            plain="A row of the table of cases has no values, so it was run with the values that all cases share.",
        )
    else:
        for name in written.blank:
            if name in case.given and name not in written.given and name not in case.origins and name in in_use:
                yield Problem(
                    "blank-cell",
                    f"the table has no {name} for it, so the value under [inputs] is used",
                    subject=name,
                    plain=f"The table of cases has a blank for {plan.model.in_words(name)}, so the value that "
                    "all cases share was used.",
                )
    if idle := [name for name in written.given if name not in in_use]:
        yield Problem(
            "unused-input",
            f"no output rests on its {listed(idle)}, {_why_idle(case, idle)}",
            subject=listed(idle),
            plain=f"No result rests on the value given for {plan.model.in_words(*idle)}.",
        )
    for name in plan.leading_to(case.outputs):
        if plan.origin(name) == "estimated":
            yield Problem(
                "estimated-input",
                f"{name} is only an estimate, {plan.steps[name].formula}",
                subject=name,
                plain=f"The value of {plan.model.in_words(name)} was not measured, but estimated by a "
                "regression on other properties.",
            )


def _why_idle(case: Case, idle: Collection[str]) -> str:
    steps = case.plan.model.steps_giving
    given = [name for name in case.given if any(need in idle for each in steps.get(name, ()) for need in each.needs)]
    return f"since a value of {listed(given)} is given" if given else "with these inputs and options"


def on_distributions(case: Case, written: WrittenCase, entries: Entries, scenario_layer: int) -> Iterator[Problem]:
    plan = case.screening_plan
    for each in case.varied:
        if each.entry.relative or each.entry.layer > scenario_layer or calibrated_inputs.is_as_calibrated(case, each):
            continue
        if each.name in written.given and not each.entry.around:
            yield Problem(
                "value-only-screens",
                f"the distribution of {each.name} has values of its own, so the case's {each.name} sets only the "
                "screening value",
                subject=each.name,
                plain=f"The value given for {plan.model.in_words(each.name)} sets only the screening value. "
                "The draws come from a distribution that does not follow it.",
            )
        elif each.name in plan.steps:
            parents = listed(name for name in plan.parents[each.name] if name in plan.model.inputs)
            yield Problem(
                "parents-not-followed",
                f"the distribution of {each.name} is not relative, so in the draws it no longer follows {parents}",
                subject=each.name,
                plain=f"In the draws {plan.model.in_words(each.name)} has a distribution of its own, and "
                "does not follow the values that it is otherwise computed from.",
            )
    moved = plan.following(each.name for each in case.varied)
    for each in case.varied:
        if still := [name for name in plan.model.means_of(each.name) if name in case.screening and name not in moved]:
            yield Problem(
                "means-not-moved",
                f"the distribution of {each.name} has values of its own, so it does not move {listed(still)}",
                remedy="give a relative one (orders, gsd or cv), which does",
                subject=each.name,
                plain=f"The distribution of {plan.model.in_words(each.name)} does not move "
                f"{plan.model.in_words(*still)}.",
            )
    yield from calibrated_inputs.left_in_file(case, entries)
    used = [each.entry.as_written for each in case.possible]
    for entry in entries.values():
        if calibrated_inputs.is_held_by_another(case, entry):
            continue
        if not entry.fixed and not entry.from_set and entry not in used:
            yield Problem(
                "unused-distribution",
                f"the distribution of {entry.name} is not used, as no output of this case rests on a value of it",
                subject=entry.name,
                plain=f"The distribution of {plan.model.in_words(entry.name)} is not used, as no result "
                "rests on a value of it.",
            )
