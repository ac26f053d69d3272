"""The sheets of an .xlsx, .xls or .ods file, as the user sees them."""

import io
import zipfile

from fugunc.errors import InputError
from fugunc.messages.phrases import listed, suggest
from fugunc.reading.grids import Grid
from fugunc.reading.text import tidy, unescaped
from fugunc.reading.workbooks import ods, packed, xls, xlsx
from fugunc.reading.workbooks.sheet import Sheet, Wanted

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read(data: bytes, sheet: str | None) -> list[Grid]:
    """The named sheet, or every visible one."""
    names = []

    def wanted(name: str, visible: bool) -> bool:
        names.append(name)
        return visible if sheet is None else _is_named(name, sheet)

    sheets: list[Sheet]
    try:
        if data.startswith(_COMPOUND_FILE):
            sheets = xls.read(data, wanted)
        else:
            sheets = _unpacked(zipfile.ZipFile(io.BytesIO(data)), wanted)
    except (InputError, ImportError):
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, XML or a library, in many ways
        kind = "xlsx or ods" if data.startswith(_ZIP) else "old .xls"
        raise InputError(
            f"not a readable {kind} workbook ({type(error).__name__})",
            code="unreadable-file",
            remedy="save it again as .xlsx or CSV, with no password",
        ) from None
    if sheet is not None and not sheets:
        if meant := [name for name in names if _is_named(name, unescaped(sheet))]:
            return read(data, meant[0])
        raise InputError(
            f"there is no sheet {sheet} among {listed(names)}",
            code="unknown-sheet",
            subject=sheet,
            names=names,
            remedy=suggest(sheet, names),
        )
    return [each.grid() for each in sheets]


def _is_named(name: str, wanted: str) -> bool:
    return tidy(name).lower() == tidy(wanted).lower()


def _unpacked(archive: zipfile.ZipFile, wanted: Wanted) -> list[Sheet]:
    packed.check_size(archive)
    if ods.CONTENT in archive.namelist():
        return ods.read(archive, wanted)
    return xlsx.read(archive, wanted)
