"""A scenario while it is being edited, with its files and its runs."""

import secrets
import threading
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import fugunc
from fugunc import file_names
from fugunc.engine import previews
from fugunc.engine.previews import Preview
from fugunc.errors import InputError
from fugunc.explore import toml_text, wording
from fugunc.explore.folder import Folder
from fugunc.explore.runs import Runs
from fugunc.messages.doubts import Doubt
from fugunc.messages.phrases import suggest
from fugunc.messages.problems import Problem
from fugunc.models.catalogue import MODELS, model_named
from fugunc.models.declaration import Declaration
from fugunc.reading.notices import Notices
from fugunc.reading.text import is_file
from fugunc.reading.values import keys_of
from fugunc.scenario import model_choice, schema
from fugunc.scenario.entries import sets
from fugunc.shipped import shipped


@dataclass(eq=False)
class Draft:
    key: str
    name: str
    folder: Folder
    content: dict[str, Any]  # all of the scenario, also what the form cannot edit
    original: str = ""  # the text that it started from
    text: str = ""
    scenario: fugunc.Scenario | None = None
    problems: list[Problem] = field(default_factory=list)
    previews: dict[str, Preview] = field(default_factory=dict)
    in_front: set[str] | None = None  # the inputs that the form shows first; settled once, so that no field moves
    base_loads: dict[str, Any] | None = None  # what the slider multiplies, while it is in use
    slider: float = 0.0
    chosen_kinds: dict[tuple[str, str], str] = field(default_factory=dict)  # by table and key
    set_aside: dict[str, dict[str, Any]] = field(default_factory=dict)  # by series: the values that it replaced
    idle_sources: dict[str, str] = field(default_factory=dict)  # by input, while the field of its value is empty
    remark: str = ""  # on what the last edit replaced
    revision: int = 0  # rises with any change, so that another tab can tell
    _sets: list[dict[str, Any]] = field(default_factory=list)
    runs: Runs = field(default_factory=Runs)
    lock: threading.RLock = field(default_factory=threading.RLock)

    @property
    def path(self) -> Path:
        return self.folder.root / f"{self.name}.toml"

    @property
    def model_name(self) -> str:
        return model_named(self.content["model"])

    @cached_property
    def model(self) -> Declaration:
        """Until the next reading. The form asks for it at every field."""
        if self.scenario:
            return self.scenario.model
        chosen = {key: self.content[key] for key in ("model", "options", "receptors") if key in self.content}
        return model_choice.declare(schema.validate(schema.ScenarioFile, chosen, self.path.name), self.path.name)

    @property
    def chosen_sets(self) -> list[Any]:
        named = self.content.get("distributions", [])
        return list(named) if isinstance(named, list) else [named]

    @property
    def by_case(self) -> set[str]:
        """The keys that a case gives itself, and that win over [inputs] there."""
        return {key for case in self.scenario.resolved["cases"] for key in case} if self.scenario else set()

    def from_sets(self, table: str, key: str) -> dict[str, Any] | None:
        """What the chosen sets say of an input in one table."""
        spec = keys_of(self.model.inputs)[key][0]
        said = [each.get(table, {}) for each in self._sets]
        found = next(
            (each[name] for each in reversed(said) for name in (key, spec.stands_in_for) if name in each), None
        )
        return None if found is None or found.get("dist") == "fixed" else dict(found)

    @property
    def open_doubts(self) -> list[Doubt]:
        """One for each code and subject, whichever cases have it."""
        found: dict[tuple[str, str], Doubt] = {}
        for case in self.scenario.cases if self.scenario else ():
            for doubt in case.doubts:
                if doubt.is_open:
                    found.setdefault((doubt.code, doubt.subject), doubt)
        return list(found.values())

    def problems_beside(self, *keys: str) -> list[str]:
        """In the form's words, for the field that has these keys in the scenario."""
        return wording.beside(self.problems, keys, self.content)

    def worded(self, problem: Problem) -> str:
        return wording.in_full(problem, self.path.name, self.content)

    def refresh(self) -> None:
        """Reads it as the command would read its file, and starts its run."""
        self.text = toml_text.of(self.content, self.original)
        self.path.write_text(self.text, "utf-8", newline="")
        self.folder.named.clear()
        self.scenario, self.problems, self.previews = None, [], {}
        vars(self).pop("model", None)
        self.revision += 1
        self.runs.outdate()
        try:
            with self.folder.confining():
                scenario = fugunc.load(self.path)
                self.scenario, self.previews = scenario, previews.of_case(scenario, scenario.cases[0])
                self._sets = scenario.resolved["distributions"]
        except InputError as error:
            self.problems = list(error.problems)
            self.runs.outdate()  # news that was made during the reading lacks these problems
            self._sets = self._read_sets()
        self.run()

    def _read_sets(self) -> list[dict[str, Any]]:
        """By themselves, while the rest of the scenario cannot be read."""
        stack = sets.DistributionLayers(self.model, Notices())
        for each in self.chosen_sets:
            with suppress(InputError), self.folder.confining():  # the loader says why
                stack.add(sets.read_set(each, self.folder.root, self.path.name, Notices()))
        return stack.written

    def run(self) -> None:
        if self.scenario:
            self.runs.start(self.scenario, self.content, self.folder, self.text)


@dataclass
class Drafts:
    root: Path
    open: dict[str, Draft] = field(default_factory=dict)
    closed: bool = False

    def new_folder(self) -> Folder:
        (root := self.root / secrets.token_hex(6)).mkdir()
        return Folder(root)

    def empty(self, model: str) -> Draft:
        if model not in MODELS:
            raise InputError(
                f"there is no model {model}", code="unknown-model", remedy=suggest(model, MODELS), subject=model
            )
        return self._begin("assessment", self.new_folder(), {"model": model}, "")

    def example(self, name: str) -> Draft:
        examples = shipped("examples")
        if name not in examples:
            raise InputError(
                f"there is no example {name}", code="unknown-example", remedy=suggest(name, examples), subject=name
            )
        return self.from_file(str(examples[name]))

    def from_file(self, source: str) -> Draft:
        """One that the user named in the command, whose files are copied from wherever it says."""
        path = Path(source)
        if not path.suffix and not is_file(path):
            return self.example(source.lower())
        return self._read(path, self.new_folder(), path.absolute().parent)

    def uploaded(self, path: Path, folder: Folder) -> Draft:
        return self._read(path, folder, None)

    def _read(self, path: Path, folder: Folder, source: Path | None) -> Draft:
        content, original = schema.read_toml(path, Notices())
        # The form needs the scenario's shape and its model. Any other mistake can be mended in the form.
        mendable: dict[str, Any] = {
            key: {} for key in ("goal", "analysis", "report") if isinstance(content.get(key), dict)
        }
        model_choice.declare(schema.validate(schema.ScenarioFile, content | mendable, path.name), path.name)
        folder.bring_home(content, source)
        return self._begin(file_names.results_folder(path.stem).name, folder, content, original)

    def _begin(self, name: str, folder: Folder, content: dict[str, Any], original: str) -> Draft:
        draft = Draft(folder.root.name, name, folder, content, original)
        draft.refresh()
        self.open[draft.key] = draft
        return draft

    def close(self) -> None:
        self.closed = True
        for draft in self.open.values():
            draft.runs.stop()
