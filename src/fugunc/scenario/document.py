"""A scenario before it is checked: its file or dict, and the arguments that were given beside it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Self

from fugunc.errors import InputError, at
from fugunc.messages.phrases import printable, suggest
from fugunc.messages.problems import Place
from fugunc.reading import text
from fugunc.reading.notices import Notices
from fugunc.scenario import schema
from fugunc.shipped import shipped

_NETCDF = b"\x89HDF\r\n\x1a\n"  # how a results file starts


@dataclass(frozen=True)
class ScenarioDocument:
    name: str
    place: str  # what messages call it
    folder: Path  # where its paths start from
    content: dict[str, Any]
    text: str = ""  # empty for a dict

    def place_of(self, table: str, key: str = "") -> Place:
        """A table of the scenario, or one of its keys."""
        if key:
            return Place(f"{self.place}, [{table}] {key}", (table, key), key)
        return Place(f"{self.place}, [{table}]", (table,), table)

    def with_full_paths(self) -> Self:
        return replace(self, folder=self.folder.absolute())


@dataclass(frozen=True)
class LoadArguments:
    """What is given beside a scenario, in place of what it says itself."""

    distributions: Sequence[str | PathLike[str]] | None = None
    cases: str | PathLike[str] | None = None
    sheet: str | None = None
    skip_invalid: bool = False
    reloading: bool = False  # invalid cases are skipped, but the columns are read as they were the first time
    working_folder: Path = Path()  # where the paths of these distributions start from
    # The scenario was not written for these, so what it says may be left without effect.
    other_options: Mapping[str, str] = field(default_factory=dict)

    def with_full_paths(self) -> Self:
        distributions = None if self.distributions is None else tuple(self.distributions)
        cases = None if self.cases is None else Path(self.cases).absolute()
        return replace(self, distributions=distributions, cases=cases, working_folder=self.working_folder.absolute())

    def command_line(self, document: ScenarioDocument) -> tuple[str, ...]:
        """With files by name alone: the results are handed on, and folders mean nothing elsewhere."""
        if not document.text:
            return ()
        words = [document.place]
        for each in self.distributions or ():
            words += ["--distributions", Path(each).name]
        if self.cases is not None:
            words += ["--cases", Path(self.cases).name]
        if self.sheet is not None:
            words += ["--sheet", self.sheet]
        if self.skip_invalid:
            words.append("--skip-invalid")
        return tuple(map(printable, words))


def read_document(source: object, notices: Notices) -> ScenarioDocument:
    if isinstance(source, Mapping):
        with at(Place("scenario", schema.WHOLE_SCENARIO, "scenario")):
            content = schema.normalised(source)
        return ScenarioDocument(name="scenario", place="scenario", folder=Path(), content=content)
    if not isinstance(source, str | PathLike):
        raise InputError(
            f"a scenario is a path, an example's name or a dict, not a {type(source).__name__}",
            code="wrong-type",
            remedy="give one of these",
            subject="scenario",
        )
    example = _example(source)
    path = example or Path(source)
    _refuse_results_file(path)
    content, written = schema.read_toml(path, notices)
    name = printable(path.stem).strip(". ") or "scenario"
    place = name if example else printable(path.name)
    return ScenarioDocument(name=name, place=place, folder=path.parent, content=content, text=written)


def _refuse_results_file(path: Path) -> None:
    start = b""
    if text.is_file(path):  # and no pipe, which can be read only once
        with suppress(OSError), path.open("rb") as file:  # reading it as a scenario then gives the error
            start = file.read(len(_NETCDF))
    if start == _NETCDF:
        name = printable(path.name)
        raise InputError(
            "this is a results file, not a scenario",
            code="not-a-scenario",
            remedy=f'to rebuild its report, use fugunc report "{printable(str(path))}"; '
            "to run or check it again, give the scenario's .toml file",
            place=Place(name, subject=name),
        )


def _example(source: str | PathLike[str]) -> Path | None:
    """The file of the example that is meant. A file of the user's own comes first."""
    path = Path(source)
    examples = shipped("examples")
    if text.is_file(path):
        return None
    if fspath(source).lower() in examples:
        return examples[fspath(source).lower()]
    if path.suffix:
        return None
    nearby = [other.name for other in Path().glob("*.toml")]
    raise InputError(
        f"{source} is neither a scenario file nor an example",
        code="unknown-scenario",
        remedy=suggest(path.name, [*examples, *nearby]),
        subject=fspath(source),
    )
