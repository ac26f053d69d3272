"""The lines that open the report, in the terminal and the notebook too. Each is a claim that a rerun tests."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from fugunc.estimators.goal import MET, NOT_ASSESSED, NOT_MET, TOO_CLOSE
from fugunc.messages.bounds import KINDS, NEITHER, bounded, bounded_chance, opposite
from fugunc.messages.phrases import count, listed
from fugunc.messages.words import estimate, number, stated_percent, with_unit
from fugunc.report.lookup import Lookup
from fugunc.report.sentences import many_quotients, not_assessed, ranking, rate_advice, robustness, study_advice, years
from fugunc.results.rows import SummaryRow, VerdictRow

_MOST_DOUBTS = 12
_MOST_NOT_COUNTED = 3
_MOST_FAILING = 10


@dataclass(frozen=True)
class Opening:
    """Each part is empty where it has nothing to say."""

    verdict: str
    doubts: list[str]
    governing: str
    ranking: str = ""
    hazard: str = ""
    driver: str = ""
    any_level: str = ""
    in_all: str = ""
    not_counted: str = ""
    robustness: str = ""
    rate: str = ""
    study: str = ""
    not_assessed: str = ""

    def answer(self) -> list[str]:
        """Whether the use passes, and how sure that is."""
        chances = f"{self.governing} {self.any_level}".strip()
        lines = (self.ranking, self.verdict, *self.doubts, self.hazard, chances, self.in_all, self.robustness)
        return [line for line in lines if line]

    def lines(self) -> list[str]:
        rest = (self.driver, self.rate, self.study, self.not_counted, self.not_assessed)
        return [*self.answer(), *filter(None, rest)]


def of(lookup: Lookup, for_terminal: bool = False, most_doubts: int = _MOST_DOUBTS) -> Opening:
    doubts = _doubts(lookup, for_terminal, most_doubts)
    if not lookup.governing:
        return Opening(
            verdict=_no_verdict(lookup),
            doubts=doubts,
            governing=main_output(lookup, lookup.featured[0]),
            ranking=ranking.sentence(lookup),
            hazard=ranking.hazard_of_first(lookup),
            driver=driver(lookup, lookup.lead_case),
            not_counted=_not_counted(lookup),
            not_assessed=not_assessed.sentence(lookup),
        )
    row = lookup.governing[0]
    hazard = ranking.hazard_of_first(lookup)
    which = f"The goal is judged apart from that ranking, and there {row.case} is of most concern. " if hazard else ""
    return Opening(
        verdict=_verdict(lookup),
        doubts=doubts,
        governing=which + governing(lookup, row),
        ranking=ranking.sentence(lookup),
        hazard=hazard,
        driver=driver(lookup, row.case),
        any_level=any_level(lookup, row.case),
        in_all=many_quotients.in_all(lookup, row.case),
        not_counted=_not_counted(lookup),
        robustness=robustness.sentence(lookup),
        rate=rate_advice.rate(lookup, row.case),
        study=study_advice.study(lookup, row),
        not_assessed=not_assessed.sentence(lookup),
    )


def lines(lookup: Lookup, for_terminal: bool = False) -> list[str]:
    return of(lookup, for_terminal).lines()


def goal_sentence(lookup: Lookup) -> str:
    goal = lookup.about.goal
    if goal.share is None:
        allowed = stated_percent(1 - goal.needed)
        return f"The goal is met if the chance of reaching each level of concern is at most {allowed}."
    rows = lookup.across(VerdictRow, lookup.featured)
    among = listed(dict.fromkeys(row.share_of for row in rows if row.share_of), "or")
    return (
        f"The goal is met if there is {stated_percent(goal.needed)} confidence that at most "
        f"{stated_percent(goal.share)} of {among or 'sites'} reach each level of concern."
    )


def driver(lookup: Lookup, case: str) -> str:
    """The input that the spread of the leading output comes from, or those that cannot be told apart."""
    output = lookup.by_concern(case)[0]
    drivers = lookup.main_drivers(case, output)
    if not drivers:
        return ""
    start = f"The spread of the {lookup.name(output)}{lookup.for_case(case)} comes above all from"
    names = listed([_together(lookup, row.input) for row in drivers], most=4)
    if len(drivers) > 1:
        return f"{start} {names}, whose shares are too close to rank."
    share = "nearly all" if drivers[0].share > 0.95 else f"about {5 * round(20 * drivers[0].share)}%"
    return f"{start} {names}, which accounts for {share} of its variance."


def _together(lookup: Lookup, factor: str) -> str:
    first, *others = map(lookup.name, factor.split("+"))
    return f"{first} together with {listed(others)}" if others else first


def _no_verdict(lookup: Lookup) -> str:
    if lookup.not_counted:
        return "There is no verdict, because none of the levels of concern that were assessed counts towards it."
    return "There is no verdict, because no result was set against a level of concern."


def _verdict(lookup: Lookup) -> str:
    text = _verdict_of_cases(lookup) if len(lookup.cases) > 1 else _verdict_of_one_case(lookup.governing[0].verdict)
    if doubts := lookup.open_doubts:
        text += f", but {count(len(doubts), 'open doubt')} could change that"
    sentences = [f"{text}.", _which_fail(lookup), years.too_few(lookup)]
    if math.isnan(lookup.governing[0].doubts):
        sentences.append("This result is older than the checks for doubts; run its scenario again to have them made.")
    return " ".join(filter(None, sentences))


def _which_fail(lookup: Lookup) -> str:
    failing = [row.case for row in lookup.governing if row.verdict == NOT_MET]
    if not failing or len(failing) == len(lookup.cases):
        return ""
    return f"It is not met for {listed(failing, most=_MOST_FAILING)}."


def _verdict_of_one_case(verdict: str) -> str:
    if verdict == TOO_CLOSE:
        return "It is too close to call whether this use meets the protection goal"
    return f"This use {'meets' if verdict == MET else 'does not meet'} the protection goal"


def _verdict_of_cases(lookup: Lookup) -> str:
    counts = Counter(row.verdict for row in lookup.governing)
    total = len(lookup.cases)
    if counts[MET] == total:
        return f"{'Both' if total == 2 else f'All {total:,}'} cases meet the protection goal"
    if counts[NOT_MET] == total:
        return f"{'Neither of the two' if total == 2 else f'None of the {total:,}'} cases meets the protection goal"

    counts[NOT_ASSESSED] = total - len(lookup.governing)
    goal = "the protection goal"
    clauses = []
    for verdict, (of_one, of_several) in _VERDICT_WORDS.items():
        if counts[verdict]:
            words = of_one if counts[verdict] == 1 else of_several
            clauses.append(f"{counts[verdict]:,} {words.format(goal=goal)}")
            goal = "it" if "{goal}" in words else goal
    return f"Of the {total:,} cases, {listed(clauses)}"


_VERDICT_WORDS = {
    NOT_MET: ("does not meet {goal}", "do not meet {goal}"),
    MET: ("meets {goal}", "meet {goal}"),
    TOO_CLOSE: ("is too close to call", "are too close to call"),
    NOT_ASSESSED: ("has no verdict", "have no verdict"),
}


def _doubts(lookup: Lookup, for_terminal: bool, most: int) -> list[str]:
    """The terminal's reader can edit the scenario, and is told how. The report's reader cannot."""
    doubts = lookup.open_doubts
    found = []
    for doubt in doubts[:most]:
        where = f" ({doubt.place})" if doubt.place else ""
        found.append(f"Doubt: {doubt}" if for_terminal else f"Open doubt{where}: {doubt.cause}")
    if len(doubts) > most:
        found.append(f"The table of doubts has {count(len(doubts) - most, 'more open doubt')}.")
    if doubts and for_terminal:
        found.append(
            "If the scenario is right as it is, close a doubt with an entry [[confirmed]] that has its code, "
            "its subject and your reason."
        )
    return found


def _level(lookup: Lookup, row: VerdictRow) -> str:
    """With its name, where the output has several."""
    level = f"its level of concern of {lookup.level(row.output, row.threshold)}"
    has_several = len(lookup.thresholds(row.case, row.output)) > 1
    return f"{level} ({row.level})" if has_several and row.level else level


def governing(lookup: Lookup, row: VerdictRow) -> str:
    goal = lookup.about.goal
    summary = lookup.summary(row.case, row.output)
    output = f"the {lookup.name(row.output)}{lookup.for_case(row.case)}"
    if lookup.is_fixed(row.case, row.output):
        side = "is below" if row.verdict == MET else "reaches"
        value = with_unit(number(summary.screening), summary.unit)
        text = f"At {value}, {output} {side} {_level(lookup, row)}. That is a screening value, with no spread."
        return f"{text} It rests on a limit, and is {KINDS[summary.bound]}." if summary.bound else text
    if goal.share is None:
        odds = bounded_chance(
            1 - row.p_met, 1 - row.high, 1 - row.low, summary.bound, unlike=1 - row.needed, in_sentence=True
        )
        allowed = stated_percent(1 - row.needed)
        sentences = [
            f"The chance that {output} reaches {_level(lookup, row)} is {odds}, and the goal allows {allowed}."
        ]
        if not goal.stated:
            sentences.append(f"(The {allowed} is the software's default, and no regulator's.)")
    else:
        odds = bounded_chance(
            row.p_met, row.low, row.high, opposite(summary.bound), unlike=row.needed, in_sentence=True
        )
        sentences = [
            f"The goal asks for {stated_percent(row.needed)} confidence that {output} reaches {_level(lookup, row)} "
            f"for no more than {stated_percent(goal.share)} of {row.share_of}. The confidence in that is {odds}."
        ]
    sentences.append(f"The screening value is {_screening(summary)}.")
    if row.verdict == NOT_MET and not summary.bound and summary.screening < row.threshold:
        sentences.append("That is below the level, so it is the spread that fails the goal.")
    if row.caveat:
        sentences.append(f"This result {row.caveat}.")
    sentences.append(years.reached(lookup, row))
    return " ".join(filter(None, sentences))


def _screening(row: SummaryRow) -> str:
    return bounded(with_unit(number(row.screening), row.unit), row.screening_bound, in_sentence=True)


def any_level(lookup: Lookup, case: str) -> str:
    overall = lookup.overall(case)
    levels = lookup.deciding(case)
    same_as_governing = len(levels) == 1 and lookup.about.goal.share is None
    all_fixed = all(lookup.is_fixed(case, row.output) for row in levels)
    if same_as_governing or all_fixed or math.isnan(overall.p_any):
        return ""
    bounds = {lookup.bound(case, row.output) for row in levels} - {""}
    bound = NEITHER if len(bounds) > 1 else next(iter(bounds), "")
    odds = bounded_chance(overall.p_any, overall.low, overall.high, bound, in_sentence=True)
    if len(levels) == 1:
        return f"Over all {levels[0].share_of} together, the chance that this level is reached is {odds}."
    return (
        f"The verdict rests on {len(levels):,} such comparisons, and the chance that at least one "
        f"level is reached is {odds}."
    )


def _not_counted(lookup: Lookup) -> str:
    """Each output that the verdict leaves out, wholly or at some levels, and whether it would fail."""
    by_output: dict[str, list[VerdictRow]] = {}
    for row in sorted(lookup.not_counted, key=lambda row: row.concern):
        by_output.setdefault(row.output, []).append(row)
    if len(by_output) > _MOST_NOT_COUNTED and lookup.about.grid:
        return many_quotients.not_counted(lookup)
    groups = list(by_output.values())
    sentences = [_left_out(lookup, rows) for rows in groups[:_MOST_NOT_COUNTED]]
    if others := groups[_MOST_NOT_COUNTED:]:
        failing = [lookup.name(rows[0].output) for rows in others if rows[0].verdict == NOT_MET]
        names = listed(f"the {lookup.name(rows[0].output)}" for rows in others)
        sentences.append(f"It also leaves out levels of {names}. Of these, {len(failing) or 'none'} would fail.")
    return " ".join(sentences)


def _left_out(lookup: Lookup, rows: Sequence[VerdictRow]) -> str:
    """``rows`` are of one output, the worst first."""
    worst = rows[0]
    what = f"the {lookup.name(worst.output)}"
    thresholds = sorted({row.threshold for row in rows})
    if len(thresholds) < len(lookup.thresholds(worst.case, worst.output)):
        names = {row.threshold: row.level for row in rows}
        what += " at " + listed(f"{lookup.level(worst.output, each)} ({names[each]})" for each in thresholds)
    why = f", which {worst.caveat}" if worst.caveat else ""
    outcome = {NOT_MET: "would fail", TOO_CLOSE: "would be too close to call", MET: "would not fail"}[worst.verdict]
    if len(lookup.cases) > 1 and worst.verdict != MET:
        outcome += f" in {count(len({row.case for row in rows if row.verdict == worst.verdict}), 'case')}"
    return f"The verdict does not count {what}{why}. If it counted, it {outcome}."


def main_output(lookup: Lookup, case: str) -> str:
    row = lookup.summary(case, lookup.by_concern(case)[0])
    text = f"The {lookup.name(row.output)}{lookup.for_case(case)} has a screening value of {_screening(row)}"
    if math.isnan(row.screening_percentile):
        return f"{text} ({row.note})."
    low, high = estimate(row.p5, row.p5_low, row.p5_high), estimate(row.p95, row.p95_low, row.p95_high)
    at_limit = " with the limit as the endpoint's value" if row.bound else ""
    return f"{text}. With a chance of 90%, it lies between {low} and {with_unit(high, row.unit)}{at_limit}."
