"""A scenario while it is being edited, with its files and its runs."""

import secrets
import shutil
import threading
import weakref
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import fugunc
from fugunc import file_names
from fugunc.engine import previews
from fugunc.engine.previews import Preview
from fugunc.errors import InputError, RunError
from fugunc.explore import archives, saving, toml_text, wording
from fugunc.explore.answers import Answer
from fugunc.explore.folder import Folder, is_plain
from fugunc.explore.runs import Runs
from fugunc.explore.saving import SavedAssessment, SavedPin, SavedState
from fugunc.messages.doubts import Doubt
from fugunc.messages.phrases import suggest
from fugunc.messages.problems import Problem
from fugunc.models.catalogue import MODELS, model_named
from fugunc.models.declaration import Declaration
from fugunc.reading.notices import Notices
from fugunc.reading.text import is_file
from fugunc.reading.values import keys_of
from fugunc.results import storage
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
    saved: SavedAssessment | None = None  # from its first change on
    save_failure: str = ""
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
    root: Path  # temporary, of the working folders
    saved_under: Path
    open: dict[str, Draft] = field(default_factory=dict)
    closed: bool = False
    _named_in_command: Path | None = None  # which is never written to
    _pin_files: weakref.WeakKeyDictionary[Answer, Path] = field(default_factory=weakref.WeakKeyDictionary)
    _resuming: threading.Lock = field(default_factory=threading.Lock)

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
        path = Path(str(examples[name]))
        return self._read(path, self.new_folder(), path.parent)

    def from_file(self, source: str) -> Draft:
        """One that the user named in the command, whose files are copied from wherever it says."""
        path = Path(source)
        if not path.suffix and not is_file(path):
            return self.example(source.lower())
        self._named_in_command = path.resolve()
        if path.suffix.lower() in (".zip", ".nc") and is_file(path):
            folder = self.new_folder()
            return self.uploaded(shutil.copyfile(path, folder.root / path.name), folder)
        return self._read(path, self.new_folder(), path.absolute().parent)

    def uploaded(self, path: Path, folder: Folder) -> Draft:
        """A scenario, a zip file of one with its files, or a result."""
        if path.suffix.lower() == ".zip":
            scenario = archives.unpack(path, self.new_folder().root)
            folder = self.new_folder()
            shutil.copytree(
                scenario.parent, folder.root, dirs_exist_ok=True, ignore=shutil.ignore_patterns(saving.OWN_FOLDER)
            )
            path = folder.root / scenario.name
        elif path.suffix.lower() == ".nc":
            with folder.confining():
                content = fugunc.open_result(path).scenario
            folder = self.new_folder()
            path = folder.root / "assessment.toml"
            path.write_text(toml_text.of(content, ""), "utf-8")
        return self._read(path, folder, None)

    def save(self, draft: Draft) -> None:
        """If it fails, the work goes on and the page says so."""
        with draft.lock:
            try:
                pins = {self._pin_file(answer): answer for answer in filter(None, [draft.runs.pinned])}
                if draft.saved is None or self._must_stay(draft.saved):
                    draft.saved = SavedAssessment.create(self.saved_under, draft.name)
                draft.saved.write(draft.path, _state_of(draft, pins), list(pins))
                draft.save_failure = ""
            except (OSError, InputError, RunError) as error:
                draft.save_failure = str(error)

    def _must_stay(self, saved: SavedAssessment) -> bool:
        return saved.changed_by_another or saved.scenario.resolve() == self._named_in_command

    def _pin_file(self, answer: Answer) -> Path:
        if answer not in self._pin_files:
            path = self.root / f"pinned-{secrets.token_hex(6)}.nc"
            storage.write(answer.result.tree, path)
            self._pin_files[answer] = path
        return self._pin_files[answer]

    def recent(self) -> list[dict[str, str]]:
        """What the start page says of each saved assessment."""
        offers = []
        for saved in saving.saved_in(self.saved_under):
            state = SavedState()
            with suppress(InputError, OSError):  # opening it says why
                state = saved.state()
            changed = f"{saved.changed_at:%Y-%m-%d %H:%M}"
            offers.append(
                {
                    "folder": saved.path.name,
                    "title": state.title or state.name,
                    "model": state.model,
                    "changed": changed,
                }
            )
        return offers

    def resume(self, subfolder: str) -> Draft:
        saved = next((each for each in saving.saved_in(self.saved_under) if each.path.name == subfolder), None)
        if saved is None:
            raise InputError(
                "That assessment is no longer in the folder.", code="closed-assessment", remedy="Reload the page."
            )
        with self._resuming:
            for draft in list(self.open.values()):
                if draft.saved and draft.saved.path == saved.path and not draft.saved.changed_by_another:
                    return draft
            return self._restore(saved)

    def _restore(self, saved: SavedAssessment) -> Draft:
        state, folder = saved.state(), self.new_folder()
        content, original = schema.read_toml(saved.scenario, Notices())
        saved.checksum = saving.checksum(saved.scenario.read_bytes())
        saved.copy_to(folder.root)
        name = state.name if is_plain(state.name) else "assessment"
        draft = Draft(folder.root.name, name, folder, content, original, saved=saved)
        if saved.checksum == state.checksum:
            draft.slider = state.slider
            draft.base_loads = state.base_loads
            draft.chosen_kinds = dict(state.chosen_kinds)
            draft.set_aside = state.set_aside
            draft.idle_sources = state.idle_sources
        else:  # it was edited by hand
            _check_shape(content, saving.SCENARIO)
            folder.bring_home(content, None)
        for pin in state.pins:
            path = saved.pin_path(pin.file)
            answer = Answer.of(fugunc.open_result(path), schema.parse_toml(pin.scenario), pin.quick, pin.scenario)
            self._pin_files[answer] = shutil.copyfile(path, self.root / path.name)
            draft.runs.pinned = answer
        draft.refresh()
        self.open[draft.key] = draft
        return draft

    def _read(self, path: Path, folder: Folder, source: Path | None) -> Draft:
        content, original = schema.read_toml(path, Notices())
        _check_shape(content, path.name)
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


def _check_shape(content: dict[str, Any], name: str) -> None:
    # The form needs the scenario's shape and its model. Any other mistake can be mended in the form.
    mendable: dict[str, Any] = {key: {} for key in ("goal", "analysis", "report") if isinstance(content.get(key), dict)}
    model_choice.declare(schema.validate(schema.ScenarioFile, content | mendable, name), name)


def _state_of(draft: Draft, pins: dict[Path, Answer]) -> SavedState:
    return SavedState(
        name=draft.name,
        title=str(draft.content.get("title", "")),
        model=draft.model_name,
        slider=draft.slider,
        base_loads=draft.base_loads,
        chosen_kinds=list(draft.chosen_kinds.items()),
        set_aside=draft.set_aside,
        idle_sources=draft.idle_sources,
        pins=[
            SavedPin(file=path.name, scenario=toml_text.of(pin.content, pin.text), quick=pin.quick)
            for path, pin in pins.items()
        ],
    )
