"""What the grid of many RQs shows, cell by cell. The drawing and its caption both come from this."""

from dataclasses import dataclass

from fugunc.messages import bounds, words
from fugunc.report.figures.sizes import MOST_GRID_COLUMNS, MOST_GRID_ROWS
from fugunc.report.lookup import Lookup
from fugunc.results.about import GridPlace
from fugunc.results.rows import ExceedanceRow, VerdictRow

AT_THE_LIMITS = "*"
_RARE = 0.01
_TINY = 0.01  # an RQ below this has two digits, to fit its cell


@dataclass(frozen=True)
class GridCell:
    place: GridPlace
    judged: VerdictRow  # at its lowest level that counts, which is the hardest to meet
    screening: str
    chance: str  # of reaching that level; empty where the RQ has no spread


@dataclass(frozen=True)
class GridPanel:
    title: str
    cells: dict[tuple[str, str], GridCell]  # by the headings of the row and the column

    @property
    def rows(self) -> list[str]:
        return list(dict.fromkeys(row for row, _ in self.cells))

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(column for _, column in self.cells))


def panels(lookup: Lookup, case: str) -> list[GridPanel]:
    """One for each kind of RQ and set of foods. Kinds with one food for each animal share a panel, as its columns."""
    by_kind: dict[str, list[GridCell]] = {}
    for cell in _cells(lookup, case):
        by_kind.setdefault(cell.place.kind, []).append(cell)
    found = []
    on_one_food: dict[tuple[str, str], GridCell] = {}
    for kind, cells in by_kind.items():
        heading = f"{kind}\n{_level(cells)}"
        if len({cell.place.animal for cell in cells}) == len(cells):
            on_one_food |= {(cell.place.animal, heading): cell for cell in cells}
            continue
        for group in _by_shared_foods(cells):
            found.append(GridPanel(heading, {(cell.place.animal, cell.place.food): cell for cell in group}))
    if on_one_food:
        found.append(GridPanel("", on_one_food))
    return [part for panel in found for part in _narrow_parts(panel)]


def _cells(lookup: Lookup, case: str) -> list[GridCell]:
    """In the model's order. Where there are too many rows for a page, those of least concern are left out."""
    places = lookup.grid
    lowest: dict[str, VerdictRow] = {}
    for row in sorted(lookup.verdicts(case), key=lambda row: (not row.counted, row.threshold)):
        lowest.setdefault(row.output, row)
    cells = {name: _cell(lookup, places[name], lowest[name]) for name in lookup.by_concern(case) if name in places}
    animals = list(dict.fromkeys(cell.place.animal for cell in cells.values()))
    while len(animals) > 1 and _row_count([c for c in cells.values() if c.place.animal in animals]) > MOST_GRID_ROWS:
        animals.pop()
    return [cells[name] for name in places if name in cells and places[name].animal in animals]


def _row_count(cells: list[GridCell]) -> int:
    foods: dict[tuple[str, str], int] = {}
    for cell in cells:
        key = (cell.place.animal, cell.place.kind)
        foods[key] = foods.get(key, 0) + 1
    return len({(animal, kind if number > 1 else "") for (animal, kind), number in foods.items()})


def _cell(lookup: Lookup, place: GridPlace, row: VerdictRow) -> GridCell:
    summary = lookup.summary(row.case, row.output)
    digits = 2 if summary.screening < _TINY else 3
    screening = _bounded(words.number(summary.screening, digits), summary.screening_bound)
    if lookup.is_fixed(row.case, row.output):
        return GridCell(place, row, screening, "")
    (reached,) = lookup.rows(ExceedanceRow, row.case, output=row.output, threshold=row.threshold)
    return GridCell(place, row, screening, _chance(reached.probability, summary.bound, allowed=1 - row.needed))


def _bounded(figure: str, bound: str) -> str:
    return figure + AT_THE_LIMITS if bound == bounds.NEITHER else bounds.bounded(figure, bound)


def _chance(probability: float, bound: str, allowed: float) -> str:
    """Short enough for a cell. A bound on the wrong side of a chance near 0% or 100% says nothing.

    >>> _chance(0.31, bounds.UPPER, 0.05), _chance(0, "", 0.05), _chance(0, bounds.LOWER, 0.05)
    ('<31%', '<1%', '≥0%')
    """
    mark = AT_THE_LIMITS if bound == bounds.NEITHER else ""
    if probability < _RARE:
        return "≥0%" if bound == bounds.LOWER else f"<1%{mark}"
    if probability > 1 - _RARE:
        return "≤100%" if bound == bounds.UPPER else f">99%{mark}"
    return _bounded(words.percent(probability, unlike=allowed), bound)


def _level(cells: list[GridCell]) -> str:
    first, *others = {cell.judged.threshold for cell in cells}
    return "levels differ" if others else f"level {words.exact(first)}"


def _by_shared_foods(cells: list[GridCell]) -> list[list[GridCell]]:
    """Animals with no food in common are kept apart, as a panel of them all would be half empty."""
    by_animal: dict[str, list[GridCell]] = {}
    for cell in cells:
        by_animal.setdefault(cell.place.animal, []).append(cell)
    groups: list[list[GridCell]] = []
    for own in by_animal.values():
        foods = {cell.place.food for cell in own}
        for group in groups:
            if any(cell.place.food in foods for cell in group):
                group.extend(own)
                break
        else:
            groups.append(own)
    return groups


def _narrow_parts(panel: GridPanel) -> list[GridPanel]:
    parts = []
    for start in range(0, len(panel.columns), MOST_GRID_COLUMNS):
        columns = panel.columns[start : start + MOST_GRID_COLUMNS]
        parts.append(GridPanel(panel.title, {key: cell for key, cell in panel.cells.items() if key[1] in columns}))
    return parts
