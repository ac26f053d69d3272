"""What must hold before observations can narrow a prior."""

from collections import Counter
from collections.abc import Sequence

from fugunc.engine.calibration.joint_prior import uncertain
from fugunc.errors import InputError, Problems
from fugunc.messages.phrases import listed, suggest
from fugunc.messages.problems import Place
from fugunc.reading.calibration_record import ObservedTable
from fugunc.scenario.observed import ObservedOutput
from fugunc.scenario.scenario import Case, Scenario


def observed_cases(scenario: Scenario) -> list[Case]:
    """The case of each table of observations."""
    if not scenario.observations:
        raise InputError(
            "there are no observations to calibrate to",
            code="no-observations",
            remedy="add a table [[observations]] with output, values and gsd",
            place=Place(scenario.name, ("observations",), "observations"),
        )
    problems = Problems()
    cases = []
    for table in scenario.observations:
        with problems.at(table.place):
            case = _case_of(table, scenario)
            _check_reached(table.output, case)
            cases.append(case)
    problems.raise_all()
    return cases


def _case_of(table: ObservedOutput, scenario: Scenario) -> Case:
    names = scenario.case_names
    if table.case is None:
        if len(names) + len(scenario.skipped) == 1:
            return scenario.cases[0]
        raise InputError(
            "there are several cases, and this does not say which was sampled",
            code="missing-key",
            remedy=f'add one, such as case = "{names[0]}"',
            subject="case",
            names=["case"],
        )
    for case in scenario.cases:
        if case.name.casefold() == table.case.casefold():
            return case
    remedy = suggest(table.case, names)
    raise InputError(f"there is no case {table.case}", code="unknown-case", remedy=remedy, subject=table.case)


def _check_reached(output: str, case: Case) -> None:
    if output not in case.plan:
        missing = case.plan.missing(output)
        cause = f"{output} needs {listed(missing)}"
        raise InputError(cause, code="missing-input", remedy="give that, or observe another output", names=missing)
    upstream = case.plan.leading_to([output])
    if not any(each.name in upstream for each in uncertain(case)):
        inputs = [name for name in upstream if name in case.plan.model.inputs and case.plan.model.inputs[name].varies]
        raise InputError(
            f"no uncertain input reaches {output}, so its observations can narrow nothing",
            code="nothing-uncertain",
            remedy=f"add an entry under [uncertainty] for {listed(inputs, 'or', most=8)}",
            names=inputs,
        )


def check_new(table: ObservedTable, earlier: Sequence[ObservedTable]) -> None:
    """``earlier`` has the observations that the prior was calibrated to."""
    if any(_repeats(table, other) for other in earlier):
        raise InputError(
            f"the prior was already calibrated to these values of {table.output}, so they would count twice",
            code="observations-used-twice",
            remedy="put the original priors back, or keep only new values here, with a source of their own",
        )


def _repeats(table: ObservedTable, earlier: ObservedTable) -> bool:
    """Also where values were since added or taken away, or the case was renamed.

    Two studies may have a value in common by chance, and often have the same limit. Their sources tell them apart.
    """
    now = _counted(table)
    then = _counted(earlier)
    common = now & then
    if table.output != earlier.output or not common:
        return False
    has_detected = not all(nondetect for _, nondetect in common)
    if has_detected and now == then:
        return True
    has_own_source = table.source not in ("", earlier.source)
    if has_own_source:
        return has_detected and common == then and then.total() > 1
    return table.case == earlier.case or (has_detected and common in (now, then))


def _counted(table: ObservedTable) -> Counter[tuple[str, bool]]:
    rounded = [f"{value:.9g}" for value in table.values]  # as another unit changes the last digits
    return Counter(zip(rounded, table.nondetects, strict=True))
