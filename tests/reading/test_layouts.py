"""Footnotes, USGS's RDB files, a header row that is named, and transposed tables."""

import openpyxl
import pytest
from helpers import DATA, write

import fugunc
from fugunc.reading import tables

BODY = "name,kow,koc\nA,10,20\nB,30,40\n"


def read(path, **where):
    return tables.read(tables.Source(path, **where), lambda header: header in ("name", "kow", "koc", "result_va"))


def rows(table):
    return [[tables.as_text(cell) for cell in cells] for _, cells in table.rows]


@pytest.mark.parametrize(
    "footnote",
    [
        "#Koc is the mean of four soils",
        "# from the dossier",
        "* measured at 20 °C,,",
        "Source: PPDB",
        "Note: in L/kg, as measured",
        "a) Two studies",
        "Koc is the mean of four soils",
        "\nUpdated yearly",
    ],
)
def test_a_footnote_is_passed_over_with_a_note(footnote):
    table = read(write("t.csv", f"{BODY}{footnote}\n"))
    assert rows(table) == [["A", "10", "20"], ["B", "30", "40"]]
    (note,) = table.notices
    assert note.code == "footnote" and f"row {4 + footnote.count(chr(10))} " in str(note)


@pytest.mark.parametrize("row", ["label rate,,", "#3,,", "* new salt,50,60", "a) C,50,"])
def test_a_case_is_no_footnote(row):
    assert rows(read(write("t.csv", f"{BODY}{row}\n")))[-1] == row.split(",")


def test_words_in_a_single_column_are_left_to_its_reader():
    assert len(read(write("t.csv", "kow\n1\n2\nnot detected in the last sample\n")).rows) == 3


def test_an_rdb_file_with_many_comments():
    content = (DATA / "columns" / "gauge.rdb").read_text("utf-8")
    comments = '# result_va\tthe "value\n' + "# more\n" * 60
    table = read(write("t.rdb", comments + content))
    assert table.headers == ["sample_dt", "remark_cd", "result_va"] and len(table.rows) == 7
    assert table.rows[0] == (67, ["2025-04-02", "<", "0.02"])


def test_half_lives_are_no_format_row():
    assert len(read(write("t.tsv", "kow\tkoc\n10d\t12d\n20d\t30d\n")).rows) == 2


def test_the_header_row_is_counted_as_saved():
    path = write("t.csv", "name;kow\n\nSubstance;Sorption\nA;2,5\n")
    table = read(path, header_row=3)
    assert (table.headers, rows(table)) == (["Substance", "Sorption"], [["A", "2,5"]])
    with pytest.raises(fugunc.InputError, match="row 2 is empty, and the next one with content is row 3"):
        read(path, header_row=2)


@pytest.mark.parametrize("header_row", [4, None])
def test_a_transposed_table(header_row):
    table = read(DATA / "columns" / "transposed.csv", header_row=header_row, transpose=True)
    assert table.headers == ["name", "log_kow", "koc (L/kg)", "half_life_soil (d)"]
    assert rows(table)[1] == ["Betathion", "3", "90", "35"]
    assert table.place(table.rows[1][0], 2) == "transposed.csv, column C, koc (L/kg)"


def test_a_transposed_sheet_with_units_and_a_footnote():
    book = openpyxl.Workbook()
    book.active.append(["About this workbook"])
    sheet = book.create_sheet("data")
    for row in (["name", "unit", "A", "B"], ["kow", None, 10, 30], ["koc", "L/kg", 20, 40], ["* both measured"]):
        sheet.append(row)
    book.save(path := write("t.xlsx", b""))
    table = read(path, transpose=True)
    assert (table.headers, rows(table)) == (["name", "kow", "koc (L/kg)"], [["A", "10", "20"], ["B", "30", "40"]])
