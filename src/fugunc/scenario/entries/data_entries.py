"""An entry that comes from data: resampled, fitted, or the draws of a posterior."""

import math
import re
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace

import numpy as np

from fugunc.distributions import comparison, fitting
from fugunc.distributions.averaging import Average
from fugunc.distributions.marginals import Distribution, Resampled
from fugunc.distributions.species_sensitivity import SpeciesFit, SpeciesValue
from fugunc.errors import InputError, at
from fugunc.messages.phrases import count, listed, printable, shown, suggest
from fugunc.messages.problems import Problem
from fugunc.reading import posterior_file, tables, units, values
from fugunc.reading.measurements import data_table, logarithms, observations, remedies
from fugunc.reading.measurements.data_request import DataRequest, Where
from fugunc.reading.measurements.observations import Observation, Placed
from fugunc.reading.notices import Notices
from fugunc.reading.posterior_file import CalibratedVariable
from fugunc.reading.text import as_choice, path_in
from fugunc.scenario.entries import species_names
from fugunc.scenario.entries.entry import UNCERTAINTY, VARIABILITY, Entry
from fugunc.scenario.entries.entry_keys import EntryKeys

_ROLES = ("column", "left", "right", "unit_column", "sign_column", "nondetect", "limit_column", "one_per", "ignore")
_CHOICE_OF_ROWS = ("where", "chemical", "endpoint", "duration")
_FROM_TABLE = ("data", *_ROLES, *_CHOICE_OF_ROWS, "scale", "sheet", "encoding", "header_row")
KEYS = {
    "empirical": ("values", *_FROM_TABLE),
    "fit": ("family", "values", species_names.KEY, *_FROM_TABLE),
    "posterior": ("data", "variable", "select"),
}


def read(entry: Entry, keys: EntryKeys, kind: str, notices: Notices) -> Entry:
    if kind == "posterior":
        return _posterior(entry, keys)
    first_note = len(notices)
    entry, found, origin = _found(entry, keys, notices)
    with remedies.for_table(found, notices[first_note:]) if origin else nullcontext():
        observed, form = observations.in_one_unit(found, keys.spec, keys.logarithm)
        keys.forms.add(form)
        words = f"{len(observed)} values{origin}"
        if kind == "fit":
            return _fitted(entry, keys, observed, words, notices)
        return _empirical(entry, keys, observed, words)


def _named(keys: EntryKeys, key: str, default: str = "") -> str:
    """The name of a column or variable, which must not say that it holds logarithms unless the entry does."""
    name = keys.text(key, default)
    if keys.logarithm or "scale" in keys or not re.match(r"(?i)(log(10)?|ln)([\W_]|k|p$)", name):
        return name
    if key != "variable":
        remedy = f'say which with scale = "{logarithms.scale_in(name) or "log10"}", or scale = "linear" if it is none'
    elif keys.spec.log_bounds:
        remedy = f"if it is log10, name this entry log_{keys.spec.name}"
    else:
        remedy = "convert it"
    raise InputError(f"{key} = {shown(name)} looks like a logarithm", code="possible-logarithm", remedy=remedy)


def _request(keys: EntryKeys) -> DataRequest:
    return DataRequest(
        column=_named(keys, "column") or None,
        left=_named(keys, "left") or None,
        right=_named(keys, "right") or None,
        where=_by_column(keys, "where", example='{ Chemical = "A" }'),
        unit=keys.text("unit"),
        spec=keys.spec,
        logarithm=keys.logarithm,
        unit_column=keys.text("unit_column") or None,
        sign_column=keys.text("sign_column") or None,
        nondetect=_by_column(keys, "nondetect", example='{ Flag = ["U", "ND"] }'),
        limit_column=keys.text("limit_column") or None,
        scale=keys.text("scale").lower() if "scale" in keys else None,
        one_per=keys.text("one_per") or None,
        ignore=_ignored(keys.get("ignore", [])),
        chemical=keys.text("chemical") or None,
        endpoint=keys.text("endpoint") or None,
        duration=keys.get("duration"),
    )


def _ignored(written: object) -> list[str]:
    columns = written if isinstance(written, list) else [written]
    if not all(isinstance(column, str) for column in columns):
        raise InputError(
            "ignore must be a list of headers", code="wrong-type", remedy='write it as in ignore = ["Site", "Year"]'
        )
    return [str(column).strip() for column in columns]


def _header_row(written: object) -> int | None:
    if written is None or (type(written) is int and written >= 1):
        return written
    raise InputError(
        f"header_row = {shown(written)} is no row's number",
        code="wrong-type",
        remedy="write a whole number, counted from 1, as in header_row = 4",
    )


def _by_column(keys: EntryKeys, key: str, example: str) -> Where:
    written = keys.get(key, {})
    if not isinstance(written, Mapping):
        raise InputError(
            f"{key} must be a table of columns and values, such as {example}",
            code="not-a-table",
            remedy="write them between braces",
        )
    by_column = {}
    for column, wanted in written.items():
        choices = wanted if isinstance(wanted, list) else [wanted]
        if not choices or not all(isinstance(choice, str | int | float) for choice in choices):
            raise InputError(
                "give a text, a number or a list of them, and put quotation marks around a header that has a point",
                code="wrong-type",
                remedy="correct it",
                place=f"{key} {column} = {shown(wanted)}",
            )
        by_column[column] = [str(choice) for choice in choices]
    return by_column


def _found(entry: Entry, keys: EntryKeys, notices: Notices) -> tuple[Entry, Placed, str]:
    """The entry comes back with the values in place of the file, so that it runs again without it."""
    if ("values" in keys) == ("data" in keys):
        code, remedy = ("needless-key", "remove one") if "data" in keys else ("data-needed", "add one of them")
        raise InputError("give either values = [...] or data and column", code=code, remedy=remedy)
    if "values" in keys:
        if not isinstance(written := keys["values"], list):
            raise InputError(
                "values must be a list, such as [1.2, 3.4]",
                code="wrong-type",
                remedy="write them between square brackets",
            )
        if extra := [key for key in _FROM_TABLE if key in keys]:
            raise InputError(
                f"{listed(extra)} goes with data, not with values", code="needless-key", remedy="remove it"
            )
        found, origin = observations.from_list(written, keys.text("unit")), ""
        if species_names.KEY in keys:
            found = species_names.named(found, keys[species_names.KEY])
    elif species_names.KEY in keys:
        raise InputError(
            "species goes with values, not with data", code="needless-key", remedy="name them in a column of the table"
        )
    else:
        path = path_in(keys.folder, keys.text("data"))
        source = tables.Source(
            path,
            sheet=keys.text("sheet") or None,
            encoding=keys.text("encoding") or None,
            header_row=_header_row(keys.get("header_row")),
        )
        found = data_table.read(source, _request(keys), notices)
        origin = f" from {path.name}"
        kept = {key: value for key, value in entry.written.items() if key not in _FROM_TABLE}
        if "family" in keys:  # only a fit shows its species
            kept |= species_names.as_written(found)
        entry = replace(entry, written=kept | {"values": [each.written for _, each in found]})
    return entry, found, origin


def _empirical(entry: Entry, keys: EntryKeys, observed: list[Observation], words: str) -> Entry:
    data = fitting.Censored(*observations.limits_of(observed))
    if not data.exact.all():
        raise InputError("a censored value cannot be resampled", code="censored-value", remedy='use dist = "fit"')
    low, high = keys.truncation()
    every = np.sort(10.0**data.low if keys.logarithm else data.low)
    kept = every[(every >= low) & (every <= high)]
    if len(kept) == 0 or kept[0] == kept[-1]:
        raise InputError(
            "resampling needs two different values or more",
            code="too-few-values",
            remedy="give one value under [inputs]",
        )
    words += f" ({len(every) - len(kept)} outside min and max)" if len(kept) < len(every) else ""
    return replace(entry, description=f"resampled from {words}", distribution=Distribution(Resampled(kept)))


def _family(keys: EntryKeys) -> str:
    if (family := comparison.named(keys.text("family"))) is None:
        raise InputError(
            "a fit needs a family",
            code="family-needed",
            remedy=suggest(as_choice(keys.text("family")), comparison.CHOICES),
        )
    return family


def _fitted(entry: Entry, keys: EntryKeys, observed: list[Observation], words: str, notices: Notices) -> Entry:
    family = _family(keys)
    data = fitting.Censored(*observations.limits_of(observed))
    compared = comparison.compare(data, [family])
    for reason in compared.left_out:
        notices.append(
            Problem(
                "family-left-out",
                f"left out of the average: {reason}",
                plain="A family of distributions was left out of the average that was fitted to measurements.",
            ).at(entry.place)
        )
    fit = Average(compared.fits)
    if family in comparison.GROUPS:
        weighted = (f"{each.family} {weight:.2g}" for each, weight in zip(fit.fits, fit.weights, strict=True))
        family = f"average by AICc weight ({', '.join(weighted)})"
    censored = np.count_nonzero(~data.exact)
    return replace(
        entry,
        description=f"{keys.scale_words(family)} fitted to {words}" + (f", {censored} censored" if censored else ""),
        distribution=Distribution(replace(fit.marginal, of_logarithm=keys.logarithm), False, *keys.truncation()),
        parameter_error=fit.error if entry.table == VARIABILITY else None,
        species_fit=_species_fit(entry, keys, fit, observed),
    )


def _species_fit(entry: Entry, keys: EntryKeys, fit: Average, observed: list[Observation]) -> SpeciesFit | None:
    """Unnamed values of an endpoint are of species only where it varies; an uncertain one may repeat one test."""
    varies_by_species = keys.spec.endpoint and entry.table == VARIABILITY
    if not varies_by_species and not any(each.species for each in observed):
        return None
    by_species = [SpeciesValue(each.species, each.group, each.low, each.high) for each in observed]
    return SpeciesFit(fit, by_species, unit=observed[0].unit, of_logarithm=keys.logarithm)


def _posterior(entry: Entry, keys: EntryKeys) -> Entry:
    spec, logarithm = keys.spec, keys.logarithm
    if "data" not in keys or not isinstance(select := keys.get("select", {}), Mapping):
        raise InputError(
            'a posterior needs data = "fit.nc", and select, where given, is a table',
            code="posterior-needed",
            remedy="add data, or correct select",
        )
    if "min" in keys or "max" in keys:
        raise InputError(
            "truncating a posterior would unpair its variables",
            code="truncated-posterior",
            remedy="put the bound in its prior",
        )
    path = path_in(keys.folder, keys.text("data"))
    variable = _named(keys, "variable", f"log_{spec.name}" if logarithm else spec.name)
    chains = posterior_file.read(path, variable, select)
    unit = keys.text("unit")
    if spec.unit and not unit and not logarithm:
        raise InputError(
            f'say what unit the draws are in, such as unit = "{spec.unit}"', code="missing-unit", remedy="add that key"
        )
    calibrated = posterior_file.calibrated(path, variable, select, chains)
    if calibrated:
        _check_calibrated(entry, keys, calibrated)
    for extreme in (float(chains.min()), float(chains.max())):
        with at(f"{path.name}, a draw of {variable} = {extreme:g}"):
            values.checked(values.convert(extreme, unit, spec, logarithm), spec)
    conversion = units.conversion(unit or spec.unit, spec)
    keys.forms.add(conversion.form)
    draws = (10.0**chains if logarithm else chains).ravel() * conversion.factor + conversion.offset
    entry = replace(
        entry,
        description=f"{chains.size:,} posterior draws of {variable} from {path.name}",
        distribution=Distribution(Resampled(draws)),
        posterior_path=path.absolute(),
        posterior_file=posterior_file.fingerprint(path),
        chains=chains,
    )
    return _as_calibrated(entry, calibrated) if calibrated else entry


def _check_calibrated(entry: Entry, keys: EntryKeys, calibrated: CalibratedVariable) -> None:
    """A calibration knows what its draws are, so an entry that says otherwise is a slip."""
    spec = keys.spec
    if entry.table != UNCERTAINTY:
        raise InputError(
            "a calibration says how well an input is known, and not how it varies",
            code="calibrated-variability",
            remedy="move this entry to [uncertainty]",
        )
    if keys.logarithm:
        raise InputError(
            "the draws of a calibration are no logarithms",
            code="not-a-logarithm",
            remedy=f"name this entry {spec.name}",
        )
    stored_unit = spec.unit if calibrated.unit is None else calibrated.unit
    stated = units.conversion(keys.text("unit") or spec.unit, spec)
    is_own_unit = math.isclose(stated.factor, 1) and not stated.offset and not stated.form
    if not is_own_unit or stored_unit not in (spec.unit, spec.unit or "1"):
        has_unit = stored_unit not in ("", "1")
        remedy = f'write unit = "{spec.unit}"' if spec.unit else "remove unit"
        raise InputError(
            f"the draws of {calibrated.name} in {calibrated.calibration.file} "
            + (f"are in {stored_unit}" if has_unit else "have no unit"),
            code="wrong-unit",
            remedy=remedy if calibrated.name == spec.name else "check variable and unit",
        )


def _as_calibrated(entry: Entry, calibrated: CalibratedVariable) -> Entry:
    calibration = calibrated.calibration
    sources = dict.fromkeys(printable(table.source) for table in calibration.observations if table.source)
    return replace(
        entry,
        description=f"calibrated to {count(calibration.value_count, 'measurement')}, in {calibration.file}",
        source=entry.source or "; ".join(sources),
        chains=None,
        calibrated=calibrated,
    )
