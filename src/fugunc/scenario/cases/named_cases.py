"""The settings that name a case: the benchmark, and the cases to show in detail."""

from collections.abc import Sequence

from fugunc.errors import InputError, at
from fugunc.messages.phrases import listed, shown, suggest
from fugunc.messages.problems import Problem
from fugunc.reading import text
from fugunc.reading.notices import Notices
from fugunc.scenario.document import LoadArguments, ScenarioDocument
from fugunc.scenario.scenario import Case
from fugunc.scenario.schema import Settings
from fugunc.scenario.sections import Sections


def with_detail_cases(settings: Settings, cases: Sequence[Case], document: ScenarioDocument) -> Settings:
    """The settings, with each of these names spelt as its case spells it."""
    with at(document.place_of("analysis", "detail_cases")):
        names = [_case_named(name, cases).name for name in settings.detail_cases]
    return settings.model_copy(update={"detail_cases": names})


def benchmark(
    sections: Sections, cases: Sequence[Case], document: ScenarioDocument, arguments: LoadArguments, notices: Notices
) -> str | None:
    """The name of the case that the others are ranked against."""
    name = sections.file.options.get("benchmark")
    if name is None:
        return None
    hazard = sections.model.hazard
    place = document.place_of("options", "benchmark")
    with at(place):
        if hazard is None:
            raise InputError("this model has no hazard to rank cases by", code="no-hazard", remedy="remove the option")
        if arguments.cases is not None and not _matching(name, cases):
            cause = f"{name} is not among these cases, so they are not ranked"
            notices.append(
                Problem(
                    "cases-not-ranked",
                    cause,
                    plain="The cases are not ranked, as the benchmark is not among those that were run.",
                ).at(place)
            )
            return None
        case = _case_named(name, cases)
        _check_hazard(case, hazard)
    return case.name


def _check_hazard(case: Case, hazard: str) -> None:
    if hazard not in case.screening:
        missing = case.screening_plan.missing(hazard)
        raise InputError(
            f"{case.name} needs {listed(missing)} to be ranked",
            code="missing-input",
            remedy="give what it lacks, or choose another benchmark",
            names=missing,
        )
    if not case.screening[hazard] > 0:
        raise InputError(
            f"the hazard of {case.name} is not above 0, so none is relative to it",
            code="no-hazard",
            remedy="choose another",
        )


def _matching(name: object, cases: Sequence[Case]) -> list[Case]:
    """A scenario of release 2 may name a case with the escapes of its workbook, such as _x000D_."""
    return _spelt(str(name), cases) or _spelt(text.unescaped(str(name)), cases)


def _spelt(name: str, cases: Sequence[Case]) -> list[Case]:
    """The cases of exactly this name, or else those that differ from it in letter case alone."""
    wanted = text.tidy(name)
    exact = [case for case in cases if case.name == wanted]
    return exact or [case for case in cases if case.name.casefold() == wanted.casefold()]


def _case_named(name: object, cases: Sequence[Case]) -> Case:
    matches = _matching(name, cases)
    if len(matches) != 1:
        remedy = suggest(text.tidy(str(name)), (case.name for case in cases))
        raise InputError(f"there is no valid case {shown(name)}", code="unknown-case", remedy=remedy)
    return matches[0]
