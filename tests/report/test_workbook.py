import errno
import os
import tempfile
import zipfile
from contextlib import contextmanager
from pathlib import Path

import openpyxl
import psutil
import pytest
from helpers import worm
from xlsxwriter.styles import Styles
from xlsxwriter.worksheet import Worksheet

import fugunc
from fugunc.report import spreadsheets
from fugunc.report.lookup import Lookup

BOOK = Path("out/results.xlsx")


@pytest.fixture(scope="module")
def lookup():
    return Lookup(fugunc.run("forest", samples=256, sensitivity=False, draws=False).tree)


@pytest.fixture(autouse=True)
def own_temp_folder(tmp_path, monkeypatch):
    (tmp_path / "out").mkdir()
    (tmp_path / "temp").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temp"))


def on_disk():
    return [*Path("out").iterdir(), *Path("temp").iterdir()]


def open_files():
    """Those that were deleted while open count too, where the system shows them."""
    process = psutil.Process()
    return process.num_fds() if os.name == "posix" else len(process.open_files())


@contextmanager
def leaving_nothing(kind):
    """It looks while the error is still held, and with it whatever the calls that failed had open."""
    before = open_files()
    with pytest.raises(kind) as caught:
        yield caught
    assert on_disk() == []
    assert open_files() <= before


@contextmanager
def files_of_at_most(size):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize("share_that_fits", [0.1, 1], ids=["in the rows", "at the last byte"])
def test_a_full_disk_leaves_no_sheet_and_no_open_file(lookup, share_that_fits):
    spreadsheets.write_workbook(lookup, Path("whole.xlsx"))
    with zipfile.ZipFile("whole.xlsx") as whole:
        largest = max(part.file_size for part in whole.infolist())
    with leaving_nothing(OSError) as caught, files_of_at_most(int(share_that_fits * largest) - 1):
        spreadsheets.write_workbook(lookup, BOOK)
    assert caught.value.errno == errno.EFBIG


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device")], ids=repr)
@pytest.mark.parametrize(
    ("owner", "method"), [(Worksheet, "write_number"), (Styles, "_xml_declaration"), (zipfile.ZipFile, "write")]
)
def test_a_stop_at_any_stage_leaves_no_sheet_and_no_open_file(lookup, monkeypatch, owner, method, error):
    monkeypatch.setattr(owner, method, failing(error))
    with leaving_nothing(type(error)):
        spreadsheets.write_workbook(lookup, BOOK)


def test_an_interrupt_does_not_go_on_to_zip_the_workbook(lookup, monkeypatch):
    monkeypatch.setattr(Worksheet, "write_number", failing(KeyboardInterrupt()))
    monkeypatch.setattr(zipfile.ZipFile, "write", failing(AssertionError("it was zipped")))
    with pytest.raises(KeyboardInterrupt):
        spreadsheets.write_workbook(lookup, BOOK)


def test_the_sheets_are_made_beside_the_workbook_which_alone_stays(lookup):
    Path("temp").rmdir()
    spreadsheets.write_workbook(lookup, BOOK)
    assert list(BOOK.parent.iterdir()) == [BOOK]
    assert "summary" in openpyxl.load_workbook(BOOK).sheetnames


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(lookup, monkeypatch):
    spreadsheets.write_workbook(lookup, BOOK)
    header, *rows = openpyxl.load_workbook(BOOK)["summary"].values
    monkeypatch.setattr(spreadsheets, "_SHEET_ROWS", len(rows) - 1)
    spreadsheets.write_workbook(lookup, BOOK)
    book = openpyxl.load_workbook(BOOK)
    assert list(book["summary"].values) == [header, *rows[:-1]]
    assert list(book["summary 2"].values) == [header, rows[-1]]


def test_a_text_too_long_for_a_cell_says_where_it_is_whole():
    source = "Study " + "9" * 40_000
    result = fugunc.run(worm({"kow": {"value": 1e5, "source": source}}), samples=256, sensitivity=False)
    spreadsheets.write_workbook(Lookup(result.tree), BOOK)
    cells = [cell for row in openpyxl.load_workbook(BOOK)["input_summary"].values for cell in row]
    (cut,) = [cell for cell in cells if str(cell).startswith("Study 9")]
    assert cut.endswith("9 … (too long for a cell; see input_summary.csv)")
    assert source in result.input_summary.value_source.tolist()
