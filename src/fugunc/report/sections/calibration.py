"""The calibration: in short for the body, and in full for an annex."""

from collections.abc import Iterator

from fugunc.messages.phrases import count, listed, printable
from fugunc.messages.words import ABSENT, exact, rounded_share, within
from fugunc.report import calibration
from fugunc.report.blocks import Block, Figures, TableBlock, paragraph, pictures
from fugunc.report.listings import Listing
from fugunc.report.lookup import Lookup
from fugunc.report.references import References
from fugunc.report.sections import input_cells
from fugunc.results.rows import CalibrationRow, InputRow

_MOST_ROWS = 60
_MOST_VALUES = 100


def in_short(lookup: Lookup, figures: Figures, references: References) -> Iterator[Block]:
    if not lookup.calibrations:
        return
    names = list(dict.fromkeys(row.input for row in lookup.across(CalibrationRow)))
    tables = calibration.observed(lookup)
    marks = dict.fromkeys(input_cells.cite(printable(table.source), references) for table in tables)
    data = " ".join(["; and to ".join(map(calibration.measurements, lookup.calibrations)), *filter(None, marks)])
    sentences = [
        f"The uncertainty in {listed(map(lookup.name, names), most=8)} was calibrated to {data}.",
        "That is, possible values were drawn from the spreads first stated (the prior), and weighted by how well the "
        "model then agrees with the measurements. This run draws from the outcome (the posterior).",
    ]
    if earlier := sum(len(table.values) for each in lookup.calibrations for table in each.earlier):
        sentences.append(f"The prior had itself been calibrated, to {count(earlier, 'earlier measurement')}.")
    if len(tables) == 1:
        (table,) = tables
        sentences.append(
            f"For the use that was measured, the predicted {within(calibration.label(lookup, table))}, as a median "
            f"with its 90% range, went from {calibration.span(table.prior, table.unit)} to "
            f"{calibration.span(table.posterior, table.unit)}."
        )
    if conflicting := [f"the {within(calibration.label(lookup, table))}" for table in tables if table.conflicts]:
        sentences.append(
            f"The measurements of {listed(conflicting, most=4)} conflict with the prior, so the outcome may be wrong."
        )
    else:
        sentences.append("The measurements do not conflict with the prior.")
    yield paragraph(" ".join(sentences))
    yield pictures(figures, "calibration")
    yield paragraph(" ".join([*map(calibration.soundness, lookup.calibrations), _what_stays(lookup, names)]))


def _what_stays(lookup: Lookup, names: list[str]) -> str:
    text = "The outcome still rests on the prior, on the model and on the stated error of a measurement."
    origins = {row.origin for name in names for row in lookup.across(InputRow, input=name)}
    if "median" in origins:
        return f"{text} A calibrated input that was given no value is screened at its calibrated median."
    return f"{text} The screening values are not calibrated, so they may lie outside the calibrated ranges."


def in_full(lookup: Lookup) -> Iterator[Block]:
    if not lookup.calibrations:
        return
    yield paragraph(
        "Each range is a median with its middle 90%. That of an input is of its uncertainty alone, since calibration "
        "does not narrow what varies. A prediction is for the use that was measured, with all the inputs "
        "that were calibrated. It allows for what varies between sites, and not for the error of measuring."
    )
    yield TableBlock.of(_inputs(lookup))
    yield TableBlock.of(_measurements(lookup))
    yield paragraph(
        "The error of one measurement is a geometric standard deviation (GSD). The chance of less is the chance, "
        "before calibration, of measuring a lower geometric mean than was found. Measurements conflict with the prior "
        "if it is below 0.5% with the non-detects at their limits, or above 99.5% without them."
    )
    for each in lookup.calibrations:
        yield paragraph(f"The file {printable(each.file)} holds {each.draws:,} draws. {calibration.soundness(each)}")


def _inputs(lookup: Lookup) -> Listing:
    rows = []
    for text, row in calibration.input_rows(lookup).items():
        spans = [calibration.span(each, "") for each in (calibration.before(row), calibration.after(row))]
        rows.append([calibration.titled(text, row.unit), *spans])
    caption = "The inputs before and after calibration"
    if len(rows) > _MOST_ROWS:
        caption += f": the first {_MOST_ROWS}, of {len(rows):,} in calibration.csv"
    return Listing(caption, ["Input", "Before (prior)#", "After (posterior)#"], rows[:_MOST_ROWS])


def _measurements(lookup: Lookup) -> Listing:
    listing = Listing(
        "The measurements beside the prediction; < marks a non-detect",
        ["Quantity", "Measured", "GSD#", "Predicted before#", "Predicted after#", "Chance of less#", "Conflict"],
        [],
    )
    for table in calibration.observed(lookup):
        chance = rounded_share(table.p_at_limits)
        if any(table.nondetects):
            detected = ABSENT if table.p_detected is None else rounded_share(table.p_detected)
            chance += f"; {detected}" + listing.mark("With the non-detects at their limits; and without them.")
        source = listing.mark(f"Source: {printable(table.source)}" if table.source else "")
        listing.rows.append(
            [
                calibration.titled(calibration.label(lookup, table), table.unit) + source,
                listed(calibration.values(table), most=_MOST_VALUES),
                exact(table.gsd),
                calibration.span(table.prior, ""),
                calibration.span(table.posterior, ""),
                chance,
                "yes" if table.conflicts else "no",
            ]
        )
    return listing
