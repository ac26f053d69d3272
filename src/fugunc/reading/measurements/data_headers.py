"""What a header of a table of data says: its name, its unit, and whether it is of toxicity."""

import re
from collections.abc import Iterable

from fugunc.errors import InputError
from fugunc.messages.phrases import nearest, suggest
from fugunc.reading import text
from fugunc.reading.measurements import observations, remedies
from fugunc.reading.tables import Table, squeezed
from fugunc.reading.text import label_and_unit

ENDPOINT = r"(?:[lei]|e[rby])[cdr][ _-]?\d{1,3}|[nl]oa?e[cdlr]|matc|hc[ _]?5|chv"
_TOXICITY = re.compile(rf"(?i)(?:(?<![a-z])|(?<=\d[hd]))(?:{ENDPOINT}|(?:eco)?tox(?:icity)?)(?![a-z])")
_GAP = r"[ _./]*"
_RATIO = re.compile(  # as programs spell it in a name: ug_L, mgL, mg.kg.bw, ug_per_l, mg L-1
    rf"""(?:(?<![^\W\d_])|(?-i:(?<=[a-z])(?=[A-Z])))
    (?P<top> (?:[pnuμmk]|mc)?g | [nuμm]?mol | m?l ) {_GAP} (?:a\.?[is]\.?{_GAP})? (?:per{_GAP})?
    (?P<bottom> m?l | lit(?:er|re) | k?g | m\^?3 | ha ) (?:\^?[-_.]?1(?!\d))?
    (?P<of> (?:{_GAP}(?:b\.?w|bdwt|body|soil|sediment|diet|food|feed|dw|ww|dry|wet|weight|wt|oc))* )
    (?P<daily> {_GAP}(?:per{_GAP})?(?:day|d) )?
    (?![^\W\d_])""",
    re.VERBOSE | re.IGNORECASE,
)
_CONCENTRATION_WORD = re.compile(r"(?<![^\W_])(?:(?i:pp[mbt])|[nuμm]M)(?![^\W_])")
_LAST_WORD = re.compile(r"(?i)(?<=[ _.])(?:d|days?|h|hrs?|hours?|weeks?|years?|[cm]m|[mk]?pa|[nu]m)$")
_NO_UNIT = re.compile(r"(?i)\d+[ -]?(h|hrs?|hours?|d|days?)|standardi[sz]ed|author|mean|measured|nominal")


def names_toxicity(name: str) -> bool:
    """
    >>> names_toxicity("96h-LC50 (mg/L)"), names_toxicity("bird_noaec"), names_toxicity("DT50")
    (True, True, False)
    """
    return bool(_TOXICITY.search(text.plain(name)))


def name_and_unit(header: str) -> tuple[str, str]:
    """
    >>> name_and_unit("LC50_ug_L"), name_and_unit("conc_mgL"), name_and_unit("LC50 (96 h)")
    (('LC50', 'ug/L'), ('conc', 'mg/L'), ('LC50', ''))
    """
    label, bracketed = label_and_unit(header)
    if observations.looks_like_unit(bracketed) and not re.search(r"\) ?\(|, ", bracketed):
        return label, bracketed
    whole = label if _NO_UNIT.fullmatch(bracketed) else text.plain(header)[:500]
    # A further slash, as in mg/kg/bee, makes another unit.
    if (ratio := _RATIO.search(whole)) and not whole.startswith("/", ratio.end()):
        of = re.sub(r"[ _./]+", " ", f" {ratio['of']}").rstrip()
        bottom = re.sub(r"l$", "L", ratio["bottom"])
        return _without(ratio, whole), f"{ratio['top']}/{bottom}{of}{'/day' if ratio['daily'] else ''}"
    if word := _CONCENTRATION_WORD.search(whole):
        return _without(word, whole), word[0]
    if whole != label:
        return label, bracketed
    if slashed := re.search(r"(?i)(?<=[ _])(?:[pnuμmk]?g|[nuμm]?mol|[uμm]?l|lbs?|1)\b[^/]{0,8}/.+", whole):
        return _without(slashed, whole), slashed[0]
    # In "LC50 96 h" and "LC50_days" the time is that of the test.
    word = None if re.search(r"[ _.]\d+[ _.]\w+$", whole) else _LAST_WORD.search(whole)
    if word and (not names_toxicity(whole) or word[0].lower() in ("nm", "um", "mm")):
        return _without(word, whole), word[0]
    return label, ""


def _without(unit: re.Match[str], header: str) -> str:
    name = header[: unit.start()].rstrip(" _.,([") or header[unit.end() :].lstrip(" _.,)]")
    return re.sub(r"[ _.]in$", "", name)


def names_column(column: str, header: str) -> bool:
    spellings = set(map(squeezed, (header, label_and_unit(header)[0], name_and_unit(header)[0])))
    return squeezed(column) in spellings or squeezed(text.unescaped(column)) in spellings


def find_all(table: Table, column: str) -> list[int]:
    places = range(len(table.headers))
    matches = [place for place in places if title(table, place).lower() == column.lower()]
    if not matches and (shown := text.unescaped(column)) != column:
        matches = [place for place in places if title(table, place).lower() == text.tidy(shown).lower()]
    if not matches:
        matches = [place for place in places if names_column(column, table.headers[place])]
    if not matches:
        remedy = suggest(column, table.headers)
        if nearest(column, table.headers) is None:
            remedy += f", or say which row is the header with {remedies.give('header_row')}"
        raise InputError(
            f"there is no column {column}", code="unknown-column", remedy=remedy, subject=column, place=table.name
        )
    return matches


def ignored(table: Table, columns: Iterable[str]) -> set[int]:
    """Those that `ignore` names one by one."""
    return {place for column in columns if column != "*" for place in find_all(table, column)}


def find(table: Table, column: str) -> int:
    matches = find_all(table, column)
    if len(matches) > 1:
        raise InputError(
            f"{len(matches)} columns are called {column}",
            code="ambiguous-column",
            remedy="give the whole header, or rename one",
            subject=column,
            place=table.name,
        )
    return matches[0]


def title(table: Table, place: int) -> str:
    return table.headers[place] or f"column {place + 1}"


def words(header: str) -> list[str]:
    """
    >>> words("conc1_meanOp")
    ['conc', '1', 'mean', 'op']
    """
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text.plain(header)).casefold())
