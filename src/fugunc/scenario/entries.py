"""One entry of [uncertainty] or [variability], read and checked."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from fugunc.distributions import fitting
from fugunc.distributions.families import CENTRES, FAMILIES, RELATIVE_SPREADS
from fugunc.distributions.marginals import Distribution, Law, Resampled
from fugunc.errors import InputError, at, listed, shown, suggest
from fugunc.models.declaration import Array, Bounds, Form, Input
from fugunc.reading import data_table, ecotox, numbers, observations, posterior_file, tables, units, values
from fugunc.reading.text import as_choice, path_in, printable

UNCERTAINTY, VARIABILITY = TABLES = ("uncertainty", "variability")
_PURE_NUMBERS = {
    "orders": Bounds(0, 10, low_allowed=False),
    "gsd": Bounds(1, 1e5, low_allowed=False),
    "cv": Bounds(0, 10, low_allowed=False),
    **dict.fromkeys(("shape", "alpha", "beta"), Bounds(0, 1e9, low_allowed=False)),
}
_FROM_TABLE = ("data", "column", "sheet", "encoding", "chemical", "endpoint", "duration")
_DATA_KEYS = {
    "empirical": ("values", *_FROM_TABLE),
    "fit": ("family", "values", *_FROM_TABLE),
    "posterior": ("data", "variable", "select"),
}
_SYNONYMS = {"a": "alpha", "b": "beta"}


@dataclass(frozen=True, eq=False)
class Entry:
    name: str
    table: str
    place: str
    layer: int  # which file it came from; a later one wins
    from_set: bool
    source: str = ""
    description: str = ""
    written: Mapping[str, Any] = field(default_factory=dict)  # with data from a table put in line
    distribution: Distribution | None = None
    around: Callable[[float], Distribution] | None = None  # where it needs the screening value
    form: Form | None = None
    parameter_error: fitting.ParameterError | None = None
    posterior_file: str = ""
    chains: Array | None = None

    @property
    def fixed(self) -> bool:
        return self.distribution is None and self.around is None

    @property
    def relative(self) -> bool:
        return self.distribution is not None and self.distribution.relative


class EntryReader:
    def __init__(self, blank: Entry, spec: Input, logarithm: bool, folder: Path, notices: list[str]) -> None:
        self.blank, self.spec, self.logarithm = blank, spec, logarithm
        self.folder, self.notices = folder, notices
        self.forms: set[Form | None] = set()

    def read(self, written: object) -> Entry:
        if not isinstance(written, Mapping):
            raise InputError("a distribution is a table, such as { orders = 1 }")
        self.keys: dict[str, Any] = {_SYNONYMS.get(key) or key: value for key, value in written.items()}
        implied = "lognormal" if {"orders", "gsd"} & set(self.keys) else ""
        kind = as_choice(self._text("dist", implied))
        kinds = [*FAMILIES, "fixed", *_DATA_KEYS]
        if not kind:
            self._check_keys([key for ways in FAMILIES.values() for way in ways for key in way.split()], "any")
            raise InputError(f"say which distribution this is; dist may be {listed(kinds, 'or')}")
        if kind not in kinds:
            raise InputError(f"there is no distribution {shown(self.keys['dist'])}; {suggest(kind, kinds)}")
        entry = replace(self.blank, source=printable(self._text("source")), written=written)
        if kind == "fixed":
            if extra := sorted(set(self.keys) - {"dist", "source"}):
                raise InputError(f"a fixed input takes no {listed(extra)}; put its value under [inputs]")
            return entry
        if not self.spec.varies:
            raise InputError(f"{self.spec.name} cannot have a distribution; give it one value")
        if self.spec.whole and kind != "empirical":
            raise InputError(f'{self.spec.name} is a whole number; use dist = "empirical" with whole values')
        own_keys = _DATA_KEYS.get(kind) or [key for way in FAMILIES[kind] for key in way.split()]
        self._check_keys(own_keys, f"a {kind}")
        readers = {"empirical": self._empirical, "fit": self._fitted, "posterior": self._posterior}
        entry = readers[kind](entry) if kind in readers else self._parametric(entry, kind)
        if len(self.forms) > 1:
            raise InputError("the parameters mix kinds of unit, such as grams and moles; use one kind")
        form = next(iter(self.forms), None)
        if form and entry.relative:
            raise InputError(f"give min and max of a relative distribution in a unit like {self.spec.unit}")
        return replace(entry, form=form, description=printable(entry.description + self._truncation_words(kind)))

    def _check_keys(self, own_keys: Any, what: str) -> None:
        allowed = list(dict.fromkeys([*own_keys, "min", "max", "unit", "source", "dist"]))
        for key in self.keys:
            if key not in allowed:
                raise InputError(f"{key} is not a key of {what} distribution; {suggest(key, allowed)}")

    def _text(self, key: str, default: str = "") -> str:
        value = self.keys.get(key, default)
        if not isinstance(value, str):
            raise InputError(f"{key} = {shown(value)} must be text, in quotation marks")
        return value.strip()

    def _named(self, key: str, default: str = "") -> str:
        """The name of a column or variable, which must not say that it holds logarithms unless the key does."""
        name = self._text(key, default)
        if not self.logarithm and re.match(r"(?i)(log(10)?|ln)([\W_]|k|p$)", name):
            remedy = f"if it is log10, name this entry log_{self.spec.name}" if self.spec.log_bounds else "convert it"
            raise InputError(f"{key} = {shown(name)} looks like a logarithm; {remedy}")
        return name

    def _path(self) -> Path:
        return path_in(self.folder, self._text("data"))

    def _parameter(self, key: str) -> float:
        """In the input's unit, or as its logarithm under a key such as log_kow."""
        with at(f"{key} = {shown(self.keys[key])}"):
            if key in _PURE_NUMBERS:
                number, unit = numbers.split(self.keys[key])
                number = number / 100 if unit == "%" and key == "cv" else number
                if unit not in ("", "%" * (key == "cv")) or number not in _PURE_NUMBERS[key]:
                    hint = '; 50% is 0.5 or "50 %"' if key == "cv" else ""
                    raise InputError(f"{key} must be a bare number {_PURE_NUMBERS[key]}{hint}")
                return number
            number, unit = numbers.split(self.keys[key])
            spread = key in ("sd", "scale")
            given = values.convert(number, unit or self._text("unit"), self.spec, self.logarithm, spread)
            self.forms.add(given.form)
            if key == "sd" and number <= 0:
                raise InputError('sd must be above 0; for no spread use dist = "fixed"')
            if self.logarithm:
                return number if spread else math.log10(given.value)
            return given.value

    def _truncation(self) -> tuple[float, float]:
        low = self._natural(self._parameter("min")) if "min" in self.keys else -math.inf
        high = self._natural(self._parameter("max")) if "max" in self.keys else math.inf
        if not low < high:
            raise InputError("min must be below max; swap or correct them")
        return low, high

    def _natural(self, value: Any) -> Any:
        return 10.0**value if self.logarithm else value

    def _truncation_words(self, kind: str) -> str:
        spanned = kind in ("uniform", "triangular", "pert") or (kind == "loguniform" and "orders" not in self.keys)
        limits = [f"{key} {self._words(key)}" for key in ("min", "max") if key in self.keys and not spanned]
        return f", truncated at {' and '.join(limits)}" if limits else ""

    def _words(self, key: str) -> str:
        value = self.keys[key]
        unit = "" if isinstance(value, str) or key in _PURE_NUMBERS else self._text("unit")
        return value if isinstance(value, str) else f"{value:g} {unit}".strip()

    def _way(self, kind: str) -> list[str]:
        """The parameters of the way of writing the family that the keys match."""
        stated = set(self.keys) - {"dist", "source", "unit"}
        for way in FAMILIES[kind]:
            names = way.split()
            if set(names) - set(CENTRES) <= stated <= {*names, "min", "max"}:
                return names
        ways = [listed(way.split()) for way in FAMILIES[kind]]
        raise InputError(f"a {kind} distribution takes {'; or '.join(ways)}; give just one of these")

    def _parametric(self, entry: Entry, kind: str) -> Entry:
        names = self._way(kind)
        if kind == "beta" and (self.spec.unit or self.logarithm or self.spec.log_bounds):
            raise InputError("a beta distribution is for fractions; use pert, which takes min, mode and max")
        build = FAMILIES[kind][" ".join(names)]
        parameters = {name: self._parameter(name) for name in names if name in self.keys}
        low, high = self._truncation()
        if "min" in names:
            low, high = -math.inf, math.inf
        if "p5" in names and not parameters["p5"] < parameters["p95"]:
            raise InputError("p5 must be below p95; swap or correct them")
        # orders always spreads the quantity itself.
        of_logarithm = self.logarithm and "orders" not in names
        if "orders" in names and "median" in parameters:
            parameters["median"] = self._natural(parameters["median"])
        omitted = next((name for name in names if name not in parameters), None)
        stated = [f"{name} {self._words(name)}" for name in names if name in parameters]
        stated += [f"{omitted} at the screening value"] if omitted else []
        words = f"{kind}{' on log10' * of_logarithm}: {', '.join(stated)}"

        def around(centre: float, relative: bool = False) -> Distribution:
            if of_logarithm:
                centre = math.log10(centre)
            try:
                law = build(*(parameters.get(name, centre) for name in names))
            except (OverflowError, ZeroDivisionError):
                raise InputError("these parameters are too extreme to compute with; check them") from None
            return Distribution(replace(law, of_logarithm=of_logarithm), relative, low, high)

        scales = names[-1] in RELATIVE_SPREADS and not of_logarithm and kind != "beta"
        if omitted and not scales and not (of_logarithm and kind == "normal" and "sd" in names):
            return replace(entry, description=words, around=around)
        return replace(entry, description=words, distribution=around(1.0, relative=omitted is not None))

    def _observations(self, entry: Entry) -> tuple[Entry, list[observations.Observation], str]:
        if ("values" in self.keys) == ("data" in self.keys):
            raise InputError("give either values = [...] or data and column")
        if "values" in self.keys:
            if not isinstance(self.keys["values"], list):
                raise InputError("values must be a list, such as [1.2, 3.4]")
            if extra := [key for key in _FROM_TABLE if key in self.keys]:
                raise InputError(f"{listed(extra)} goes with data, not with values; remove it")
            found, origin = observations.from_list(self.keys["values"], self._text("unit")), ""
        else:
            path = self._path()
            source = tables.Source(path, self._text("sheet") or None, self._text("encoding") or None)
            selection = ecotox.Selection(
                self._text("chemical") or None, self._text("endpoint") or None, self.keys.get("duration")
            )
            found = data_table.read(source, self._named("column") or None, self._text("unit"), selection, self.notices)
            origin = f" from {path.name}"
            kept = {key: value for key, value in entry.written.items() if key not in _FROM_TABLE}
            entry = replace(entry, written=kept | {"values": [each.written for _, each in found]})
        converted, form = observations.in_one_unit(found, self.spec, self.logarithm)
        self.forms.add(form)
        return entry, converted, f"{len(converted)} values{origin}"

    def _empirical(self, entry: Entry) -> Entry:
        entry, found, words = self._observations(entry)
        if not all(each.exact for each in found):
            raise InputError('a censored value cannot be resampled; use dist = "fit"')
        low, high = self._truncation()
        every = np.sort(self._natural(np.array([each.low for each in found])))
        kept = every[(every >= low) & (every <= high)]
        if len(kept) == 0 or kept[0] == kept[-1]:
            raise InputError("resampling needs two different values or more; give one value under [inputs]")
        words += f" ({len(every) - len(kept)} outside min and max)" if len(kept) < len(every) else ""
        return replace(entry, description=f"resampled from {words}", distribution=Distribution(Resampled(kept)))

    def _fitted(self, entry: Entry) -> Entry:
        family = as_choice(self._text("family"))
        if family not in fitting.FAMILIES:
            raise InputError(f"a fit needs a family; {suggest(family, fitting.FAMILIES)}")
        entry, found, words = self._observations(entry)
        fit = fitting.Fit(family, found)
        law: Law = replace(fit.law, of_logarithm=self.logarithm)
        censored = sum(not each.exact for each in found)
        return replace(
            entry,
            description=f"{family}{' on log10' * self.logarithm} fitted to {words}"
            + (f", {censored} censored" if censored else ""),
            distribution=Distribution(law, False, *self._truncation()),
            parameter_error=fit.error if entry.table == VARIABILITY else None,
        )

    def _posterior(self, entry: Entry) -> Entry:
        if "data" not in self.keys or not isinstance(self.keys.get("select", {}), Mapping):
            raise InputError('a posterior needs data = "fit.nc", and select, where given, is a table')
        if "min" in self.keys or "max" in self.keys:
            raise InputError("truncating a posterior would unpair its variables; put the bound in its prior")
        path, variable = self._path(), self._named("variable", "log_" * self.logarithm + self.spec.name)
        chains = posterior_file.read(path, variable, self.keys.get("select", {}))
        unit = self._text("unit")
        if self.spec.unit and not unit and not self.logarithm:
            raise InputError(f'say what unit the draws are in, such as unit = "{self.spec.unit}"')
        for extreme in (float(chains.min()), float(chains.max())):
            with at(f"{path.name}, a draw of {variable} = {extreme:g}"):
                values.checked(values.convert(extreme, unit, self.spec, self.logarithm), self.spec)
        conversion = units.conversion(unit or self.spec.unit, self.spec)
        self.forms.add(conversion.form)
        draws = self._natural(chains.ravel()) * conversion.factor + conversion.offset
        return replace(
            entry,
            description=f"{chains.size:,} posterior draws of {variable} from {path.name}",
            distribution=Distribution(Resampled(draws)),
            posterior_file=str(path.resolve()),
            chains=chains,
        )
