"""Keeps each assessment in a subfolder that the user can see, so that it outlasts the app.

A draft works in a temporary folder. After each change its files are copied here, and each copy takes the place of the
one before in a single step. A crash therefore leaves no file half written.
"""

import hashlib
import io
import os
import secrets
import shutil
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any, BinaryIO

from pydantic import BaseModel

from fugunc.errors import InputError
from fugunc.explore.folder import is_plain

SCENARIO = "scenario.toml"
OWN_FOLDER = "app-state"  # what the app needs beyond the scenario
_STATE = "state.json"


class SavedPin(BaseModel):
    file: str  # of its result
    scenario: str  # as TOML
    quick: bool


class SavedState(BaseModel):
    """What the page shows that the scenario does not hold."""

    name: str = "assessment"
    title: str = ""
    model: str = ""
    checksum: str = ""  # of the scenario, as the app wrote it
    slider: float = 0.0
    base_loads: dict[str, Any] | None = None
    chosen_kinds: list[tuple[tuple[str, str], str]] = []
    set_aside: dict[str, dict[str, Any]] = {}
    idle_sources: dict[str, str] = {}
    pins: list[SavedPin] = []


@dataclass
class SavedAssessment:
    path: Path
    checksum: str = ""  # of its scenario, when this app last read or wrote it
    copied: dict[Path, tuple[int, int]] = field(default_factory=dict)  # by working file: its time and size then

    @classmethod
    def create(cls, root: Path, name: str) -> "SavedAssessment":
        root.mkdir(parents=True, exist_ok=True)
        stem = f"{name[:80] if is_plain(name[:80]) else 'assessment'}-{datetime.now():%Y-%m-%d}"
        numbers = count(2)
        path = root / stem
        while True:
            try:
                path.mkdir()
            except FileExistsError:
                path = root / f"{stem}-{next(numbers)}"
            else:
                return cls(path)

    @property
    def scenario(self) -> Path:
        return self.path / SCENARIO

    @property
    def changed_at(self) -> datetime:
        return datetime.fromtimestamp(self.scenario.stat().st_mtime)

    @property
    def changed_by_another(self) -> bool:
        """By hand, or by a second app. Such a change must not be overwritten."""
        return not self.scenario.is_file() or checksum(self.scenario.read_bytes()) != self.checksum

    def state(self) -> SavedState:
        path = self.path / OWN_FOLDER / _STATE
        if not path.is_file():
            return SavedState()
        try:
            return SavedState.model_validate_json(path.read_bytes())
        except ValueError:
            raise InputError(
                "the file is damaged",
                code="damaged-file",
                remedy="delete it, and the assessment opens without its pinned run",
                place=str(path),
            ) from None

    def pin_path(self, file: str) -> Path:
        return self.path / OWN_FOLDER / Path(file).name

    def copy_to(self, working: Path) -> None:
        for path in _files_in(self.path):
            name = path.relative_to(self.path)
            if name.parts[0] not in (OWN_FOLDER, SCENARIO):
                (working / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, working / name)
                self.copied[working / name] = _time_and_size(working / name)

    def write(self, scenario: Path, state: SavedState, pins: list[Path]) -> None:
        """The scenario and the state go last, so that they never name a file that is not there yet."""
        for path in _files_in(scenario.parent):
            name = path.relative_to(scenario.parent)
            if path == scenario:
                continue
            if name.parts[0].lower() in (OWN_FOLDER, SCENARIO):
                raise OSError(f"the app needs the name {name.parts[0]} for itself")
            self._copy(path, self.path / name)
        for path in pins:
            self._copy(path, self.pin_path(path.name))
        text = scenario.read_bytes()
        _replace(self.scenario, io.BytesIO(text))
        self.checksum = state.checksum = checksum(text)
        _replace(self.path / OWN_FOLDER / _STATE, io.BytesIO(state.model_dump_json(indent=2).encode()))
        for path in (self.path / OWN_FOLDER).glob("pinned-*.nc"):
            if path.name not in {pin.file for pin in state.pins}:
                path.unlink()

    def _copy(self, source: Path, target: Path) -> None:
        now = _time_and_size(source)
        if self.copied.get(source) != now or not target.exists():
            with source.open("rb") as file:
                _replace(target, file)
            self.copied[source] = now


def saved_in(root: Path) -> list[SavedAssessment]:
    """The latest first."""
    found = [SavedAssessment(path.parent) for path in root.glob(f"*/{SCENARIO}") if path.is_file()]
    unlinked = [each for each in found if not each.path.is_symlink() and not each.scenario.is_symlink()]
    return sorted(unlinked, key=lambda each: each.changed_at, reverse=True)


def checksum(text: bytes) -> str:
    return hashlib.sha256(text).hexdigest()


def _files_in(folder: Path) -> list[Path]:
    """Links are not followed."""
    paths = [Path(parent, name) for parent, _, names in os.walk(folder) for name in names]
    return [path for path in paths if path.is_file() and not path.is_symlink()]


def _time_and_size(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_mtime_ns, status.st_size


def _replace(target: Path, source: BinaryIO) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    unfinished = target.with_name(f".saving-{secrets.token_hex(6)}")
    try:
        with unfinished.open("xb") as file:
            shutil.copyfileobj(source, file)
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(target)
    finally:
        unfinished.unlink(missing_ok=True)
