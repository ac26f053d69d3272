"""Names that Windows gives no file or folder."""

import os
import re
from pathlib import Path

from fugunc.errors import InputError
from fugunc.messages.phrases import shown

WINDOWS = os.name == "nt"
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|(COM|LPT)[0-9¹²³]) *(\..*)?", re.IGNORECASE)


def is_device(name: str) -> bool:
    """In any letter case, and whatever follows a dot."""
    return bool(_DEVICE.fullmatch(name))


def results_folder(name: str) -> Path:
    """Where results go when no folder is named. The same on every system, as such folders are passed on.

    >>> results_folder("pond").name, results_folder("Nul.v2").name
    ('pond', '_Nul.v2')
    """
    return Path("results", f"_{name}" if is_device(name) else name)


def check(path: Path) -> None:
    """On Windows, refuse a path to write to that would lead to a device, to another name or nowhere."""
    if not WINDOWS:
        return
    for name in path.parts[1:] if path.anchor else path.parts:
        if is_device(name):
            cause = f"keeps the name {shown(name)} for a device"
        elif name.endswith((".", " ")) and name != "..":
            cause = f"drops the dot or space at the end of {shown(name)}"
        elif found := re.search(r'[<>:"|?*\x00-\x1f]', name):
            cause = f"allows no {found[0]} in a name"
        else:
            continue
        raise InputError(
            f"Windows {cause}", code="reserved-name", remedy="choose another name", subject=name, place=str(path)
        )
