"""What an endpoint that is a limit means for a case's verdict and for its rows."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from fugunc.estimators.goal import MET, NOT_MET
from fugunc.messages.doubts import Doubt
from fugunc.results.rows import ExceedanceRow, Row, SummaryRow, VariabilityRow, VerdictRow
from fugunc.scenario import bounds
from fugunc.scenario.doubts import limit_values
from fugunc.scenario.doubts.limit_values import CountedLevel
from fugunc.scenario.scenario import Case


def doubts(case: Case, verdicts: Sequence[VerdictRow]) -> Iterator[Doubt]:
    levels = [
        CountedLevel(row.output, may_pass=row.verdict != NOT_MET, may_fail=row.verdict != MET)
        for row in verdicts
        if row.decides
    ]
    return limit_values.doubts(case, bounds.of_draws(case), levels)


def with_bounds(case: Case, rows: Iterable[Row]) -> Iterator[Row]:
    """The rows, with a note on each whose output is a bound."""
    of_screening, of_draws = bounds.of_screening(case), bounds.of_draws(case)
    for row in rows:
        if not isinstance(row, SummaryRow | ExceedanceRow | VerdictRow | VariabilityRow):
            yield row
            continue
        noted = row
        if bound := of_draws.get(row.output):
            noted = replace(row, note=_joined(row.note, f"the output is {bound.note}"))
        if isinstance(noted, SummaryRow) and (screening := of_screening.get(row.output)):
            noted = replace(noted, screening_bound=screening.direction, bound=bound.direction if bound else "")
            if screening != bound:
                noted.note = _joined(noted.note, f"the screening value is {screening.note}")
        yield noted


def _joined(note: str, addition: str) -> str:
    return f"{note}; {addition}" if note else addition
