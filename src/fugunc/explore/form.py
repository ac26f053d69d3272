"""The form of a draft, from its model's declaration."""

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from fugunc.engine.previews import Preview
from fugunc.explore import counted_levels, doubt_cards, edits, origin_fields, spreads, wording
from fugunc.explore.drafts import Draft
from fugunc.explore.edits import as_typed
from fugunc.explore.table_form import TableForm
from fugunc.messages.doubts import MIXED_ROWS
from fugunc.messages.words import exact, number, with_unit
from fugunc.models.catalogue import ALWAYS_SHOWN, CHOICES, MODELS, all_inputs
from fugunc.models.declaration import InputSpec
from fugunc.models.plan import Planner
from fugunc.reading import origins, text
from fugunc.reading.values import keys_of
from fugunc.scenario.entries.entry import TABLES, UNCERTAINTY, VARIABILITY
from fugunc.scenario.schema import ReportSection, Settings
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
    "confirmed",
    "analysis",
    "report",
)
_ANALYSIS = ("samples", "sensitivity_samples", "seed")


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
    doubts: list[str]  # about its data


@dataclass
class FormField:
    spec: InputSpec
    typed: dict[str, str]  # by key: the input's own, and its logarithm's
    sources: dict[str, str]  # by key, for those that are in the scenario
    hint: str
    needed: bool
    overridden: bool  # a case has a value of its own in place of the typed one
    problems: list[str]
    preview: Preview | None
    editors: list[Editor]
    origin: origin_fields.OriginField | None

    @property
    def needs_origin(self) -> bool:
        return bool(self.origin and self.origin.needed)

    @property
    def help(self) -> str:
        spec = self.spec
        sentences = [spec.meaning.removesuffix(".")] if spec.meaning else []
        if spec.unit:
            sentences.append(f"With its unit, such as {spec.unit}")
        elif spec.bounds.low == 0 and spec.bounds.high == 1:
            sentences.append("From 0 to 1, or a percentage with its % sign")
        else:
            sentences.append("A whole number" if spec.whole else "A number")
        if len(self.typed) > 1:
            sentences.append("The small field takes its log10 instead")
        return ". ".join(sentences) + "."

    @property
    def given(self) -> bool:
        return any(self.typed.values())


@cache
def _model_titles() -> dict[str, str]:
    return {name: model.with_defaults().title for name, model in MODELS.items()}


class Form:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.content, self.model = draft, draft.content, draft.model
        self.table = TableForm(draft)
        self.keys = keys_of(self.model.inputs)
        self.inputs: dict[str, Any] = self.content.get("inputs", {})
        self.doubt_cards = doubt_cards.of(draft)
        self._by_case = draft.by_case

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
        """The inputs that a problem is about, or that its remedy asks for."""
        return {name for problem in self.draft.problems for name in (problem.subject, *problem.names)}

    def _is_mentioned(self, spec: InputSpec) -> bool:
        keys = self._keys_of(spec)
        return any(key in self.content.get(table, {}) for table in ("inputs", "series", *TABLES) for key in keys)

    @cached_property
    def groups(self) -> dict[str, list[FormField]]:
        specs = self.model.inputs.values()
        if self.draft.in_front is None:
            ahead = {*self._needed, *self.draft.previews, *(spec.name for spec in specs if self._is_mentioned(spec))}
            # With no load named, as where any of several emissions will do, all of them come first.
            loaded = self.draft.scenario or any(spec.load and spec.name in ahead for spec in specs)
            self.draft.in_front = ahead | {spec.name for spec in specs if spec.load == "applied" and not loaded}
        found: dict[str, list[FormField]] = {
            name: [] for name in ("", "Toxicity", "The chemical", "Use and exposure", "Defaults")
        }
        for spec in specs:
            found[self._group(spec)].append(self._field(spec))
        return {name: fields for name, fields in found.items() if fields}

    def _group(self, spec: InputSpec) -> str:
        if spec.name in ALWAYS_SHOWN or spec.name in (self.draft.in_front or ()):
            return ""
        if spec.endpoint:
            return "Toxicity"
        if spec.default and not spec.whole:
            return "Defaults"
        return "The chemical" if spec.of_chemical else "Use and exposure"

    def _field(self, spec: InputSpec) -> FormField:
        keys = self._keys_of(spec)
        problems = [each for key in keys for each in self.draft.problems_beside("inputs", key)]
        problems += [each for key in keys for each in self.draft.problems_beside("inputs", key + origins.SUFFIX)]
        values = {key: self._typed(key) for key in keys}
        sources = {key: edits.value_and_source(self.inputs[key])[1] for key in keys if key in self.inputs}
        editors = self._editors(spec, keys) if spec.varies else []
        return FormField(
            spec,
            values,
            sources,
            self._hint(spec),
            spec.name in self._needed,
            any(values.values()) and not self._by_case.isdisjoint(keys),
            problems,
            self.draft.previews.get(spec.name),
            editors,
            origin_fields.field_of(self.draft, spec, keys),
        )

    def _typed(self, key: str) -> str:
        value, _ = edits.value_and_source(self.inputs.get(key))
        return as_typed(value)

    def _hint(self, spec: InputSpec) -> str:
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

    def _editors(self, spec: InputSpec, keys: list[str]) -> list[Editor]:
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
            problems = self.draft.problems_beside(table, key)
            can_switch = has_one and len(shown) == 1
            leads = (table, key) == leading
            doubts = self._doubts_about_data(spec, entry)
            found.append(Editor(table, key, kind, offered, entry, can_switch, leads, problems, doubts))
        return found

    def _doubts_about_data(self, spec: InputSpec, entry: object) -> list[str]:
        if not isinstance(entry, dict) or "data" not in entry:
            return []
        files = {fate.file for fate in self.table.fates(entry["data"])}
        lines = []
        for doubt in self.draft.open_doubts:
            in_its_file = any(place.text in files for place in doubt.places)
            if in_its_file and (doubt.code == MIXED_ROWS or doubt.subject == spec.name):
                lines.append(wording.of_doubt_about_data(doubt))
        return lines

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
        return {self.keys[key][0].label: self._typed(key) for key in loads}

    @property
    def strays(self) -> list[tuple[str, str]]:
        return edits.strays(self.draft)

    def stray_in_words(self, table: str, key: str) -> str:
        written = self.content[table][key]
        value = edits.value_and_source(written)[0] if table == "inputs" else wording.of_entry(written)
        name = wording.field_name((table, key))
        if key.removesuffix(origins.SUFFIX) in keys_of(all_inputs()):
            return f"{name}: {as_typed(value)}"
        return f"{name}: {as_typed(value)} ({'; '.join(self.draft.problems_beside(table, key))})"

    @property
    def models(self) -> dict[str, str]:
        return _model_titles()

    @property
    def ticks(self) -> dict[str, list[counted_levels.Tick]]:
        return {"Levels": counted_levels.of_levels(self.draft), "Results": counted_levels.of_outputs(self.draft)}

    @property
    def origins_needed(self) -> list[InputSpec]:
        return [each.spec for fields in self.groups.values() for each in fields if each.needs_origin]

    @property
    def origins_needed_in_cases(self) -> list[InputSpec]:
        specs = self.model.inputs.values()
        return [spec for spec in specs if origin_fields.lacking_in_cases(self.draft, self._keys_of(spec))]

    def _keys_of(self, spec: InputSpec) -> list[str]:
        return [key for key, (each, _) in self.keys.items() if each is spec]

    @property
    def labels(self) -> dict[str, str]:
        return {name: spec.label for name, spec in self.model.inputs.items() if spec.varies}

    @property
    def settings(self) -> dict[str, Any]:
        return {key: Settings.model_fields[key] for key in _ANALYSIS}

    @property
    def kept(self) -> list[str]:
        """What the scenario has and the form cannot edit."""
        found = [key for key in self.content if key not in _EDITABLE and not (key == "cases" and self.table.file)]
        known = {
            "inputs": {*self.keys, *(key + origins.SUFFIX for key in self.keys)},
            "analysis": (*_ANALYSIS, "robustness"),
            "report": ReportSection.model_fields,
            "options": MODELS[self.draft.model_name].options,
        }
        return found + [key for table, keys in known.items() for key in self.content.get(table, {}) if key not in keys]
