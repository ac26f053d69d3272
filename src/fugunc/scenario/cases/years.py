"""What a case takes from its series: the 1-in-10-year values to screen with, and the years as variability."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from fugunc.distributions import yearly_maxima
from fugunc.distributions.marginals import Distribution, Resampled
from fugunc.errors import InputError, at
from fugunc.messages.phrases import count
from fugunc.messages.problems import Problem
from fugunc.models.declaration import Array, Declaration
from fugunc.reading.values import GivenValue
from fugunc.scenario.cases.series import Series
from fugunc.scenario.entries.entry import UNCERTAINTY, VARIABILITY, Entry, Years, is_assumed
from fugunc.scenario.entries.sets import Entries
from fugunc.scenario.scenario import Case, Slot


@dataclass(frozen=True)
class FromSeries:
    given: dict[str, GivenValue]
    entries: Entries


def of_case(
    series: Mapping[str, Series], given: Mapping[str, GivenValue], model: Declaration, layer: int
) -> FromSeries:
    _check_paired(list(series.values()))
    found = FromSeries({}, {})
    for name, each in series.items():
        with at(each.place):
            for input_name, window in {name: each.window, **_windows(model, name, given)}.items():
                if input_name in given:
                    raise InputError(
                        f"it gives {input_name}, which has a value too",
                        code="given-twice",
                        remedy="remove one of the two",
                        subject=input_name,
                    )
                entry = _entry(input_name, each, window, layer)
                assert entry.years
                value = entry.years.screening
                found.given[input_name] = GivenValue(value, None, value, each.spec.unit, source=each.stated_source)
                found.entries[Slot(VARIABILITY, input_name)] = entry
    return found


def _check_paired(series: list[Series]) -> None:
    for other in series[1:]:
        if other.span != series[0].span:
            raise InputError(
                f"it has {other.span}, and {series[0].spec.name} has {series[0].span}",
                code="unpaired-years",
                remedy="a draw takes one year of both, so give series of the same years",
                place=other.place,
            )


def _windows(model: Declaration, name: str, given: Mapping[str, GivenValue]) -> dict[str, int]:
    """The means that the case takes of an input, each with its days."""
    found = {}
    for other, mean in model.means_of(name).items():
        if isinstance(mean.days, int):
            found[other] = mean.days
        elif mean.days in given:
            days = given[mean.days].value
            if abs(days - round(days)) > 1e-9:
                raise InputError(
                    f"its values are daily, and {mean.days} is {days:g} days",
                    code="not-whole",
                    remedy="give a whole number of days",
                    subject=mean.days,
                )
            found[other] = round(days)
    return found


def periods(case: Case, in_use: Collection[str]) -> set[str]:
    """The inputs that choose which of a series' means are in use. No equation needs to name them."""
    found = set()
    for name in case.given:
        mean = case.plan.model.inputs[name].mean
        if mean and isinstance(mean.days, str) and name in in_use and case.origin(name) == "series":
            found.add(mean.days)
    return found


@lru_cache(maxsize=64)  # cases that share an entry share its draws
def _entry(name: str, series: Series, window: int, layer: int) -> Entry:
    values = series.over(window)
    years = series.years
    screening = yearly_maxima.return_value(values, series.return_period)
    what = "its mean" if window == 365 else f"its highest {window}-day mean"
    return Entry(
        name=name,
        table=VARIABILITY,
        place=series.place,
        layer=layer,
        from_set=False,
        source=series.source,
        from_data=True,
        assumed=is_assumed(series.source, has_data=True),
        description=f"one of {count(len(years), 'year')}, {years[0]} to {years[-1]}, with {what}",
        distribution=_distribution(values, screening),
        years=Years(
            labels=years, window=window, return_period=series.return_period, values=values, screening=screening
        ),
    )


def _distribution(values: Array, screening: float) -> Distribution:
    """In the order of the years, which pairs them. As factors, so that an uncertainty can scale them all."""
    return Distribution(Resampled(values / screening), True) if screening else Distribution(Resampled(values))


def laid_over(entries: Entries, found: FromSeries) -> tuple[Entries, list[Problem]]:
    """The case's entries with the years among them, and any warnings."""
    merged = dict(entries)
    warnings = []
    for slot, years in found.entries.items():
        for other in (slot, Slot(UNCERTAINTY, slot.name)):
            entry = entries.get(other)
            if entry is None or entry.fixed:
                continue
            if other.table == UNCERTAINTY and entry.relative and years.relative:
                continue  # an error of the whole series
            if not entry.from_set:
                raise _clash(entry, years)
            cause = f"{years.place} replaces {entry.place}"
            warnings.append(
                Problem(
                    "replaced-distribution",
                    cause,
                    subject=slot.name,
                    plain="An input takes its values from the years of a series, in place of the general "
                    "distribution for it.",
                )
            )
            del merged[other]
    return merged | found.entries, warnings


def _clash(entry: Entry, years: Entry) -> InputError:
    if years.relative:
        remedy = "for the error of the whole series, give orders, gsd or cv under [uncertainty]"
    else:
        remedy = "its screening value is 0, which no factor changes, so remove this entry"
    cause = f"{years.name} takes its values from the years of a series"
    return InputError(cause, code="distribution-on-series", remedy=remedy, subject=years.name, place=entry.place)


def warnings(series: Mapping[str, Series]) -> Iterator[Problem]:
    for name, each in series.items():
        if len(each.years) < each.return_period:
            cause = (
                f"its series has only {count(len(each.years), 'year')}, too few for a 1-in-{each.return_period:g}-year "
                "value; the highest year is screened in its place, as VVWM does, and is likely too low"
            )
            yield Problem(
                "short-series",
                cause,
                subject=name,
                plain=f"A series has only {count(len(each.years), 'year')}, too few for a "
                f"1-in-{each.return_period:g}-year value. Its highest year is screened in that value's "
                "place, and is likely too low.",
            )
