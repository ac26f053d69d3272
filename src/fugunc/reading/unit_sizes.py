"""The size of each unit in kg, m, s and mol. A test checks each against Pint, which takes a second to load."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Size:
    """Exact, so that a factor is rounded only once."""

    factor: Fraction = Fraction(1)
    powers: tuple[int, ...] = (0, 0, 0, 0)

    def __mul__(self, other: "Size") -> "Size":
        return Size(self.factor * other.factor, tuple(a + b for a, b in zip(self.powers, other.powers, strict=True)))

    def __rmul__(self, number: int | str) -> "Size":
        return Size(Fraction(number) * self.factor, self.powers)

    def __pow__(self, power: int) -> "Size":
        return Size(self.factor**power, tuple(each * power for each in self.powers))

    def __truediv__(self, other: "Size") -> "Size":
        return self * other**-1

    @property
    def dimensionless(self) -> bool:
        return not any(self.powers)


_KG = Size(powers=(1, 0, 0, 0))
_M = Size(powers=(0, 1, 0, 0))
_S = Size(powers=(0, 0, 1, 0))
_MOL = Size(powers=(0, 0, 0, 1))
_PREFIXES = {
    "p": "1e-12",
    "n": "1e-9",
    "u": "1e-6",
    "m": "1e-3",
    "c": "1e-2",
    "d": "1e-1",
    "": "1",
    "h": "1e2",
    "k": "1e3",
    "M": "1e6",
}
_GRAM = "1e-3" * _KG
_LITRE = "1e-3" * _M**3
_PASCAL = _KG / _M / _S**2
_HOUR = 3600 * _S
_POUND = "0.45359237" * _KG
_INCH = "0.0254" * _M
_ATM = 101325 * _PASCAL
_GRAVITY = "9.80665" * _M / _S**2


def _prefixed(symbol: str, size: Size, *prefixes: str) -> dict[str, Size]:
    return {prefix + symbol: _PREFIXES[prefix] * size for prefix in ("", *prefixes)}


SIZES = {  # by Pint's expression for each
    **_prefixed("g", _GRAM, *"pnumk"),
    **_prefixed("mol", _MOL, *"numk"),
    **_prefixed("mol/L", _MOL / _LITRE, *"num"),
    **_prefixed("m", _M, *"numcdk"),
    **_prefixed("L", _LITRE, *"um"),
    **_prefixed("Pa", _PASCAL, *"umhkM"),
    **_prefixed("bar", 100_000 * _PASCAL, "m"),
    "100 g": 100 * _GRAM,
    "tonne": 1000 * _KG,
    "lb": _POUND,
    "oz": "1/16" * _POUND,
    "g/mol": _GRAM / _MOL,
    "inch": _INCH,
    "ft": 12 * _INCH,
    "ha": 10_000 * _M**2,
    "1000 ft**2": 1000 * (12 * _INCH) ** 2,
    "43560 ft**2": 43_560 * (12 * _INCH) ** 2,
    "100 mL": "0.1" * _LITRE,
    "megaliter": 10**6 * _LITRE,
    "s": _S,
    "min": 60 * _S,
    "hour": _HOUR,
    "day": 24 * _HOUR,
    "week": 168 * _HOUR,
    "730 hour": 730 * _HOUR,
    "365 day": 8760 * _HOUR,
    "atm": _ATM,
    "torr": "1/760" * _ATM,
    "mmHg": "133.322387415" * _PASCAL,
    "psi": _POUND * _GRAVITY / _INCH**2,
}
TEMPERATURES = {"K": (1.0, 0.0), "degC": (1.0, 273.15), "degF": (5 / 9, 459.67 * 5 / 9)}  # kelvin = a × value + b
