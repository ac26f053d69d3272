"""One toxicity value for each species: which column names them, and their geometric means."""

import math
import re
from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from fugunc.models.declaration import Array
from fugunc.reading import text
from fugunc.reading.grids import Cell
from fugunc.reading.measurements.observations import Observation
from fugunc.reading.measurements.row_selection import is_unstated, stated
from fugunc.reading.tables import Table, as_text, squeezed

# The surest first.
_SCIENTIFIC = r"(species|taxon|organism)?(scientific|sci|latin|binomial)(name)?"
_SPECIES = r"(test(ed)?)?(species|spp?|taxon|taxa|organisms?|espèce|especie|spezies)(name|tested)?"
_OTHER_NAME = r"(species)?common(name)?|species(number|id|code)"
_GROUP = r"(species|taxon|taxa|taxonomic|organism|ecotox)?group|taxon|taxa"
_LATIN = re.compile(
    r"([A-Z][a-z]+(a|us|is|um|es|as|o|on|ys|ops|x)[ _]|[A-Z]\. ?)"
    r"([a-z]{2,}(a|us|is|um|i|ae|ns|as|es|x|io|ss|or)|spp?\.?)\b|(?i:species|sp\.)[ _]?\w"
)
_FAMILIAR = re.compile(
    r"(?i)\b(daphnia|trout|minnow|bluegill|carp|salmon|zebrafish|medaka|guppy|catfish|flea|midge|mysid|shrimp|oyster"
    r"|duckweed|quail|bobwhite|mallard|rat|mouse)\b"
)


def columns(table: Table, taken: Container[int]) -> list[int]:
    """The column that names the species, after that of the genus where there is one."""
    free = {place: squeezed(header) for place, header in enumerate(table.headers) if place not in taken}

    def headed(pattern: str) -> list[int]:
        return [place for place, key in free.items() if re.fullmatch(pattern, key) and stated(table, place)]

    def holding(pattern: re.Pattern[str]) -> list[int]:
        return [place for place in free if _mostly_match(stated(table, place), pattern)]

    latin = holding(_LATIN)
    # "Taxon" and "Organism" may hold a group such as Fish, so the column that tells most rows apart is taken.
    named = sorted(headed(_SPECIES), key=lambda place: (free[place] != "species", -len(stated(table, place))))
    if named and free[named[0]] != "species":
        named = [place for place in named if not _are_groups(stated(table, place))]
    found = headed(_SCIENTIFIC) or named or latin or headed(_OTHER_NAME) or holding(_FAMILIAR)
    if found and found[0] not in latin:
        return headed("genus")[:1] + found[:1]
    return found[:1]


def group_column(table: Table, naming: Container[int]) -> int | None:
    """The column that gives each species' group, such as Fish."""
    for place, header in enumerate(table.headers):
        if place not in naming and re.fullmatch(_GROUP, squeezed(header)):
            return place
    return None


def group(cell: Cell) -> str:
    """Without the lists that ECOTOX adds to it.

    >>> group("Fish; Standard Test Species"), group("NR")
    ('Fish', '')
    """
    return "" if is_unstated(cell) else as_text(cell).partition(";")[0].strip()


def _mostly_match(cells: list[str], pattern: re.Pattern[str]) -> bool:
    """Whether there are several cells, and most are short names that have the pattern."""
    names = [cell for cell in cells if pattern.search(cell) and len(cell.split()) <= 4]
    return len(cells) > 1 and 2 * len(names) > len(cells)


def _are_groups(cells: list[str]) -> bool:
    groups = r"(?i)(fish|(in)?vertebrate|alga|plant|amphibian|crustacea|insect|mollus[ck]|bird|mammal)(e|s|es|ns?)?"
    return 2 * sum(bool(re.fullmatch(groups, cell)) for cell in cells) >= len(cells)


def name(cells: Sequence[Cell]) -> str:
    """
    >>> name(["DAPHNIA_magna"]), name(["<i>Daphnia</i>", "magna"]), name(["NA"])
    ('Daphnia magna', 'Daphnia magna', '')
    """
    if is_unstated(cells[-1]):
        return ""
    without_italics = re.sub(r"</?\w+>|[*_]", " ", " ".join(map(as_text, cells)))
    return text.tidy(without_italics).rstrip(".").capitalize()


def geometric_mean(found: Sequence[Observation]) -> Observation:
    """Of a species' exact values, all in one unit. With none, the geometric mean is known only between limits."""
    found = [each for each in found if each.exact] or found
    if len(found) == 1:
        return found[0]
    lows, highs = np.array([(each.low if each.low > 0 else -math.inf, each.high) for each in found]).T
    if np.isinf(lows).any() and np.isinf(highs).any():
        # Limits from both sides: the species lies between the two kinds.
        ends = [_geometric_mean(limits[np.isfinite(limits)]) for limits in (lows, highs)]
        return replace(found[0], low=min(ends), high=max(ends))
    low = _geometric_mean(lows) if np.isfinite(lows).all() else -math.inf
    high = _geometric_mean(highs) if np.isfinite(highs).all() else math.inf
    return replace(found[0], low=low, high=high)


def _geometric_mean(values: Array) -> float:
    return float(np.exp(np.log(values).mean()))
