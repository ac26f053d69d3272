"""Data to fit: the roles that the user gives to columns, and the doubts on those that have none."""

import math
import random
import re
import shlex
import string
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, level, refusal, screened, write
from pytest import approx
from scipy import optimize, stats

import fugunc
from fugunc.errors import InputError
from fugunc.messages.doubts import Doubt
from fugunc.reading.measurements import data_table, observations
from fugunc.reading.measurements.data_request import DataRequest
from fugunc.reading.notices import Notices
from fugunc.reading.tables import Source

COLUMNS = DATA / "columns"
DETECTS = [0.034, 0.061, 0.09, 0.15, 0.33, 0.8]
LIMITS = [0.05, 0.05, 0.05, 0.02]
STUDIES = np.array([stats.gmean([4, 5, 4.5, 3.6]), 11, 23, 38, 75, 160])
TESTS = np.array([4, 5, 4.5, 3.6, 11, 23, 38, 75, 160])
LOGARITHMS = np.array([0.3, 0.85, 1.2, 1.6, 2.1, 2.9])


def fifth_percentile(values, below=()):
    """Of a lognormal, by maximum likelihood in SciPy."""

    def minimize(function, start, args=(), disp=0):
        return optimize.fmin(function, start, args, xtol=1e-10, ftol=1e-12, disp=disp)

    data = stats.CensoredData(np.log(values), left=np.log(below))
    return math.exp(stats.norm(*stats.norm.fit(data, optimizer=minimize)).ppf(0.05))


def doubts_in(stderr):
    return re.findall(r"\[([a-z-]+): ([^\]]+)\]", " ".join(stderr.split()))


def read(content, column="LC50", **more):
    """The values as text in the commonest unit, and the doubts. A semicolon ends a row."""
    notices = Notices()
    found = data_table.read(Source(write("data.csv", content.replace(";", "\n"))), DataRequest(column, **more), notices)
    values = [each.written for each in observations.in_commonest_unit(found)[0]]
    return values, [each for each in notices if isinstance(each, Doubt)]


def lognormal(file, column, flags=""):
    return [file, "--column", column, "--family", "lognormal", *shlex.split(flags)]


@pytest.mark.parametrize(
    ("file", "column", "flags", "values", "below", "figure"),
    [
        (
            "nondetect-flag.csv",
            "Result",
            "--nondetect 'Lab code=U' --nondetect 'Lab code=ND'",
            DETECTS,
            LIMITS,
            4.213e-3,
        ),
        ("limit-column.csv", "Result", "--limit-column MRL", DETECTS, LIMITS, 0.0042130),
        (
            "no-pointer.csv",
            "Result",
            "--nondetect Censored=TRUE --limit-column LOD",
            DETECTS[:5],
            [0.02] * 2,
            0.0059843,
        ),
        ("pooled-analytes.csv", "Result", "--where Param=P-104", [0.012, 0.03, 0.044, 0.09, 0.21], [], 0.010030),
        (
            "unit-not-applied.csv",
            "Result",
            "--unit-column 'Reporting unit' --ignore 'Reporting limit'",
            DETECTS,
            [],
            0.024650,
        ),
        ("fit-logarithms.csv", "log10 LC50", "--scale log10", 10**LOGARITHMS, [], 1.2650),
        ("repeated-study.csv", "DT50", "--one-per Study", STUDIES, [], 3.9294),
        ("one-species.csv", "LC50", "--one-per Study", STUDIES / 10, [], 0.39294),
        ("one-species.csv", "LC50", "--one-per row --ignore Study", TESTS / 10, [], 0.16941),
        ("gauge.rdb", "result_va", "--sign-column remark_cd", DETECTS, [0.02], 0.010341),
    ],
)
def test_each_role_gives_scipys_fit_and_leaves_no_doubt(fit, file, column, flags, values, below, figure):
    table, _ = fit(*lognormal(COLUMNS / file, column, flags), "--strict")
    assert table.n.iloc[0] == len(values) + len(below)
    assert table.p5.iloc[0] == approx(fifth_percentile(values, below), rel=1e-5)
    assert f"{table.p5.iloc[0]:.5g}" == f"{figure:.5g}"


@pytest.mark.parametrize(
    ("file", "column", "code", "subjects", "unconfirmed"),
    [
        ("nondetect-flag.csv", "Result", "mixed-rows", ["Lab code"], 0.014953),
        ("limit-column.csv", "Result", "mixed-rows", ["MRL"], 0.024650),
        ("pooled-analytes.csv", "Result", "mixed-rows", ["Param"], 0.0065489),
        ("unit-not-applied.csv", "Result", "mixed-rows", ["Reporting limit", "Reporting unit"], 0.020679),
        ("fit-logarithms.csv", "log10 LC50", "implausible-value", ["log10 LC50 (ug/L)"], 0.35987),
        ("repeated-study.csv", "DT50", "mixed-rows", ["Study"], 1.6941),
    ],
)
def test_a_doubt_changes_no_number_and_stops_a_strict_fit(cli, fit, file, column, code, subjects, unconfirmed):
    table, notes = fit(*lognormal(COLUMNS / file, column))
    assert f"{table.p5.iloc[0]:.5g}" == f"{unconfirmed:.5g}"
    assert doubts_in(notes) == [(code, subject) for subject in subjects]
    strict = cli("fit", *lognormal(COLUMNS / file, column), "--csv", "--strict")
    assert (strict.exit_code, strict.stdout, doubts_in(strict.stderr)) == (2, "", doubts_in(notes))


@pytest.mark.parametrize(
    ("file", "column", "words"),
    [
        ("no-pointer.csv", "Result", ["row 2", "--nondetect", "--limit-column"]),
        ("one-species.csv", "LC50", ["--one-per"]),
    ],
)
def test_a_refusal_names_its_flags(cli, file, column, words):
    done = cli("fit", *lognormal(COLUMNS / file, column), "--csv")
    assert done.exit_code == 2 and all(word in done.stderr.splitlines()[-1] for word in words)


@pytest.mark.parametrize(
    ("file", "column", "words"),
    [
        ("no-pointer.csv", "Result", ["row 2", "nondetect", "limit_column"]),
        ("one-species.csv", "LC50", ["one_per"]),
        ("fit-logarithms.csv", "log10 LC50", ['scale = "log10"']),
        ("gauge.rdb", "result_va", ["unit_column"]),
    ],
)
def test_a_scenarios_refusal_names_its_keys(file, column, words):
    entry = {"dist": "fit", "family": "lognormal", "data": COLUMNS / file, "column": column}
    message = refusal(level(1, {"lc50": None}, variability={"lc50": entry}))
    assert all(word in message for word in words)


def rows(header, pattern, values=DETECTS):
    return "\n".join([header, *(pattern.format(value) for value in values)])


IN_NANOGRAMS = [value * 1000 for value in DETECTS]
POOLED = [0.012, 0.03, 0.044, 0.09, 0.21, 3.1, 5.6, 12, 19, 48]


@pytest.mark.parametrize(
    ("file", "column", "key", "values", "below"),
    [
        ("limit-column.csv", "Result", "limit_column", DETECTS, LIMITS),
        ("pooled-analytes.csv", "Result", "where", POOLED[:5], []),
        ("pooled-analytes.csv", "Result", "ignore", POOLED, []),
        ("unit-not-applied.csv", "Result", "unit_column", DETECTS, []),
        ("fit-logarithms.csv", "log10 LC50", "scale", 10**LOGARITHMS, []),
        ("repeated-study.csv", "DT50", "one_per", STUDIES, []),
        ("one-species.csv", "LC50", "one_per", STUDIES * 100, []),
        (rows("Result (ug/L),Qualifier\n0.02,U", "{},"), "Result", "nondetect", DETECTS, [0.02]),
        (rows("Result (ug/L),Op,NOEC\n0.02,<,1", "{},,1"), "Result", "sign_column", DETECTS, [0.02]),
        (rows("Result (mg/L),Unit", "{},ug/L"), "Result", "unit_column", DETECTS, []),
        (rows("Result (mg/L),Unit", "{},ug/L"), "Result", "ignore", IN_NANOGRAMS, []),
        (rows("pLC50 (ug/L)", "{}", -LOGARITHMS), "pLC50", "scale", 10**LOGARITHMS, []),
        (rows("LC50 as ln (ug/L)", "{}", LOGARITHMS), "LC50 as ln", "scale", np.exp(LOGARITHMS), []),
    ],
)
def test_following_the_remedy_gives_the_right_fit(cli, fit, file, column, key, values, below):
    """The flag and the scenario's line are both pasted from the message."""
    path = write("data.csv", file) if "\n" in file else COLUMNS / file
    done = cli("fit", *lognormal(path, column), "--csv", "--strict")
    assert done.exit_code == 2
    flag, line = re.search(
        rf'(--{key.replace("_", "-")} "[^"]+") \(in a scenario, ({key} = (?:".*?"|\[.*?\]|{{.*?}}))\)', done.stderr
    ).groups()
    table, _ = fit(*lognormal(path, column, flag), "--ignore", "*", "--strict")
    # The values are in ug/L, except where the file's header has mg/L.
    in_milligrams = file == "one-species.csv" or (key, file[:13]) == ("ignore", "Result (mg/L)")
    expected = fifth_percentile(values, below)
    assert table.p5.iloc[0] * (1000 if in_milligrams else 1) == approx(expected, rel=1e-5)

    name, to_file_unit = ("half_life_soil", None) if column == "DT50" else ("lc50", 1000)
    entry = {"dist": "fit", "family": "lognormal", "data": path, "column": column} | tomllib.loads(line)
    median = screened(level(2 if column == "DT50" else 1, {name: None}, variability={name: entry}))[name]
    mean, _ = stats.norm.fit(stats.CensoredData(np.log(values), left=np.log(below)))
    assert median * (to_file_unit or 1) == approx(math.exp(mean), rel=1e-3)


def test_a_word_for_a_non_detect_needs_its_limit(cli, fit):
    path = write("data.csv", rows("Result (ug/L),LOQ (ng/L)\nn.d.,20", "{},20"))
    assert '--nondetect "Result (ug/L)=n.d."' in cli("fit", *lognormal(path, "Result")).stderr
    marked = lognormal(path, "Result", "--nondetect 'Result (ug/L)=n.d.'")
    assert "--limit-column" in cli("fit", *marked).stderr
    table, _ = fit(*marked, "--limit-column", "LOQ", "--strict")
    assert table.p5.iloc[0] == approx(fifth_percentile(DETECTS, [0.02]), rel=1e-5)


def test_a_named_header_row_and_unit(fit):
    path = write("data.csv", rows("Result,Result,Result\nResult,Site", "{},a"))
    assert fit(*lognormal(path, "Result", "--header-row 2 --unit ug/L"))[0].n.iloc[0] == 6
    entry = {"dist": "empirical", "data": path, "column": "result", "header_row": 2}
    assert "unit_column" in refusal(level(1, {"lc50": None}, variability={"lc50": entry}))
    median = screened(level(1, {"lc50": None}, variability={"lc50": entry | {"unit": "ug/L"}}))["lc50"]
    assert 0.09e-3 <= median * (1 + 1e-9) <= 0.151e-3


def test_groups_have_counts_and_medians_and_the_most_different_come_first():
    _, doubts = read("Lab,Site,LC50 (mg/L),Date;a,N,1,1 May;b,N,2,2 May;a,N,3,3 May;b,S,40,4 May;a,S,60,5 May")
    assert [doubt.subject for doubt in doubts] == ["Site", "Lab"]
    assert "N (3 rows, median 2.00 mg/L) and S (2 rows, median 50.0 mg/L)" in doubts[0].cause


@pytest.mark.parametrize(
    ("content", "more", "subjects"),
    [
        ("Site,Lab,LC50;N,a,1;N,a,2;S,b,3;S,a,4", {"where": {"site": ["n"]}}, []),
        ("Site,Lab,LC50;N,a,1;N,a,2;S,b,3;S,a,4", {"ignore": ["LAB"]}, ["Site"]),
        ("Site,Lab,LC50;N,a,1;N,a,2;S,b,3;S,a,4", {"ignore": ["*"]}, []),
        ("x,LC50;5,;5,2;5,3", {}, ["x"]),
        ("x,LC50;2025-04-02,;2025-04-03,2;2025-04-04,3", {}, []),
        ("x,LC50;ND,;,2;,3", {}, ["x"]),
        ("x,LC50;*,1;,2;,3", {}, ["x"]),
        ("x,LC50;U,1;,2;,3", {"nondetect": {"x": ["UU"]}}, ["x"]),
        ("x,LC50;U,1;ND,1;,3", {"nondetect": {"x": ["U"]}}, ["x"]),
        ("x,LC50;U,1;ND,1;,3", {"nondetect": {"x": ["U", "ND"]}}, []),
        ("x,LC50;U,1;ND,1;,3", {"nondetect": {"x": ["U"]}, "ignore": ["x"]}, []),
        ("x,LC50;U,1;J,2;,3", {"nondetect": {"x": ["U"]}}, []),
        (",LC50,n;a,1,1;a,2,2;b,3,3", {}, ["column 1"]),
        (",LC50,n;a,1,1;a,2,2;b,3,3", {"ignore": ["column 1"]}, []),
        ("Species,Name,LC50;a,A,1;a,A,2;b,B,3", {}, []),
        ("Species,BCF;a,1;a,2;b,3", {"column": "BCF"}, ["Species"]),
        ("Species,Study,LC50;a,1,1;b,1,2;a,2,3", {"one_per": "Study"}, ["Species"]),
    ],
)
def test_what_splits_the_rows(content, more, subjects):
    assert [doubt.subject for doubt in read(content, **more)[1]] == subjects


@pytest.mark.parametrize(
    ("content", "more", "expected"),
    [
        ("LC50;>3;-1", {"scale": "-log10"}, ["<0.001", "10.0"]),
        ("LC50;<0;0", {"scale": "ln"}, ["<1.0", "1.0"]),
        ("LC50,L;0,2;,3;5,2;<4,2", {"limit_column": "L"}, ["<2.0", "<3.0", "5.0", "<4.0"]),
        ("LC50,F,L;1,U,2;3,U,;5,J,2", {"limit_column": "L", "nondetect": {"f": ["u"]}}, ["<2.0", "<3.0", "5.0"]),
        ("LC50,Qualifier;1,U;3,>;5,J", {"nondetect": {"Qualifier": ["U"]}}, ["<1.0", ">3.0", "5.0"]),
        ("Op,LC50;>,1;,2", {"ignore": ["Op"]}, ["1.0", "2.0"]),
        ("Op,LC50;>,1;,2", {"ignore": ["*"]}, [">1.0", "2.0"]),
    ],
)
def test_limits_and_scales(content, more, expected):
    assert read(content, **more)[0] == expected


@pytest.mark.parametrize(("scale", "cells"), [("linear", [10, 1000, 1e4]), ("-log10", [-1, -3, -4]), (None, [1, 3, 4])])
def test_an_entry_of_logarithms_takes_any_scale_and_averages_the_values_themselves(scale, cells):
    content = "Study,x;a,{};a,{};b,{}".format(*cells)
    values, _ = read(content, "x", logarithm=True, scale=scale, one_per="Study")
    assert list(map(float, values)) == approx([2, 4])


@pytest.mark.parametrize(
    ("header", "more", "doubted"),
    [
        ("Mean logKoc", {}, True),
        ("pLD50", {}, True),
        ("pLD50", {"scale": "linear"}, False),
        ("log Koc", {"logarithm": True}, False),
        ("ln Koc", {"logarithm": True}, True),
        ("Biological half-life", {}, False),
    ],
)
def test_a_header_that_speaks_of_a_logarithm(header, more, doubted):
    assert [doubt.code for doubt in read(f"{header};1;2", header, **more)[1]] == ["implausible-value"] * doubted


def test_a_scenario_confirms_a_doubt_and_runs_again_without_the_file():
    lines = [f"{study},{'ab'[study % 2]},{2**study},ug/L," for study in range(1, 7)] + ["7,a,0,ug/L,U", "1,b,8,ug/L,"]
    write("tox.csv", "\n".join(["Made up", "Study,Lab,Result,Einheit,Flag,LOD", *(f"{line},3" for line in lines)]))
    roles = {"unit_column": "einheit", "nondetect": {"Flag": ["U"]}, "limit_column": "lod", "one_per": "STUDY"}
    entry = {"dist": "fit", "family": "lognormal", "data": "tox.csv", "column": "Result", "header_row": 2} | roles
    analysis = {"samples": 256, "sensitivity_samples": 64}
    scenario = level(1, {"lc50": None}, variability={"lc50": entry | {"scale": "linear"}}, analysis=analysis)
    with pytest.raises(InputError) as caught:
        fugunc.check(scenario, strict=True)
    assert ("mixed-rows", "Lab") in [(problem.code, problem.subject) for problem in caught.value.problems]

    reason = "Both laboratories passed the ring test."
    first = fugunc.run(scenario | {"confirmed": [{"code": "mixed-rows", "subject": "lab", "reason": reason}]})
    assert list(first.doubts.query("code == 'mixed-rows'").reason) == [reason]
    Path("tox.csv").unlink()
    pd.testing.assert_frame_equal(fugunc.run(first.scenario).summary, first.summary)
    mean, _ = stats.norm.fit(stats.CensoredData(np.log([4, 4, 8, 16, 32, 64]), left=np.log([3])))
    assert screened(first.scenario)["lc50"] == approx(math.exp(mean) / 1000, rel=1e-3)


def test_the_boron_data_raise_one_doubt(fit, public):
    arguments = lognormal(public / "ccme_boron.csv", "Conc")
    assert doubts_in(fit(*arguments)[1]) == [("mixed-rows", "Group")]
    assert fit(*arguments, "--ignore", "Group", "--strict")[0].n.iloc[0] == 28


GOOD_TABLES = [
    "Species,Conc,Units;a,2,ug/L;a,8,ug/L;b,3,mg/L;c,5,ug/L;d,7,ug/L",
    "Op,Conc,Year;<,2,2001;,3,2002;,4,2003;>,9,2004;,5,2005",
    "Conc,Conc sign,NOEC;2,<,1;3,,2;4,,3;9,>,4;5,,5",
    "Hardness,Hardness unit,Conc,Conc unit;1,g/L,2,ug/L;2,mg/L,3,mg/L;3,g/L,4,ug/L;4,g/L,5,ug/L",
    "Duration,Duration op,Conc;96,,2;96,,3;96,,4;96,,5",
    "Genus,Species,Conc,Unit;A,x,2,mg/L;B,x,3,mg/L;B,x,12,mg/L;C,y,5,mg/L",
    "Latin name,Conc,Censored;Daphnia magna,2,left;Daphnia magna,8,none;Danio rerio,3,none;Lemna minor,9,right",
    "Unit,pH,Conc;ng/L,6,2;ug/L,7,3;ng/L,8,4;ng/L,9,5",
]


@pytest.mark.parametrize("content", GOOD_TABLES)
def test_random_headers_give_the_same_values_a_doubt_or_an_error(content):
    clean, doubts = read(content, "Conc")
    headers, body = content.split(";", 1)
    generator = random.Random(content)
    for _ in range(25):
        words = []
        for header in headers.split(","):
            word = "".join(generator.choices(string.ascii_lowercase, k=generator.randint(3, 9)))
            words.append(header if header == "Conc" or generator.random() < 0.25 else word)
        try:
            values, raised = read(f"{','.join(words)};{body}", "Conc")
        except InputError:
            continue
        assert values == clean or len(raised) > len(doubts), words
