"""By a problem's code, the form's words for it, wherever it stands. `wording` has those that depend on the place."""

# The terminal's remedy is shown only for these. Any other may name a key or a flag that the form does not have.
SAME_REMEDY = frozenset(
    """
    ambiguous-column ambiguous-date ambiguous-number ambiguous-unit bad-header bad-parameter bad-range
    bad-return-period bad-window cell-without-column changed-file conflicting-signs damaged-file damaged-row
    date-as-number dates-out-of-order default-out-of-bounds diet-not-whole duplicate-name empty-selection
    empty-table empty-truncation extreme-parameters failed-formula file-cut-short fit-failed gap-in-dates
    given-and-derived impossible-draws impossible-state impossible-value invalid-name invalid-range
    limits-out-of-order merged-cells merged-value missing-column missing-value mixed-tests no-hazard
    no-matching-rows no-species-column no-steady-state no-suitable-column no-usable-rows no-values no-water-left
    not-a-concentration not-a-daily-file not-a-logarithm not-a-number not-finite not-whole out-of-bounds over-limit
    power-or-footnote range-as-value rate-too-large repeated-date repeated-species same-distribution stale-formula
    stray-byte summary-row too-few-distinct-values unclosed-quote uncomputed-formula unknown-choice unknown-column
    unknown-evidence unknown-family unknown-origin unknown-set unknown-sheet unknown-unit unpaired-years
    unreadable-file unreadable-pka unsuitable-unit wrong-kind-of-data wrong-medium wrong-unit
    """.split()  # noqa: SIM905
)
# The same, for a value that is typed into the field of an input or a parameter.
SAME_REMEDY_IF_TYPED = frozenset({"missing-unit", "limit-as-value", "given-twice"})
ANY_OTHER_REMEDY = "change or empty that entry; if the form has no field for it, correct the file that it came from"

REMEDIES = {
    "bad-date": "write the year, the month and the day, as in 1961-01-01",
    "calibrated-variability": "switch “Variable” off",
    "censored-value": "give an exact value, or choose “fitted to data” for data that have limits",
    "conflicting-start": "empty the field start",
    "data-needed": "choose the file that holds the data",
    "different-tables": "switch “Variable” on for both or off for both, and leave “Within” at “where both are”",
    "distribution-needed": "give each of the two a spread, or remove the correlation",
    "distribution-on-series": "remove that spread, or do without the series",
    "empty-header-row": "give the row of the headers as a spreadsheet counts the rows, from 1",
    "encoding-needed": "save the file as UTF-8, and choose it again",
    "extreme-number": "check the number, and whether it is a logarithm",
    "family-needed": "choose a family",
    "file-not-found": "choose it at the top of the form",
    "impossible-correlations": "weaken or remove one of the correlations",
    "invalid-cases": "correct or delete their rows, and choose the file again",
    "invalid-date": "write it as year-month-day, such as 2026-03-01",
    "missing-series": "choose its file under “A daily series”, or type a value",
    "no-emission": "type an emission that is above 0",
    "not-relative": "give its variability by orders, gsd or cv, with no median or mean",
    "number-of-values": "give more or fewer, or choose “resampled from data”",
    "outside-bounds": "narrow the spread, or fill in its min and max",
    "parameter-out-of-range": "correct it, or choose “Fixed at its value” for no spread",
    "parameters-unclear": "fill them in",
    "refused-input": "remove it, or choose another environment at the top of the form",
    "sheet-needed": "name one in the field sheet",
    "too-few-draws": "raise the share",
    "too-few-values": "choose data with more values, or type the one value into the input's field",
    "too-large": "use fewer draws, fewer cases or a smaller file",
    "unclear-goal": "fill in each field of the goal",
    "unknown-input": "remove it, or choose a model that takes it",
    "unsuitable-distribution": "choose another distribution",
    "unused-distribution": "type a value that the model uses, or choose “As the sets say, or none”",
    "unused-receptors": "choose a spray as the use, or no amphibians",
}
CAUSES = {
    "bad-date": "that is not a date",
    "conflicting-start": "the file's own dates start on another day",
    "different-tables": "the two are not both uncertain, or both variable, as this correlation needs",
    "file-not-found": "it has not been brought yet",
    "invalid-date": "that is not a date",
    "missing-series": "a series has no file",
    "not-a-table": "this is not written in a way that fugunc can read",
    "not-relative": "it is uncertain too, and each uncertain value is the centre of its variability",
    "not-text": "this must be text",
    "possible-logarithm": "the column looks like a logarithm",
    "posterior-needed": "the file of the calibration is not named",
    "posterior-split": "inputs from one calibration must be all uncertain or all variable",
    "unclear-goal": "the goal is not complete",
    "unknown-key": "fugunc has no such entry",
}
