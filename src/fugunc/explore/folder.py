"""The folder of one draft. Its scenario can read what lies there, and nothing else."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

from fugunc import file_names
from fugunc.errors import InputError
from fugunc.messages.phrases import shown
from fugunc.messages.problems import Problem
from fugunc.reading import text


@dataclass
class Folder:
    root: Path
    # For a scenario that the user named in the command: where the files of each subfolder may be copied from.
    sources: dict[Path, Path] = field(default_factory=dict)
    named: dict[str, bool] = field(default_factory=dict)  # by the last reading: each file, and whether it is here

    @contextmanager
    def confining(self) -> Iterator[None]:
        token = text.PATH_RULE.set(self._admit)
        try:
            yield
        except InputError as error:
            raise InputError.of(map(self._by_names_alone, error.problems)) from None
        finally:
            text.PATH_RULE.reset(token)

    def _by_names_alone(self, problem: Problem) -> Problem:
        """The user knows the files by their names, and not by where the app keeps them."""
        root = f"{self.root}{os.sep}"
        places = [replace(place, text=place.text.removeprefix(root)) for place in problem.places]
        return replace(problem, places=tuple(places))

    def _admit(self, written: Path) -> Path:
        path = Path(os.path.normpath(written))
        if not path.is_relative_to(self.root) or not all(map(is_plain, path.relative_to(self.root).parts)):
            raise InputError(
                f"{shown(written.name)} is named by a path that leads elsewhere",
                code="path-outside-folder",
                remedy="name it alone, and upload it",
                subject=written.name,
            )
        if not text.is_file(path):
            self._fetch(path)
        if path.suffix or text.is_file(path):  # a shipped set is named with none
            self.named[path.relative_to(self.root).as_posix()] = text.is_file(path)
        return path

    def _fetch(self, path: Path) -> None:
        for own, source in reversed(self.sources.items()):
            if path.is_relative_to(own) and text.is_file(original := source / path.relative_to(own)):
                path.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(original, path)
                return

    def place_for(self, name: str) -> Path:
        """Of an upload: a file that the scenario lacks goes where it is sought, and any other by its name alone."""
        if name in self.named:
            return self.root / name
        name = PureWindowsPath(name).name
        if not is_plain(name):
            raise InputError(
                f"a file cannot be called {shown(name)} here",
                code="unsuitable-file-name",
                remedy="rename it",
                subject=name,
            )
        return self.root / name

    def spare(self, path: Path, content: dict[str, Any], replaced: object) -> Path:
        """The place of an upload, numbered if it would change a file that another part of the scenario reads."""
        name = path.relative_to(self.root).as_posix()
        uses = sum(holder[key].lower() == name.lower() for holder, key in _paths(content))
        if max(uses, name in self.named) <= (replaced == name) or not path.exists():
            return path
        return next(each for n in count(2) if not (each := path.with_stem(f"{path.stem}-{n}")).exists())

    def bring_home(self, content: dict[str, Any], source: Path | None) -> None:
        """Rewrites the scenario's paths that lead out of its folder, so that it can be taken away with its files."""
        if source:
            self.sources[self.root] = source
        outside: dict[str, str] = {}
        for holder, key in _paths(content):
            path = PurePosixPath(os.path.normpath(holder[key].replace("\\", "/")).replace("\\", "/"))
            if path.is_absolute() or PureWindowsPath(path).drive or ".." in path.parts:
                own = outside.setdefault(str(path.parent), f"files-{len(outside) + 1}")
                holder[key] = f"{own}/{path.name}"
                if source:
                    self.sources[self.root / own] = source / path.parent
            if source:  # at once, as a mistake can end the reading before it comes to this file
                with suppress(InputError):
                    self._admit(self.root / holder[key])


def is_plain(name: str) -> bool:
    """On every system, as the files are passed on."""
    return bool(re.fullmatch(r"[^/\\:\x00-\x1f]{0,119}[^/\\:\x00-\x1f. ]", name)) and not file_names.is_device(name)


def _paths(holder: Any, within: str = "") -> Iterator[tuple[Any, Any]]:
    """Each table or list that holds a path, with its key."""
    for key, value in holder.items() if isinstance(holder, dict) else enumerate(holder):
        if isinstance(value, dict | list) and key not in ("where", "nondetect", "select", "columns"):
            yield from _paths(value, key if isinstance(key, str) else "")
        elif isinstance(value, str) and (
            key in ("data", "file", "cases", "series", "distributions") or within in ("distributions", "series")
        ):
            yield holder, key


def check_self_contained(path: Path) -> None:
    """An HDF5 file, such as a posterior, can point into other files."""
    import h5py

    if not h5py.is_hdf5(path):
        return

    def leads_out(name: str, link: object) -> str | None:
        if isinstance(link, h5py.HardLink):
            found = file[name]
            return name if isinstance(found, h5py.Dataset) and (found.is_virtual or found.external) else None
        return name

    try:
        with h5py.File(path, "r") as file:
            outward = file.visititems_links(leads_out)
    except (OSError, KeyError, RuntimeError, ValueError):
        raise InputError("the file is damaged", code="damaged-file", remedy="save it again") from None
    if outward:
        raise InputError(
            f"{shown(outward)} in it is a link to other data",
            code="linked-data",
            remedy="save a file that holds its own",
            subject=outward,
        )
