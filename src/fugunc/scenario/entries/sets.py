"""Lays the distribution sets and the scenario's own tables over one another: a later one wins."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from fugunc.errors import InputError, Problems
from fugunc.messages.phrases import shown, suggest
from fugunc.messages.problems import Place, Problem
from fugunc.models.catalogue import all_inputs
from fugunc.models.declaration import Declaration
from fugunc.reading.notices import Notices
from fugunc.reading.text import is_file, path_in
from fugunc.reading.values import keys_of
from fugunc.scenario import schema
from fugunc.scenario.entries.entry import TABLES, UNCERTAINTY, VARIABILITY, Entry
from fugunc.scenario.entries.read_entry import read_entry
from fugunc.scenario.scenario import Slot
from fugunc.shipped import shipped

Entries = dict[Slot, Entry]  # by table and input; a fixed entry stays, to hold off what would fall on it
_NO_SOURCE = Problem("missing-source", "no source is given", 'add one, or source = "assumption"')


@dataclass(frozen=True)
class Layer:
    place: str
    content: schema.Distributions
    folder: Path
    from_set: bool

    def place_of(self, text: str, keys: tuple[str, ...], subject: str = "") -> Place:
        """What a set says is at no key of the scenario, though it may have the same name."""
        return Place(f"{self.place}, {text}", () if self.from_set else keys, subject)


def read_set(written: object, folder: Path, place: str, notices: Notices) -> Layer:
    """A shipped set by its name, a file, or a table in line."""
    if isinstance(written, Mapping):
        name = str(written.get("description") or place)
        return Layer(name, schema.validate(schema.Distributions, written, place), folder, True)
    if not isinstance(written, str):
        raise InputError(
            f"{shown(written)} is neither a set's name nor a path",
            code="wrong-type",
            remedy="put it in quotation marks",
            place=Place(place, ("distributions",), "distributions"),
        )
    known = shipped("distributions")
    path = known.get(written.strip().lower(), path_in(folder, written))
    if not path.suffix and not is_file(path):
        raise InputError(
            f"there is no distribution set {written}",
            code="unknown-set",
            remedy=suggest(written, known),
            place=Place(place, ("distributions",), written),
        )
    content, _ = schema.read_toml(path, notices)
    name = path.stem if path in known.values() else path.name
    return Layer(name, schema.validate(schema.Distributions, content, name), path.parent, True)


@dataclass
class DistributionLayers:
    model: Declaration
    notices: Notices
    entries: Entries = field(default_factory=dict)
    written: list[dict[str, Any]] = field(default_factory=list)  # each layer, with its data in line

    def add(self, layer: Layer, of_case: bool = False) -> None:
        problems = Problems()
        model_keys = keys_of(self.model.inputs)
        known = model_keys
        found: Entries = {}
        written: dict[str, Any] = {}
        for table in TABLES:
            for key, value in getattr(layer.content, table).items():
                keys = ("cases",) if of_case else (table, key)
                place = layer.place_of(f"[{table}] {key}", keys, subject=key)
                if layer.from_set and key not in known:
                    # A set serves every model, so it may name inputs that this one lacks.
                    known = keys_of(all_inputs()) | model_keys
                with problems.at(place):
                    if key not in known and key in self.model.refused:
                        raise InputError.of([self.model.refused[key]])
                    if key not in known:
                        raise InputError("not an input of this model", code="unknown-input", remedy=suggest(key, known))
                    spec, logarithm = known[key]
                    blank = Entry(spec.name, table, place, layer=len(self.written), from_set=layer.from_set)
                    entry = read_entry(value, blank, spec, logarithm, layer.folder, self.notices)
                    if layer.from_set and not (entry.source or entry.fixed or entry.evidence):
                        self.notices.append(_NO_SOURCE.at(place))
                    if key in model_keys:
                        found[Slot(table, entry.name)] = entry
                        written.setdefault(table, {})[key] = entry.written
        problems.raise_all()
        self._lay_over(found)
        for name in dict.fromkeys(slot.name for slot in found):
            self._reconcile_tables(name)
        self.written.append(written)

    def _lay_over(self, found: Entries) -> None:
        for slot, entry in found.items():
            other = Slot(UNCERTAINTY if slot.table == VARIABILITY else VARIABILITY, slot.name)
            # "fixed" takes back what an earlier file said in either table, unless this file meant just one.
            means_just_one = other in found or (entry.from_set and slot in self.entries)
            other_is_own = other in self.entries and not self.entries[other].from_set
            if entry.fixed and not means_just_one and not other_is_own:
                self.entries[other] = replace(entry, layer=entry.layer - 1)
            self.entries[slot] = entry

    def _reconcile_tables(self, name: str) -> None:
        """An input can be in both tables only if its variability is relative. Otherwise the later layer wins."""
        uncertain = self.entries.get(Slot(UNCERTAINTY, name))
        variable = self.entries.get(Slot(VARIABILITY, name))
        if uncertain is None or variable is None or uncertain.fixed or variable.fixed or variable.relative:
            return
        if uncertain.layer == variable.layer:
            raise InputError(
                f"{name} is under [uncertainty] too, and that value is the centre of this distribution, "
                "so it must be relative: orders, gsd or cv, with no median or mean",
                code="not-relative",
                remedy="make it so, or remove one of the two",
                place=variable.place,
            )
        earlier, later = sorted((uncertain, variable), key=lambda entry: entry.layer)
        del self.entries[Slot(earlier.table, name)]
        note = Problem(
            "distribution-replaced",
            f"replaces {earlier.place}, as the two cannot be combined",
            plain="An input had both an uncertainty and a variability that cannot be combined, so only "
            f"its {later.table} is drawn.",
        )
        self.notices.append(note.at(later.place))

    def with_layer(self, layer: Layer) -> "DistributionLayers":
        """A copy, with a case's own entries on top."""
        stack = DistributionLayers(self.model, self.notices, dict(self.entries), list(self.written))
        stack.add(layer, of_case=True)
        return stack


def check_posteriors(entries: Sequence[Entry]) -> None:
    first: dict[str, Entry] = {}
    for entry in entries:
        if not entry.posterior_file:
            continue
        other = first.setdefault(entry.posterior_file, entry)
        if other.table != entry.table:
            raise InputError(
                f"{other.name} comes from the same file under [{other.table}]",
                code="posterior-split",
                remedy="variables of one file stay paired, so put them in one table",
                place=entry.place,
            )
