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
from fugunc.models.declaration import Array, Declaration, InputSpec
from fugunc.phrases import listed, printable, shown, suggest
from fugunc.reading import text, units
from fugunc.reading.cases.case_columns import SERIES
from fugunc.reading.notices import Notices
from fugunc.scenario import schema

_OF_A_FILE = ("data", "column", "sheet")


@dataclass(eq=False)
class Series:
    """In the unit of its input."""

    spec: InputSpec
    place: str
    source: str
    start: datetime.date
    return_period: float
    window: int  # days, of the input itself
    yearly: dict[int, Array]  # by window
    daily: Array | None = None

    def over(self, window: int) -> Array:
        if window not in self.yearly:
            if self.daily is None:
                have = listed(map(str, self.yearly))
                raise InputError(
                    f"it has yearly values for {have} days, and none for {window}; give its daily file as data"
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
            "source": self.source,
            "yearly": {str(window): values.tolist() for window, values in sorted(self.yearly.items())},
        }


@dataclass
class SeriesReader:
    """Reads the scenario's [series], and each case's own over it. A file that many cases name is read once."""

    model: Declaration
    folder: Path
    notices: Notices
    shared: dict[str, schema.SeriesSection] = field(default_factory=dict)
    place: str = ""
    _read: dict[tuple[str, Path, str], Series] = field(default_factory=dict)

    def share(self, written: Mapping[str, object], place: str) -> None:
        self.shared, self.place = self._checked(written, place), place
        problems = Problems()
        for name, entry in self.shared.items():
            if entry.data or entry.yearly:
                with problems.at():
                    self._series(name, entry, self.folder, f"{place} {name}")
        problems.raise_all()

    def of_case(self, own: object, file: Path | None, place: str) -> tuple[dict[str, Series], set[str]]:
        """Each input's series, and which are the case's own. ``own`` is its key, and ``file`` its cell of a table."""
        if isinstance(own, str):
            file = text.path_in(self.folder, own)
        if file is not None:
            folder, entries = (
                file.parent,
                {name: schema.SeriesSection.model_validate({"data": file.name}) for name in self._given_by_a_file()},
            )
        else:
            folder, entries = self.folder, self._checked(own or {}, f"{place}, {SERIES}")
        found = {}
        for name in dict.fromkeys([*self.shared, *entries]):
            if name in entries:
                found[name] = self._series(
                    name, self._over_shared(name, entries[name]), folder, f"{place}, {SERIES} {name}"
                )
            elif self.shared[name].data or self.shared[name].yearly:
                found[name] = self._series(name, self.shared[name], self.folder, f"{self.place} {name}")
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
                f"{SERIES}: a file alone does not say which input it gives; name that under [series], {choices}"
            )
        return names

    def _over_shared(self, name: str, own: schema.SeriesSection) -> schema.SeriesSection:
        """A case's entry keeps what the scenario's says and it does not."""
        if name not in self.shared or own.yearly:
            return own
        kept = self.shared[name].model_dump(exclude_unset=True, exclude={"yearly", "source"} if own.data else set())
        return schema.SeriesSection(**kept | own.model_dump(exclude_unset=True))

    def _checked(self, written: object, place: str) -> dict[str, schema.SeriesSection]:
        if not isinstance(written, Mapping):
            raise InputError(f"{place}: give a file's path, or a table of inputs as under [series]")
        daily = {name.lower(): name for name, spec in self.model.inputs.items() if spec.daily}
        problems, found = Problems(), {}
        for key, entry in written.items():
            if key not in daily:
                remedy = (
                    suggest(key, daily)
                    if daily
                    else 'this model computes its concentrations; use model = "aquatic" or "earthworm"'
                )
                problems.append(f"{place} {key}: a series cannot give this; {remedy}")
                continue
            with problems.at():
                table = {"data": entry} if isinstance(entry, str) else entry
                found[daily[key]] = schema.validate(schema.SeriesSection, table, f"{place} {key}")
        problems.raise_all()
        return found

    def _series(self, name: str, entry: schema.SeriesSection, folder: Path, place: str) -> Series:
        key = name, folder, entry.model_dump_json()
        if key not in self._read:
            with at(place):
                spec = self.model.inputs[name]
                if entry.yearly:
                    self._read[key] = _in_line(entry, spec, place)
                elif entry.data:
                    self._read[key] = self._from_file(entry, spec, text.path_in(folder, entry.data), place)
                else:
                    raise InputError('it has no file; add data = "daily.csv"')
        return self._read[key]

    def _from_file(self, entry: schema.SeriesSection, spec: InputSpec, path: Path, place: str) -> Series:
        from fugunc.reading import series as daily_files  # late, as most scenarios have no series

        request = daily_files.SeriesRequest(
            entry.column, entry.unit, entry.start, entry.sheet, spec.medium, default_column=spec.name
        )
        found = daily_files.read(path, request, self.notices)
        (column,) = found.columns
        if note := yearly_maxima.partial_year_note(found.start, len(column.values)):
            self.notices.append(f"{found.file}: {note}")
        source = printable(entry.source or f"{found.file}, column {column.name}")
        daily = column.values * _factor(column.unit, spec)
        series = Series(spec, place, source, found.start, entry.return_period, entry.window, {}, daily)
        for window in yearly_maxima.WINDOWS:
            series.over(window)
        return series


def _factor(unit: str, spec: InputSpec) -> float:
    conversion = units.conversion(unit, spec)
    if conversion.form or not spec.unit:
        raise InputError(f"the series is in {unit}, and {spec.name} in {spec.unit or 'no unit'}; choose another column")
    return conversion.factor


def _in_line(entry: schema.SeriesSection, spec: InputSpec, place: str) -> Series:
    if extra := [key for key in _OF_A_FILE if getattr(entry, key)]:
        raise InputError(f"{listed(extra)} goes with a file, not with yearly; remove it")
    if not entry.unit or not entry.start:
        raise InputError(f'yearly values need unit and start, such as unit = "{spec.unit}", start = "1961-01-01"')
    try:
        start = datetime.date.fromisoformat(str(entry.start))
    except ValueError:
        raise InputError(f"start = {shown(entry.start)} is not a date; write it as 1961-01-01") from None
    lengths = {len(values) for values in entry.yearly.values()}
    if len(lengths) > 1 or not 0 < max(lengths) <= limits.DATA_VALUES:
        raise InputError("yearly needs as many values for each window, one a year; correct them")
    if odd := [window for window in entry.yearly if not (window.isdecimal() and len(window) < 4)]:
        raise InputError(
            f"yearly is by windows of days, and {shown(odd[0])} is none; write yearly = {{ 1 = [...], 21 = [...] }}"
        )
    factor = _factor(entry.unit, spec)
    yearly = {int(window): np.array(values) * factor for window, values in entry.yearly.items()}
    series = Series(
        spec,
        place,
        printable(entry.source or "yearly values in the scenario"),
        start,
        entry.return_period,
        entry.window,
        yearly,
    )
    series.over(entry.window)
    return series
