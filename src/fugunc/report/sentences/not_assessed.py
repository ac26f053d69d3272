"""What the opening says of the outputs and cases that have neither passed nor failed."""

from collections.abc import Sequence

from fugunc.estimators.goal import NOT_ASSESSED
from fugunc.messages.phrases import count, listed
from fugunc.messages.words import within
from fugunc.report.lookup import Lookup
from fugunc.results.rows import SkippedRow, VerdictRow

_MOST_GROUPS = 3
_MOST_NAMES = 3
_MOST_SUBJECTS = 6


def sentence(lookup: Lookup) -> str:
    found = _for_lack_of_values(lookup)
    if lookup.about.only_some_outputs:
        found.append("The assessor asked for only some of the model's results, and the others were not assessed.")
    if skipped := len(list(lookup.across(SkippedRow))):
        verb = "was" if skipped == 1 else "were"
        found.append(f"{count(skipped, 'case')} {verb} skipped as invalid, and so not assessed.")
    if not lookup.about.lists_unassessed:
        found.append("A risk with no toxicity value was not assessed, and this older result does not list those.")
    return " ".join(found)


def _for_lack_of_values(lookup: Lookup) -> list[str]:
    """One sentence for all the outputs that are missing in the same cases."""
    by_output: dict[str, list[VerdictRow]] = {}
    for row in lookup.across(VerdictRow, verdict=NOT_ASSESSED):
        by_output.setdefault(row.output, []).append(row)
    by_cases: dict[tuple[str, ...], list[VerdictRow]] = {}
    for rows in by_output.values():
        by_cases.setdefault(tuple(row.case for row in rows), []).extend(rows)

    groups = sorted(by_cases.items(), key=lambda group: -len(group[0]))
    found = [_of_group(lookup, cases, rows) for cases, rows in groups[:_MOST_GROUPS]]
    if others := {row.output for _, rows in groups[_MOST_GROUPS:] for row in rows}:
        found.append(f"Some cases also lack the values for {count(len(others), 'other result')}.")
    return found


def _of_group(lookup: Lookup, cases: Sequence[str], rows: Sequence[VerdictRow]) -> str:
    risks, outputs = _risks_and_others(lookup, list(dict.fromkeys(row.output for row in rows)))
    subjects = [*risks, *_by_kind(lookup, outputs)]
    what = listed(subjects, most=_MOST_SUBJECTS)
    verb = "was" if len(risks) + len(outputs) == 1 else "were"
    # A line of ``lacks`` is an input's name, and then what could stand in for it.
    lacks = dict.fromkeys(line.split()[0] for row in rows for line in row.lacks.splitlines())
    inputs = listed((lookup.name(name) for name in lacks), "or", most=8)
    return (
        f"{what[0].upper()}{what[1:]} {verb} not assessed{_where(lookup, cases)}, "
        f"because no value was given for the {inputs}."
    )


def _where(lookup: Lookup, cases: Sequence[str]) -> str:
    if len(cases) == len(lookup.cases):
        return ""
    if len(cases) <= _MOST_NAMES:
        return f" for {listed(cases)}"
    return f" in {len(cases):,} of the {len(lookup.cases):,} cases"


def _by_kind(lookup: Lookup, outputs: Sequence[str]) -> list[str]:
    """RQs of one kind in a grid are counted, and any other is named."""
    groups: dict[str, list[str]] = {}
    for name in outputs:
        place, label = lookup.grid.get(name), lookup.about.quantities.get(name)
        whom = f" of {label.risk[1]}" if label and label.risk else ""
        groups.setdefault(f"{within(place.kind)}s{whom}" if place else name, []).append(name)
    return [
        f"{len(names)} {kind}" if len(names) > 1 else f"the {lookup.name(names[0])}" for kind, names in groups.items()
    ]


def _risks_and_others(lookup: Lookup, outputs: Sequence[str]) -> tuple[list[str], list[str]]:
    """A risk is named where none of its RQs is left. Otherwise the RQ itself is."""
    known = lookup.about.quantities
    judged = {row.output for row in lookup.across(VerdictRow)}
    measured = {known[name].risk for name in judged.difference(outputs) if name in known}
    by_term: dict[str, list[str]] = {}
    single = []
    for name in outputs:
        risk = known[name].risk if name in known else None
        if risk is None or risk in measured:
            single.append(name)
        else:
            by_term.setdefault(risk[0], []).append(risk[1])
    terms: dict[str, list[str]] = {}
    for term, whom in by_term.items():
        terms.setdefault(listed(sorted(set(whom))), []).append(term)
    return [f"{listed(each)} risk to {whom}" for whom, each in terms.items()], single
