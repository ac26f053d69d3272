"""Whether a case uses a calibration as it was made."""

from collections.abc import Iterator

from fugunc.messages.phrases import listed
from fugunc.messages.problems import Problem
from fugunc.messages.words import from_name, within
from fugunc.scenario.entries.entry import Entry
from fugunc.scenario.entries.sets import Entries
from fugunc.scenario.scenario import Case, VariedInput


def is_as_calibrated(case: Case, varied: VariedInput) -> bool:
    """The case was observed, and whatever moves this input's parents is in the same draws."""
    calibrated = varied.entry.calibrated
    if calibrated is None or all(table.case != case.name for table in calibrated.calibration.observations):
        return False
    upstream = case.screening_plan.leading_to([varied.name])
    parents = [each for each in case.varied if each.name in upstream and each.name != varied.name]
    return all(each.entry.posterior_file == varied.entry.posterior_file for each in parents)


def is_held_by_another(case: Case, entry: Entry) -> bool:
    """An input that is derived from this one comes from the same calibration, whose draws allow for both."""
    if entry.calibrated is None:
        return False
    of_file = [each.name for each in case.possible if each.entry.posterior_file == entry.posterior_file]
    return entry.name in case.screening_plan.leading_to([name for name in of_file if name in case.screening_plan])


def left_in_file(case: Case, entries: Entries) -> Iterator[Problem]:
    """A warning for each calibration of whose variables the case takes only some."""
    in_use = {each.entry.posterior_file: each.entry.calibrated for each in case.varied if each.entry.calibrated}
    for fingerprint, calibrated in in_use.items():
        of_file = [entry for entry in entries.values() if entry.posterior_file == fingerprint]
        taken = {entry.calibrated.name for entry in of_file if entry.calibrated}
        selected = {case.name, *(_selected_case(entry.written.get("select")) for entry in of_file)}
        left = []
        for name, cases in calibrated.variables.items():
            if name not in taken and (cases is None or cases & selected):
                left.append(name)
        if left:
            model = case.plan.model
            labels = [model.in_words(name) if name in model.inputs else within(from_name(name)) for name in left]
            yield Problem(
                "partial-calibration",
                f"{calibrated.calibration.file} also holds {listed(left)}, which this does not take from it. The "
                "inputs were calibrated together, and some of them alone need not agree with the measurements",
                remedy=f"take {listed(left)} from that file too",
                subject=listed(left),
                plain=f"The calibration also covered {listed(labels)}, which this run does not take from it. So the "
                "results need not agree with the measurements.",
            )


def _selected_case(select: object) -> object:
    return select.get("case") if isinstance(select, dict) else None
