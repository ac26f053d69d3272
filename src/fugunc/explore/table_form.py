"""The part of the form that shows each column of a table of cases, with a choice of what it is."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fugunc.errors import InputError
from fugunc.explore import column_fields, wording
from fugunc.explore.drafts import Draft
from fugunc.messages.doubts import UNUSED_COLUMN
from fugunc.reading import tables, text
from fugunc.reading.cases import overview
from fugunc.reading.cases.column_lines import ALL_OTHERS, CHEMICAL, IGNORE, NAME, SERIES
from fugunc.reading.cases.overview import ColumnOverview
from fugunc.reading.notices import ColumnFate
from fugunc.reading.values import keys_of
from fugunc.scenario import schema

_ROLES = {
    "": "as fugunc finds it",
    IGNORE: "to be ignored",
    NAME: "the case's name",
    CHEMICAL: "the case's chemical",
    SERIES: "the file of the case's series",
}


@dataclass
class FormColumn:
    header: str
    samples: tuple[str, ...]
    fate: str  # in words
    fields: dict[str, Any]  # of its line in [columns]
    suggestion: str  # in words
    in_doubt: bool
    problems: list[str]

    @property
    def meaning(self) -> str:
        return str(self.fields.get("input", ""))

    @property
    def is_input(self) -> bool:
        return self.meaning not in _ROLES

    @property
    def scales(self) -> dict[str, str]:
        if self.fields.get("scale") == "":
            return column_fields.SCALES | {"": "choose one"}
        return column_fields.SCALES


class TableForm:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.lines: dict[str, Any] = draft.content.get("columns", {})

    @property
    def file(self) -> dict[str, Any]:
        cases = self.draft.content.get("cases")
        if isinstance(cases, str):
            return {"file": cases}
        return cases if isinstance(cases, dict) else {}

    @property
    def ignores_others(self) -> bool:
        return ALL_OTHERS in self.lines

    def fates(self, file: object) -> list[ColumnFate]:
        name = str(file).replace("\\", "/").rpartition("/")[2]
        every = self.draft.scenario.columns if self.draft.scenario else ()
        return [each for each in every if each.file.startswith(name)]

    def _described(self, lines: Mapping[str, object]) -> list[ColumnOverview]:
        try:
            with self.draft.folder.confining():
                table = schema.validate(schema.CaseFile, self.file, "cases")
                source = tables.Source(
                    text.path_in(self.draft.folder.root, table.file),
                    sheet=table.sheet,
                    encoding=table.encoding,
                    header_row=table.header_row,
                    transpose=table.transpose,
                )
                ignored = dict.fromkeys(table.ignore, IGNORE)
                return overview.describe(source, self.draft.model, ignored | dict(lines))
        except InputError:
            return []  # the loader has said why

    @cached_property
    def _overviews(self) -> list[ColumnOverview]:
        return self._described(self.lines)

    def key_of(self, header: str) -> str:
        return column_fields.key_of(header, self.lines, [each.header for each in self._overviews])

    def suggested(self, header: str) -> dict[str, Any]:
        """The fields that would be offered for a column if nothing were chosen for it."""
        others = {key: line for key, line in self.lines.items() if key not in (self.key_of(header), ALL_OTHERS)}
        for each in self._described(others):
            if each.header == header:
                return column_fields.fields_of(each.suggestion)
        return {}

    @cached_property
    def columns(self) -> list[FormColumn]:
        confirmed = set()
        for entry in self.draft.content.get("confirmed", []):
            if entry["code"].strip().lower() == UNUSED_COLUMN:
                confirmed.add(str(entry["subject"]).casefold())
        doubted = {doubt.subject for doubt in self.draft.open_doubts if doubt.code == UNUSED_COLUMN}

        columns = []
        for each in self._overviews:
            key = self.key_of(each.header)
            unanswered = each.needs_answer and each.header.casefold() not in confirmed
            problems = self.draft.problems_beside("columns", key) + self.draft.problems_beside("cases", each.header)
            fields = column_fields.fields_of(self.lines.get(key))
            column = FormColumn(
                header=each.header,
                samples=each.samples,
                fate=self._fate(each),
                fields=fields,
                suggestion=self._offer(each),
                in_doubt=each.header in doubted or (unanswered and not fields),
                problems=problems,
            )
            columns.append(column)
        return columns

    def _fate(self, column: ColumnOverview) -> str:
        if column.fate == "read":
            return f"It is read as {self._in_labels(column.meaning)}."
        return "It is ignored." if column.fate == "ignored" else "It is not used."

    def _in_labels(self, meaning: str) -> str:
        """The meaning of an input's column is its line of [columns]. That of any other is in words already."""
        fields = column_fields.fields_of(meaning)
        if fields.get("input") not in self.meanings:
            return meaning
        label = self.meanings[fields["input"]]
        return f"{label}, in {fields['unit']}" if "unit" in fields else label

    def _offer(self, column: ColumnOverview) -> str:
        fields = column_fields.fields_of(column.suggestion)
        if column.fate != "unused" or fields.get("input", "") in _ROLES:
            return ""
        parts = [self.meanings.get(fields["input"], fields["input"])]
        if fields.get("unit"):
            parts.append(f"in {fields['unit']}")
        if fields.get("unit_column"):
            parts.append(f"with its units from {fields['unit_column']}")
        if fields.get("scale"):
            parts.append(f"as {column_fields.SCALES[fields['scale']]}")
        return ", ".join(parts)

    def others(self, column: FormColumn) -> dict[str, str]:
        """The choices for a column of its units or signs."""
        return {"": "none named"} | {each.header: each.header for each in self.columns if each is not column}

    @property
    def strays(self) -> dict[str, list[str]]:
        """The problems of each line of [columns] that has no column to stand beside."""
        shown = {self.key_of(column.header) for column in self.columns}
        found = {key: self.draft.problems_beside("columns", key) for key in self.lines if key not in shown}
        return {key: problems for key, problems in found.items() if problems}

    @property
    def problems(self) -> list[str]:
        """Of the table's file, sheet and rows. Those of a column and its cells stand beside it."""
        beside = {("cases", column.header) for column in self.columns}
        lines = []
        for problem in self.draft.problems:
            keys = wording.innermost_keys(problem)
            if problem.code == "invalid-cases" or (keys[:1] == ("cases",) and keys not in beside):
                lines.append(self.draft.worded(problem))
        return lines

    @cached_property
    def meanings(self) -> dict[str, str]:
        labels = {}
        for key, (spec, is_logarithm) in keys_of(self.draft.model.inputs).items():
            labels[key] = f"log10 of {spec.label}" if is_logarithm else spec.label
        return _ROLES | dict(sorted(labels.items(), key=lambda item: item[1].casefold()))
