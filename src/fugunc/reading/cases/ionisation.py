"""A table's pKa columns: an input where the option ionisation is set, and otherwise a sign that it should be."""

import re
from collections.abc import Collection, Iterator, Mapping

from fugunc.errors import InputError
from fugunc.messages.doubts import CONTRADICTION, OUTSIDE_MODEL, Doubt
from fugunc.messages.problems import Problem
from fugunc.models import ionisation
from fugunc.models.declaration import Declaration
from fugunc.reading import numbers
from fugunc.reading.cases.database_headers import is_about_a_value
from fugunc.reading.cases.headers import InputColumn
from fugunc.reading.grids import Cell
from fugunc.reading.tables import Table, as_text, is_missing, squeezed

PH = 7.0
# USEtox names them by the proton, which an acid loses and a base gains.
_KINDS = {"acid": r"pkaa(?!t)|acid|loss", "base": r"pkab|bas(e|ic)|gain"}
_PLAIN_HEADERS = {
    "acid": ("pka", "pkaa", "pkaacid", "pkaacidic", "acidpka", "acidicpka", "pkaloss"),
    "base": ("pka", "pkab", "pkabase", "pkabasic", "basepka", "basicpka", "pkagain"),
}


def waits_for_the_option(column: InputColumn, model: Declaration | None) -> bool:
    """An old table may have a column pka or soil_ph that holds anything, so only the option makes an input of it."""
    return column.spec in ionisation.INPUTS and not (model and model.ionisation)


class Ionisation:
    def __init__(
        self, table: Table, free: Collection[int], inputs: Mapping[int, InputColumn], model: Declaration | None
    ) -> None:
        """``free`` has the indices of the columns that nothing else has taken, and ``inputs`` those that are read."""
        self._chosen = model.ionisation if model else ""
        self._has_the_option = model is not None and ionisation.PKA in model.declared_inputs
        keys = {index: squeezed(table.headers[index]) for index in free}
        self.pka: dict[int, str] = {}  # each pKa column, and whether its header says "acid" or "base"
        for index, key in keys.items():
            if "pka" in key and "class" not in key and not is_about_a_value(table.headers[index]):
                self.pka[index] = _kind_in_header(key)
        self.input_column: dict[int, InputColumn] = {}  # the one that gives the pKa, though not by the input's name
        has_input = any(column.spec == ionisation.PKA for column in inputs.values())
        if self._chosen and not has_input:
            fitting = [index for index in self.pka if _is_plain_pka(keys[index], self._chosen)]
            if len(fitting) == 1:
                self.input_column[fitting[0]] = InputColumn(ionisation.PKA)
        if self._chosen:
            self.pka = {}  # any other is an unused column
        self._headers = table.headers
        self._marks = table.marks(self.pka)
        self.kind: int | None = None  # the column that says "acid" or "base" for each row
        if self._chosen or "" in self.pka.values():
            self.kind = next((index for index in free if _holds_kinds(table, index)), None)
        self.flag: int | None = None  # OPERA's column, which serves where there is no pKa
        if not self.pka and not self._chosen:
            self.flag = next((index for index, key in keys.items() if key == "ionization"), None)

    @property
    def meanings(self) -> dict[int, str]:
        found = {index: f"{kind} pKa, for a warning on ions".lstrip() for index, kind in self.pka.items()}
        if self.kind is not None:
            found[self.kind] = "whether the pKa is of an acid or a base"
        if self.flag is not None:
            found[self.flag] = "whether it ionises"
        return found

    def warnings(self, cells: list[Cell]) -> Iterator[Problem]:
        if self._chosen and self.kind is not None:
            yield from self._other_kind(cells[self.kind])
        if self.flag is not None and as_text(cells[self.flag]) in ("1", "2"):
            yield self._ionised("OPERA finds that the chemical ionises.")
        for index in self.pka:
            if not is_missing(cells[index]):
                yield from self._pka_warnings(index, cells)

    def _other_kind(self, cell: Cell) -> Iterator[Doubt]:
        if not is_missing(cell) and _kind(cell) != self._chosen:
            cause = (
                f'The table calls the chemical "{as_text(cell)}", but it is treated as '
                f"{ionisation.WITH_ARTICLE[self._chosen]}. Its sorption and volatility rest on that."
            )
            remedy = "The option ionisation holds for every case, so assess each kind in a scenario of its own."
            yield Doubt(CONTRADICTION, cause, remedy, ionisation.PKA.name)

    def _pka_warnings(self, index: int, cells: list[Cell]) -> Iterator[Problem]:
        header = self._headers[index]
        try:
            pka = numbers.split(cells[index], self._marks[index])[0]
        except InputError:
            written = as_text(cells[index])
            if re.search(r"\d", written):
                remedy = f"check that it is not ionised at pH {PH:g}"
                yield Problem("unreadable-pka", f"its pKa, {written}, is not one number", remedy, subject=header)
            return
        kind = self.pka[index]
        if not kind and self.kind is not None:
            kind = _kind(cells[self.kind])
        if pka < PH:
            ionised_kind = "acid"
            with_article = "an acid"
            side = f"a pKa below {PH:g}"
        else:
            ionised_kind = "base"
            with_article = "a base"
            side = f"a pKa above {PH:g}"
        state = f"mostly ionised at pH {PH:g}"
        if kind == ionised_kind:
            yield self._ionised(f"As {with_article} with {side}, the chemical is {state}.")
        elif not kind:
            cause = f"it has {side}, so if it is {with_article} it is {state}, and the models are for neutral chemicals"
            yield Problem("possibly-ionised", cause, subject=header)
            if header == ionisation.PKA.name and self._has_the_option:
                yield ionisation.unused_pka()

    def _ionised(self, seen: str) -> Doubt:
        cause = f"{seen} It is treated as neutral, and Kow alone does not tell how an ion is sorbed."
        remedy = "This model has no option for ions. Confirm this, saying why the result holds for the ion."
        return Doubt(OUTSIDE_MODEL, cause, ionisation.DOUBT_REMEDY if self._has_the_option else remedy, "kow")


def _is_plain_pka(key: str, chosen: str) -> bool:
    """Whether a header says no more than "pKa" and the chosen kind, or that OPERA predicted it."""
    rest = re.sub(r"opera|pred", "", key)
    return rest in _PLAIN_HEADERS[chosen]


def _kind_in_header(key: str) -> str:
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, key)), "")


def _kind(cell: Cell) -> str:
    found = re.search(r"(?i)\b(acid|bas(?=e|ic)|neutral)", as_text(cell))
    return {"acid": "acid", "bas": "base", "neutral": "neutral"}[found[1].lower()] if found else ""


def _holds_kinds(table: Table, index: int) -> bool:
    """Not names, which may have "acid" in them too."""
    pattern = r"(?i)((very |weak|strong)\w* ?)*(acid(ic)?|bas(e|ic)|neutral|ampho\w+|zwitter\w+|undefined|unknown)"
    filled = [cells[index] for _, cells in table.rows if not is_missing(cells[index])]
    return any(map(_kind, filled)) and all(re.fullmatch(pattern, as_text(cell)) for cell in filled)
