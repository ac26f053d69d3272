"""What a result keeps of the calibrations that its inputs come from."""

from collections.abc import Sequence

from fugunc.reading.calibration_record import RESULT_ATTRIBUTE, USED_CALIBRATIONS
from fugunc.results.rows import CalibrationRow
from fugunc.scenario.scenario import Case


def rows(case: Case) -> list[CalibrationRow]:
    found = []
    for each in case.varied:
        if calibrated := each.entry.calibrated:
            unit = case.plan.model.inputs[each.name].unit
            found.append(CalibrationRow(case.name, each.name, unit, *calibrated.prior, *calibrated.posterior))
    return found


def attributes(cases: Sequence[Case]) -> dict[str, str]:
    """For the root of the result. Empty where no input was calibrated."""
    by_file = {}
    for case in cases:
        for each in case.varied:
            if each.entry.calibrated:
                by_file[each.entry.posterior_file] = each.entry.calibrated.calibration
    if not by_file:
        return {}
    return {RESULT_ATTRIBUTE: USED_CALIBRATIONS.dump_json(list(by_file.values())).decode()}
