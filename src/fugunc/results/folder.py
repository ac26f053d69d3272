"""Puts a set of files into a folder without harm to what is there.

Files are made in a hidden subfolder and moved into place only once all are whole. A manifest records
their checksums, so that a later run replaces what fugunc wrote and nothing else.
"""

import hashlib
import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath

import psutil

from fugunc.errors import InputError, listed

MANIFEST = ".fugunc-files.json"
RESULTS = "results.nc"
_STAGING = ".fugunc-writing-"


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _recorded(folder: Path) -> dict[str, list[str]]:
    try:
        found = json.loads((folder / MANIFEST).read_text("utf-8"))
        parts = {name: PurePosixPath(name).parts for name in found}
        # Only names that fugunc could have written, whatever the file says.
        return {
            name: list(found[name])
            for name, (*above, last) in parts.items()
            if above in ([], ["figures"]) and last != ".." and "\\" not in name
        }
    except (OSError, ValueError, TypeError):
        return {}


def ours(folder: Path) -> dict[str, str]:
    """The files that fugunc wrote here and that nobody has changed since, with their checksums."""
    return {
        name: found
        for name, known in _recorded(folder).items()
        if (path := folder / name).is_file() and not path.is_symlink() and (found := checksum(path)) in known
    }


def check(folder: Path, names: Iterable[str], replaceable: Collection[str] | None = None) -> None:
    """Refuse now what could not be written later."""
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"{existing} is a file; name a folder for the results")
    if not os.access(existing, os.W_OK):
        raise InputError(f"{existing} cannot be written to; name another folder for the results")
    in_the_way = [name for name in names if os.path.lexists(folder / name)]
    replaceable = ours(folder) if replaceable is None and in_the_way else replaceable or ()
    foreign = [name for name in in_the_way if name not in replaceable]
    if any("/" in name for name in names) and (folder / "figures").exists() and not (folder / "figures").is_dir():
        foreign.append("figures")
    if foreign:
        raise InputError(
            f"{folder} holds {listed(foreign, most=5)}, which fugunc did not write or which was changed since; "
            "nothing was overwritten. Move or rename that, or name another folder"
        )


@contextmanager
def replacing(folder: Path, keep: Collection[str] = ()) -> Iterator[Path]:
    """Yields an empty folder. What is written there then replaces all our earlier files but ``keep``."""
    check(folder, [])
    created = [path for path in (folder.absolute(), *folder.absolute().parents) if not path.exists()]
    folder.mkdir(parents=True, exist_ok=True)
    _clear_abandoned(folder)
    staging = Path(tempfile.mkdtemp(prefix=f"{_STAGING}{os.getpid()}-", dir=folder))
    try:
        (staging / "new").mkdir()
        yield staging / "new"
        _switch(folder, staging, keep)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
        for path in [folder / "figures", *created]:
            with suppress(OSError):
                path.rmdir()  # only if it is empty


def _clear_abandoned(folder: Path) -> None:
    for staging in folder.glob(f"{_STAGING}*"):
        process = staging.name.removeprefix(_STAGING).partition("-")[0]
        if process.isdecimal() and not psutil.pid_exists(int(process)):
            shutil.rmtree(staging, ignore_errors=True)


def _switch(folder: Path, staging: Path, keep: Collection[str]) -> None:
    source = staging / "new"
    new = {path.relative_to(source).as_posix(): _flushed(path) for path in sorted(source.rglob("*")) if path.is_file()}
    old = ours(folder)
    identical = [n for n in new if n not in old and (folder / n).is_file() and checksum(folder / n) == new[n]]
    check(folder, new, [*old, *identical])
    kept = {name: old[name] for name in keep if name in old}
    both = {name: [found[name] for found in (old, new) if name in found] for name in old | new}
    for name, content in (
        ("during", both),
        ("after", {name: [value] for name, value in (kept | new).items()}),
    ):
        (staging / name).write_text(json.dumps(content, indent=1), "utf-8")
        _flushed(staging / name)
    for parent in (staging / "old" / "figures", *{(folder / name).parent for name in new}):
        parent.mkdir(parents=True, exist_ok=True)
    # The old tables go first and the new come last, so no table ever stands beside another run's results.nc.
    moves = [(folder / name, staging / "old" / name) for name in old if name not in kept and name != RESULTS]
    moves += [(source / name, folder / name) for name in sorted(new, key=lambda name: name != RESULTS)]
    with _uninterrupted():
        (staging / "during").replace(folder / MANIFEST)
        if RESULTS in old and RESULTS in new:
            _back_up(folder / RESULTS, staging / "old" / RESULTS)
        _move_all(moves, staging / "old" / RESULTS, folder / RESULTS)
        with suppress(OSError):  # the manifest in place lists the new files too
            (staging / "after").replace(folder / MANIFEST)


def _back_up(path: Path, copy: Path) -> None:
    try:
        os.link(path, copy)
    except OSError:  # a file system without links
        shutil.copyfile(path, copy)


def _move_all(moves: list[tuple[Path, Path]], backup: Path, results: Path) -> None:
    done: list[tuple[Path, Path]] = []
    try:
        for origin, target in moves:
            origin.replace(target)
            done.append((origin, target))
    except BaseException:  # on Windows, a file that is open in another program
        for origin, target in reversed(done):
            if target == results and backup.exists():
                backup.replace(results)
            else:
                target.replace(origin)
        raise


def _flushed(path: Path) -> str:
    with path.open("r+b") as file:
        os.fsync(file.fileno())
    return checksum(path)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Ctrl-C or a polite kill takes effect afterwards."""
    caught: list[int] = []
    in_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main else ()
    earlier = {number: signal.signal(number, lambda got, _: caught.append(got)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
        for got in caught[:1]:
            signal.raise_signal(got)
