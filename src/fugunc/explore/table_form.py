"""The part of the form that shows each column's fate, and corrects those of a table of cases."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fugunc.errors import InputError
from fugunc.explore import edits, wording
from fugunc.explore.drafts import Draft
from fugunc.explore.edits import as_typed
from fugunc.reading import tables, text
from fugunc.reading.cases import case_table
from fugunc.reading.cases.case_columns import CHEMICAL, IGNORE, NAME, SERIES
from fugunc.reading.notices import ColumnFate
from fugunc.reading.values import keys_of


@dataclass
class FormColumn:
    header: str
    fate: ColumnFate | None
    meaning: str
    unit: str
    problems: list[str]


class TableForm:
    def __init__(self, draft: Draft) -> None:
        self.draft, self.content = draft, draft.content

    @property
    def file(self) -> dict[str, Any]:
        cases = self.content.get("cases")
        return {"file": cases} if isinstance(cases, str) else cases if isinstance(cases, dict) else {}

    def fates(self, file: object) -> list[ColumnFate]:
        name = str(file).replace("\\", "/").rpartition("/")[2]
        every = self.draft.scenario.columns if self.draft.scenario else ()
        return [each for each in every if each.file.startswith(name)]

    @cached_property
    def columns(self) -> list[FormColumn]:
        fates = {each.column: each for each in self.fates(self.file.get("file"))}
        said = {tables.squeezed(header): meaning for header, meaning in self.content.get("columns", {}).items()}
        columns = []
        for header in fates or self._headers():
            meaning, unit = edits.meaning_and_unit(said.get(tables.squeezed(header), ""))
            problems = self.draft.problems_beside("columns", header)
            problems += self.draft.problems_beside("cases", header)
            columns.append(FormColumn(header, fates.get(header), meaning, unit, problems))
        return columns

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

    def _headers(self) -> list[str]:
        table = self.file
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
    def meanings(self) -> dict[str, str]:
        special = {
            "": "as fugunc finds it",
            NAME: "the case's name",
            CHEMICAL: "its chemical",
            SERIES: "its series' file",
            IGNORE: "ignore it",
        }
        return special | {
            key: f"{'log10 of ' if log else ''}{spec.label}"
            for key, (spec, log) in keys_of(self.draft.model.inputs).items()
        }
