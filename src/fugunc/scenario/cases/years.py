"""What a case takes from its series: the 1-in-10-year values to screen with, and the years as variability."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache

from fugunc.distributions import yearly_maxima
from fugunc.distributions.marginals import Distribution, Resampled
from fugunc.errors import InputError, at
from fugunc.models.declaration import Array, Declaration
from fugunc.phrases import count
from fugunc.reading.values import GivenValue
from fugunc.scenario.cases.series import Series
from fugunc.scenario.entries.entry import UNCERTAINTY, VARIABILITY, Entry, Years
from fugunc.scenario.entries.sets import Entries
from fugunc.scenario.scenario import Slot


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
                    raise InputError(f"it gives {input_name}, which has a value too; remove one of the two")
                entry = _entry(input_name, each, window, layer)
                assert entry.years
                value = entry.years.screening
                found.given[input_name] = GivenValue(value, None, value, each.spec.unit)
                found.entries[Slot(VARIABILITY, input_name)] = entry
    return found


def _check_paired(series: list[Series]) -> None:
    for other in series[1:]:
        if other.span != series[0].span:
            raise InputError(
                f"{other.place}: it has {other.span}, and {series[0].spec.name} has {series[0].span}; a draw takes one "
                "year of both, so give series of the same years"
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
                raise InputError(f"its values are daily, and {mean.days} is {days:g} days; give a whole number of days")
            found[other] = round(days)
    return found


@lru_cache(maxsize=64)  # cases that share an entry share its draws
def _entry(name: str, series: Series, window: int, layer: int) -> Entry:
    values, years = series.over(window), series.years
    screening = yearly_maxima.return_value(values, series.return_period)
    what = "its mean" if window == 365 else f"its highest {window}-day mean"
    return Entry(
        name, VARIABILITY, series.place, layer, from_set=False, source=series.source, from_data=True,
        description=f"one of {count(len(years), 'year')}, {years[0]} to {years[-1]}, with {what}",
        distribution=_distribution(values, screening),
        years=Years(years, window, series.return_period, values, screening),
    )  # fmt: skip


def _distribution(values: Array, screening: float) -> Distribution:
    """In the order of the years, which pairs them. As factors, so that an uncertainty can scale them all."""
    return Distribution(Resampled(values / screening), True) if screening else Distribution(Resampled(values))


def laid_over(entries: Entries, found: FromSeries) -> tuple[Entries, list[str]]:
    """The case's entries with the years among them, and any warnings."""
    merged, warnings = dict(entries), []
    for slot, years in found.entries.items():
        uncertain = Slot(UNCERTAINTY, slot.name)
        for other, entry in ((each, entries[each]) for each in (slot, uncertain) if each in entries):
            if entry.fixed or (other == uncertain and entry.relative and years.relative):
                continue
            if not entry.from_set:
                remedy = (
                    "for the error of the whole series, give orders, gsd or cv under [uncertainty]"
                    if years.relative
                    else "its screening value is 0, which no factor changes, so remove this entry"
                )
                raise InputError(f"{entry.place}: {slot.name} takes its values from the years of a series; {remedy}")
            warnings.append(f"{years.place} replaces {entry.place}")
            del merged[other]
    return merged | found.entries, warnings


def warnings(series: Mapping[str, Series]) -> Iterator[str]:
    for each in series.values():
        if len(each.years) < each.return_period:
            yield (
                f"its series has only {count(len(each.years), 'year')}, too few for a 1-in-{each.return_period:g}-year "
                "value; the highest year is screened in its place, as VVWM does, and is likely too low"
            )
