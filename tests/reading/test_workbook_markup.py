"""What a workbook stores beside its content: formats on empty cells, escapes, and the names of Strict Open XML."""

import cProfile
import datetime
import pstats
import re
import tracemalloc
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from helpers import DATA, level, refusal, worm

import fugunc
from fugunc import limits
from fugunc.reading import tables

ROWS = [["name", "kow"], ["a", 100], ["b", 1000]]
XFD, LAST_ROW = 16_383, 1_048_576


def saved(rows, formatting=None, name="book.xlsx", sheet_name=None, inline=False):
    with xlsxwriter.Workbook(name, {"constant_memory": inline, "default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet(sheet_name)
        for row, cells in enumerate(rows):
            sheet.write_row(row, 0, cells)
        if formatting:
            formatting(sheet, book.add_format({"bg_color": "yellow"}))
    return name


def edited(path, *replacements):
    """With each pattern replaced in the XML."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for pattern, replacement in replacements:
        assert any(re.search(pattern, part) for part in parts.values()), pattern
        parts = {name: re.sub(pattern, replacement, part) for name, part in parts.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return path


def ods(rows):
    """A header, the given rows, and then the case b."""
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    table = f'<table:table table:name="Data">{ods_row("name", "kow")}{rows}{ods_row("b", "1000")}</table:table>'
    with zipfile.ZipFile("book.ods", "w") as archive:
        archive.writestr("content.xml", f"<office:document-content {spaces}>{table}</office:document-content>")
    return "book.ods"


def ods_row(*texts, rows=1, columns=1):
    opening = f'<table:table-cell table:style-name="ce1" table:number-columns-repeated="{columns}"'
    cells = [f"{opening}><text:p>{text}</text:p></table:table-cell>" if text else f"{opening}/>" for text in texts]
    return f'<table:table-row table:number-rows-repeated="{rows}">{"".join(cells)}</table:table-row>'


def read(path):
    return tables.read(tables.Source(Path(path)), lambda header: header in ("name", "kow"))


def kows(path, **keys):
    cases = fugunc.load(worm() | {"cases": {"file": str(path), **keys}}).cases
    return {case.name: case.screening["kow"] for case in cases}


def calls_to_read(path):
    """How many functions are called: a measure of work that is the same on any machine."""
    read(path)  # for the imports
    with cProfile.Profile() as profile:
        read(path)
    return pstats.Stats(profile).total_calls


def in_column_xfd(sheet, style):
    for row in range(1300):
        sheet.write_blank(row, XFD, None, style)


def empty_cells(sheet, style):
    for row in range(3, 5000):
        sheet.write_row(row, 0, [None] * 3, style)
    sheet.write_blank(LAST_ROW - 1, 0, None, style)


def empty_rows(sheet, style):
    for row in [*range(3, 5000), LAST_ROW - 1]:
        sheet.set_row(row, 20, style)


def whole_columns(sheet, style):
    sheet.set_column(0, XFD, 12, style)
    sheet.conditional_format(0, 0, LAST_ROW - 1, XFD, {"type": "blanks", "format": style})
    sheet.write_blank(LAST_ROW - 1, XFD, None, style)


@pytest.mark.parametrize("formatting", [in_column_xfd, empty_cells, empty_rows, whole_columns])
def test_formats_on_empty_cells_cost_no_work(formatting):
    path = saved(ROWS, formatting)
    assert kows(path) == {"a": 100, "b": 1000}
    assert calls_to_read(path) < calls_to_read(saved(ROWS, name="plain.xlsx")) + 1000


def test_a_workbook_with_macros():
    macros = ("openxmlformats-officedocument.spreadsheetml.sheet.main", "ms-excel.sheet.macroEnabled.main")
    assert kows(edited(saved(ROWS, in_column_xfd, "book.xlsm"), macros)) == {"a": 100, "b": 1000}


def test_empty_rows_of_an_ods_file_cost_no_work_and_keep_their_numbers():
    plain = calls_to_read(ods(""))
    path = ods(ods_row("", "", columns=8192) * 2000 + ods_row("", rows=1_000_000))
    assert read(path).rows == [(1_002_002, ["b", "1000"])]
    assert calls_to_read(path) < plain + 1000


def test_blank_cells_of_an_xls_file_cost_no_work():
    """The file has ROWS, and a formatted cell in the last column of 300 rows."""
    assert kows(DATA / "formatted.xls") == {"a": 100, "b": 1000}
    assert calls_to_read(DATA / "formatted.xls") < 300 * 256


def test_each_command_reads_a_workbook_with_formats_in_the_last_column(cli, fit):
    days = [[datetime.date(2001, 1, 1) + datetime.timedelta(day), day + 1] for day in range(365)]
    path = saved([["date", "water (ug/L)"], *days], in_column_xfd)
    assert fit(path, "--column", "water", "--family", "normal")[0].n["normal"] == 365
    assert "365" in cli("series", path).stdout
    assert '"kow" = "kow"' in cli("columns", saved(ROWS, in_column_xfd)).stdout


@pytest.mark.parametrize("size", ["A1", "A1:XFD1048576", "C7:D9"])
def test_the_stored_size_of_a_sheet_does_not_matter(size):
    assert kows(edited(saved(ROWS), ('dimension ref="A1:B3"', f'dimension ref="{size}"'))) == {"a": 100, "b": 1000}


@pytest.mark.parametrize("block", ["A5:XFD1048576", "D1:XFD1048576"])
def test_merged_empty_cells_around_the_table_do_not_matter(block):
    merged = ("</sheetData>", f'</sheetData><mergeCells><mergeCell ref="{block}"/></mergeCells>')
    assert kows(edited(saved([["My chemicals"], *ROWS]), merged)) == {"a": 100, "b": 1000}
    assert kows(edited(saved(zip(*ROWS, strict=True)), merged), transpose=True) == {"a": 100, "b": 1000}


def test_empty_cells_and_rows_keep_the_place_of_those_with_no_address():
    rows = '<row r="4"/><row r="7"/><row><c r="A8" s="0"/><c r="B8" s="0"/><c><v>5</v></c></row>'
    assert read(edited(saved(ROWS), ("</sheetData>", f"{rows}</sheetData>"))).rows[-1] == (8, ["", "", 5])


def test_only_content_counts_towards_the_size_of_a_workbook(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_BYTES", 100_000)
    assert kows(saved(ROWS, empty_cells)) == {"a": 100, "b": 1000}
    assert "unpacks to more than the limit" in refusal(worm(), cases=saved([ROWS[0], *[["a", 1]] * 2000]))
    monkeypatch.setattr(limits, "FORMATTED_WORKBOOK_BYTES", 200_000)
    assert "with its empty cells" in refusal(worm(), cases=saved(ROWS, empty_cells))


def test_a_huge_table_is_refused_before_it_is_spelt_out(monkeypatch):
    monkeypatch.setattr(limits, "TABLE_BYTES", 2**20)  # reading sets aside that much room
    path = ods(ods_row("1", rows=1_000_000, columns=16_384))
    refusal(worm({"kow": "none"}))  # for the imports
    tracemalloc.start()
    try:
        assert "limit of 20,000,000 cells" in refusal(worm(), cases=path)
        assert tracemalloc.get_traced_memory()[1] < 10 * 2**20
    finally:
        tracemalloc.stop()


ESCAPES = {
    "a_x000D_\nb": "a b",
    "a_x000d__x000A_b_x0009_c": "a b c",
    "_x00B5_g_xD835__xDEFC_": "µg𝛼",
    "a_x005F_x000D_b": "a_x000D_b",
    "a_x005F_x005F_b": "a_x005F_b",
    "box005F_1": "box005F_1",
    "a_x00D_b_X000D_": "a_x00D_b_X000D_",
    "a_x0002_b_xD835_": "a_x0002_b_xD835_",  # these cannot be shown, so they stay
}


@pytest.mark.parametrize("kind", ["shared", "runs", "inline", "formula"])
def test_each_escape_is_decoded_once(kind):
    def formula(sheet, _):
        sheet.write_formula("A2", "=C2", None, "HERE")

    for stored, shown in ESCAPES.items():
        path = saved([ROWS[0], ["HERE", 100]], formula if kind == "formula" else None, inline=kind == "inline")
        if kind == "runs":
            edited(path, ("<t>HERE</t>", "<r><rPr><b/></rPr><t>HERE</t></r>"))
        assert kows(edited(path, ("HERE", stored))) == {shown: 100}


@pytest.mark.parametrize("named", ["My data", "My_x000D_data"])
def test_an_escape_in_a_sheets_name(named):
    path = edited(saved(ROWS, sheet_name="HERE"), ("HERE", "My_x000D_data"))
    assert kows(path, sheet=named) == {"a": 100, "b": 1000}


def test_a_header_with_a_line_break_is_known():
    assert kows(saved([["name", "log\r\nKow"], ["a", 2]])) == {"a": 100}


@pytest.mark.parametrize("gap", [" ", "_x000D_ "])
def test_a_scenario_may_write_a_line_break_as_release_2_showed_it(gap):
    path = saved([["My chemicals", "2026"], ["name", "Sorption\r\nstudy"], ["a", 10], ["the\r\nother", 20]])
    scenario = level(
        1,
        {"koc": None},
        columns={f"Sorption{gap}study": "koc (L/kg)"},
        options={"benchmark": f"the{gap}other"},
        analysis={"detail_cases": [f"the{gap}other"]},
    )
    loaded = fugunc.load(scenario, cases=path)
    assert [case.screening["koc"] for case in loaded.cases] == [10, 20]
    assert [loaded.benchmark] == loaded.settings.detail_cases == loaded.case_names[1:]


@pytest.mark.parametrize("gap", [" ", "_x000D_ "])
def test_so_may_a_request_for_data(gap, fit):
    rows = [[value, "sandy\r\nloam" if value < 7 else "clay"] for value in range(1, 9)]
    path = saved([["Lab\r\nresult", "Soil\r\ntype"], *rows])
    fits, _ = fit(path, "--column", f"Lab{gap}result", "--where", f"Soil{gap}type=sandy{gap}loam", "--family", "gamma")
    assert fits.n["gamma"] == 6


def test_other_formats_have_no_escapes():
    assert list(kows(ods(ods_row("a_x000D_", "100")))) == ["a_x000D_", "b"]
    Path("cases.csv").write_text("name,my_x000D_value\na_x000D_,100\n")
    scenario = worm(columns={"my_x000D_value": "kow"}, analysis={"detail_cases": "a_x000D_"})
    assert fugunc.load(scenario, cases="cases.csv").settings.detail_cases == ["a_x000D_"]


def test_strict_open_xml_is_read_like_the_usual_kind():
    Path("strict.xlsx").write_bytes((DATA / "kept.xlsx").read_bytes())
    usual = read(edited("strict.xlsx", ('sheetId="1" state="visible"', 'sheetId="1" state="hidden"')))
    edited(
        "strict.xlsx",
        ("schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006", r"purl.oclc.org/ooxml/\1"),
        ("<workbook ", '<workbook conformance="strict" '),
        (r'(<c r="D5" s="\d+") t="n"><v>45413</v>', r'\1 t="d"><v>2024-05-01T00:00:00</v>'),
    )
    strict = read("strict.xlsx")
    assert strict == usual and strict.rows[0][1] == ["Alphazine", 4, "2 × 10³", 30, 5, "1.5 %", 1]
