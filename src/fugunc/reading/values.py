"""One value of one input, checked and in the model's unit."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from fugunc.errors import InputError
from fugunc.messages.problems import Problem
from fugunc.models.catalogue import all_inputs
from fugunc.models.declaration import InputSpec, UnitForm
from fugunc.reading import numbers, units


@dataclass(frozen=True, slots=True)
class GivenValue:
    value: float  # in the input's unit, or in that of the form
    form: UnitForm | None
    number: float  # as written
    unit: str
    logarithm: bool = False
    note: Problem | None = None  # on how its unit was read
    sign: str = ""  # >, ≥, < or ≤, where the number is a limit
    source: str = field(default="", compare=False)  # as the user cites it

    @property
    def is_above(self) -> bool:
        """Of a limit: whether the true value lies above the number."""
        return self.sign in (">", "≥")

    def key(self, name: str) -> str:
        return f"log_{name}" if self.logarithm else name

    @property
    def written(self) -> str:
        """Reads back as the same value."""
        return f"{self.sign}{repr(self.number).removesuffix('.0').replace('e-0', 'e-')} {self.unit}".strip()


def keys_of(inputs: Mapping[str, InputSpec]) -> dict[str, tuple[InputSpec, bool]]:
    """Each key that gives an input, in lower case, and whether it gives the logarithm."""
    logarithms = {f"log_{name}".lower(): (spec, True) for name, spec in inputs.items() if spec.log_bounds}
    return {name.lower(): (spec, False) for name, spec in inputs.items()} | logarithms


def number_and_unit(
    written: object, spec: InputSpec, stated_unit: str = "", marks: numbers.Marks = numbers.USUAL
) -> tuple[float, str]:
    """``stated_unit`` is that of the column, or of the list, that the value stands in."""
    number, unit = numbers.split(written, marks)
    if unit and stated_unit and units.conversion(unit, spec) != units.conversion(stated_unit, spec):
        raise InputError(
            f"the value is in {unit} but its column or list is in {stated_unit}",
            code="conflicting-units",
            subject=spec.name,
            remedy="keep one unit",
        )
    return number, unit or stated_unit


def convert(number: float, unit: str, spec: InputSpec, logarithm: bool = False, difference: bool = False) -> GivenValue:
    """Without a check of the physical bounds, which a distribution's parameters may pass."""
    if spec.unit and not unit and not logarithm:
        raise InputError(
            f'{spec.name} needs a unit, such as "{number:g} {spec.unit}"',
            code="missing-unit",
            subject=spec.name,
            remedy="add one",
        )
    if logarithm and spec.log_bounds and not difference and number not in spec.log_bounds:
        size = "large" if number > 0 else "small"
        raise InputError(
            f"too {size} for a logarithm",
            code="not-a-logarithm",
            subject=spec.name,
            remedy=f"if this is {spec.label} itself, name it {spec.name}",
        )
    conversion = units.conversion(unit or spec.unit, spec)
    if logarithm and not -300 < number < 300:
        raise InputError(
            "too large or small for a logarithm", code="extreme-number", subject=spec.name, remedy="check the value"
        )
    magnitude = 10**number if logarithm else number
    offset = 0 if difference else conversion.offset
    value = magnitude * conversion.factor + offset
    if not math.isfinite(value):
        raise InputError(
            "too large to compute with", code="extreme-number", subject=spec.name, remedy="check the value"
        )
    return GivenValue(value, form=conversion.form, number=number, unit=unit, logarithm=logarithm, note=conversion.note)


def checked(given: GivenValue, spec: InputSpec) -> GivenValue:
    if given.value not in spec.bounds:
        hint = "correct the value or its unit"
        if spec.bounds.high == 1 and not given.unit and 1 < given.number <= 100:
            hint = f'if this is a percentage, write "{given.number:g} %"'
        elif spec.log_bounds and given.number in spec.log_bounds:
            hint = f"if this is a logarithm, name it log_{spec.name}"
        elif spec.infinity:
            hint = f"correct the value, or write inf for {spec.infinity}"
        allowed = f"{spec.bounds} {spec.unit}".strip()
        raise InputError(f"{spec.name} must be {allowed}", code="out-of-bounds", subject=spec.name, remedy=hint)
    if spec.log_bounds and math.log10(given.value) not in spec.log_bounds:
        raise InputError(
            f"no chemical has such a {spec.label}", code="out-of-bounds", subject=spec.name, remedy="check the value"
        )
    if spec.whole and not given.value.is_integer():
        raise InputError(f"{spec.name} must be a whole number", code="not-whole", subject=spec.name, remedy="round it")
    return given


def check_may_be_limit(spec: InputSpec) -> None:
    """A user's model declares no endpoints, so there any input of the chemical is one, but for a known property."""
    built_in = all_inputs().get(spec.name.lower().removeprefix("log_"))
    if spec.endpoint or (spec.of_chemical and (built_in is None or built_in.endpoint)):
        return
    raise InputError(
        "a limit can stand only for a toxicity endpoint",
        code="limit-as-value",
        subject=spec.name,
        remedy="give one number, without the sign, and put what is not known of it in a distribution",
    )


def infinite(written: object, spec: InputSpec) -> GivenValue | None:
    """The value inf, as a number or as text, for an input that may have it."""
    if spec.infinity and str(written).strip().lower() in ("inf", "+inf"):
        return GivenValue(math.inf, form=None, number=math.inf, unit="")
    return None


def read(written: object, spec: InputSpec, logarithm: bool = False) -> GivenValue:
    if given := infinite(written, spec):
        return given
    sign, rest = numbers.split_limit(written)
    if sign:
        check_may_be_limit(spec)
    number, unit = number_and_unit(rest, spec)
    return replace(checked(convert(number, unit, spec, logarithm), spec), sign=sign)
