import pandas as pd
from helpers import DATA, level, one
from pytest import approx
from scipy import stats

import fugunc


def test_ecotox_layout(fit):
    table, notes = fit(DATA / "ecotox.csv", "--chemical", "1234-56-7", "--endpoint", "lc50", "--duration", "96 h")
    # By hand: A is sqrt(2 × 8), B is 500 ug/L, C's limit gives way to its value, E is only a range, F only a limit.
    data = stats.CensoredData([4, 0.5, 12, 30], right=[100], interval=[[1, 3]])
    assert table.loc["lognormal", "p5"] == approx(stats.lognorm(*stats.lognorm.fit(data, floc=0)).ppf(0.05), rel=1e-3)
    assert "8 of 13 rows used, for 6 species" in notes and "1 in ul/L" in notes and "2 of another duration" in notes


def test_ecotox_needs_a_choice_where_rows_differ(cli):
    done = cli("fit", DATA / "ecotox.csv", "--chemical", "Examplate")
    assert done.exit_code == 2 and "differ in endpoint" in done.stderr


def test_ecotox_in_a_scenario():
    entry = {
        "dist": "fit",
        "family": "lognormal",
        "data": DATA / "ecotox.csv",
        "chemical": "Examplate",
        "endpoint": "LC50",
        "duration": 4,
    }
    assert (
        "6 values from ecotox.csv, 2 censored"
        in one(fugunc.check(level(1, variability={"lc50": entry})), input="lc50").variability
    )


def test_the_real_ecotox_export(fit, public):
    path = public / "ecotox_web_aquatic_first400.csv"
    table, _ = fit(path, "--chemical", "335-67-1", "--endpoint", "LC50", "--duration", "4")
    rows = pd.read_csv(path, dtype=str).query(
        "`CAS Number` == '335671' and Endpoint == 'LC50' and `Observed Duration (Days)` == '4'"
    )
    assert (table["n"] == rows["Species Scientific Name"].nunique()).all()
