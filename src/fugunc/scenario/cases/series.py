"""[series]: a concentration that comes from daily values, as one value for each year."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fugunc import limits
from fugunc.distributions import yearly_maxima
from fugunc.errors import InputError, Problems, at
from fugunc.messages.phrases import listed, printable, shown, suggest
from fugunc.messages.problems import Place, Problem
from fugunc.models.declaration import Array, Declaration, InputSpec
from fugunc.reading import text, units
from fugunc.reading.cases.case_columns import SERIES
from fugunc.reading.notices import Notices
from fugunc.scenario import schema

_OF_A_FILE = ("data", "column", "sheet")


@dataclass(eq=False)
class Series:
    """In the unit of its input."""

    spec: InputSpec
    place: Place
    stated_source: str  # the user's own
    read_from: str
    start: datetime.date
    return_period: float
    window: int  # days, of the input itself
    yearly: dict[int, Array]  # by window
    daily: Array | None = None

    @property
    def source(self) -> str:
        return self.stated_source or self.read_from

    def over(self, window: int) -> Array:
        if window not in self.yearly:
            if self.daily is None:
                have = listed(map(str, self.yearly))
                raise InputError(
                    f"it has yearly values for {have} days, and none for {window}",
                    code="missing-window",
                    remedy="give its daily file as data",
                    subject=self.spec.name,
                )
            self.yearly[window] = yearly_maxima.yearly_values(self.daily, self.start, window)
        return self.yearly[window]

    @property
    def years(self) -> range:
        """Each by the calendar year in which it starts."""
        return range(self.start.year, self.start.year + len(self.over(self.window)))

    @property
    def span(self) -> str:
        return f"{len(self.years)} years from {self.start.isoformat()}"

    @property
    def written(self) -> dict[str, Any]:
        """Reads back as the same series, with no file."""
        return {
            "start": self.start.isoformat(),
            "unit": self.spec.unit,
            "return_period": self.return_period,
            "window": self.window,
            "source": self.stated_source,
            "read_from": self.read_from,
            "yearly": {str(window): values.tolist() for window, values in sorted(self.yearly.items())},
        }


@dataclass
class SeriesReader:
    """Reads the scenario's [series], and each case's own over it. A file that many cases name is read once."""

    model: Declaration
    folder: Path
    notices: Notices
    shared: dict[str, schema.SeriesSection] = field(default_factory=dict)
    place: Place = field(default=Place(""))  # of [series]
    _read: dict[tuple[str, Path, str], Series] = field(default_factory=dict)

    def share(self, written: Mapping[str, object], place: Place) -> None:
        self.shared = self._checked(written, place)
        self.place = place
        problems = Problems()
        for name, entry in self.shared.items():
            if entry.data or entry.yearly:
                with problems.at():
                    self._series(name, entry, self.folder, _place_of(name, place))
        problems.raise_all()

    def of_case(self, own: object, file: Path | None, place: str) -> tuple[dict[str, Series], set[str]]:
        """Each input's series, and which are the case's own. ``own`` is its key, and ``file`` its cell of a table."""
        if isinstance(own, str):
            file = text.path_in(self.folder, own)
        own_place = Place(f"{place}, {SERIES}", ("cases", SERIES), SERIES)
        if file is None:
            folder = self.folder
            entries = self._checked(own or {}, own_place)
        else:
            folder = file.parent
            entry = schema.SeriesSection.model_validate({"data": file.name})
            entries = dict.fromkeys(self._given_by_a_file(), entry)
        found = {}
        for name in dict.fromkeys([*self.shared, *entries]):
            if name in entries:
                entry = self._over_shared(name, entries[name])
                found[name] = self._series(name, entry, folder, _place_of(name, own_place))
            elif self.shared[name].data or self.shared[name].yearly:
                found[name] = self._series(name, self.shared[name], self.folder, _place_of(name, self.place))
        return found, set(entries)

    def written(self) -> dict[str, dict[str, Any]]:
        """[series], with its yearly values in line."""
        found, _ = self.of_case(None, None, "")
        return {name: found[name].written if name in found else {} for name in self.shared}

    def _given_by_a_file(self) -> list[str]:
        names = list(self.shared) or [name for name, spec in self.model.inputs.items() if spec.daily]
        if not self.shared and len(names) != 1:
            choices = f"such as {names[0]} = {{ column = ... }}" if names else "but this model takes none"
            raise InputError(
                "a file alone does not say which input it gives",
                code="unnamed-series",
                remedy=f"name that under [series], {choices}",
                place=Place(SERIES, subject=SERIES),
            )
        return names

    def _over_shared(self, name: str, own: schema.SeriesSection) -> schema.SeriesSection:
        """A case's entry keeps what the scenario's says and it does not."""
        if name not in self.shared or own.yearly:
            return own
        kept = self.shared[name].model_dump(exclude_unset=True, exclude={"yearly", "source"} if own.data else set())
        return schema.SeriesSection(**kept | own.model_dump(exclude_unset=True))

    def _checked(self, written: object, place: Place) -> dict[str, schema.SeriesSection]:
        if not isinstance(written, Mapping):
            raise InputError(
                "this is no series",
                code="wrong-type",
                remedy="give a file's path, or a table of inputs as under [series]",
                place=place,
            )
        daily = {name.lower(): name for name, spec in self.model.inputs.items() if spec.daily}
        problems = Problems()
        found = {}
        for key, entry in written.items():
            if key not in daily:
                remedy = 'this model computes its concentrations; use model = "aquatic" or "earthworm"'
                if daily:
                    remedy = suggest(key, daily)
                problem = Problem("unknown-input", "a series cannot give this", remedy)
                problems.append(problem.at(_place_of(key, place)))
                continue
            with problems.at():
                table = {"data": entry} if isinstance(entry, str) else entry
                found[daily[key]] = schema.validate(schema.SeriesSection, table, _place_of(key, place))
        problems.raise_all()
        return found

    def _series(self, name: str, entry: schema.SeriesSection, folder: Path, place: Place) -> Series:
        if "window" not in entry.model_fields_set:
            entry = entry.model_copy(update={"window": self.model.inputs[name].window})
        key = name, folder, entry.model_dump_json()
        if key not in self._read:
            with at(place):
                spec = self.model.inputs[name]
                if entry.yearly:
                    self._read[key] = _in_line(entry, spec, place)
                elif entry.data:
                    self._read[key] = self._from_file(entry, spec, text.path_in(folder, entry.data), place)
                else:
                    raise InputError(
                        "it has no file", code="missing-key", remedy='add data = "daily.csv"', names=["data"]
                    )
        return self._read[key]

    def _from_file(self, entry: schema.SeriesSection, spec: InputSpec, path: Path, place: Place) -> Series:
        from fugunc.reading import series as daily_files  # late, as most scenarios have no series

        request = daily_files.SeriesRequest(
            column=entry.column,
            unit=entry.unit,
            start=entry.start,
            sheet=entry.sheet,
            medium=spec.medium,
            default_column=spec.name,
            fallback_column=spec.series_column,
        )
        found = daily_files.read(path, request, self.notices)
        (column,) = found.columns
        if note := yearly_maxima.partial_year_note(found.start, len(column.values)):
            self.notices.append(note.at(Place(found.file, subject=found.file)))
        daily = column.values * _factor(column.unit, spec)
        series = Series(
            spec=spec,
            place=place,
            stated_source=printable(entry.source),
            read_from=printable(f"{found.file}, column {column.name}"),
            start=found.start,
            return_period=entry.return_period,
            window=entry.window,
            yearly={},
            daily=daily,
        )
        for window in yearly_maxima.WINDOWS:
            series.over(window)
        return series


def _place_of(key: str, table: Place) -> Place:
    return Place(f"{table} {key}", (*table.keys, key), key)


def _factor(unit: str, spec: InputSpec) -> float:
    conversion = units.conversion(unit, spec)
    if conversion.form or not spec.unit:
        raise InputError(
            f"the series is in {unit}, and {spec.name} in {spec.unit or 'no unit'}",
            code="wrong-unit",
            remedy="choose another column",
        )
    return conversion.factor


def _in_line(entry: schema.SeriesSection, spec: InputSpec, place: Place) -> Series:
    if extra := [key for key in _OF_A_FILE if getattr(entry, key)]:
        raise InputError(
            f"{listed(extra)} goes with a file, not with yearly",
            code="conflicting-keys",
            remedy="remove it",
            names=extra,
        )
    if not entry.unit or not entry.start:
        raise InputError(
            f'yearly values need unit and start, such as unit = "{spec.unit}", start = "1961-01-01"',
            code="missing-key",
            remedy="add them",
            names=["unit", "start"],
        )
    try:
        start = datetime.date.fromisoformat(str(entry.start))
    except ValueError:
        raise InputError(
            f"start = {shown(entry.start)} is not a date", code="invalid-date", remedy="write it as 1961-01-01"
        ) from None
    lengths = {len(values) for values in entry.yearly.values()}
    if len(lengths) > 1 or not 0 < max(lengths) <= limits.DATA_VALUES:
        raise InputError(
            "yearly needs as many values for each window, one a year", code="unpaired-years", remedy="correct them"
        )
    if odd := [window for window in entry.yearly if not (window.isdecimal() and len(window) < 4)]:
        raise InputError(
            f"yearly is by windows of days, and {shown(odd[0])} is none",
            code="invalid-window",
            remedy="write yearly = { 1 = [...], 21 = [...] }",
        )
    factor = _factor(entry.unit, spec)
    yearly = {int(window): np.array(values) * factor for window, values in entry.yearly.items()}
    series = Series(
        spec=spec,
        place=place,
        stated_source=printable(entry.source),
        read_from=printable(entry.read_from or "yearly values in the scenario"),
        start=start,
        return_period=entry.return_period,
        window=entry.window,
        yearly=yearly,
    )
    series.over(entry.window)
    return series
