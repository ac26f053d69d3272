import re

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, level, one, refusal, screened, worm, write
from pytest import approx
from scipy import stats

import fugunc
from fugunc.reading.measurements import data_table
from fugunc.reading.measurements.data_request import DataRequest
from fugunc.reading.notices import Notices
from fugunc.reading.tables import Source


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


def test_the_real_export_doubts_only_its_groups_and_media(fit, public):
    path = public / "ecotox_web_aquatic_first400.csv"
    options = ("--chemical", "335-67-1", "--endpoint", "LC50", "--duration", "4", "--family", "lognormal")
    table, notes = fit(path, *options)
    assert re.findall(r"\[mixed-rows: (.*?)\]", " ".join(notes.split())) == ["Species Group", "Media Type"]
    assert table.p5.iloc[0] == approx(95.536, abs=5e-4)

    table, _ = fit(path, *options, "--where", "Species Group=Amphibians", "--strict")
    rows = pd.read_csv(path, dtype=str).query(
        "`CAS Number` == '335671' and Endpoint == 'LC50' and `Observed Duration (Days)` == '4'"
        " and `Species Group` == 'Amphibians'"
    )
    logarithms = np.log(rows["Conc 1 Mean (Standardized)"].astype(float))
    means = logarithms.groupby(rows["Species Scientific Name"]).mean()
    assert (table.n.iloc[0], table.p5.iloc[0]) == approx((11, np.exp(stats.norm(*stats.norm.fit(means)).ppf(0.05))))
    assert table.p5.iloc[0] == approx(209.50, abs=5e-3)


@pytest.mark.parametrize(
    ("given", "values", "doubted"),
    [
        ({}, [4, 3, 50], ["Species Group"]),
        ({"where": {"species group": ["fish"]}}, [4, 3], []),
        ({"where": {"Species Group": ["Fish; Standard Test Species"]}}, [4], []),
        ({"ignore": ["Species Group"], "one_per": "row"}, [2, 8, 3, 50], []),
        ({"one_per": "Species Group"}, [48 ** (1 / 3), 50], []),
    ],
)
def test_species_groups_are_a_doubt_until_chosen(given, values, doubted):
    header = "Species Scientific Name,Species Group,Author,Endpoint,Observed Duration (Days)"
    tests = [("a", "Fish; Standard Test Species", 2), ("a", "Fish; Standard Test Species", 8)]
    tests += [("b", "Fish", 3), ("c", "Amphibians", 50)]
    rows = [f"{name},{group},Author {value % 2},LC50,4,{value},mg/L" for name, group, value in tests]
    path = write("export.csv", "\n".join([f"{header},Conc 1 Mean (Standardized),Conc 1 Units (Standardized)", *rows]))
    notices = Notices()
    found = data_table.read(Source(path), DataRequest(**given), notices)
    assert [each.low for _, each in found] == approx(values)
    assert [each.subject for each in notices if each.code == "mixed-rows"] == doubted


TERRESTRIAL = DATA / "ecotox-terrestrial.csv"
WORMS = ("--chemical", "Alphazine", "--endpoint", "LC50", "--duration", "14")


def test_the_terrestrial_export(fit):
    table, _ = fit(TERRESTRIAL, *WORMS, "--family", "lognormal")
    assert (table.n.iloc[0], table.p5.iloc[0]) == approx((6, 9.9919), rel=1e-4)


def test_the_pipe_separated_results(fit):
    options = ("--endpoint", "LC50", "--duration", "96 h", "--family", "lognormal")
    table, notes = fit(DATA / "ecotox-results.txt", *options)
    assert (table.n.iloc[0], table.p5.iloc[0]) == approx((7, 0.023514), rel=1e-4) and "each row counts once" in notes
    lines = (DATA / "ecotox-results.txt").read_text().splitlines()
    joined = [f"{line}|{name}" for line, name in zip(lines, ["latin_name", *"aabcdefghi"], strict=True)]
    assert fit(write("joined.txt", "\n".join(joined)), *options, "--column", "conc1_mean")[0].n.iloc[0] == 6


def test_mixed_tests_are_named_and_can_be_chosen_from(fit):
    _, notes = fit(DATA / "ecotox-mixed.csv", "--family", "lognormal")
    choices = ["Media Type=Fresh water", "Exposure Type=Static", "Effect=Intoxication"]
    assert all(f'--where "{choice}"' in notes for choice in choices)
    table, notes = fit(DATA / "ecotox-mixed.csv", "--family", "lognormal", *(f"--where={each}" for each in choices))
    assert table.p5.iloc[0] == approx(0.64255, rel=1e-4) and "pooled" not in notes


def three_media():
    rows = [
        f"A,Species {number},{exposure},LC50,14,{number * scale},{unit}"
        for exposure, unit, scale in [("Spray", "mg/kg soil", 1), ("Gavage", "mg/kg bdwt", 10), ("Food", "ppm", 100)]
        for number in (1, 2, 4, 8, 16)
    ]
    header = "Chemical Name,Species Scientific Name,Exposure Type,Endpoint,Observed Duration (Days)"
    return write("media.csv", "\n".join([f"{header},Observed Response Mean,Observed Response Units", *rows]))


@pytest.mark.parametrize(("name", "median"), [("worm_lc50", 4), ("bird_ld50", 40), ("bird_lc50", 400)])
def test_an_input_takes_the_rows_of_its_own_medium(name, median):
    entry = {"dist": "fit", "family": "lognormal", "data": three_media()}
    scenario = worm(variability={name: entry}) | {"analysis": {}}
    assert screened(scenario)[name] == approx(median)


def test_media_are_never_pooled(cli):
    done = cli("fit", three_media())
    assert done.exit_code == 2 and '--where "Observed Response Units=mg/kg soil"' in done.stderr
    entry = {"dist": "fit", "family": "lognormal", "data": "media.csv"}
    assert "no mass per volume of water" in refusal(level(1, variability={"lc50": entry}))


@pytest.mark.parametrize(
    ("given", "key"),
    [
        ({"chemical": "1234-56-7", "duration": "96 h"}, "endpoint"),
        ({"chemical": "1234-56-7", "endpoint": "LC50"}, "duration"),
    ],
)
def test_rows_that_differ_ask_for_the_key_that_chooses(given, key):
    with pytest.raises(fugunc.InputError) as caught:
        data_table.read(Source(DATA / "ecotox.csv"), DataRequest(**given), Notices())
    (problem,) = caught.value.problems
    assert (problem.code, problem.names, problem.place) == ("key-needed", (key,), "ecotox.csv")
