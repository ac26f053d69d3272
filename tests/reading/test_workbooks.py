import datetime
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
from helpers import DATA, refusal, worm, write

import fugunc
from fugunc import limits
from fugunc.reading import numbers, tables
from fugunc.reading.text import label_and_unit

INPUTS = {"kow", "logkow", "koc", "dt50soil", "dt50water", "oc"}
ROWS = [["name", "log_kow", "koc (L/kg)"], ["a", 3.5, "1200.5"], ["b", -0.25, 40]]


def is_input(header):
    return tables.squeezed(label_and_unit(header)[0]) in INPUTS


def read(path, sheet=None):
    return tables.read(tables.Source(Path(path), sheet), lambda header: header == "name" or is_input(header), is_input)


def fill(book, name, rows, merged=()):
    """A ^ starts raised text, and a second one ends it."""
    sheet, raised = book.add_worksheet(name), book.add_format({"font_script": 1})
    for block in merged:
        sheet.merge_range(block, "")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and "^" in cell:
                runs = [([raised, text] if odd % 2 else [text]) for odd, text in enumerate(cell.split("^")) if text]
                sheet.write_rich_string(row, column, *(part for run in runs for part in run))
            elif cell is not None:
                sheet.write(row, column, cell)
    return sheet


def workbook(merged=(), options=None, **sheets):
    with xlsxwriter.Workbook("book.xlsx", options) as book:
        for name, rows in sheets.items():
            fill(book, name, rows, merged)
    return "book.xlsx"


def write_kept(path):
    """The source of the files kept.* in the data folder."""
    with xlsxwriter.Workbook(path) as book:
        fill(book, "Notes", [["Read me"]])
        rows = [
            ["name", "log Kow^a", "Koc (cm^3^/g)", "DT50 (d)", None, "oc", "old"],
            [None, None, None, "soil", "water"],
            ["Alphazine^1", 4, "2 × 10^3", 30, 5, None, 1],
            ["Betathion", 3, "20^1", None, 5, None, 1],
            ["Gammuron", None, None, None, None, None, 1],
        ]
        sheet = fill(book, "Data", rows, ["A1:A2", "B1:B2", "C1:C2", "D1:E1", "D3:D4"])
        sheet.write("F3", 0.015, book.add_format({"num_format": "0.0%"}))
        sheet.write("F4", 0.5, book.add_format({"num_format": '0.0"%"'}))
        sheet.write_formula("B5", "=1-1", None, 0)
        sheet.write_formula("C5", "=1/0", None, "#DIV/0!")
        sheet.write_datetime("D5", datetime.date(2024, 5, 1), book.add_format({"num_format": "d-mmm"}))
        sheet.write_formula("E5", "=NA()", None, "#N/A")
        sheet.write_comment("B3", "7")
        sheet.set_row(3, options={"hidden": True})
        sheet.set_column("G:G", options={"hidden": True})
        fill(book, "Old", ROWS).hide()


@pytest.fixture(params=["xlsx", "xls", "ods"])
def kept(request):
    return read(DATA / f"kept.{request.param}")


def test_each_format_gives_what_is_shown(kept):
    assert kept.headers == ["name", "log Kow", "Koc (cm³/g)", "DT50 soil (d)", "DT50 water (d)", "oc", "old"]
    (_, first), (_, second), (number, third) = kept.rows
    assert first == ["Alphazine", 4, "2 × 10³", 30, 5, "1.5 %", 1]
    assert second[3:6] == [30, 5, "0.5 %"]
    assert (number, third[1]) == (5, 0) and tables.is_missing(third[4])


@pytest.mark.parametrize(("row", "column", "words"), [(1, 2, "footnote"), (2, 2, "error #DIV/0!"), (2, 3, "a date")])
def test_a_bad_cell_brings_its_own_cause(kept, row, column, words):
    with pytest.raises(fugunc.InputError, match=words):
        numbers.split(kept.rows[row][1][column])


def test_each_format_says_what_was_done(kept):
    said = "\n".join(map(str, kept.notices))
    for words in ("Data was read, and not Notes", "row 4 is hidden", "column G is hidden", "cells B1 and A3", "D3:D4"):
        assert words in said


def test_a_hidden_sheet_is_read_by_name():
    for suffix in ("xlsx", "xls", "ods"):
        assert read(DATA / f"kept.{suffix}", "old").rows[0][1] == ROWS[1]
        with pytest.raises(fugunc.InputError, match=r"no sheet Date among Notes, Data and Old; did you mean Data"):
            read(DATA / f"kept.{suffix}", "Date")


def test_only_a_sheet_with_inputs_is_a_candidate():
    path = workbook(
        Names=[["name", "name"], ["a", 1]],
        Glossary=[["koc", "sorption"], ["kow", "partition"]],
        Data=[["My chemicals"], [], *([None, *row] for row in ROWS)],
    )
    assert [cells[1:] for _, cells in read(path).rows] == ROWS[1:]


def test_two_sheets_of_cases_need_a_choice():
    path = workbook(Old=ROWS[:2], New=ROWS)
    assert re.search('Old and New could each be meant.*--sheet "Old".*sheet = "Old"', refusal(worm(), cases=path))
    assert fugunc.load(worm() | {"cases": {"file": path, "sheet": "new"}}).case_names == ["a", "b"]


@pytest.mark.parametrize("header", ["organic_carbon", "organic carbon (%)"])
def test_a_cell_formatted_as_a_percentage(header):
    book = openpyxl.Workbook()
    for row in (["name", "koc (L/kg)", header], ["a", 10, 0.01234]):
        book.active.append(row)
    book.active["C2"].number_format = "0.0%"
    book.save("book.xlsx")
    (case,) = fugunc.load(worm({"kd": None}), cases="book.xlsx").cases
    assert case.screening["organic_carbon"] == pytest.approx(0.01234)


def test_a_formula_that_was_never_computed_stops_only_a_column_that_is_read():
    message = refusal(worm(), cases=workbook(Data=[["name", "log_kow"], ["a", "=LOG10(100)"]]))
    assert "row 2, log_kow = (a formula, =LOG10(100)): the formula was never computed" in message
    openpyxl.load_workbook("book.xlsx").save("book.xlsx")  # which stores no result at all
    assert "never computed" in refusal(worm(), cases="book.xlsx")
    path = workbook(Data=[["name", "log_kow", "price"], ["a", 2, "=1+1"]])
    assert fugunc.load(worm(), cases=path).cases[0].screening["kow"] == 100


def test_each_result_of_an_array_formula_is_a_formula():
    with xlsxwriter.Workbook("book.xlsx") as book:
        fill(book, "Data", ROWS).write_array_formula("B2:B3", "{=LOG10(C2:C3)}")
    assert re.search(r"row 2, log_kow = \(a formula.*likewise row 3", refusal(worm(), cases="book.xlsx"))


def test_a_stored_result_that_may_be_old_is_read_aloud():
    with xlsxwriter.Workbook("book.xlsx") as book:
        fill(book, "Data", ROWS).write_formula("B2", "=1+1", None, 2)
    table = read("book.xlsx")
    assert table.rows[0][1][1] == 2 and "cell B2 was read, but may be out of date" in str(table.notices[0])


def test_an_ods_formula_with_no_result():
    content = zipfile.ZipFile(DATA / "kept.ods").read("content.xml").decode()
    with zipfile.ZipFile("book.ods", "w") as archive:
        archive.writestr("content.xml", re.sub(r'(formula="of:=1-1").*?</table:table-cell>', r"\1/>", content))
    with pytest.raises(fugunc.InputError, match="never computed"):
        numbers.split(read("book.ods").rows[2][1][1])


@pytest.mark.parametrize("inline", [False, True])
@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("2x10^3", (2000, "")),
        ("10^−4", (1e-4, "")),
        ("1.3 g cm^-3", (1.3, "g cm^-3")),
        ("25 ^o^C", (25, "°C")),
        ("20^d", (20, "")),
        ("20 mg/kg^2", (20, "mg/kg")),
        *((doubtful, None) for doubtful in ("10^4", "20^1", "1.5^2,3", "^1^20", "2 × 10^3a", "110^-2")),
    ],
)
def test_raised_text(written, expected, inline):
    cell = read(workbook(options={"constant_memory": inline}, Data=[["name", "kow"], ["a", written]])).rows[0][1][1]
    if expected:
        assert numbers.split(cell) == expected
    else:
        with pytest.raises(fugunc.InputError):
            numbers.split(cell)


@pytest.mark.parametrize(
    ("top", "merged", "headers"),
    [
        ([["Survey"], ["name", "kow", "koc"]], ["A1:C1"], ["name", "kow", "koc"]),
        ([["name", "Properties"], [None, "kow", "koc"]], ["A1:A2", "B1:C1"], ["name", "kow", "koc"]),
        ([["name", "kow", "koc"], [None, None, "L/kg"]], ["A1:A2", "B1:B2"], ["name", "kow", "koc (L/kg)"]),
        ([["name", "koc (L/kg)"], [None, "low", "high"]], ["B1:C1"], ["name", "koc low (L/kg)", "koc high (L/kg)"]),
        ([[None, "logs"], ["name", "kow", "koc"]], ["B1:C1"], ["name", "logs kow", "logs koc"]),
        ([["name", "koc"]], ["B1:C1"], ["name", "koc", "koc"]),
    ],
)
def test_merged_headers(top, merged, headers):
    table = read(workbook(merged, Data=[*top, ["a", 1, 2]]))
    assert table.headers == headers and [cells for _, cells in table.rows] == [["a", 1, 2]]


def test_a_column_of_text_keeps_its_own_header_and_a_side_label_swallows_no_row():
    rows = [[None, "Sorption"], ["name", "koc", "Unit", "Draft"], ["a", 1, "L/kg"], ["b", 2, "L/kg"]]
    table = read(workbook(["B1:C1", "D2:D4"], Data=rows))
    assert (table.headers, len(table.rows)) == (["name", "koc", "Unit", "Draft"], 2)


def test_a_number_merged_across_columns_is_refused():
    assert "B2:C2 is one cell across" in refusal(
        worm({"kd": None, "organic_carbon": 0.02}), cases=workbook(["B2:C2"], Data=[ROWS[0], ["a", 3]])
    )


def test_a_row_that_is_merged_throughout_counts_once_and_covered_values_do_not_count():
    path = workbook(["A2:A3", "B2:B3"], Data=[["name", "kow"], ["a", 1], [None, 99]])
    assert read(path).rows == [(2, ["a", 1])]


@pytest.mark.parametrize("content", [b"PK\x03\x04broken", b"\xd0\xcf\x11\xe0old"])
def test_a_damaged_workbook(content):
    assert "book.xlsx: not a readable" in refusal(worm(), cases=write("book.xlsx", content))


@pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])
def test_the_limit_on_cells(monkeypatch, suffix):
    monkeypatch.setattr(limits, "TABLE_CELLS", 10)
    assert "limit of 10 cells" in refusal(worm(), cases=DATA / f"kept.{suffix}")
