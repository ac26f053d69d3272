"""Chooses among a file's columns, and settles the unit of each."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np

from fugunc.errors import InputError, at
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Place, Problem
from fugunc.models.declaration import Array, InputSpec
from fugunc.reading import text, units
from fugunc.reading.measurements.data_headers import names_column
from fugunc.reading.series.daily import SeriesColumn, SeriesRequest

UNITS = {"water": "mg/L", "soil": "mg/kg", "tissue": "mg/kg"}
_IMPOSSIBLE = 1e7  # mg/L or mg/kg: more than the pure substance


@dataclass(frozen=True)
class Offer:
    """A column, as the file describes it."""

    name: str
    place: int
    unit: str = ""
    medium: str = ""
    refusal: str = ""  # why it is no concentration
    caution: Problem | None = None  # said when it is read
    unit_advice: str = ""
    shortfall: str = ""  # what it leaves out; it is then read if named, but never suggested


@dataclass(frozen=True)
class Contents:
    layout: str
    start: date
    offers: Sequence[Offer]
    values: Callable[[Offer], Array]  # as written
    place: Callable[[int], str]  # of a day, counted from 0
    must_name: str = ""  # why no column is read unless it is named


def read(contents: Contents, request: SeriesRequest, remarks: list[Problem]) -> tuple[SeriesColumn, ...]:
    columns = []
    for offer in _chosen(contents, request, remarks):
        with at(Place(f"column {offer.name}", subject=offer.name)):
            medium, factor = _conversion(offer, request)
        written = contents.values(offer)
        if (beyond := np.flatnonzero(written > _IMPOSSIBLE / factor)).size:
            raise InputError(
                "that is more than the pure substance holds",
                code="impossible-value",
                remedy="check the value and its unit",
                subject=offer.name,
                place=f"{contents.place(int(beyond[0]))}, {offer.name} = {written[beyond[0]]:g}",
            )
        if offer.caution:
            remarks.append(offer.caution)
        columns.append(SeriesColumn(offer.name, UNITS[medium], written * factor))
    return tuple(columns)


def _chosen(contents: Contents, request: SeriesRequest, remarks: list[Problem]) -> list[Offer]:
    usable = [offer for offer in contents.offers if not offer.refusal]
    if request.column is not None:
        return [_named(contents.offers, request.column, request)]
    if not usable:
        reasons = [f"{offer.name} {offer.refusal}" for offer in contents.offers[:6]]
        raise InputError(
            f"no column holds a concentration ({'; '.join(reasons) or 'there are only dates'})",
            code="missing-column",
            remedy="add one",
        )
    if contents.must_name:
        raise _which(usable, request, contents.must_name)
    for name in (request.default_column, request.fallback_column):
        if name and _matching(contents.offers, name):
            return [_named(contents.offers, name, request)]
    if len(usable) == 1:
        return usable
    known = [offer for offer in usable if offer.unit]
    if request.default_column or not known or (request.unit and known != usable):
        raise _which(usable, request, "several columns could be meant")
    if unknown := [offer.name for offer in usable if not offer.unit]:
        remarks.append(Problem("columns-not-read", f"not read, for want of a unit: {listed(unknown, most=10)}"))
    return known


def _suitable(offers: Sequence[Offer], request: SeriesRequest) -> list[Offer]:
    """Those that may be suggested, with the ones known to be of the input's medium first."""
    whole = [offer for offer in offers if not offer.refusal and not offer.shortfall]
    if not request.medium:
        return whole
    return [offer for offer in whole if offer.medium == request.medium] + [offer for offer in whole if not offer.medium]


def _none_suitable(usable: Sequence[Offer], request: SeriesRequest) -> InputError:
    wanted = f"the whole concentration in {request.medium}" if request.medium else "a whole concentration"
    reasons = [f"{offer.name} {offer.shortfall or f'is in {offer.medium}'}" for offer in usable[:6]]
    return InputError(
        f"no column holds {wanted} ({'; '.join(reasons)})",
        code="no-suitable-column",
        remedy="use a file that has such a column",
    )


def _which(usable: Sequence[Offer], request: SeriesRequest, cause: str) -> InputError:
    suitable = _suitable(usable, request)
    if not suitable:
        return _none_suitable(usable, request)
    example = suitable[0]
    names = [offer.name for offer in suitable]
    wanted = f"the column ({listed(names, 'or', most=20)})"
    options = [request.option("column", example.name)]
    if not example.unit and not request.unit:
        wanted += " and its unit"
        options.append(_unit_examples(request, example.medium or request.medium))
    remedy = f"name {wanted}, as in {listed(options)}{_advice(example)}"
    return InputError(cause, code="key-needed", remedy=remedy, names=("column", *names))


def _unit_examples(request: SeriesRequest, medium: str) -> str:
    """Two, so that neither is copied without thought."""
    own = UNITS[medium or "water"]
    return f"{request.option('unit', own)} or {request.option('unit', own.replace('mg', 'ug'))}"


def _advice(offer: Offer) -> str:
    return f". {offer.unit_advice}" if offer.unit_advice else ""


def numbered(names: Sequence[str]) -> list[str]:
    """
    >>> numbered(["TCON1", "DCON1", "TCON1"])
    ['TCON1#1', 'DCON1', 'TCON1#2']
    """
    places: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        places.setdefault(name, []).append(place)
    labels = list(names)
    for name, same in places.items():
        if len(same) > 1:
            for number, place in enumerate(same, 1):
                labels[place] = f"{name}#{number}"
    return labels


def _matching(offers: Sequence[Offer], column: str) -> list[Offer]:
    wanted = text.tidy(column)
    return (
        [offer for offer in offers if offer.name == wanted]
        or [offer for offer in offers if offer.name.casefold() == wanted.casefold()]
        or [offer for offer in offers if offer.name == text.tidy(text.unescaped(column))]
        or [offer for offer in offers if "#" not in wanted and names_column(wanted, offer.name.partition("#")[0])]
    )


def _named(offers: Sequence[Offer], column: str, request: SeriesRequest) -> Offer:
    matches = _matching(offers, column)
    suitable = [offer.name for offer in _suitable(offers, request)]
    # No near miss is offered: DCON1 is one letter from TCON1, and another thing.
    remedy = f"choose {listed(suitable, 'or', most=20)}" if suitable else "the file has no column that fits"
    if not matches:
        raise InputError(f"there is no column {column}", code="unknown-column", remedy=remedy, subject=column)
    if all(offer.refusal for offer in matches):
        raise InputError(f"{column} {matches[0].refusal}", code="not-a-concentration", remedy=remedy, subject=column)
    if len(matches) > 1:
        raise InputError(
            f"{len(matches)} columns are called {column}",
            code="key-needed",
            remedy=f"choose {listed((m.name for m in matches), 'or', most=20)}, counted from the left, as in "
            f"{request.option('column', matches[0].name)}",
            subject=column,
            names=("column", *(match.name for match in matches)),
        )
    return matches[0]


def factors(unit: str) -> dict[str, float]:
    """To mg/L or mg/kg, for each medium in which the unit is a concentration."""
    specs = {medium: InputSpec("a concentration", own, "", medium=medium) for medium, own in UNITS.items()}
    return {medium: units.conversion(unit, spec).factor for medium, spec in specs.items() if units.fits(unit, spec)}


def _conversion(offer: Offer, request: SeriesRequest) -> tuple[str, float]:
    if offer.medium and request.medium and offer.medium != request.medium:
        raise InputError(
            f"it is a concentration in {offer.medium}, but one in {request.medium} is needed",
            code="wrong-medium",
            remedy="choose another column or file",
        )
    medium = request.medium or offer.medium
    readings = [_readings(unit, medium) for unit in (offer.unit, request.unit) if unit]
    if not readings:
        examples = _unit_examples(request, medium)
        raise InputError(
            "the file does not record its unit",
            code="key-needed",
            remedy=f"give it, as in {examples}{_advice(offer)}",
            names=("unit",),
        )
    agreed = {each: factor for each, factor in readings[0].items() if math.isclose(factor, readings[-1].get(each, 0))}
    if not agreed:
        raise InputError(
            f"the file gives its unit as {offer.unit}, but the stated unit {request.unit} differs",
            code="conflicting-units",
            remedy="leave that out, since it names the unit of the file and not of the results",
        )
    if len({UNITS[each] for each in agreed}) > 1:
        mass = "mg" if agreed["water"] == 1 else "ug"
        per_litre = request.option("unit", f"{mass}/L")
        per_kilogram = request.option("unit", f"{mass}/kg")
        raise InputError(
            f"{request.unit or offer.unit} may be per litre or per kilogram",
            code="key-needed",
            remedy=f"say which, with {per_litre} or {per_kilogram}",
            names=("unit",),
        )
    return next(iter(agreed.items()))


def _readings(unit: str, medium: str) -> dict[str, float]:
    found = {each: factor for each, factor in factors(unit).items() if medium in ("", each)}
    if not found:
        kind, examples = (f" in {medium}", UNITS[medium]) if medium else ("", "mg/L or mg/kg")
        raise InputError(
            f"{unit} is not a unit of concentration{kind}",
            code="wrong-unit",
            remedy=f"the values must be in one such as {examples}",
        )
    return found
