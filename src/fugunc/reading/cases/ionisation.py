"""Whether a table's pKa columns show a chemical to be mostly ionised. The models are for neutral ones."""

import re
from collections.abc import Collection, Iterator

from fugunc.errors import InputError
from fugunc.reading import numbers
from fugunc.reading.cases.database_headers import is_about_a_value
from fugunc.reading.grids import Cell
from fugunc.reading.tables import Table, as_text, is_missing, squeezed

PH = 7.0
_NEUTRAL_ONLY = "and the models are for neutral chemicals"
# USEtox names them by the proton, which an acid loses and a base gains.
_KINDS = {"acid": r"pkaa(?!t)|acid|loss", "base": r"pkab|bas(e|ic)|gain"}


class Ionisation:
    def __init__(self, table: Table, free: Collection[int]) -> None:
        """``free`` has the places of the columns that nothing else has taken."""
        keys = {place: squeezed(table.headers[place]) for place in free}
        self.pka = {
            place: next((kind for kind, pattern in _KINDS.items() if re.search(pattern, key)), "")
            for place, key in keys.items()
            if "pka" in key and "class" not in key and not is_about_a_value(table.headers[place])
        }
        self._marks = table.marks(self.pka)
        kinds = (place for place in free if self.pka and any(_kind(cells[place]) for _, cells in table.rows))
        self.kind = (
            next((place for place in kinds if _are_kinds(table, place)), None) if "" in self.pka.values() else None
        )
        self.flag = None if self.pka else next((place for place, key in keys.items() if key == "ionization"), None)

    @property
    def meanings(self) -> dict[int, str]:
        others = {self.kind: "whether the pKa is of an acid or a base", self.flag: "whether it ionises"}
        found = {place: f"{f'{kind} ' if kind else ''}pKa, for a warning on ions" for place, kind in self.pka.items()}
        return found | {place: meaning for place, meaning in others.items() if place is not None}

    def warnings(self, cells: list[Cell]) -> Iterator[str]:
        if self.flag is not None and as_text(cells[self.flag]) in ("1", "2"):
            yield f"OPERA finds that it ionises, {_NEUTRAL_ONLY}"
        for place, stated in self.pka.items():
            if is_missing(cells[place]):
                continue
            try:
                pka = numbers.split(cells[place], self._marks[place])[0]
            except InputError:
                if re.search(r"\d", as_text(cells[place])):
                    yield (
                        f"its pKa, {as_text(cells[place])}, is not one number; check that it is not ionised "
                        f"at pH {PH:g}"
                    )
                continue
            kind = stated or ("" if self.kind is None else _kind(cells[self.kind]))
            ionised_as = "acid" if pka < PH else "base"
            one = "an acid" if ionised_as == "acid" else "a base"
            state = f"it is mostly ionised at pH {PH:g}, {_NEUTRAL_ONLY}"
            side = f"a pKa {'below' if pka < PH else 'above'} {PH:g}"
            if kind == ionised_as:
                yield f"as {one} with {side} {state}"
            elif not kind:
                yield f"it has {side}, so if it is {one} {state}"


def _kind(cell: Cell) -> str:
    found = re.search(r"(?i)\b(acid|bas(?=e|ic)|neutral)", as_text(cell))
    return {"acid": "acid", "bas": "base", "neutral": "neutral"}[found[1].lower()] if found else ""


def _are_kinds(table: Table, place: int) -> bool:
    """Not names, which may have "acid" in them too."""
    pattern = r"(?i)((very |weak|strong)\w* ?)*(acid(ic)?|bas(e|ic)|neutral|ampho\w+|zwitter\w+|undefined|unknown)"
    return all(is_missing(cells[place]) or re.fullmatch(pattern, as_text(cells[place])) for _, cells in table.rows)
