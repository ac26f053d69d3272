"""Measured values, some of them censored, and their units."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fugunc import limits
from fugunc.errors import InputError, Problems
from fugunc.messages.phrases import count, shown
from fugunc.messages.problems import Place
from fugunc.models.declaration import Array, InputSpec, UnitForm
from fugunc.reading import numbers, text, units, values

_TIME = InputSpec("this column", "d", "")
# For data that belong to no input: the kinds of unit that a column may mix.
_KINDS = (
    InputSpec("this column", "mg/L", "", medium="water"),
    *(InputSpec("this column", unit, "") for unit in ("mg/kg", "mg/kg/day", "mmol/L", "L/kg", "cm", "Pa", "kg/ha")),
    *(InputSpec("this column", "mg/kg", "", medium=medium) for medium in ("soil", "diet", "dose", "tissue")),
    InputSpec("this column", "mg/kg/day", "", medium="dose"),
    _TIME,
)


class ColumnProblems:
    """One bad column is one error: its first bad value in full, and where the next are."""

    def __init__(self, subject: str = "") -> None:
        self._subject = subject
        self._found: list[tuple[str, InputError]] = []

    @contextmanager
    def at(self, place: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self._found.append((place, error))

    def raise_all(self) -> None:
        if not self._found:
            return
        place, error = self._found[0]
        problems = [problem.at(Place(place, subject=self._subject)) for problem in error.problems]
        if len(self._found) > 1:
            next_place, _ = self._found[1]
            more = f"({count(len(self._found) - 1, 'more value')} cannot be used, the next at {next_place})"
            last = problems[-1]
            if last.remedy:
                problems[-1] = replace(last, remedy=f"{last.remedy} {more}")
            else:
                problems[-1] = replace(last, cause=f"{last.cause} {more}")
        raise InputError.of(problems)


@dataclass(frozen=True)
class Observation:
    low: float  # -inf where the value is only known to be below high
    high: float
    unit: str
    species: str = ""  # where the value is the toxicity to one species
    group: str = ""  # of that species, such as Fish

    @property
    def exact(self) -> bool:
        return self.low == self.high

    def scaled(self, conversion: units.Conversion, unit: str) -> "Observation":
        low, high = (limit * conversion.factor + conversion.offset for limit in (self.low, self.high))
        return replace(self, low=low, high=high, unit=unit)

    @property
    def written(self) -> str:
        if self.exact:
            number = repr(self.low)
        elif math.isinf(self.low) or math.isinf(self.high):
            number = f">{self.low!r}" if math.isinf(self.high) else f"<{self.high!r}"
        else:
            number = f"{self.low!r} to {self.high!r}"
        return f"{number} {self.unit}".strip()


Placed = list[tuple[str, Observation]]  # each with its place, for messages


def limits_of(observations: Sequence[Observation]) -> tuple[Array, Array]:
    return np.array([each.low for each in observations]), np.array([each.high for each in observations])


def read_one(written: object, stated_unit: str = "", marks: numbers.Marks = numbers.USUAL) -> Observation:
    """A value, a limit such as ">1700 ug/L", or a range such as "2 to 5 mg/L". Its own unit comes first."""
    numbers.check_readable(written)
    if isinstance(written, str):
        written = text.plain(written).removeprefix("~")
        if limit := re.match(r"(<+=?|>+=?|[≤≥]) ?(.*)", written):
            number, unit = numbers.split(limit[2], marks)
            low, high = (number, math.inf) if limit[1][0] in ">≥" else (-math.inf, number)
            return Observation(low, high, unit or stated_unit)
        if len(ends := written.split(" to ")) == 2:
            (low, low_unit), (high, unit) = (numbers.split(end, marks) for end in ends)
            if low_unit not in ("", unit) or low > high:
                raise InputError(
                    "this range cannot be read",
                    code="bad-range",
                    remedy='write a range from low to high in one unit, as in "2 to 5 mg/L"',
                )
            return Observation(low, high, unit or stated_unit)
    number, unit = numbers.split(written, marks)
    return Observation(number, number, unit or stated_unit)


def from_list(written: Sequence[object], unit: str) -> Placed:
    problems = Problems()
    found = []
    for position, value in enumerate(written, 1):
        place = f"value {position} = {shown(value)}"
        with problems.at(place):
            found.append((place, read_one(value, unit)))
    problems.raise_all()
    return found


def _conversion(unit: str, spec: InputSpec) -> units.Conversion:
    return units.conversion(_usual_spelling(unit), spec)


def _usual_spelling(unit: str) -> str:
    return re.sub(r"(?i)\bbdwt\b", "bw", unit)  # ECOTOX's body weight


@lru_cache(maxsize=4096)
def conversion_or_none(unit: str, spec: InputSpec) -> units.Conversion | None:
    try:
        return _conversion(unit, spec)
    except InputError:
        return None


def is_known_unit(written: str) -> bool:
    return any(conversion_or_none(written, kind) for kind in _KINDS)


def is_time(written: str) -> bool:
    return bool(
        re.match(r"(?i)(hour|day|week|month|year)(s|\(s\))?(?!\w)", written) or conversion_or_none(written, _TIME)
    )


def looks_like_unit(written: str) -> bool:
    if len(written) > 30 or re.match(r"[<>]? ?\d(?!/)", written):
        return False
    shaped = re.match(r"(?i)(ai )?([pnuμmk]?g|[nuμm]?mol|[uμm]?l)\b.{0,8}/|pp[mbt]$|%", text.plain(written))
    return bool(shaped) or is_time(written) or is_known_unit(written)


def agree(stated: Iterable[str], remedy: str) -> None:
    distinct = sorted({unit for unit in stated if unit})
    if len({unit.lower() for unit in distinct}) > 1:
        kind = _common_kind(distinct)
        conversions = {conversion_or_none(unit, kind) for unit in distinct}
        if len(conversions) > 1 or None in conversions:
            raise InputError(
                f"the unit is given both as {' and as '.join(distinct)}", code="conflicting-units", remedy=remedy
            )


def _common_kind(written: Sequence[str]) -> InputSpec:
    """A stand-in input that converts the first of the units, and as many of the others as can be."""
    kinds = [kind for kind in _KINDS if conversion_or_none(written[0], kind)]
    own = InputSpec("this column", text.plain(written[0]), "")
    return max(kinds, key=lambda kind: sum(bool(conversion_or_none(unit, kind)) for unit in written), default=own)


def in_one_unit(
    found: Sequence[tuple[str, Observation]], spec: InputSpec, logarithm: bool = False
) -> tuple[list[Observation], UnitForm | None]:
    """In the input's unit, or that of the form that is returned. Logarithms stay logarithms."""
    if not 0 < len(found) <= limits.DATA_VALUES:
        raise InputError(
            f"there are {len(found):,} values",
            code="number-of-values",
            remedy=f"give from 1 to {limits.DATA_VALUES:,}",
            subject=spec.name,
        )
    problems = ColumnProblems(spec.name)
    converted = []
    forms = set()
    for place, observation in found:
        with problems.at(place):
            unit = _usual_spelling(observation.unit)
            for limit in {observation.low, observation.high} - {-math.inf, math.inf}:
                values.checked(values.convert(limit, unit, spec, logarithm), spec)
            conversion = units.conversion(unit or spec.unit, spec)
            forms.add(conversion.form)
            if logarithm:
                conversion = units.Conversion(offset=math.log10(conversion.factor))
            converted.append(observation.scaled(conversion, spec.unit if not conversion.form else conversion.form.unit))
    problems.raise_all()
    if len(forms) > 1:
        raise InputError(
            "the values mix kinds of unit, such as grams and moles",
            code="mixed-units",
            remedy="convert them to one kind",
            subject=spec.name,
        )
    return converted, forms.pop()


def in_commonest_unit(found: Placed, spec: InputSpec | None = None) -> tuple[list[Observation], str]:
    counts = Counter(each.unit for _, each in found)
    stated = [unit for unit, _ in counts.most_common() if unit]
    if len(counts) < 2:
        return [each for _, each in found], "".join(stated)
    unit = stated[0]
    kind = spec or _common_kind(stated)
    problems = ColumnProblems(spec.name if spec else "")
    data = []
    for place, each in found:
        with problems.at(place):
            if not each.unit:
                raise InputError(
                    "it has no unit, though other values have",
                    code="missing-unit",
                    remedy=f'give the unit of such values, as with --unit "{unit}" (in a scenario, unit = "{unit}")',
                )
            own, common = _conversion(each.unit, kind), _conversion(unit, kind)
            if own.form != common.form:
                raise InputError(
                    f"{each.unit} and {unit} are different kinds of unit",
                    code="mixed-units",
                    remedy="convert the values to one kind, or choose rows with --where (in a scenario, where)",
                )
            data.append(each.scaled(units.Conversion(own.factor / common.factor), unit))
    problems.raise_all()
    return data, unit
