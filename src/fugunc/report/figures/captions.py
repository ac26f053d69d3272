"""What to see in each figure. Every number and name in a caption comes from the result."""

import math

from fugunc.estimators.goal import NOT_MET
from fugunc.messages import words
from fugunc.messages.bounds import KINDS, NEITHER, bounded, bounded_chance
from fugunc.messages.phrases import count, listed
from fugunc.report.figures.answer_rows import AnswerRows
from fugunc.report.figures.sizes import MOST_DRIVERS, MOST_INPUTS
from fugunc.report.lookup import MOST_CASES_SHOWN, Lookup
from fugunc.report.sentences import many_quotients
from fugunc.report.wildlife.grid_cells import AT_THE_LIMITS, GridPanel
from fugunc.results.rows import (
    ExceedanceRow,
    InputRow,
    RankingRow,
    SeriesRow,
    SummaryRow,
    TimeCourseRow,
    VariabilityRow,
)

_RANGE_MARKS = (
    "A bar covers the middle 90% of the draws, its upright stroke is the median, and a diamond is the screening value."
)
_ERROR_LINES = "A thin line is the 95% interval of the numerical error."


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _subject(lookup: Lookup, case: str, output: str) -> str:
    return f"the {lookup.name(output)}{lookup.for_case(case)}"


def _level_lines(lookup: Lookup, case: str, output: str) -> str:
    levels = lookup.thresholds(case, output)
    if not levels:
        return ""
    return (
        "The dashed lines are the levels of concern." if len(levels) > 1 else "The dashed line is the level of concern."
    )


def _limit(lookup: Lookup, case: str, output: str) -> str:
    bound = lookup.bound(case, output)
    return f"This result rests on an input that is only a limit, and is {KINDS[bound]}." if bound else ""


def answer(lookup: Lookup, shown: AnswerRows) -> str:
    rows = shown.rows
    if shown.kind == "hazards":
        sentences = _hazards(lookup, shown)
    else:
        sentences = [_cases(lookup, shown) if shown.kind == "cases" else _outputs(lookup, shown)]
        if any(row.has_range for row in rows):
            sentences.append(
                "A diamond is the screening value, and a bar covers the middle 90% of the possible values."
            )
        else:
            sentences.append("A diamond is the screening value; none of these has a spread.")
        if any(row.levels for row in rows):
            sentences.append("Values at or to the right of an orange mark reach that level of concern.")
        if any(row.other_levels for row in rows):
            sentences.append("What is grey does not count in the verdict.")
    if any(row.screening_bound or row.range_bound for row in rows):
        sentences.append("A result marked “at most”, “at least” or “at the limits” rests on an input that is a limit.")
    return _joined(*sentences)


def _outputs(lookup: Lookup, shown: AnswerRows) -> str:
    first = shown.rows[0]
    if not first.levels and not first.other_levels:
        return f"This is the {words.within(first.label)}, which was not set against a level of concern."
    if shown.total == 1:
        levels = "levels" if len(first.levels + first.other_levels) > 1 else "level"
        return f"The {words.within(first.label)} is set against its {levels} of concern."
    if lookup.has_grid(lookup.lead_case) and len(shown.rows) == len(lookup.foremost(lookup.lead_case)):
        return many_quotients.others(lookup, lookup.lead_case)
    if shown.total > len(shown.rows):
        return f"These are the {len(shown.rows)} results of most concern, of {shown.total} that have a level."
    return "Each result is set against its level of concern, with the one that governs the verdict at the top."


def _cases(lookup: Lookup, shown: AnswerRows) -> str:
    which = "The cases are in order"
    if shown.total > len(shown.rows):
        which = f"These are the first {len(shown.rows)} of {shown.total:,} cases, in order"
    if lookup.governing:
        order = f"{which} of concern, the worst at the top. Each is shown by the result that decides its verdict."
        return _joined(order, _absent(len(lookup.cases) - shown.total, "no verdict"))
    order = f"{which} of their median {lookup.name(lookup.lead_output)}, the highest at the top."
    return _joined(order, _absent(len(lookup.cases) - shown.total, "no such result"))


def _absent(cases: int, lack: str) -> str:
    if not cases:
        return ""
    return f"{count(cases, 'case')} with {lack} {'is' if cases == 1 else 'are'} left out."


def _hazards(lookup: Lookup, shown: AnswerRows) -> list[str]:
    which = "The cases are"
    if shown.total > len(shown.rows):
        which = f"These are the highest {len(shown.rows)} of {shown.total:,} cases,"
    sentences = [
        f"{which} ranked by their screening hazard. Those to the right of the dashed line rank above the benchmark, "
        f"{lookup.about.benchmark}."
    ]
    if lookup.anything_varies:
        sentences.append("At the right is the chance of being above it, given the spread of the inputs.")
    return [*sentences, _absent(len(lookup.cases) - shown.total, "too few data to rank")]


def exceedance(lookup: Lookup, case: str, output: str) -> str:
    reading = ""
    governing = next((row for row in lookup.verdicts(case) if row.output == output), None)
    if governing and (row := lookup.row(ExceedanceRow, case, output=output, threshold=governing.threshold)):
        odds = bounded_chance(row.probability, row.low, row.high, lookup.bound(case, output), in_sentence=True)
        reading = f"At {lookup.level(output, row.threshold)}, the chance is {odds}."
    return _joined(
        f"The curve gives the chance that {_subject(lookup, case, output)} reaches each value.",
        _level_lines(lookup, case, output),
        reading,
        "The dotted line is the screening value, and any band along the curve is its numerical error.",
        _limit(lookup, case, output),
    )


def drivers(lookup: Lookup, case: str, output: str) -> str:
    found = lookup.drivers(case, output)
    correlated = bool(lookup.effects(case, output))
    scale = ", on a log scale" if correlated or lookup.indices(case, output, "log10") else ""
    main = [lookup.name(driver.input) for driver in lookup.main_drivers(case, output)]
    lead = f"The largest share is that of {main[0]}."
    if len(main) > 1:
        lead = f"The shares of {listed(main, most=4)} are too close to say which is the largest."
    overlap = "Inputs that act together are each given the joint effect, so the shares can add up to over 100%."
    if correlated:
        overlap = "The effect of correlated inputs is shared out between them."
    return _joined(
        f"The longer its bar, the more an input adds to the spread of {_subject(lookup, case, output)}{scale}.",
        *([lead, overlap] if len(found) > 1 else []),
        _ERROR_LINES,
        _only_largest(MOST_DRIVERS, len(found)),
    )


def _only_largest(most: int, inputs: int) -> str:
    return f"Only the {most} largest of {inputs} are shown." if inputs > most else ""


def _which_cases(lookup: Lookup, output: str) -> str:
    if sum(1 for _ in lookup.across(SummaryRow, output=output)) > MOST_CASES_SHOWN:
        return f"the {MOST_CASES_SHOWN} cases with the highest median"
    return "each case that has it"


def intervals(lookup: Lookup, output: str) -> str:
    first = lookup.leading(output)[0].case
    return _joined(
        f"This is the {lookup.name(output)} of {_which_cases(lookup, output)}.",
        f"No case has a higher median than {first}.",
        _RANGE_MARKS,
        _level_lines(lookup, first, output),
    )


def heat_map(lookup: Lookup, output: str) -> str:
    return (
        f"The darker a cell, the more that input adds to the spread of the {lookup.name(output)} in that case. Its "
        "number is the total Sobol index: the input's share of the variance on a log scale, where 1 is all of it. "
        "Only the cases with the highest medians and the inputs with the largest shares are shown where there are many."
    )


def ranks(lookup: Lookup) -> str:
    ranked = sum(not math.isnan(row.rank) for row in lookup.across(RankingRow))
    return _joined(
        f"The cases are ranked by hazard within each draw, from 1 for the least to {ranked:,} for the greatest. The "
        "longer a bar, the less sure the rank.",
        _RANGE_MARKS,
        f"Only the highest {MOST_CASES_SHOWN} are shown." if ranked > MOST_CASES_SHOWN else "",
    )


def outputs(lookup: Lookup, case: str) -> str:
    return _joined(
        f"Each risk quotient or index{lookup.for_case(case)} is set against its levels of concern, which are the "
        "orange triangles. Values at or to the right of a triangle reach that level.",
        _RANGE_MARKS,
    )


def density(lookup: Lookup, case: str, output: str) -> str:
    return _joined(
        f"The higher the curve, the more likely that value of {_subject(lookup, case, output)}. The shading is the "
        "narrowest interval on this axis that holds 90% of the draws, so it can differ from the 5th to 95th "
        "percentile. The dotted line is the screening value.",
        _level_lines(lookup, case, output),
        _limit(lookup, case, output),
    )


def densities(lookup: Lookup, case: str, shown: int, varying: int) -> str:
    return _joined(
        f"Each panel shows the spread of one input{lookup.for_case(case)}: the higher the curve, the more likely the "
        "value. The shading is the narrowest interval on that axis that holds 90% of the draws, and the dotted line is "
        "the screening value.",
        f"Only {shown} of the {varying} inputs that vary are shown." if varying > shown else "",
    )


def _varied(lookup: Lookup, case: str, output: str, scale: str) -> str:
    subject = _subject(lookup, case, output)
    if scale == "exceedance" and (level := lookup.open_level(case, output)):
        return f"whether {subject} reaches {lookup.level(output, level.threshold)}"
    return f"{subject}, on a log scale" if scale == "log10" else f"{subject}, on a linear scale"


def sobol(lookup: Lookup, case: str, output: str, scale: str, multiples: int = 0) -> str:
    rows = lookup.indices(case, output, scale)
    if scale == "exceedance" and (level := lookup.open_level(case, output)):
        rows = [row for row in rows if row.threshold == level.threshold]
    return _joined(
        f"The bars are Sobol indices: each input's share of the variance in {_varied(lookup, case, output, scale)}. "
        "The pale bar is the input's effect alone, and the dark bar adds its joint effects with other inputs.",
        "On this scale the highest draws weigh the most." if scale == "linear" else "",
        _ERROR_LINES,
        "A star marks an index that is too imprecise to rank." if any(row.too_wide for row in rows) else "",
        f"The same shares hold for {count(multiples, 'other result')}." if multiples else "",
        _only_largest(MOST_INPUTS, len(rows)),
    )


def shapley(lookup: Lookup, case: str, output: str) -> str:
    rows = lookup.effects(case, output)
    return _joined(
        "The bars are Shapley effects: each input's share of the variance in "
        f"{_varied(lookup, case, output, 'log10')}. "
        "The effect of correlated inputs is shared out between them, so that all the shares add up to 1.",
        _ERROR_LINES,
        "A star marks a share that is too imprecise to rank." if any(row.too_wide for row in rows) else "",
        _only_largest(MOST_INPUTS, len(rows)),
    )


def interactions(lookup: Lookup, case: str, output: str, scale: str) -> str:
    return (
        f"Each cell is a second-order Sobol index for {_varied(lookup, case, output, scale)}. It is the share of the "
        "variance that two inputs cause only together, and a darker cell is a larger share. One in brackets cannot be "
        "told from 0."
    )


def scatter(lookup: Lookup, case: str, name: str, output: str) -> str:
    return _joined(
        f"Each dot is one of a sample of the draws. The more closely the dots follow a line or a curve, the more "
        f"{lookup.name(name)} alone decides {_subject(lookup, case, output)}. The diamond is the screening value.",
        _level_lines(lookup, case, output),
    )


def nested(lookup: Lookup, row: VariabilityRow) -> str:
    return _joined(
        f"The curve gives the share of {row.share_of} where {_subject(lookup, row.case, row.output)} reaches each "
        "value. Its slope comes from real variation, which no study removes. The band covers 90% of the uncertainty, "
        "which better data can narrow.",
        _level_lines(lookup, row.case, row.output),
    )


def years(lookup: Lookup, case: str, name: str) -> str:
    highest = max(lookup.rows(SeriesRow, case, input=name), key=lambda row: row.value)
    screening = lookup.rows(InputRow, case, input=name)[0].value
    return (
        f"Each bar is one year's value of the {lookup.name(name)}{lookup.for_case(case)}. The highest is "
        f"{words.with_unit(words.number(highest.value), highest.unit)}, in {highest.year:.0f}. The dotted line is the "
        f"screening value, {words.with_unit(words.number(screening), highest.unit)}."
    )


def joint_probability(lookup: Lookup, case: str) -> str:
    return (
        f"The curve gives the chance that at least each share of species is affected{lookup.for_case(case)}. The "
        "closer it keeps to the two axes, the lower the risk. The band is the numerical error of the curve."
    )


def grid(lookup: Lookup, case: str, panels: list[GridPanel]) -> str:
    cells = [cell for panel in panels for cell in panel.cells.values()]
    placed = [name for name in lookup.by_concern(case) if name in lookup.about.grid]
    sentences = [f"These are all {len(cells)} RQs of animals on their foods{lookup.for_case(case)}."]
    if len(cells) < len(placed):
        sentences = [
            f"These are {len(cells)} of the {len(placed)} RQs{lookup.for_case(case)}, for the animals of most concern."
        ]
    if failing := [cell for cell in cells if cell.judged.counted and cell.judged.verdict == NOT_MET]:
        which = "dark cell fails" if len(failing) == 1 else f"{len(failing)} dark cells fail"
        sentences.append(f"The {which} the goal, and the {lookup.name(placed[0])} is of most concern.")
    else:
        sentences.append(f"The {lookup.name(placed[0])} is of most concern.")
    if any(cell.chance for cell in cells):
        sentences.append(
            "A cell has the screening RQ, and then the chance of reaching its lowest level of concern that counts. "
            "The headings give that level."
        )
        if not all(cell.chance for cell in cells):
            sentences.append("An RQ with no chance beside it has no spread.")
        if lookup.about.goal.share is not None:
            sentences.append("The chance is for one site, year or species picked at random; the goal is on a share.")
    else:
        sentences.append("A cell has the screening RQ, and the headings give the lowest level of concern that counts.")
    if len(cells) < sum(len(panel.rows) * len(panel.columns) for panel in panels):
        sentences.append("Where there is no cell, the model has no such RQ, or it was not assessed.")
    limits = {lookup.summary(case, cell.judged.output).screening_bound for cell in cells}
    if limits - {"", NEITHER}:
        sentences.append("An RQ with < or > rests on an input that is a limit, so it and its chance are bounds.")
    if NEITHER in limits:
        sentences.append(f"A value with {AT_THE_LIMITS} is at the limits given, and could be higher or lower.")
    return _joined(*sentences)


def food_chain(lookup: Lookup, case: str) -> str:
    found = {level: lookup.summary(case, name) for level, name in lookup.food_chain(case).items()}

    def at(level: str) -> str:
        row = found[level]
        value = bounded(words.with_unit(words.number(row.screening), row.unit), row.screening_bound, in_sentence=True)
        return f"{words.within(level)} ({value})"

    lowest, *_, highest = sorted(found, key=lambda level: found[level].screening)
    varies = not all(lookup.is_fixed(case, row.output) for row in found.values())
    return _joined(
        f"This is the concentration up the food chain{lookup.for_case(case)}, whose base is at the bottom.",
        f"The screening value is highest in {at(highest)}, and lowest in {at(lowest)}."
        if found[highest].screening > found[lowest].screening
        else "",
        "A diamond is the screening value" + (", and a bar covers the middle 90% of the draws." if varies else "."),
    )


def shares(lookup: Lookup, case: str) -> str:
    present = lookup.outputs(case)
    found = {place: lookup.summary(case, name) for place, name in lookup.about.shares.items() if name in present}
    largest = max(found, key=lambda place: found[place].screening)
    share = bounded(words.percent(found[largest].screening), found[largest].screening_bound, in_sentence=True)
    return _joined(
        f"This is where the chemical is{lookup.for_case(case)}. With the screening values, the largest share is in "
        f"{largest}: {share}.",
        _RANGE_MARKS,
    )


def time_course(lookup: Lookup, case: str, compartment: str) -> str:
    rows = lookup.rows(TimeCourseRow, case, compartment=compartment)
    has_band = any(row.p95 > row.p5 for row in rows)
    return _joined(
        f"This is the concentration in {compartment} over time{lookup.for_case(case)}. The dotted line is the "
        "screening run, and the solid line is the median of the draws.",
        "The band covers the middle 90% of them." if has_band else "",
        "A peak that falls between the times shown can be higher; the tables give it.",
    )


def species(lookup: Lookup, case: str, name: str) -> str:
    return (
        f"Each point is one species' value of the {lookup.name(name)}{lookup.for_case(case)}, with the most sensitive "
        "at the bottom, and the grey curve is the distribution fitted to them. The orange mark is the HC5, the value "
        "below which the curve puts 5% of species, with its 95% interval."
    )


def convergence(lookup: Lookup, row: ExceedanceRow) -> str:
    return (
        f"The points estimate the chance that {_subject(lookup, row.case, row.output)} reaches "
        f"{lookup.level(row.output, row.threshold)}, from more and more draws. Each has its 95% interval, and the grey "
        "line is the final estimate. Points that stay close to that line show that there were enough draws."
    )
