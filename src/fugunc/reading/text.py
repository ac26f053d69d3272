"""Turns a file's bytes into text, and a piece of text into its plain form."""

import codecs
import re
import unicodedata
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path

from fugunc import file_names, limits
from fugunc.errors import InputError
from fugunc.messages.phrases import printable, shown, suggest
from fugunc.messages.problems import Place, Problem

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1257",
    "cp932",
    "cp949",
    "gb18030",
    "cp950",
]
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_RAISED_LETTERS = "ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵖʳˢᵗᵘᵛʷˣʸᶻ"
_DASHES = str.maketrans("−–—‐‑‒", "------")
_ESCAPE = re.compile("_x([dD][89abAB][0-9a-fA-F]{2})__x([dD][c-fC-F][0-9a-fA-F]{2})_|_x([0-9a-fA-F]{4})_")
# Sees every path that a scenario or its files name, before it is touched, and may refuse it.
PATH_RULE: ContextVar[Callable[[Path], Path] | None] = ContextVar("path_rule", default=None)


def path_in(folder: Path, written: str) -> Path:
    """A path as a scenario gives it, which may have been written on Windows."""
    path = folder / written.replace("\\", "/")
    rule = PATH_RULE.get()
    return rule(path) if rule else path


def is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # too long for a name, or in a folder that may not be read
        return False


def read_bytes(path: Path, limit: int, keys: tuple[str, ...] = ()) -> bytes:
    """``keys`` are those of the scenario that name the file."""
    place = Place(str(path), keys, subject=path.name)
    if file_names.WINDOWS and file_names.is_device(path.name) and not is_file(path):  # CON would wait for the keyboard
        raise InputError(
            "Windows keeps that name for a device", code="reserved-file-name", place=place, remedy="rename the file"
        )
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        beside = [other.name for other in path.parent.glob(f"*{path.suffix}")] if path.suffix.isascii() else []
        remedy = suggest(path.name, beside) if beside else "check the path"
        raise InputError("there is no such file", code="file-not-found", place=place, remedy=remedy) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        maybe_open = file_names.WINDOWS and isinstance(error, PermissionError) and is_file(path)
        remedy = "close it if it is open in Excel or another program" if maybe_open else "name a file that you can open"
        raise InputError(f"cannot be read ({cause})", code="unreadable-file", place=place, remedy=remedy) from None
    if len(data) > limit:
        raise InputError(
            f"larger than the limit of {limit // 2**20} MiB", code="over-limit", place=place, remedy="split it"
        )
    return data


def decode(data: bytes, encoding: str | None = None) -> tuple[str, Problem | None]:
    """The text with Unix line ends, and a notice where the encoding had to be guessed."""
    notice = None
    marked = next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_utf16(data)
    if encoding is None and not _decodes(data, "utf-8"):
        encoding = _code_page(data)
        sample = re.search(r"[^\s,;\"]*[^\x00-\x7f][^\s,;\"]*", data.decode(encoding))
        notice = Problem(
            "guessed-encoding",
            f"not UTF-8, so it was read as {encoding}, which gives {shown(sample[0] if sample else '')}",
            "if that is wrong, save the file as UTF-8",
        )
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(
            f"there is no encoding {shown(encoding)}", code="encoding-needed", remedy="name one such as cp1252"
        ) from None
    except ValueError:
        raise InputError(
            f"not valid {encoding} text", code="encoding-needed", remedy="save it again as UTF-8"
        ) from None
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(
            f"line {line} has a NUL byte, so this is not a text file", code="not-text", remedy="save it again as UTF-8"
        )
    return text, notice


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _unmarked_utf16(data: bytes) -> str | None:
    start = data[:400]
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return None


def _code_page(data: bytes) -> str:
    loosely = data.decode("utf-8", "replace")
    if len(re.findall(r"[^\x00-\x7f\ufffd]", loosely)) > 2 * loosely.count("\ufffd"):
        line = loosely.count("\n", 0, loosely.index("\ufffd")) + 1
        raise InputError(
            f"UTF-8 but for a stray byte in line {line}",
            code="stray-byte",
            remedy="retype that line and save the file again",
        )
    # Detectors guess badly from a few bytes, and a lone µ, °, ³ or é among ASCII is Western.
    if _decodes(data, "cp1252") and not re.search(rb"[\x80-\xff]{3}|[\x81-\x83\xa5\xa6]", data):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(data, cp_isolation=_CODE_PAGES).best()
    fitting = [name for name in ([best.encoding] if best else _CODE_PAGES) if _decodes(data, name)]
    if not fitting:
        raise InputError("not text in any known encoding", code="encoding-needed", remedy="save it again as UTF-8")
    return fitting[0]


def tidy(text: str) -> str:
    """Without stray or invisible spaces, and with accents composed."""
    return " ".join(unicodedata.normalize("NFC", text.translate(_INVISIBLE)).split())


def unescaped(text: str) -> str:
    r"""With the characters for which an .xlsx file writes ``_xHHHH_``. One that cannot be shown stays as written.

    A scenario may name a header, a sheet or a case with these escapes, as release 2 showed them. So a name that
    matches nothing as it is written is tried in this form too.

    >>> unescaped("DT50_x000D_\nsoil"), unescaped("_x005F_x000D_"), unescaped("2_x0002_4")
    ('DT50\r\nsoil', '_x000D_', '2_x0002_4')
    """
    return _ESCAPE.sub(_character, text)


def _character(escape: re.Match[str]) -> str:
    code_units = "".join(escape.groups(""))  # two, for a character beyond U+FFFF
    character = bytes.fromhex(code_units).decode("utf-16-be", "surrogatepass")
    return character if character.isspace() or printable(character) == character else escape[0]


def plain(text: str) -> str:
    """A number or unit in ordinary characters.

    >>> plain("3.8 × 10⁻⁷ g/cm³")
    '3.8 × 10^-7 g/cm^3'
    """
    if text.isascii():
        return " ".join(text.split())
    # Superscripts first: normalising would turn 10³ into 103.
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text)
    text = re.sub(rf"(?<=\d) ?(?=[{_RAISED_LETTERS}])", "^", text)  # the footnote in 20ᵈ is no unit
    return tidy(unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).translate(_DASHES))


def label_and_unit(header: str) -> tuple[str, str]:
    """
    >>> label_and_unit("Koc [mL/g]"), label_and_unit("depth, cm"), label_and_unit("z (mol/(m3 atm))")
    (('Koc', 'mL/g'), ('depth', 'cm'), ('z', 'mol/(m3 atm)'))
    """
    header = plain(header)[:500]
    match = re.fullmatch(r"(.*?) ?(?:\((.*)\)|\[(.*)\]|, (.*)|(%))", header)
    if match is None:
        return header, ""
    label, *alternatives = match.groups()
    unit = next(part for part in alternatives if part is not None)
    return label, unit.strip()


def as_choice(word: str) -> str:
    """So that Log-Uniform, log_uniform and loguniform are one choice."""
    return re.sub(r"[ _-]", "", word.lower())


def read_name(text: str) -> str:
    name = tidy(text)
    if not name:
        raise InputError("the name is empty", code="invalid-name", remedy="give one")
    if len(name) > limits.NAME_LENGTH:
        raise InputError(
            f"a name has at most {limits.NAME_LENGTH} characters", code="invalid-name", remedy="shorten it"
        )
    if printable(name) != name:
        raise InputError(f"the name {name!a} has a control character", code="invalid-name", remedy="remove it")
    return name
