import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from helpers import level, refusal, screened, write
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import fugunc
from fugunc.errors import InputError
from fugunc.reading.measurements import data_table, observations
from fugunc.reading.measurements.data_request import DataRequest
from fugunc.reading.notices import Notices
from fugunc.reading.tables import Source


def read(content, column="LC50", **more):
    """The values as text in the commonest unit, and the notices. A semicolon ends a row."""
    notices = Notices()
    path = write("data.csv", content.replace(";", "\n"))
    found = data_table.read(Source(path), DataRequest(column, **more), notices)
    return [each.written for each in observations.in_commonest_unit(found)[0]], notices


@pytest.mark.parametrize(
    ("content", "column"),
    [
        ("conc1_mean,conc2_unit,conc2_mean,conc1_unit;2,g/L,1,ug/L;3,g/L,1,mg/L", "conc1_mean"),
        ("Einheit,Year,LC50;ug/L,1999,2;mg/L,2001,3", "LC50"),
        ("Duration,Unit,LC50,Unit;96,h,2,ug/L;4,d,3,mg/L", "LC50"),
        ("Hardness,Unit,LC50,Unit.1;96,mg/L,2,ug/L;4,mg/L,3,mg/L", "LC50"),
        ("LC50,NOEC,Units;2,1,ug/L;3,1,mg/L", "LC50"),
        ("exposure_duration,value,exposure_unit;96,2,ug/L;96,3,mg/L", "value"),
        ("LC50 (96 h),x;2,ug/L;3,mg/L", "LC50"),
        ("LC50 ug/L,Duration,Unit;2,96,h;3000,4,d", "LC50"),
        ("LC50_ug_L,solubility,solubility_unit;2,1,g/L;3000,1,mg/L", "LC50"),
        ("conc_ugL;2;3000", "conc"),
        ("LC50..ug.L.;2;3000", "LC50"),
        ("lc50_ug_per_l_96h;2;3000", "LC50"),
    ],
)
def test_the_unit_is_found_wherever_it_stands(content, column):
    assert read(content, column)[0] == ["2.0 ug/L", "3000.0 ug/L"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("x,Species,LC50;>>,a,2;NA,b,3", [">2.0", "3.0"]),
        ("LC50,Censored,Year;2,right,1999;3,none,2000", [">2.0", "3.0"]),
        ("Duration,Duration op,LC50;96,>,2;96,,3", ["2.0", "3.0"]),
        ("Op,NOEC,Op,LC50;>,1,,2;,1,<,3", ["2.0", "<3.0"]),
        ("LC50,NOEC,NOEC sign,LC50 sign;2,1,>,;3,1,,less than", ["2.0", "<3.0"]),
    ],
)
def test_signs_censor_only_their_own_column(content, expected):
    assert read(content)[0] == expected


@pytest.mark.parametrize(
    ("content", "more", "words"),
    [
        ("Op,LC50;>,<2;,3", {}, "row 2.*contradicts"),
        ("LC50,Units;2,mg/kg soil;3,mg/kg diet", {}, "row 3"),
        ("LC50 (mg/L),Units;2,ug/L;3,ug/L;4,ug/L", {}, "^[^\n]*row 2.*both as.*2 more values[^\n]*$"),
        ("Chemical,LC50;A,2;B,3", {"where": {"chemical": ["C"]}}, "no row has Chemical.*A in 1 row"),
        ("a,b;1,2;5,4", {"column": None, "left": "a", "right": "b"}, "row 3.*above the right"),
        ("Species,LC50;a,0;a,3", {}, "row 2.*above 0"),
    ],
)
def test_what_is_in_doubt_is_refused(content, more, words):
    with pytest.raises(InputError, match=words):
        read(content, **more)


@pytest.mark.parametrize(
    ("content", "key", "header", "expected"),
    [
        ("x,Hardness,LC50;ug/L,1,2;mg/L,1,3", "unit_column", "x", ["2.0 ug/L", "3000.0 ug/L"]),
        ("LC50,Op,NOEC;2,>,1;3,,1", "sign_column", "Op", [">2.0", "3.0"]),
    ],
)
def test_a_column_that_may_be_anothers_is_a_doubt_until_it_is_named(content, key, header, expected):
    (doubt,) = read(content)[1]
    assert (doubt.code, doubt.subject, doubt.names[0]) == ("mixed-rows", header, key)
    assert read(content, **{key: header}) == (expected, [])


@pytest.mark.parametrize(
    "cells",
    [
        "Alphazine,Betathion",
        "A,B",
        "LC50,NOEC",
        "Fresh water,Salt water",
        "Static,Food",
        "Mortality,Growth",
        "48 h,96 h",
    ],
)
def test_a_condition_that_differs_is_named_under_any_header(cells):
    first, second = cells.split(",")
    content = f"x,LC50;{first},1;{first},2;{second},3"
    assert any(f'--where "x={first}"' in note.remedy for note in read(content)[1])
    values, notes = read(content, where={"X": [first.upper()]})
    assert values == ["1.0", "2.0"] and not any(note.code == "mixed-rows" for note in notes)


def test_any_column_that_splits_the_rows_is_a_doubt():
    notices = read("Species,Group,Exposure type,LC50;a,Fish,Static,1;b,Fish,Renewal,2;c,Algae,Flow-through,3")[1]
    assert [(each.code, each.subject) for each in notices] == [("mixed-rows", "Group")]


def test_only_toxicity_is_averaged_by_species():
    rows = ";Daphnia magna,2;daphnia magna,8;Danio rerio,5;Lemna minor,7"
    assert list(map(float, read("x,LC50" + rows)[0])) == approx([4, 5, 7])
    assert len(read("Species,BCF" + rows, "BCF")[0]) == 4
    soils = "Soil,Koc;Sandy loam,2;Sandy loam,8;Silty clay,5"
    assert read(soils, "Koc", ignore=["Soil"]) == (["2.0", "8.0", "5.0"], [])


def test_every_column_has_a_fate():
    notices = read("Chemical,Species,Op,LC50,Unit,Note;A,a,>,1,mg/L,x", where={"chemical": ["A"]})[1]
    assert [each.fate for each in notices.columns] == ["read"] * 5 + ["unused"]


@pytest.mark.parametrize(("bottom", "top"), [("NA", ""), ("0", "Inf")])
def test_left_and_right(fit, bottom, top):
    rows = f"a,b,Note;{bottom},0.6,;1.1,1.1,;2.7,2.7,;4,9,;11,11,;23,23,;47,47,;80,{top},;150,{top},"
    table, notes = fit(write("a.csv", rows.replace(";", "\n")), "--left", "a", "--right", "b", "--family", "lognormal")
    data = stats.CensoredData([1.1, 2.7, 11, 23, 47], left=[0.6], right=[80, 150], interval=[[4, 9]])
    assert table.p5.iloc[0] == approx(stats.lognorm(*stats.lognorm.fit(data, floc=0)).ppf(0.05), rel=1e-3)
    assert "columns not used: Note" in notes


def test_a_scenario_chooses_rows_and_reruns_without_the_file():
    rows = [f"s{value},96.0,{value},{value},mg/L" for value in (1, 2, 4, 8)] + [
        "t,96,8000,8000,ug/L",
        "t,96,32,32,mg/L",
    ]
    write("tox.csv", "\n".join(["Species,Hours,From,To,Units", *rows, "u,48,900,900,mg/L"]))
    entry = {"dist": "fit", "family": "lognormal", "data": "tox.csv", "left": "From", "right": "To"}

    def scenario(where):
        analysis = {"samples": 256, "sensitivity_samples": 64}
        return level(1, {"lc50": None}, variability={"lc50": entry | {"where": where}}, analysis=analysis)

    assert "where must be a table" in refusal(scenario("Hours=96"))
    fugunc.run(scenario({"Hours": 96})).save("out", report=False)
    Path("tox.csv").unlink()
    assert screened(fugunc.open_result("out").scenario)["lc50"] == approx(4)


CLEAN = {
    "Daphnia magna": ("", 0.4), "Danio rerio": ("", 1.9), "Lemna minor": ("<", 0.25), "Hyalella azteca": ("", 14.0),
    "Salmo trutta": ("", 31.0), "Cyprinus carpio": (">", 120.0),
}  # fmt: skip


@st.composite
def spelled_tables(draw):
    def one_of(*choices):
        return draw(st.sampled_from(choices))

    value, unit_in, sign_in = (
        one_of("LC50", "Conc", "conc1_mean"),
        one_of("header", "cell", "column"),
        one_of("cell", "column"),
    )
    header = value + (one_of(" (ug/L)", " ug/L", "_ug_L", "_ugL", " [ppb]", " µg L-1") if unit_in == "header" else "")
    species, chemical = one_of("Species", "latin_name", "Art"), one_of("Chemical", "test_substance", "Stoff")
    units, signs = one_of("Units", f"{value}_unit", "Einheit"), one_of("Qualifier", f"{value} op", "Zeichen")
    extras = draw(st.sets(st.sampled_from(["duration", "hardness", "year"])))
    tests = [("Betathion", "Danio rerio", "", 0.001)]
    for name, (sign, number) in CLEAN.items():
        tests += [("Alphazine", name, sign, number * factor) for factor in one_of([1], [0.5, 2])]
    rows = []
    for substance, name, sign, number in draw(st.permutations(tests)):
        unit = "ug/L" if unit_in == "header" else one_of("ug/L", "mg/L", "ppm")
        cell = f"{number * (1000 if unit == 'ug/L' else 1):g}" + (f" {unit}" if unit_in == "cell" else "")
        row = {chemical: substance, species: name, header: sign + cell if sign_in == "cell" else cell}
        if unit_in == "column":
            row[units] = unit
        if sign_in == "column":
            row[signs] = one_of(sign, sign * 2, f"{sign}=") if sign else one_of("", "NA", "=")
        if "duration" in extras:
            row |= {"duration": "96", "duration_unit": "h", "duration_op": one_of("", ">")}
        if "hardness" in extras:
            row |= {"hardness": "50", "hardness_unit": one_of("mg/L", "g/L")}
        rows.append(row | ({"Year": "1999"} if "year" in extras else {}))
    order, separator = draw(st.permutations(list(rows[0]))), one_of(",", "\t", "|")
    lines = [order, *([row[column] for column in order] for row in rows)]
    return (
        "\n".join(map(separator.join, lines)),
        DataRequest(value, where={chemical: ["alphazine"]}),
        {"unit_column": units, "sign_column": signs},
        bool(extras - {"year"}),
    )


@settings(max_examples=200)
@given(spelled_tables())
def test_any_spelling_gives_the_clean_tables_values_once_a_rival_column_is_settled(spelled):
    content, request, own_columns, has_rival_columns = spelled
    source, notices = Source(write("data.csv", content)), Notices()
    found = data_table.read(source, request, notices)
    unread = {each.column for each in notices.columns if each.fate == "unused"}
    if roles := {key: header for key, header in own_columns.items() if header in unread}:
        told = {each.subject for each in notices if each.code in ("mixed-rows", "column-not-applied")}
        assert has_rival_columns and told >= set(roles.values())
        found = data_table.read(source, replace(request, **roles), Notices())
    data, unit = observations.in_commonest_unit(found)
    limits = np.array(sorted((each.low, each.high) for each in data)) / (1000 if unit not in ("mg/L", "ppm") else 1)
    clean = [(-math.inf if sign == "<" else x, math.inf if sign == ">" else x) for sign, x in CLEAN.values()]
    assert limits == approx(np.array(sorted(clean)))


def test_a_bad_column_is_one_problem_about_that_column():
    with pytest.raises(InputError) as caught:
        read("LC50,Note;1,a;5 to 2,b;9 to 3,c")
    (problem,) = caught.value.problems
    assert (problem.code, problem.subject) == ("bad-range", "LC50")
    assert "row 3" in problem.place and "1 more value" in problem.remedy
