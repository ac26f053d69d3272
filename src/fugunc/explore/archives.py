"""Unpacks a zip file of a scenario and its files. The whole archive is checked before anything is written."""

import lzma
import shutil
import stat
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from fugunc import limits
from fugunc.errors import InputError, at
from fugunc.explore.folder import check_self_contained, is_plain
from fugunc.messages.phrases import shown
from fugunc.reading.notices import Notices
from fugunc.scenario import schema

_REMEDY = "make a zip file of only the scenario and its data files"
_UNREADABLE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, UnicodeError, OSError)


def unpack(archive: Path, into: Path) -> Path:
    """Returns the scenario among the files."""
    with at(archive.name):
        try:
            with zipfile.ZipFile(archive) as packed:
                entries = _checked(packed.infolist())
                for name, entry in entries.items():
                    (into / name).parent.mkdir(parents=True, exist_ok=True)
                    # zipfile gives no more bytes than the entry declares.
                    with packed.open(entry) as source, (into / name).open("xb") as target:
                        shutil.copyfileobj(source, target)
        except _UNREADABLE:
            raise InputError(
                "it cannot be unpacked, as it is damaged or has a password", code="damaged-file", remedy=_REMEDY
            ) from None
        for name in entries:
            with at(str(name)):
                check_self_contained(into / name)
        return _scenario_among([into / name for name in entries])


def _checked(entries: list[zipfile.ZipInfo]) -> dict[PurePosixPath, zipfile.ZipInfo]:
    if len(entries) > limits.ARCHIVE_ENTRIES:
        raise InputError(f"it holds more than {limits.ARCHIVE_ENTRIES:,} files", code="too-large", remedy=_REMEDY)
    if sum(entry.file_size for entry in entries) > limits.ARCHIVE_BYTES:
        cause = f"once unpacked, it is above the limit of {limits.ARCHIVE_BYTES // 2**20} MiB"
        raise InputError(cause, code="too-large", remedy=_REMEDY)
    files, seen = {}, set()
    for entry in entries:
        name = PurePosixPath(entry.filename.replace("\\", "/"))
        if name.is_absolute() or ".." in name.parts or ":" in entry.filename:
            raise _refusal(entry, "has a path that leads outside the archive", "path-outside-folder")
        if stat.S_ISLNK(entry.external_attr >> 16):
            raise _refusal(entry, "is a link, which could lead outside the archive", "linked-data")
        if entry.is_dir():
            continue
        if not 0 < len(name.parts) <= limits.NESTING or not all(map(is_plain, name.parts)):
            raise _refusal(entry, "has a name that a file cannot have here", "unsuitable-file-name")
        if str(name).lower() in seen:
            raise _refusal(entry, "is there twice", "unsuitable-file-name")
        seen.add(str(name).lower())
        if name.parts[0] != "__MACOSX":  # macOS adds this folder to each archive that it makes
            files[name] = entry
    return files


def _refusal(entry: zipfile.ZipInfo, fault: str, code: str) -> InputError:
    return InputError(f"{shown(entry.filename)} in it {fault}", code=code, remedy=_REMEDY, subject=entry.filename)


def _scenario_among(files: list[Path]) -> Path:
    """The one that lies highest. A set of distributions is a TOML file too, but it names no model."""
    found = [path for path in files if path.suffix.lower() == ".toml"]
    if len(found) > 1:
        found = [path for path in found if "model" in schema.read_toml(path, Notices())[0]]
    if not found:
        raise InputError("it holds no scenario", code="no-scenario", remedy=_REMEDY)
    depth = min(len(path.parts) for path in found)
    highest = [path for path in found if len(path.parts) == depth]
    if len(highest) > 1:
        names = ", ".join(shown(path.name) for path in highest[:5])
        raise InputError(f"it holds several scenarios ({names})", code="several-scenarios", remedy=_REMEDY)
    return highest[0]
