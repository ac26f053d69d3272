"""A copy of an .xlsx file that openpyxl reads quickly and rightly."""

import io
import re
from zipfile import ZipFile

from fugunc.reading.text import unescaped
from fugunc.reading.workbooks import packed

# Strict Open XML differs in the names of its namespaces, and in dates that openpyxl knows.
_STRICT_NAMESPACE = re.compile(rb'="http://purl\.oclc\.org/ooxml/(\w+)/')
_USUAL_NAMESPACE = rb'="http://schemas.openxmlformats.org/\1/2006/'
# openpyxl deletes this from text, and then _x005F_x000D_, which shows as _x000D_, cannot be told from a line break.
_UNDERSCORE_CODE, _DISGUISED_CODE = "x005F_", "x005F\u2060_"


def of(archive: ZipFile) -> io.BytesIO:
    copy = io.BytesIO()
    with ZipFile(copy, "w") as target:
        for name in dict.fromkeys(archive.namelist()):
            with target.open(name, "w") as part:
                for chunk in packed.chunks(archive, name):
                    chunk = _STRICT_NAMESPACE.sub(_USUAL_NAMESPACE, chunk)
                    part.write(chunk.replace(_UNDERSCORE_CODE.encode(), _DISGUISED_CODE.encode()))
    return copy


def as_shown(text: str) -> str:
    """Text from the copy, as a spreadsheet program shows it."""
    return unescaped(text.replace(_DISGUISED_CODE, _UNDERSCORE_CODE))
