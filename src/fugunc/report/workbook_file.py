"""Makes a workbook with XlsxWriter, and leaves nothing behind if that is cut short."""

import datetime
import io
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZipFile


@contextmanager
def new_workbook(path: Path) -> Iterator[Any]:
    """Yields an empty workbook, to be filled row by row. If it is cut short, there is no file at ``path``."""
    import xlsxwriter

    # Beside the workbook, so that the sheets, which are ten times as large until zipped, go to the same disk.
    with TemporaryDirectory(prefix="sheets-", dir=path.parent) as temporary:
        book = xlsxwriter.Workbook(path, {"constant_memory": True, "use_zip64": True, "tmpdir": temporary})
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})  # so that a rerun gives the same file
        try:
            yield book
            _save(book)
        except BaseException as error:
            _close_files(book, error)
            path.unlink(missing_ok=True)
            raise


def _save(book: Any) -> None:
    from xlsxwriter.exceptions import FileCreateError

    try:
        book.close()
    except FileCreateError as error:  # its wrapping of an OSError, such as a full disk
        raise error.args[0] from None


def _close_files(book: Any, error: BaseException) -> None:
    """XlsxWriter has no way to give up a workbook. Its files are held by its sheets, and by the calls that failed."""
    held = list(book.worksheets())
    for frame, _ in traceback.walk_tb(error.__traceback__):
        if frame.f_globals.get("__package__") == "xlsxwriter":
            held.extend(frame.f_locals.values())
    for holder in held:
        for each in (holder, *getattr(holder, "__dict__", {}).values()):
            if isinstance(each, io.IOBase | ZipFile):
                with suppress(OSError, ValueError):  # what it had left to write is of no more use
                    each.close()
