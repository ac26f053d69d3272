"""What is said of inputs that were calibrated to measurements."""

from collections.abc import Iterator
from typing import NamedTuple

from fugunc.messages.phrases import count, listed, printable
from fugunc.messages.words import exact, from_name, number, with_unit, within
from fugunc.reading.calibration_record import ObservedTable, Prediction, UsedCalibration
from fugunc.report.lookup import Lookup
from fugunc.results.rows import CalibrationRow

_MOST_PANELS = 6
_MOST_OBSERVED_PANELS = 4


class BeforeAndAfter(NamedTuple):
    """One panel of the figure."""

    title: str
    before: Prediction
    after: Prediction
    observed: ObservedTable | None = None


def observed(lookup: Lookup) -> list[ObservedTable]:
    return [table for calibration in lookup.calibrations for table in calibration.observations]


def label(lookup: Lookup, table: ObservedTable) -> str:
    """With its case, where that is not plain."""
    text = table.label or from_name(table.output)
    if len(lookup.cases) > 1 or len({each.case for each in observed(lookup)}) > 1:
        text += f" for {table.case}"
    return printable(text)


def input_rows(lookup: Lookup) -> dict[str, CalibrationRow]:
    """By label. An input that is the same in all cases that have it stands once; the lead case comes first."""
    by_input: dict[str, list[CalibrationRow]] = {}
    for row in lookup.across(CalibrationRow):
        by_input.setdefault(row.input, []).append(row)
    found = {}
    for name, rows in by_input.items():
        if len({(before(row), after(row)) for row in rows}) == 1:
            found[lookup.label(name)] = rows[0]
        else:
            found |= {f"{lookup.label(name)} for {row.case}": row for row in rows}
    is_later = {text: text != lookup.label(row.input) and row.case != lookup.lead_case for text, row in found.items()}
    return {text: found[text] for text in sorted(found, key=is_later.__getitem__)}


def before(row: CalibrationRow) -> Prediction:
    return Prediction(p5=row.prior_p5, p50=row.prior_p50, p95=row.prior_p95)


def after(row: CalibrationRow) -> Prediction:
    return Prediction(p5=row.p5, p50=row.p50, p95=row.p95)


def titled(text: str, unit: str) -> str:
    return f"{text} ({unit})" if unit else text


def panels(lookup: Lookup) -> list[BeforeAndAfter]:
    """The measurements, any that conflict first, and then the inputs, as far as there is room."""
    found = []
    for table in sorted(observed(lookup), key=lambda table: not table.conflicts)[:_MOST_OBSERVED_PANELS]:
        found.append(BeforeAndAfter(titled(label(lookup, table), table.unit), table.prior, table.posterior, table))
    for text, row in input_rows(lookup).items():
        found.append(BeforeAndAfter(titled(text, row.unit), before(row), after(row)))
    return found[:_MOST_PANELS]


def caption(lookup: Lookup) -> str:
    shown = panels(lookup)
    text = (
        "The measurements beside the model's prediction, and the inputs, before and after calibration. A bar covers "
        "the middle 90% of the possible values, and its stroke is the median. A circle is a measurement."
    )
    if any(any(panel.observed.nondetects) for panel in shown if panel.observed):
        text += " A triangle is a non-detect, which lies somewhere to its left."
    text += " The prediction leaves out the error of measuring, so single measurements may lie outside it."
    if len(shown) < len(observed(lookup)) + len(input_rows(lookup)):
        text += " The annexes of the full report have those that are not shown."
    return text


def span(prediction: Prediction, unit: str) -> str:
    """The median and the middle 90%."""
    return f"{with_unit(number(prediction.p50), unit)} ({number(prediction.p5)} to {number(prediction.p95)})"


def values(table: ObservedTable) -> Iterator[str]:
    for value, is_nondetect in zip(table.values, table.nondetects, strict=True):
        yield ("<" if is_nondetect else "") + exact(value)


def measurements(calibration: UsedCalibration) -> str:
    """Such as "6 measurements of the concentration in worms, including 1 non-detect"."""
    tables = calibration.observations
    labels = dict.fromkeys(f"the {within(printable(table.label) or from_name(table.output))}" for table in tables)
    text = f"{count(calibration.value_count, 'measurement')} of {listed(labels, most=4)}"
    if (sites := len({table.case for table in tables})) > 1:
        text += f" at {sites:,} sites"
    if nondetects := sum(sum(table.nondetects) for table in tables):
        text += f", including {count(nondetects, 'non-detect')}"
    return text


def soundness(calibration: UsedCalibration) -> str:
    """The effective sample size and Pareto k, in plain words."""
    worth = f"are worth about {calibration.ess:,.0f} equal ones (the effective sample size)"
    if calibration.stages > 1:
        text = (
            f"Few of the first draws agreed with the measurements, so these were brought in over {calibration.stages} "
            f"stages. The weighted draws of the last stage {worth}."
        )
    else:
        text = f"The weighted draws {worth}."
    if calibration.pareto_k is None:
        return f"{text} Their weights needed no smoothing, so there is no Pareto k."
    return (
        f"{text} Pareto k, which tells whether a few draws carry too much of the weight, is "
        f"{calibration.pareto_k:z.2f}; any value up to 0.7 is reliable."
    )
