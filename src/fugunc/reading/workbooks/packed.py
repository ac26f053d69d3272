"""The XML in an .xlsx or .ods file, without the cells and rows that have a format and no content.

A sheet that is formatted down to its last row has millions of those. They are dropped before the XML is parsed, which
is many times as fast. That is only a short cut: whatever the patterns miss is parsed, and then found to be empty.
"""

import re
from collections.abc import Iterator
from zipfile import ZipFile

from fugunc import limits
from fugunc.errors import InputError

_CHUNK_BYTES = 2**18

# In .xlsx, a cell or row with no address follows the one before. So one is dropped only if the next has an address.
# Some programs write x: before each tag.
_XLSX_CELL = rb'<(?:x:)?c r="\w+"(?: s="\d+"| t="n")*(?: ?/>|></(?:x:)?c>)\s*'
_XLSX_CELLS = re.compile(rb"%b(?:%b)*(?=<(?:x:)?c r=|</(?:x:)?row>)" % (_XLSX_CELL, _XLSX_CELL))
_XLSX_ROW = rb"<(?:x:)?row r=[^<>/]*(?:/>|>\s*</(?:x:)?row>)\s*"
_XLSX_ROWS = re.compile(rb"%b(?:%b)*(?=<(?:x:)?row r=|</(?:x:)?sheetData>)" % (_XLSX_ROW, _XLSX_ROW))

_ODS_FORMATS = rb'(?: table:(?:style-name|content-validation-name|number-columns-repeated)="[^"]*")*'
_ODS_CELL = rb"<table:table-cell%b(?: ?/>|></table:table-cell>)\s*" % _ODS_FORMATS
_ODS_ROW = rb"<table:table-row(?: [^<>/]*)?>\s*(?:%b)*</table:table-row>\s*" % _ODS_CELL
_ODS_ROWS = re.compile(rb"%b(?:%b)+" % (_ODS_ROW, _ODS_ROW))
_ODS_REPEATS = re.compile(rb"""number-rows-repeated\s*=\s*["'](\d+)""")


def check_size(archive: ZipFile) -> None:
    unpacked = sum(part.file_size for part in archive.infolist())
    if unpacked <= limits.TABLE_BYTES:
        return
    if unpacked > limits.FORMATTED_WORKBOOK_BYTES:
        raise InputError(
            f"unpacks to more than the limit of {limits.FORMATTED_WORKBOOK_BYTES // 2**20} MiB, with its empty cells",
            code="over-limit",
            remedy="copy the cells that have content to a new workbook, or split it",
        )
    size = 0
    for part in archive.namelist():
        for chunk in chunks(archive, part):
            size += len(chunk)
            if size > limits.TABLE_BYTES:
                raise InputError(
                    f"unpacks to more than the limit of {limits.TABLE_BYTES // 2**20} MiB",
                    code="over-limit",
                    remedy="split it",
                )


def chunks(archive: ZipFile, part: str) -> Iterator[bytes]:
    for chunk in _cut_between_tags(archive, part):
        chunk = _XLSX_CELLS.sub(b"", chunk)
        chunk = _XLSX_ROWS.sub(b"", chunk)
        yield _ODS_ROWS.sub(_as_one_row, chunk)


def _cut_between_tags(archive: ZipFile, part: str) -> Iterator[bytes]:
    """So that no tag and no cell's text is spread over two chunks."""
    rest = b""
    with archive.open(part) as source:
        while fresh := source.read(_CHUNK_BYTES):
            before, bracket, after = fresh.rpartition(b"<")
            if bracket:
                yield rest + before
                rest = bracket + after
            elif len(fresh) == _CHUNK_BYTES:  # too long for any cell
                yield rest + fresh
                rest = b""
            else:
                rest += fresh
    yield rest


def _as_one_row(empty_rows: re.Match[bytes]) -> bytes:
    """In .ods, rows have no address, so their number must be kept."""
    repeats = _ODS_REPEATS.findall(empty_rows[0])
    single_rows = empty_rows[0].count(b"</table:table-row>") - len(repeats)
    rows = single_rows + sum(map(int, repeats))
    return b'<table:table-row table:number-rows-repeated="%d"/>' % rows
