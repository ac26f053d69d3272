import pytest
from helpers import refusal, worm, write

import fugunc
from fugunc.reading import numbers, tables


def table(content):
    path = write("table.csv", content)
    return tables.read(tables.Source(path), lambda header: header.lower().startswith(("name", "ko", "lc50")))


def last_column(content):
    found = table(content)
    column = len(found.headers) - 1
    marks = found.marks([column])[column]
    return [numbers.split(cells[column], marks)[0] for _, cells in found.rows], list(map(str, found.notices))


@pytest.mark.parametrize(
    "content",
    [
        'name,LC50\na,4.5\nb,"2,600"\n',
        "name;LC50\na;4.5\nb;2,600\n",
        "name;LC50\na;4,5\nb;2.600\n",
        'name,LC50\na,"4,5"\nb,2.600\n',
        "name\tLC50\n2,4-D\t4.5 mg/L\nb\t2,600 mg/L\n",
    ],
)
def test_a_columns_decimal_mark_settles_its_thousands(content):
    values, notices = last_column(content)
    assert values == [4.5, 2600]
    assert "was read as 2600" in notices[0]


@pytest.mark.parametrize(
    "content",
    [
        "name;LC50\na;4\nb;2,600\n",
        "name;LC50\na;1.250\nb;2,600\n",
        "name;LC50\na;4.5\nb;2,600\nc;7,5\n",
        "name;pH;LC50\na;7,5;4.5\nb;7;2,600\n",
        'name,pH,LC50\na,7.5,4\nb,7,"2,600"\n',
    ],
)
def test_a_mark_that_is_not_settled_is_refused(content):
    with pytest.raises(fugunc.InputError, match=r"may be \d+ or \d\.\d+"):
        last_column(content)


def test_cases_follow_the_same_rule():
    settled = write("cases.csv", 'name,kow\na,"2,600"\nb,4.5\n')
    assert fugunc.load(worm(), cases=settled).cases[0].screening["kow"] == 2600
    message = refusal(worm(), cases=write("cases.csv", "name;log_kow;kd (L/kg)\na;3,5;1.234\n"))
    assert "row 2, kd (L/kg) = 1.234: 1.234 may be 1234 or 1.234" in message


@pytest.mark.parametrize(
    ("units", "headers"),
    [
        (",L.L-1,L.kg-1", ["Name", "Kow (L.L-1)", "Koc (L.kg-1)"]),
        (",,s-1", ["Name", "Kow", "Koc (s-1)"]),
        ("[-],[-],[L/kg]", ["Name", "Kow (-)", "Koc (L/kg)"]),
        (",[-],", ["Name", "Kow (-)", "Koc"]),
        ("-,-,1/d", ["Name", "Kow", "Koc (1/d)"]),
        (",,days", ["Name", "Kow", "Koc (days)"]),
        (",,L kg⁻¹", ["Name", "Kow", "Koc (L kg⁻¹)"]),
        ("Units,,furlongs", ["Name", "Kow", "Koc (furlongs)"]),
    ],
)
def test_a_row_of_units_joins_the_header(units, headers):
    found = table(f"Name,Kow,Koc\n{units}\na,1,2\n")
    assert (found.headers, [row for row, _ in found.rows]) == (headers, [3])


@pytest.mark.parametrize(
    "row", [",b,5,mg/L", ",b,NR,mg/L", ",b,n/d,", ",b,,", ",b,≥5,", ",,−0.5,", ",b,#REF!,", ",PCB-1,(ND),", "(S)-b,,,"]
)
def test_a_first_row_of_data_is_never_taken_for_units(row):
    found = table(f"Group,Name,LC50,Unit\n{row}\nfish,a,2,mg/L\n")
    assert (found.headers, len(found.rows)) == (["Group", "Name", "LC50", "Unit"], 2)


@pytest.mark.parametrize(("cell", "words"), [("20¹", "footnote"), ("20ᵈ", "footnote"), ("#DIV/0!", "mend the formula")])
def test_what_a_workbook_leaves_in_a_text_file(cell, words):
    with pytest.raises(fugunc.InputError, match=words):
        numbers.split(cell)
