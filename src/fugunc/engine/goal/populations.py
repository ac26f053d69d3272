"""What an output rests on that is uncertain or variable, and between what it varies."""

from fugunc.messages.phrases import listed
from fugunc.scenario.entries.entry import VARIABILITY
from fugunc.scenario.scenario import Case, VariedInput


def _behind(case: Case, output: str) -> list[VariedInput]:
    upstream = case.plan.leading_to([output])
    return [each for each in case.varied if each.name in upstream]


def kinds(case: Case, output: str) -> set[str]:
    """The tables of the distributions that it rests on."""
    return {slot.table for each in _behind(case, output) for slot in each.slots}


def only_years(case: Case, output: str) -> bool:
    """Then its distribution is known exactly: one value a year."""
    behind = _behind(case, output)
    return bool(behind) and all(each.entry.years for each in behind)


def between(case: Case, varied: VariedInput) -> str:
    if any(each.entry.years for each in case.varied if each.name == varied.name):
        return "years"
    return "species" if case.plan.model.inputs[varied.name].endpoint else "sites"


def share_of(case: Case, output: str) -> str:
    """Where nothing behind the output varies, what the case's other outputs vary between."""
    for among in (_behind(case, output), case.varied):
        if found := {between(case, each) for each in among if each.entry.table == VARIABILITY}:
            return listed(name for name in ("species", "sites", "years") if name in found)
    return "sites"
