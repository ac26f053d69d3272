"""Puts a set of files into a folder without harm to what is there.

Files are made in a hidden subfolder and moved into place only once all are whole. A manifest records
their checksums, so that a later run replaces what fugunc wrote and nothing else. One process at a time does so.
"""

import errno
import hashlib
import itertools
import json
import os
import shutil
import time
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath

import psutil

from fugunc import file_names, stopping
from fugunc.errors import InputError, RunError
from fugunc.messages.phrases import listed
from fugunc.results import folder_lock, saves

MANIFEST = ".fugunc-files.json"
RESULTS = "results.nc"
_STAGING = ".fugunc-writing-"
_PAUSES = (0.05, 0.1, 0.2, 0.4)  # seconds; a virus scanner holds a new file for a moment


class _InUseError(InputError):
    """Files cannot be replaced while another program has them open."""

    def __init__(self, folder: Path, names: Collection[str]) -> None:
        self.cause = f"{folder} holds {listed(names, most=5)}, open in Excel or another program, or read-only"
        marks = [mark.name for name in names if (mark := _office_mark(folder / name)).exists()]
        stale = f". If nothing is open, delete the hidden {listed(marks)}" if marks else ""
        super().__init__(
            f"{self.cause}; nothing was overwritten.",
            code="file-in-use",
            remedy=f"Close that, or name another folder{stale}",
            subject=str(folder),
        )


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
            if above in ([], ["figures"]) and last != ".." and "\\" not in name and not Path(name).drive
        }
    except (OSError, ValueError, TypeError):
        return {}


def ours(folder: Path) -> dict[str, str]:
    """The files that fugunc wrote here and that nobody has changed since, with their checksums."""
    found = {}
    for name, known in _recorded(folder).items():
        if known and (path := folder / name).is_file() and not path.is_symlink():
            try:
                if (value := checksum(path)) in known:
                    found[name] = value
            except PermissionError:  # it stays on the list, and _is_in_use guards it
                found[name] = known[-1]
    return found


def check(folder: Path, names: Collection[str]) -> None:
    """Refuse now what could not be written later."""
    _check_writable(folder, names)
    if folder.is_dir():
        with folder_lock.held(folder):
            _check_replaceable(folder, names, keep=())


def _check_replaceable(folder: Path, names: Collection[str], keep: Collection[str]) -> None:
    old = ours(folder)
    _check_ours(folder, names, old)
    _check_closed(folder, [name for name in old if name not in keep])


@stopping.postponed()  # so that no trial stays behind
def _check_writable(folder: Path, names: Collection[str] = ()) -> None:
    """By trying, as on Windows os.access knows nothing of a folder's rights, nor of the longest path."""
    file_names.check(folder)
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(
            f"{existing} is a file", code="not-a-folder", remedy="name a folder for the results", subject=str(existing)
        )
    try:
        trial = _new_staging(existing)
    except OSError as error:
        if full_disk(error):
            raise
        raise InputError(
            f"{existing} cannot be written to",
            code="not-writable",
            remedy="name another folder for the results",
            subject=str(existing),
        ) from None
    # As long as the longest path that the real staging will have.
    missing = [part for part in folder.absolute().relative_to(existing).parts if part != ".."]
    longest = trial.joinpath(*missing, "new", max(names, key=len, default=RESULTS))
    try:
        longest.parent.mkdir(parents=True)
        longest.touch()
    except OSError as error:
        if full_disk(error):
            raise
        raise InputError(
            f"{folder} cannot take the results ({error.strerror}), whose paths have up to "
            f"{len(str(longest))} characters",
            code="path-too-long",
            remedy="name another folder, with a shorter path",
            subject=str(folder),
        ) from None
    finally:
        shutil.rmtree(trial, ignore_errors=True)


def _check_ours(folder: Path, names: Collection[str], replaceable: Collection[str]) -> None:
    foreign = [name for name in names if os.path.lexists(folder / name) and not _is_among(folder, name, replaceable)]
    if any("/" in name for name in names) and (folder / "figures").exists() and not (folder / "figures").is_dir():
        foreign.append("figures")
    if foreign:
        raise InputError(
            f"{folder} holds {listed(foreign, most=5)}, which fugunc did not write or which was changed since; "
            "nothing was overwritten.",
            code="foreign-file",
            remedy="Move or rename that, or name another folder",
            subject=str(folder),
        )


def _is_among(folder: Path, name: str, others: Collection[str]) -> bool:
    """On Windows and macOS, Plot.png is plot.png."""
    alike = (folder / other for other in others if other.lower() == name.lower())
    return name in others or any(path.exists() and path.samefile(folder / name) for path in alike)


def _check_closed(folder: Path, names: Iterable[str]) -> None:
    if in_use := [name for name in names if _is_in_use(folder / name)]:
        raise _InUseError(folder, in_use)


def _is_in_use(path: Path) -> bool:
    try:
        # Only on Windows does a read-only file resist being replaced.
        with path.open("r+b" if file_names.WINDOWS or os.access(path, os.W_OK) else "rb"):
            pass
        if file_names.WINDOWS:
            _patiently(path.rename, path)  # a program may let others write to its file, and yet not move it
    except PermissionError:
        return True
    return _office_mark(path).exists()


def _office_mark(path: Path) -> Path:
    """What Excel and Word keep beside an open file. On a shared drive it may be the only sign."""
    return path.with_name(f"~${path.name}")


def full_disk(error: BaseException | None) -> OSError | None:
    """The lack of space behind an error, which a library may have wrapped in its own."""
    while error is not None:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            return error
        error = error.__cause__ or error.__context__
    return None


@contextmanager
def replacing(folder: Path, keep: Collection[str] = (), rescue: bool = False) -> Iterator[Path]:
    """Yields an empty folder. What is written there then replaces all our earlier files but ``keep``.

    If one of those is open in another program, ``rescue`` saves the new files in a subfolder.
    """
    with _staging_in(folder) as staging:
        if not rescue:
            _check_replaceable(folder, [], keep)
        yield staging / "new"
        try:
            _switch(folder, staging, keep)
        except _InUseError as error:
            if not rescue:
                raise
            spare = _spare_in(folder)
            _switch(spare, staging, ())
            raise RunError(
                f"{error.cause}, so the earlier results stay. The new results are saved in {spare}",
                code="file-in-use",
                remedy="use them from there",
                subject=str(folder),
            ) from None


@contextmanager
def adding(folder: Path) -> Iterator[Path]:
    """Yields an empty folder. What is written there then joins our earlier files, or replaces those of its names."""
    with _staging_in(folder) as staging:
        yield staging / "new"
        _switch(folder, staging, keep=_recorded(folder))


@contextmanager
def _staging_in(folder: Path) -> Iterator[Path]:
    """Meanwhile the folder is ours alone."""
    _check_writable(folder)
    created = [path for path in (folder.absolute(), *folder.absolute().parents) if not path.exists()]
    with stopping.on_ctrl_c(), ExitStack() as undo:
        undo.callback(_remove_if_empty, created)
        undo.enter_context(folder_lock.held(folder))
        undo.callback(_remove_if_empty, [folder / "figures"])
        _clear_abandoned(folder)
        with stopping.postponed():
            staging = _new_staging(folder)
            undo.callback(_remove, staging)
        (staging / "new").mkdir()
        yield staging


def _spare_in(folder: Path) -> Path:
    spare = next(path for number in itertools.count(1) if not os.path.lexists(path := folder / f"new-{number}"))
    spare.mkdir()
    return spare


def _remove(staging: Path) -> None:
    with stopping.postponed():
        shutil.rmtree(staging, ignore_errors=True)


def _remove_if_empty(folders: Iterable[Path]) -> None:
    for path in folders:
        with suppress(OSError):
            path.rmdir()


def aside(new: Path) -> Path:
    """The folder that `all_or_none` yields."""
    (part := new.with_name("add")).mkdir(exist_ok=True)
    return part


@contextmanager
def all_or_none(new: Path) -> Iterator[Path]:
    """Within `replacing`: yields a folder whose files join those in ``new`` unless an error comes."""
    part = aside(new)
    yield part
    with stopping.postponed():
        _move_all([(path, new / path.name) for path in sorted(part.iterdir())])


def _new_staging(folder: Path) -> Path:
    """Not by mkdtemp: on Windows, files keep its owner-only rights when they are moved out."""
    for number in itertools.count():
        staging = folder / f"{_STAGING}{os.getpid()}-{number}"
        with suppress(FileExistsError):
            staging.mkdir()
            break
    return staging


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
    _check_ours(folder, new, [*old, *identical])
    kept = {name: old[name] for name in keep if name in old and (name in new or not _is_among(folder, name, new))}
    _check_closed(folder, [*(name for name in old if name not in kept or name in new), *identical])
    both = {name: [found[name] for found in (old, new) if name in found] for name in old | new}
    for name, content in (
        ("during", both),
        ("after", {name: [value] for name, value in (kept | new).items()}),
    ):
        (staging / name).write_text(json.dumps(content, indent=1), "utf-8", newline="\n")
        _flushed(staging / name)
    for parent in (staging / "old" / "figures", *{(folder / name).parent for name in new}):
        parent.mkdir(parents=True, exist_ok=True)
    # The old tables go first and the new come last, so no table ever stands beside another run's results.nc.
    moves = [(folder / name, staging / "old" / name) for name in old if name not in kept and name != RESULTS]
    moves += [(source / name, folder / name) for name in sorted(new, key=lambda name: name != RESULTS)]
    stopping.check()
    with stopping.postponed():
        try:
            _patiently((staging / "during").replace, folder / MANIFEST)
            if RESULTS in old and RESULTS in new:
                _back_up(folder / RESULTS, staging / "old" / RESULTS)
            _move_all(moves, {folder / RESULTS: staging / "old" / RESULTS})
        except PermissionError as error:  # opened since the check
            raise _InUseError(folder, [Path(error.filename or "a file").name]) from None
        saves.record(folder)
        with suppress(OSError):  # the manifest in place lists the new files too
            (staging / "after").replace(folder / MANIFEST)


def _back_up(path: Path, copy: Path) -> None:
    try:
        os.link(path, copy)
    except OSError:  # a file system without links
        shutil.copyfile(path, copy)


def _move_all(moves: list[tuple[Path, Path]], backups: Mapping[Path, Path] | None = None) -> None:
    """Or none. ``backups`` has a copy of each target that a move overwrites."""
    done: list[tuple[Path, Path]] = []
    try:
        for origin, target in moves:
            _patiently(origin.replace, target)
            done.append((origin, target))
    except BaseException:
        for origin, target in reversed(done):
            _patiently(target.replace, origin)
            if backups and target in backups and backups[target].exists():
                _patiently(backups[target].replace, target)
        raise


def _patiently(move: Callable[[Path], object], target: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            move(target)
            return
        time.sleep(pause)
    move(target)


def _flushed(path: Path) -> str:
    stopping.check()
    with path.open("r+b") as file:
        os.fsync(file.fileno())
    return checksum(path)
