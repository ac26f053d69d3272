"""The warnings and cautions of a run, for a reader who never sees the scenario."""

from collections.abc import Iterable, Mapping, Sequence

from fugunc.messages.phrases import count, listed
from fugunc.messages.problems import Problem
from fugunc.report.lookup import Lookup
from fugunc.results.rows import WarningRow

MOST_POINTS = 10
_FEWEST_WARNINGS = 5  # that are shown, however many cautions there are

# The readers of files know no labels. These are their notes that bear on the result, by code.
_OF_FILES = {
    "outside-domain": "The prediction of the {subject} is outside the range in which its method, OPERA, applies.",
    "possibly-ionised": "By its pKa the chemical may be mostly ionised, and the model is for neutral chemicals.",
    "observations-not-used": "Field measurements are listed, but count only where inputs are calibrated to them.",
    "unconverged-chains": "A distribution comes from a Bayesian fit that has not converged.",
    "unchecked-convergence": "A distribution comes from a Bayesian fit whose convergence could not be checked.",
    "small-effective-sample": "A distribution comes from a Bayesian fit with too few draws, so its tails are rough.",
    "small-tail-sample": "A distribution comes from a Bayesian fit with too few draws, so its tails are rough.",
}


def for_reader(lookup: Lookup) -> list[str]:
    """The warnings and then the cautions, each once, and last a count of whatever is left to the annex."""
    found = [(row.case, row.problem) for row in lookup.across(WarningRow)]
    found += [("", note) for note in lookup.about.notes]
    warnings = _warnings(lookup, found)
    cautions = lookup.about.cautions

    # The cautions stand nowhere else, so none is left out.
    shown = [*warnings[: max(MOST_POINTS - len(cautions), _FEWEST_WARNINGS)], *cautions]
    unworded = {problem for _, problem in found if not _wording(lookup, problem)}
    if left := len(warnings) + len(cautions) - len(shown) + len(unworded):
        shown.append(_pointer(lookup, left, unworded, after_others=bool(shown)))
    return shown


def _wording(lookup: Lookup, problem: Problem) -> str:
    return problem.plain or _OF_FILES.get(problem.code, "").format(subject=lookup.name(problem.subject))


def _warnings(lookup: Lookup, found: Iterable[tuple[str, Problem]]) -> list[str]:
    """One point for each code and subject. A note on the whole run has no case."""
    kinds: dict[tuple[str, str], dict[str, list[str]]] = {}
    for case, problem in found:
        if wording := _wording(lookup, problem):
            kinds.setdefault((problem.code, problem.subject), {}).setdefault(case, []).append(wording)
    return list(dict.fromkeys(_over_cases(lookup, by_case) for by_case in kinds.values()))


def _over_cases(lookup: Lookup, by_case: Mapping[str, Sequence[str]]) -> str:
    """In the words of one case, since the numbers in them may differ between cases."""
    words = by_case.get("") or by_case.get(lookup.lead_case) or next(iter(by_case.values()))
    text = " ".join(dict.fromkeys(words))
    alike = [case for case, own in by_case.items() if own == words]
    if "" in by_case or len(alike) == len(lookup.cases):
        return text
    text += f" This applies to {listed(alike, most=3)}."
    if others := [case for case, own in by_case.items() if own != words]:
        text += f" There is a warning of the same kind for {listed(others, most=3)}."
    return text


def _pointer(lookup: Lookup, left: int, unworded: Iterable[Problem], after_others: bool) -> str:
    what = count(left, "further remark" if after_others else "remark")
    text = f"The annexes of the full report and the file warnings.csv have {what} on this run."
    subjects = sorted({problem.subject for problem in unworded} & lookup.about.quantities.keys())
    if subjects:
        labels = listed((f"the {lookup.name(name)}" for name in subjects), most=5)
        text += f" {'It concerns' if left == 1 else 'They include remarks on'} {labels}."
    return text
