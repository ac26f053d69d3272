"""The form of a draft, from its model's declaration."""

import json
import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fugunc.engine.previews import Preview
from fugunc.errors import InputError
from fugunc.explore import edits, spreads
from fugunc.explore.drafts import Draft
from fugunc.models.catalogue import CHOICES, MODELS
from fugunc.models.declaration import Input
from fugunc.models.plan import Planner
from fugunc.reading import tables, text
from fugunc.reading.cases import case_table
from fugunc.reading.cases.case_columns import CHEMICAL, IGNORE, NAME, SERIES
from fugunc.reading.notices import ColumnFate
from fugunc.reading.values import keys_of
from fugunc.report.words import exact, number, with_unit
from fugunc.scenario.entries import TABLES, UNCERTAINTY, VARIABILITY
from fugunc.scenario.schema import Settings
from fugunc.shipped import described

_EDITABLE = (
    "model",
    "title",
    "options",
    "inputs",
    "distributions",
    *TABLES,
    "correlations",
    "goal",
    "series",
    "columns",
    "analysis",
)
_ANALYSIS = ("samples", "sensitivity_samples", "seed")


def as_typed(value: object) -> str:
    if isinstance(value, dict):  # of where
        return "; ".join(f"{key} = {' | '.join(map(str, v)) if isinstance(v, list) else v}" for key, v in value.items())
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return (
        ""
        if value is None
        else json.dumps(value, default=str, ensure_ascii=False)
        if isinstance(value, list)
        else str(value)
    )


@dataclass
class Editor:
    """One entry of [uncertainty] or [variability]."""

    table: str
    key: str
    kind: str
    offered: dict[str, spreads.Kind]
    entry: Any
    can_switch: bool
    leads: bool  # its controls go by the input's name alone, so that they keep the focus through a switch
    problems: list[str]


@dataclass
class Field:
    spec: Input
    typed: dict[str, str]  # by key: the input's own, and its logarithm's
    hint: str
    needed: bool
    overridden: bool  # a case has a value of its own in place of the typed one
    problems: list[str]
    preview: Preview | None
    editors: list[Editor]

    @property
    def given(self) -> bool:
        return any(self.typed.values())


@dataclass
class Column:
    header: str
    fate: ColumnFate | None
    meaning: str
    unit: str
    problems: list[str]


class Form:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.content, self.model = draft, draft.content, draft.model
        self.keys = keys_of(self.model.inputs)
        self.inputs: dict[str, Any] = self.content.get("inputs", {})
        self._by_case = draft.by_case

    def problems_at(self, place: str) -> list[str]:
        """The loader's messages that begin with a place, less that place."""
        pattern = re.compile(rf"{re.escape(place)}(?: = .*?)?(?:: |, )(.*)", re.IGNORECASE)
        return [found[1] for line in self.draft.problems if (found := pattern.search(line))]

    @cached_property
    def _needed(self) -> set[str]:
        if self.draft.scenario or "cases" in self.content:
            return set()
        given = dict.fromkeys(
            self.keys[key][0].name for key in [*self.inputs, *self.content.get("series", {})] if key in self.keys
        )
        missing = Planner(self.model).plan(given, dict.fromkeys(given, math.nan)).missing(self.model.main_output)
        return {each.split()[0] for each in missing}

    @cached_property
    def suggested(self) -> set[str]:
        """The inputs that a remedy gives as examples of what is lacking."""
        return set(re.findall(r"such as (\w+)", " ".join(self.draft.problems)))

    def _is_mentioned(self, spec: Input) -> bool:
        keys = [key for key, (each, _) in self.keys.items() if each is spec]
        return any(key in self.content.get(table, {}) for table in ("inputs", "series", *TABLES) for key in keys)

    @cached_property
    def groups(self) -> dict[str, list[Field]]:
        specs = self.model.inputs.values()
        if self.draft.in_front is None:
            ahead = {*self._needed, *self.draft.previews, *(spec.name for spec in specs if self._is_mentioned(spec))}
            # With no load named, as where any of several emissions will do, all of them come first.
            loaded = self.draft.scenario or any(spec.load and spec.name in ahead for spec in specs)
            self.draft.in_front = ahead | {spec.name for spec in specs if spec.load == "applied" and not loaded}
        found: dict[str, list[Field]] = {
            name: [] for name in ("", "Toxicity", "The chemical", "Use and exposure", "Defaults")
        }
        for spec in specs:
            found[self._group(spec)].append(self._field(spec))
        return {name: fields for name, fields in found.items() if fields}

    def _group(self, spec: Input) -> str:
        if spec.name in (self.draft.in_front or ()):
            return ""
        if spec.endpoint:
            return "Toxicity"
        if spec.default and not spec.whole:
            return "Defaults"
        return "The chemical" if spec.of_chemical else "Use and exposure"

    def _field(self, spec: Input) -> Field:
        keys = [key for key, (each, _) in self.keys.items() if each is spec]
        problems = [each for key in keys for each in self.problems_at(f"[inputs] {key}")]
        values = {key: as_typed(self.inputs.get(key)) for key in keys}
        editors = self._editors(spec, keys) if spec.varies else []
        return Field(
            spec,
            values,
            self._hint(spec),
            spec.name in self._needed,
            any(values.values()) and not self._by_case.isdisjoint(keys),
            problems,
            self.draft.previews.get(spec.name),
            editors,
        )

    def _hint(self, spec: Input) -> str:
        """What an empty field comes to."""
        if spec.name in self.content.get("series", {}):
            return "from the series"
        if self.draft.scenario and spec.name in (case := self.draft.scenario.cases[0]).screening:
            if spec.name in case.given and case.origin(spec.name) != "median":
                return "by case" if "cases" in self.content else ""
            if "cases" not in self.content and case.origin(spec.name) != "default":
                return f"{case.origin(spec.name)}: {with_unit(number(case.screening[spec.name]), spec.unit)}"
        if spec.default is not None:
            return f"default: {with_unit(exact(spec.default), spec.unit)}"
        return f"number and unit, as {spec.unit}" if spec.unit else "number"

    def _editors(self, spec: Input, keys: list[str]) -> list[Editor]:
        own = [(table, key) for table in TABLES for key in keys if key in self.content.get(table, {})]
        shown = [(table, key) for table, key in own if not edits.is_fixed(self.content[table][key])] or own[:1]
        if not shown:
            by_sets = [table for table in TABLES if self.draft.from_sets(table, keys[0])]
            shown = [(VARIABILITY if by_sets == [VARIABILITY] else UNCERTAINTY, keys[0])]
        leading, preview = shown[0] if len(shown) == 1 else None, self.draft.previews.get(spec.name)
        # A set's spread in the other table counts too, and a switch would write over it.
        shown += [
            (table, keys[0])
            for table in TABLES
            if table not in dict(own + shown)
            and self.draft.from_sets(table, keys[0])
            and (table in preview.descriptions if preview else not self.draft.scenario)
        ]
        found, offered = [], spreads.kinds(spec)
        for table, key in shown:
            entry = self.content.get(table, {}).get(key)
            kind = spreads.kind_of(entry, offered, self.draft.chosen_kinds.get((table, key), ""))
            has_one = kind != spreads.FIXED and bool(entry or self.draft.from_sets(table, key))
            problems = self.problems_at(f"[{table}] {key}")
            can_switch = has_one and len(shown) == 1
            found.append(Editor(table, key, kind, offered, entry, can_switch, (table, key) == leading, problems))
        return found

    @property
    def options(self) -> list[tuple[str, dict[str, str], str, str]]:
        """Each with its choices' labels, the one that is made, and what that means."""
        found = []
        for key, choices in MODELS[self.draft.model_name].options.items():
            words = {str(choice).lower(): choice for choice in choices}
            made = text.as_choice(str(self.content.get("options", {}).get(key, choices[0])))
            made = next(word for word in words if text.as_choice(word) == made)
            labels = {word: {"true": "yes", "false": "no"}.get(word, word) for word in words}
            found.append((key, labels, made, CHOICES.get(key, {}).get(words[made], "")))
        return found

    @property
    def sets(self) -> list[tuple[str, str, int]]:
        """Each with its description, and its place among the chosen from 1, or 0."""
        chosen = [each.lower() if isinstance(each, str) else None for each in self.draft.chosen_sets]
        own = {each: "your own file" for each in self.draft.chosen_sets if isinstance(each, str)}
        every = described("distributions") | {
            k: v for k, v in own.items() if k.lower() not in described("distributions")
        }
        return [
            (name, words, chosen.index(name.lower()) + 1 if name.lower() in chosen else 0)
            for name, words in every.items()
        ]

    @property
    def slider(self) -> dict[str, str]:
        """What it has set, by label; nothing where the answer would not follow it."""
        scenario, loads = self.draft.scenario, edits.loads(self.draft)
        if not loads or (not scenario and "cases" in self.content):
            return {}
        if scenario and not any(
            self.keys[key][0].name in case.plan.leading_to(case.outputs) for case in scenario.cases for key in loads
        ):
            return {}
        kinds = {self.keys[key][0].load for key in loads}
        names = {name for name, spec in self.model.inputs.items() if spec.load in kinds}
        varied = (each for case in (scenario.cases if scenario else ()) for each in case.varied)
        if names & self.draft.by_case or any(each.name in names and not each.entry.relative for each in varied):
            return {}
        return {self.keys[key][0].label: as_typed(self.inputs.get(key)) for key in loads}

    @property
    def cases_file(self) -> dict[str, Any]:
        cases = self.content.get("cases")
        return {"file": cases} if isinstance(cases, str) else cases if isinstance(cases, dict) else {}

    def fates(self, file: object) -> list[ColumnFate]:
        name = str(file).replace("\\", "/").rpartition("/")[2]
        every = self.draft.scenario.columns if self.draft.scenario else ()
        return [each for each in every if each.file.startswith(name)]

    @cached_property
    def columns(self) -> list[Column]:
        fates = {each.column: each for each in self.fates(self.cases_file.get("file"))}
        said = {tables.squeezed(header): meaning for header, meaning in self.content.get("columns", {}).items()}
        return [
            Column(
                header, fates.get(header), *edits.meaning_and_unit(said.get(tables.squeezed(header), "")),
                self.problems_at(f"column {header}")
                + self.problems_at(f"[columns] {json.dumps(header, ensure_ascii=False)}"),
            )
            for header in fates or self._headers()
        ]  # fmt: skip

    @property
    def table_problems(self) -> list[str]:
        """Of the table's file, sheet and rows. Those of a column stand beside it."""
        name = str(self.cases_file.get("file")).replace("\\", "/").rpartition("/")[2]
        beside = [each for column in self.columns for each in column.problems]
        of_table = (line for line in self.draft.problems if name in line or "cases are invalid" in line)
        return [line for line in of_table if not line.endswith(tuple(beside))]

    @property
    def strays(self) -> list[tuple[str, str]]:
        """By table and key, what is refused and has no field, as after a change of environment."""
        return [
            (table, key)
            for table in ("inputs", "series", *TABLES)
            for key in self.content.get(table, {})
            if key not in self.keys and self.problems_at(f"[{table}] {key}")
        ]

    def _headers(self) -> list[str]:
        table = self.cases_file
        try:
            with self.draft.folder.confining():
                path = text.path_in(self.draft.folder.root, str(table.get("file")))
                source = tables.Source(
                    path, as_typed(table.get("sheet")) or None, as_typed(table.get("encoding")) or None
                )
                return list(filter(None, case_table.headers(source, self.content.get("columns", {}))))
        except InputError:
            return []  # the loader has said why

    @property
    def labels(self) -> dict[str, str]:
        return {name: spec.label for name, spec in self.model.inputs.items() if spec.varies}

    @property
    def settings(self) -> dict[str, Any]:
        return {key: Settings.model_fields[key] for key in _ANALYSIS}

    @property
    def meanings(self) -> dict[str, str]:
        special = {
            "": "as fugunc finds it",
            NAME: "the case's name",
            CHEMICAL: "its chemical",
            SERIES: "its series' file",
            IGNORE: "ignore it",
        }
        return special | {key: f"{'log10 of ' if log else ''}{spec.label}" for key, (spec, log) in self.keys.items()}

    @property
    def kept(self) -> list[str]:
        """What the scenario has and the form cannot edit."""
        found = [key for key in self.content if key not in _EDITABLE and not (key == "cases" and self.cases_file)]
        known = {
            "inputs": self.keys,
            "analysis": (*_ANALYSIS, "robustness"),
            "options": MODELS[self.draft.model_name].options,
        }
        return found + [key for table, keys in known.items() for key in self.content.get(table, {}) if key not in keys]


def outline(preview: Preview, width: int, height: int) -> dict[str, Any]:
    """The density and its marks, in the picture's coordinates."""
    density, marks = preview.density, [preview.screening, *preview.percentiles]
    scale = np.log10 if preview.logarithmic and min(marks) > 0 else np.asarray
    along, at = scale(density.values), scale(marks)
    ends = [min(along.min(), at.min()), max(along.max(), at.max())]
    x, y = np.interp(along, ends, [4, width - 4]), height - (height - 4) * density.heights
    if density.discrete:
        path = " ".join(f"M{a:.1f} {height}V{b:.1f}" for a, b in zip(x, y, strict=True))
    else:
        path = (
            f"M{x[0]:.1f} {height}"
            + "".join(f"L{a:.1f} {b:.1f}" for a, b in zip(x[::3], y[::3], strict=True))
            + f"V{height}"
        )
    screening, low, _, high = np.interp(at, ends, [4, width - 4]).round(1).tolist()
    return {"path": path, "screening": screening, "low": low, "high": high}
