import contextlib
import csv
import io
import math

import pytest
from helpers import DATA, refusal, worm, write
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import fugunc
from fugunc import limits
from fugunc.models.catalogue import MODELS
from fugunc.reading.cases import case_table
from fugunc.reading.cases.case_columns import ColumnMapping
from fugunc.reading.notices import Notices
from fugunc.reading.tables import Source

CLEAN = "name,log_kow,koc (L/kg),depth (cm)\nCafé,3.5,1200.5,2\nµ-two,-0.25,40,\n"
EXPECTED = {"Café": {"kow": 10**3.5, "koc": 1200.5, "depth": 2}, "µ-two": {"kow": 10**-0.25, "koc": 40, "depth": 5}}
SCENARIO = worm({"kd": None, "kow": None, "organic_carbon": 0.02})
SEMICOLONS = CLEAN.replace(",", ";")


def read(path, names=("kow", "koc", "depth"), **options):
    cases = fugunc.load(SCENARIO | options.pop("scenario", {}), cases=path, **options).cases
    return {case.name: approx({name: case.screening[name] for name in names}) for case in cases}


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "cp1252")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\r\r\n", ",,\n", "\n\n,,,\n")),
        CLEAN.replace("é", "e\u0301"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " ,  "),
        SEMICOLONS,
        SEMICOLONS.replace(".", ","),
        SEMICOLONS.replace(".", ",").replace("1200", "1.200"),
        "sep=;\n" + SEMICOLONS,
        "Chemicals, as of May\n\n" + CLEAN,
        "Name: list\nCompound,survey\n" + CLEAN,
        "".join(f",{line}\n" for line in CLEAN.splitlines()),
        CLEAN.replace("name,log_kow,koc (L/kg),depth (cm)", "NAME,Log Kow,Koc [mL/g],DEPTH (CM)"),
        CLEAN.replace("name,log_kow,koc (L/kg),depth (cm)", 'Chemical,logP,"Koc\n(L/kg)","Depth, cm"'),
        CLEAN.replace("log_kow", "log(Kow)"),
        CLEAN.replace("log_kow", "Kow (log)"),
        CLEAN.replace(" (L/kg),depth (cm)", ",depth\n,,L/kg,cm"),
        CLEAN.replace(" (cm)", "").replace(",2\n", ",20 mm\n"),
        CLEAN.replace("1200.5", '"1,200.5"').replace("-0.25", "−0.25"),
        *(CLEAN.replace("40,", f"40,{missing}") for missing in ("NA", "N/A", "NaN", "-", "–", "n/a")),
    ],
)
def test_a_table_saved_in_any_ordinary_way(content):
    assert read(write("cases.csv", content)) == EXPECTED


@pytest.mark.parametrize(("name", "encoding"), [("Атразин", "cp1251"), ("アトラジン", "cp932")])
def test_another_code_page_is_named_or_guessed_aloud(name, encoding):
    path = write("cases.csv", CLEAN.replace("Café", name).replace("µ-two", "b").encode(encoding))
    assert name in fugunc.load(SCENARIO | {"cases": {"file": "cases.csv", "encoding": encoding}}).case_names
    with pytest.warns(fugunc.FuguncWarning, match="not UTF-8, so it was read as"):
        fugunc.load(SCENARIO, cases=path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("3.5", "29400"), "row 2, log_kow = 29400: too large for a logarithm"),
        (CLEAN.replace("Café", "2,4-D"), "beyond the last column"),
        (CLEAN.replace("Café", '"Café'), "never closed"),
        (CLEAN.replace("depth", "dept"), "did you mean depth"),
        (CLEAN.replace("koc (L/kg)", "koc"), "put it in the header"),
        (CLEAN.replace("(cm)", "(kg)"), "column depth (kg): kg is not a unit of depth"),
        (CLEAN.replace(",2\n", ",2 in\n"), "keep one unit"),
        (CLEAN.replace("depth (cm)", "kow"), "another column gives kow"),
        (CLEAN.replace("µ-two", "Café"), "two cases are called Café"),
        (CLEAN.replace("Café", ""), "the name is empty"),
        (CLEAN.replace("Café", "\x1b[31mred"), "control character"),
        (CLEAN + "Total,3.25,1240.5,2\n", "row of totals"),
        (CLEAN.splitlines()[0], "no row of values"),
        ("", "is empty"),
        (CLEAN.replace("40,", "1,234,"), 'row 3: "(an empty cell)" stands beyond the last column'),
        ((CLEAN + "éé,1,1,1\n").encode() + b"\xe9,1,1,1\n", "stray byte in line 5"),
        ("a,b\n1,2\n", "no column is an input"),
    ],
)
def test_refused_with_the_place(content, words):
    message = refusal(SCENARIO, cases=write("cases.csv", content))
    assert words in message and "cases.csv" in message


def test_unused_columns_are_listed_and_a_near_miss_can_be_ignored():
    write("cases.csv", CLEAN.replace("depth (cm)", "dept,CAS,koc source").replace(",2\n", ",2,1-2-3,mine\n"))
    with pytest.warns(fugunc.FuguncWarning) as caught:
        fugunc.load(SCENARIO | {"cases": {"file": "cases.csv", "ignore": ["dept"]}})
    assert "cases.csv: columns not used: CAS and koc source" in [str(each.message) for each in caught]


def test_a_missing_cell_that_falls_back_on_the_scenario_is_said():
    with pytest.warns(fugunc.FuguncWarning, match="case µ-two: the table has no depth"):
        fugunc.load(SCENARIO, cases=write("cases.csv", CLEAN))


def test_a_cases_koc_that_the_scenarios_kd_overrules_is_said():
    with pytest.warns(fugunc.FuguncWarning, match="no output rests on its koc, since a value of kd is given"):
        fugunc.load(worm(), cases=write("cases.csv", CLEAN))


def test_a_row_with_only_a_name_is_flagged():
    with pytest.warns(fugunc.FuguncWarning, match="case Herbicides: its row has no values"):
        fugunc.load(worm(), cases=write("cases.csv", "name,kow\nHerbicides,\nmax,10\n"))


def test_all_bad_rows_at_once_and_skipping_them():
    path = write("cases.csv", CLEAN + "c,high,-1,\nd,2,,\n")
    message = refusal(SCENARIO, cases=path)
    assert all(place in message for place in ("row 4, log_kow", "row 4, koc (L/kg)", "row 5 (d)", "--skip-invalid"))
    result = fugunc.run(fugunc.load(SCENARIO, cases=path, skip_invalid=True))
    assert list(result.summary["case"]) == list(EXPECTED) and list(result.skipped["case"]) == ["c", "d"]


def test_limits(monkeypatch):
    path = write("cases.csv", CLEAN)
    monkeypatch.setattr(limits, "CASES", 1)
    assert "limit of 1 cases" in refusal(SCENARIO, cases=path)
    monkeypatch.setattr(limits, "TABLE_BYTES", 10)
    assert "larger than the limit" in refusal(SCENARIO, cases=path)


def test_comptox_layout():
    found = read(DATA / "comptox.csv", ["kow", "koc", "henry", "melting_point", "vapor_pressure"], skip_invalid=True)
    expected = {"kow": 3162.278, "koc": 500, "henry": 2.5e-7, "melting_point": 253.15, "vapor_pressure": 1.01325}
    assert found == {"1,2-Examplane": expected}
    weighed = {"inputs": SCENARIO["inputs"] | {"molecular_weight": "250 g/mol"}}
    assert read(DATA / "comptox.csv", ["solubility"], skip_invalid=True, scenario=weighed) == {
        "1,2-Examplane": {"solubility": 50}
    }


def test_opera_layout():
    expected = {
        "kow": 3162.278,
        "koc": 1000,
        "henry": 1e-7,
        "melting_point": 253.15,
        "vapor_pressure": 1.333224,
        "solubility": 25,
    }
    with pytest.warns(fugunc.FuguncWarning, match="case ID1: the prediction of koc is outside OPERA's"):
        assert read(DATA / "opera.csv", expected, skip_invalid=True) == {"ID1": expected}


@pytest.mark.parametrize(
    ("name", "header", "to_kow", "to_koc"),
    [
        (
            "comptox_batch_opera.csv",
            "PREFERRED_NAME",
            "OCTANOL_WATER_PARTITION_LOGP_OPERA_PRED",
            "SOIL_ADSORPTION_COEFFICIENT_KOC_L/KG_OPERA_PRED",
        ),
        ("opera26_standalone.csv", "MoleculeID", "LogP_pred", "LogKoc_pred"),
    ],
)
def test_the_real_exports_run_unedited(public, name, header, to_kow, to_koc):
    scenario = fugunc.load(SCENARIO | {"distributions": ["literature-1-order"]}, cases=public / name, skip_invalid=True)
    found = fugunc.run(scenario, samples=128, sensitivity=False).summary.set_index("case")["screening"]
    with (public / name).open(encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row[to_kow] not in ("N/A", "NaN")]
    assert len(found) == len(rows) > 10
    for row in rows:
        koc = 10 ** float(row[to_koc]) if "Log" in to_koc else float(row[to_koc])
        assert found[row[header].strip()] == approx(10 ** float(row[to_kow]) * 0.01 * (10 / 6.5) / (0.02 * koc) / 10)


@given(
    st.lists(st.tuples(st.floats(-3, 9), st.floats(0.01, 1e7)), min_size=1, max_size=4),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
    st.sampled_from(".,"),
)
def test_a_written_table_reads_back_or_is_called_ambiguous(rows, separator, encoding, line_end, quoting, mark):
    text = io.StringIO()
    lines = [[f'2,4-D; "é" {number}', *(repr(x).replace(".", mark) for x in row)] for number, row in enumerate(rows)]
    csv.writer(text, delimiter=separator, lineterminator=line_end, quoting=quoting).writerows(
        [["name", "log_kow", "koc (L/kg)"], *lines]
    )
    try:
        found = read(write("cases.csv", text.getvalue().encode(encoding)), ["kow", "koc"])
    except fugunc.InputError as error:
        assert " may be " in str(error)
    else:
        assert found == {line[0]: {"kow": 10**kow, "koc": koc} for line, (kow, koc) in zip(lines, rows, strict=True)}


@settings(max_examples=400)
@given(
    st.lists(
        st.tuples(
            st.integers(0, len(CLEAN)),
            st.integers(0, 5),
            st.one_of(st.binary(max_size=3), st.sampled_from([b'"', b",", b"\n", b"(", b";"])),
        ),
        max_size=4,
    )
)
def test_a_damaged_table_gives_numbers_or_our_own_error(edits):
    data = bytearray(CLEAN.encode())
    for start, length, new in edits:
        data[start : start + length] = new
    with contextlib.suppress(fugunc.InputError):
        cases = fugunc.load(SCENARIO, cases=write("cases.csv", bytes(data))).cases
        assert all(math.isfinite(case.screening["worm_concentration"]) for case in cases)


@pytest.mark.parametrize(
    ("content", "columns", "code", "keys", "names"),
    [
        (None, {}, "file-not-found", ("cases",), ()),
        ("name,log_kow\n", {}, "empty-table", ("cases",), ()),
        ("name,log_kow\na,1\nTotal,1\n", {}, "summary-row", ("cases",), ()),
        ("name,log_kow\na,x\n", {}, "not-a-number", ("cases", "log_kow"), ()),
        ("name,depth\na,3\n", {}, "column-unclear", ("cases", "depth"), ("depth",)),
        ("name,depth\na,3 cm\nb,4\n", {}, "missing-unit", ("cases", "depth"), ()),
        ("name,z\na,3\n", {"y": "depth (cm)"}, "unknown-column", ("columns", "y"), ("name", "z")),
    ],
)
def test_a_problem_has_a_code_and_the_keys_of_its_field(tmp_path, content, columns, code, keys, names):
    path = tmp_path / "uses.csv"
    if content is not None:
        path.write_text(content)
    model = MODELS["earthworm"].with_defaults()
    mapping = ColumnMapping(model, rests_on=lambda _: model.inputs, columns=columns)
    try:
        problems = case_table.read(Source(path), mapping, Notices())[-1].problems
    except fugunc.InputError as error:
        problems = error.problems
    problem = problems[0]
    assert (problem.code, problem.places[0].keys, problem.names) == (code, keys, names)
    assert problem.subject and problem.remedy
