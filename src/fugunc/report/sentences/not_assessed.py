"""What the opening says of the outputs and cases that have neither passed nor failed."""

from fugunc.estimators.goal import NOT_ASSESSED
from fugunc.messages.phrases import count, listed
from fugunc.report.lookup import Lookup
from fugunc.results.rows import SkippedRow, VerdictRow


def sentence(lookup: Lookup) -> str:
    about, outputs, cases, lacks = lookup.about, dict[str, None](), set(), dict[str, None]()
    for row in lookup.across(VerdictRow, verdict=NOT_ASSESSED):
        outputs[row.output] = None
        cases.add(row.case)
        lacks |= dict.fromkeys(row.lacks.splitlines())
    found = []
    if outputs:
        what = f"the {lookup.name(next(iter(outputs)))}" if len(outputs) == 1 else count(len(outputs), "output")
        where = f" (in {len(cases):,} of the {len(lookup.cases):,} cases)" if len(lookup.cases) > 1 else ""
        found.append(f"{what}, for lack of {listed(lacks, most=10)}{where}")
    if about.only_some_outputs:
        found.append("the outputs that [analysis] leaves out")
    if skipped := len(list(lookup.across(SkippedRow))):
        found.append(f"{count(skipped, 'case')} skipped as invalid")
    if not about.lists_unassessed:
        found.append("any output whose endpoint was not given, which this older result does not list")
    return f"Not assessed: {'; '.join(found)}." if found else "Every output that has a level of concern was assessed."
