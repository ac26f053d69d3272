"""What the opening says of the order of many cases."""

import math

from fugunc.messages.phrases import count
from fugunc.messages.words import number
from fugunc.report.lookup import Lookup
from fugunc.results.rows import InputRow, RankingRow


def sentence(lookup: Lookup) -> str:
    found = []
    rows = [row for row in lookup.across(RankingRow) if not math.isnan(row.rank)]
    if len(rows) > 1:
        top, above = max(rows, key=lambda row: row.rank), sum(row.p_above_benchmark > 0.5 for row in rows)
        found.append(
            f"By screening hazard, {top.case} ranks highest of {len(rows):,}, at {number(top.relative_hazard)} times "
            f"the benchmark, {lookup.about.benchmark}; in 90% of the draws its rank is from "
            f"{top.rank_p5:,.0f} to {top.rank_p95:,.0f}. More likely than not above the benchmark: "
            f"{count(above, 'case')}."
        )
        if any(row.sign and row.used for row in lookup.across(InputRow)):
            found[-1] += " Where an endpoint is a limit, the ranking takes the limit as its value."
    return " ".join(found)
