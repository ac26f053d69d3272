"""Where there are several chemicals, a property or a toxicity that a case takes from [inputs] may be another's."""

from collections.abc import Iterator, Sequence

from fugunc.messages.doubts import BORROWED_VALUE, Doubt
from fugunc.messages.words import exact, with_unit, within
from fugunc.models.declaration import InputSpec
from fugunc.reading.cases.case_table import WrittenCase
from fugunc.scenario.scenario import Case
from fugunc.scenario.sections import Sections


def has_several_chemicals(sections: Sections) -> bool:
    """By the names of the chemicals where each case has one, and else by values that differ between chemicals."""
    cases = [case for case in sections.cases if not case.problems]
    chemicals = {case.chemical.casefold() for case in cases}
    if len(chemicals - {""}) > 1:
        return True
    if "" not in chemicals:
        return False
    return any(_tells_chemicals_apart(spec, cases, sections) for spec in sections.model.inputs.values())


def _tells_chemicals_apart(spec: InputSpec, cases: Sequence[WrittenCase], sections: Sections) -> bool:
    if not spec.of_chemical or spec.model_error or spec.differs_by_site:
        return False
    values = {case.given[spec.name].value for case in cases if spec.name in case.given}
    if not values:
        return False
    in_table = bool(cases[0].short_place)
    if not in_table:
        # Cases in the scenario itself often try one chemical with another endpoint, or with one value changed.
        return not spec.endpoint and len(values) > 1
    if spec.name in sections.inputs and any(spec.name not in case.given for case in cases):
        values.add(sections.inputs[spec.name].value)
    return len(values) > 1


def doubts(case: Case, written: WrittenCase, sections: Sections) -> Iterator[Doubt]:
    """For a case of a scenario that has several chemicals."""
    in_use = case.screening_plan.leading_to(case.outputs)
    own_distributions = {each.name for each in case.varied if each.entry.layer > sections.scenario_layer}
    for name in case.given:
        spec = sections.model.inputs[name]
        is_its_own = name in written.given or (name not in sections.inputs and name in own_distributions)
        if is_its_own or name not in in_use or not spec.of_chemical or spec.model_error:
            continue
        value = with_unit(exact(case.screening[name]), spec.unit)
        cause = (
            f"The case has no {within(spec.label)} of its own, so it takes the {value} that is given for all cases. "
            "The cases are of several chemicals, so that value may be another chemical's."
        )
        remedy = (
            f"Give each case its own {name}, and remove the common one. If the cases are uses of one chemical, give "
            "each the same name in a column or key chemical."
        )
        yield Doubt(BORROWED_VALUE, cause, remedy, subject=name)
