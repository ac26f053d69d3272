"""Measurements that conflicted with the prior, in a calibration that the case draws from."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from fugunc.messages.doubts import CONTRADICTION, Doubt
from fugunc.messages.phrases import printable
from fugunc.messages.words import from_name, number, with_unit, within
from fugunc.scenario.scenario import Case

if TYPE_CHECKING:  # slow to import, and few scenarios are calibrated
    from fugunc.reading.calibration_record import ObservedTable


def doubts(case: Case) -> Iterator[Doubt]:
    """Whichever case was observed: the conflict has moved the inputs that the cases share."""
    in_use = {each.entry.posterior_file: each.entry.calibrated for each in case.varied if each.entry.calibrated}
    for calibrated in in_use.values():
        tables = [*calibrated.calibration.earlier, *calibrated.calibration.observations]
        several_cases = len({table.case for table in tables}) > 1
        for table in tables:
            if table.conflicts:
                yield conflict_doubt(table, names_case=several_cases)


def conflict_doubt(table: "ObservedTable", names_case: bool = False) -> Doubt:
    label = within(table.label or from_name(table.output))
    where = f" for {table.case}" if names_case else ""
    side = "lower" if table.p_at_limits < 0.5 else "higher"
    expected = with_unit(f"{number(table.prior.p5, 2)} to {number(table.prior.p95, 2)}", table.unit)
    cause = (
        f"The measurements of the {label}{where} are far {side} than the model predicted before it was calibrated "
        f"(90% from {expected}). The calibrated inputs are a compromise between the two, and may be wrong."
    )
    remedy = (
        "Check the units of the measurements, whether they are of the same thing as the output, and whether the "
        "spreads before calibration were too narrow. Then calibrate again."
    )
    return Doubt(CONTRADICTION, printable(cause), remedy, subject=table.output)
