"""Reads a unit as labels print it. It is split into known words here, whose sizes give the factor."""

import itertools
import re
from dataclasses import dataclass, field, replace
from functools import lru_cache

from fugunc.errors import InputError
from fugunc.messages.phrases import nearest
from fugunc.messages.problems import Problem
from fugunc.models.chemical import GAS_CONSTANT, HENRY
from fugunc.models.declaration import InputSpec, UnitForm
from fugunc.models.foliar.inputs import RESIDUE_PER_DOSE
from fugunc.reading.text import plain
from fugunc.reading.unit_sizes import SIZES, TEMPERATURES, Size

# A key of SIZES: its spellings, in lower case. A spelling that stands twice is settled by the dimension.
_SPELLINGS = {
    "pg": "pg",
    "ng": "ng",
    "ug": "ug mcg microgram micrograms",
    "mg": "mg milligram milligrams",
    "g": "g gram grams gm",
    "100 g": "100g",
    "kg": "kg kilogram kilograms",
    "tonne": "t tonne tonnes",
    "lb": "lb lbs pound pounds",
    "oz": "oz ounce ounces",
    "nmol": "nmol",
    "umol": "umol",
    "mmol": "mmol",
    "mol": "mol mole moles mols",
    "kmol": "kmol",
    "mol/L": "m molar",
    "mmol/L": "mm",
    "umol/L": "um",
    "nmol/L": "nm",
    "g/mol": "da dalton daltons amu",
    "um": "um",
    "mm": "mm millimeter millimeters millimetre millimetres",
    "dm": "dm",
    "km": "km",
    "cm": "cm centimeter centimeters centimetre centimetres",
    "m": "m meter meters metre metres",
    "inch": "in inch inches",
    "ft": "ft foot feet",
    "ha": "ha hectare hectares",
    "1000 ft**2": "thousandsqft",
    "43560 ft**2": "ac acre acres",
    "uL": "ul",
    "mL": "ml cc",
    "100 mL": "100ml dl",
    "L": "l liter liters litre litres",
    "s": "s sec second seconds",
    "min": "min minute minutes",
    "hour": "h hr hrs hour hours",
    "day": "d day days",
    "week": "wk week weeks",
    "730 hour": "mo month months",
    "365 day": "y yr yrs year years annum",
    "Pa": "pa pascal",
    "hPa": "hpa",
    "kPa": "kpa",
    "mPa": "mpa",
    "MPa": "mpa",
    "uPa": "upa",
    "atm": "atm",
    "bar": "bar",
    "mbar": "mbar",
    "torr": "torr",
    "mmHg": "mmhg",
    "psi": "psi",
}
_WORDS: dict[str, list[str]] = {}
for _expression, _spellings in _SPELLINGS.items():
    for _spelling in _spellings.split():
        _WORDS.setdefault(_spelling, []).append(_expression)
_TEMPERATURES = {"k": "K", "kelvin": "K", "c": "degC", "celsius": "degC", "f": "degF", "fahrenheit": "degF"}
_NO_UNIT = {"", "-", "1", "unitless", "dimensionless", "none", "fraction", "ratio", "count", "number"}
# A word that says what the unit is of: the media, or inputs, that it suits.
_QUALIFIERS = {
    r"b\.?w\.?|body[ -]?(?:weight|wt\.?)": ("dose",),
    r"diet|food|feed": ("diet",),
    r"d\.?w\.?|dry(?:[ -]?(?:weight|wt\.?))?": ("soil", "kd", "bulk_density"),
    r"w\.?w\.?|f\.?w\.?|(?:wet|fresh)(?:[ -]?(?:weight|wt\.?))?": ("tissue", "diet"),
    r"soil|sediment": ("soil", "kd", "bulk_density"),
    r"o\.?c\.?": ("koc",),
}
_ACID_EQUIVALENT = r"a\.? ?e\.?"
_CONVENTIONS = {
    r"months?|mo": "a month is read as 365 / 12 = 30.4 days",
    rf"(?:lbs?|k?g|mg)?{_ACID_EQUIVALENT}": "acid equivalent (a.e.) is read as the mass of the chemical itself, so the "
    "endpoints and the molecular weight must be those of the acid too",
}
_RATIO = r"(?i)(?:-|unitless|dimensionless|m\^?3/m\^?3|L/L|L\.L-1)(?: at (\d+(?:\.\d+)?) ?(?:°|deg)? ?C)?"
_PARTS_PER = {"ppm": "mg", "ppb": "ug"}
_PER = {"water": "L", "soil": "kg", "diet": "kg", "tissue": "kg"}
_TERM = re.compile(r"([A-Za-z]+|100g|100ml)(?:(?:\^|\*\*)?(-?[1-4]))?(?![A-Za-z\d^])", re.IGNORECASE)


@dataclass(frozen=True)
class Conversion:
    """To an input's own unit or, where there is a ``form``, to that form's."""

    factor: float = 1.0
    offset: float = 0.0
    form: UnitForm | None = None
    note: Problem | None = field(default=None, compare=False)  # how it was read, where that is a convention


@lru_cache(maxsize=4096)
def conversion(written: str, spec: InputSpec) -> Conversion:
    unit = plain(written)
    if len(unit) > 60:
        raise InputError("that is too long for a unit", code="unknown-unit", subject=spec.name, remedy=_remedy(spec))
    if unit == spec.unit or (not spec.unit and unit.lower() in _NO_UNIT):
        return Conversion()
    if not unit:
        raise InputError(
            f"{spec.name} needs a unit, such as {spec.unit}", code="missing-unit", subject=spec.name, remedy="add one"
        )
    if spec.unit == HENRY.unit and (ratio := re.fullmatch(_RATIO, unit)):
        return _from_air_water_ratio(float(ratio[1] or 25), spec)
    if spec.unit == RESIDUE_PER_DOSE:
        return _residue_per_dose(unit, spec)
    if spec.unit == "K":
        return _temperature(unit, spec)
    if re.fullmatch(r"%|per ?cent|pct", unit.lower()):
        if spec.unit or spec.log_bounds or spec.whole:
            raise InputError(
                f"{spec.name} is not a fraction, so % cannot be its unit",
                code="wrong-unit",
                subject=spec.name,
                remedy=_remedy(spec),
            )
        return Conversion(0.01)
    readings = _readings(_without_qualifiers(unit, spec), spec)
    found = _conversions(readings, spec.unit, form=None)
    for form in spec.forms:
        found |= _conversions(readings, form.unit, form if form.needs else None)
    if not found:
        raise InputError(
            f"{unit} is not a unit of {spec.name}", code="wrong-unit", subject=spec.name, remedy=_remedy(spec)
        )
    if len(found) > 1:
        raise InputError(
            f"in {unit} the M may be milli or mega",
            code="ambiguous-unit",
            subject=spec.name,
            remedy=f"write it with a small m, or use {spec.unit}",
        )
    return replace(found.pop(), note=_convention_note(unit, spec))


def _conversions(readings: list[list[tuple[str, int]]], target: str, form: UnitForm | None) -> set[Conversion]:
    factors = [_factor(reading, target) for reading in readings]
    return {Conversion(factor, form=form) for factor in factors if factor is not None}


def _convention_note(unit: str, spec: InputSpec) -> Problem | None:
    notes = [note for word, note in _CONVENTIONS.items() if re.search(rf"(?i)(?<![a-z])(?:{word})(?![a-z])", unit)]
    if not notes:
        return None
    return Problem("unit-convention", "; ".join(notes), subject=spec.name)


@lru_cache(maxsize=4096)  # `conversion` remembers no refusal
def fits(written: str, spec: InputSpec) -> bool:
    try:
        conversion(written, spec)
    except InputError:
        return False
    return True


def is_unit(written: str) -> bool:
    """Whether the text is a unit of anything."""
    text = re.sub(
        rf"(?i)[ _-]?\(?(?<![a-z])(?:a\.? ?[ise]\.?|{'|'.join(_QUALIFIERS)})(?![a-z])\)?", " ", plain(written)
    )
    text = text.replace("μ", "u").strip()
    if text.lower() in ("%", "dimensionless", "unitless", "°c", "°f", "degc", "k", *_PARTS_PER):
        return True
    terms = _terms(text) if len(text) <= 60 else None
    return terms is not None and all(word.lower() in _WORDS or word == "A" for word, _ in terms)


def _from_air_water_ratio(celsius: float, spec: InputSpec) -> Conversion:
    note = f"a dimensionless Henry's constant is read as air over water, and multiplied by R T at {celsius:g} °C"
    return Conversion(GAS_CONSTANT * (273.15 + celsius), note=Problem("unit-convention", note, subject=spec.name))


def _residue_per_dose(unit: str, spec: InputSpec) -> Conversion:
    """A concentration over a rate, with "per" or a slash between them."""
    residue = InputSpec(spec.name, "mg/kg", spec.label, medium="diet")
    rate = InputSpec(spec.name, "lb/acre", spec.label)
    for divider in re.finditer(r"(?i)\bper\b|/", unit):
        above, below = unit[: divider.start()].strip(" ()"), unit[divider.end() :].strip(" ()")
        if fits(above, residue) and fits(below, rate):
            of_rate = conversion(below, rate)
            return Conversion(conversion(above, residue).factor / of_rate.factor, note=of_rate.note)
    raise InputError(
        f"{unit} is not a concentration per application rate",
        code="wrong-unit",
        subject=spec.name,
        remedy=f"use {RESIDUE_PER_DOSE}, or mg/kg per kg/ha",
    )


def _remedy(spec: InputSpec) -> str:
    return f"use one such as {spec.unit}" if spec.unit else "give a bare number"


def _temperature(unit: str, spec: InputSpec) -> Conversion:
    scale = _TEMPERATURES.get(re.sub(r"^(°|degrees?|deg\.?)[ _]?", "", unit.lower()))
    if scale is None:
        raise InputError(
            f"{unit} is not a unit of temperature", code="wrong-unit", subject=spec.name, remedy="use K, °C or °F"
        )
    factor, zero = TEMPERATURES[scale]
    return Conversion(round(factor, 12), round(zero, 12))


def _without_qualifiers(unit: str, spec: InputSpec) -> str:
    def remove(pattern: str, text: str) -> tuple[str, int]:
        return re.subn(rf"[ _-]?\(?(?<![A-Za-z])(?:{pattern})(?![A-Za-z])\)?", " ", text, flags=re.IGNORECASE)

    rest = re.sub(r"(?i)\b(lbs?|k?g|mg)a[ie]\b", r"\1", unit.replace("μ", "u").replace("Μ", "u"))
    rest, _ = remove(rf"a\.? ?[is]\.?|{_ACID_EQUIVALENT}", rest)
    for pattern, suited in _QUALIFIERS.items():
        rest, count = remove(pattern, rest)
        if count and spec.medium not in suited and spec.name not in suited:
            what = f" ({spec.meaning.lower()})" if spec.meaning else ""
            raise InputError(
                f"{unit} is per something else than {spec.name}{what}",
                code="wrong-unit",
                subject=spec.name,
                remedy="check which value this is",
            )
    rest = rest.strip()
    if mass := _PARTS_PER.get(rest.lower()):
        if spec.medium not in _PER:
            raise InputError(
                f"{rest} has no single meaning for {spec.name}",
                code="ambiguous-unit",
                subject=spec.name,
                remedy=_remedy(spec),
            )
        return f"{mass}/{_PER[spec.medium]}"
    return {"v/v": "L/L", "w/w": "kg/kg"}.get(rest.lower(), rest)


def _terms(unit: str) -> list[tuple[str, int]] | None:
    """Each word with its power. Everything after a slash divides, as in mg/kg/day and mol/m3 atm."""
    text = re.sub(r"(?i)\bmm ?hg\b", "mmHg", re.sub(r"(?i)\bper\b", "/", unit))
    text = re.sub(r"(?i)(?<=/) ?1,?000 ?ft\^?2", "thousandsqft", re.sub(r"(?i)\bsq\.? ?([a-z]+)", r"\g<1>2", text))
    text = re.sub(r"(?i)(?<=/) ?100 (?=g|ml)", "100", text)
    if re.search(r"/.*\([^)]*/|/[^(]*\)[^/]*[A-Za-z]", text):
        return None  # brackets that change what a slash divides
    terms = []
    for slashes, part in enumerate(text.split("/")):
        words = re.split(r"(?:[ ·⋅•×.()]|(?<!\*)\*(?!\*)|-(?=[A-Za-z]))+", part)
        words = [word for word in words if word and word != "x"]
        if slashes == 0 and words in ([], ["1"]):
            continue
        matches = [_TERM.fullmatch(word) for word in words]
        if not matches or not all(matches):
            return None
        sign = -1 if slashes else 1
        terms += [(match[1], sign * int(match[2] or 1)) for match in matches if match]
    return terms if 0 < len(terms) <= 6 else None


def _readings(unit: str, spec: InputSpec) -> list[list[tuple[str, int]]]:
    """Every way to take the unit, as keys of SIZES with their powers."""
    terms = _terms(unit)
    if terms is None:
        raise InputError(
            f"{unit or 'that'} cannot be read as a unit", code="unknown-unit", subject=spec.name, remedy=_remedy(spec)
        )
    choices = []
    for word, power in terms:
        expressions = _expressions(word, unit, spec)
        if not expressions:
            close = nearest(word, _WORDS, 0.7)
            remedy = f"did you mean {close}?" if close else _remedy(spec)
            raise InputError(f"the unit {word} is unknown", code="unknown-unit", subject=spec.name, remedy=remedy)
        choices.append([(expression, power) for expression in expressions])
    return [list(reading) for reading in itertools.product(*choices)]


def _expressions(word: str, unit: str, spec: InputSpec) -> list[str]:
    if word in ("mPa", "MPa"):
        return [word]
    if word in ("A", "a"):
        return _WORDS["acre" if word == "A" or re.match(r"(?i)lb|oz|pound", unit) else "yr"]
    if word in ("Mg", "MG") and spec.unit == "g/cm3" and re.search(r"(?i)[/ ]m\^?-?3", unit):
        return ["tonne"]
    if word == "Mg" and not spec.medium:
        return ["mg", "tonne"]
    if word in ("ML", "Ml") and word == unit:
        return ["mL", "megaliter"]
    if word.lower() in ("m", "mm", "um", "nm") and word.lower() != unit.lower():
        # Molar stands alone; within a longer unit these are lengths.
        return [word.lower()]
    return _WORDS.get(word.lower(), [])


def _factor(reading: list[tuple[str, int]], target: str) -> float | None:
    terms = _terms(target)
    if terms is None or not all(word.lower() in _WORDS for word, _ in terms):
        return None  # a unit of the user's own model that only its own spelling can give
    wanted = _readings(target, InputSpec("", target, ""))[-1]
    numerator, denominator = _numerator_and_denominator(reading)
    target_numerator, target_denominator = _numerator_and_denominator(wanted)
    target_size = target_numerator / target_denominator
    ratio = numerator / denominator / target_size
    if not ratio.dimensionless:
        return None
    # mg/kg and mL/L both cancel, yet they are not the same kind of thing.
    if target_size.dimensionless and not (denominator / target_denominator).dimensionless:
        return None
    return float(f"{float(ratio.factor):.15g}")


def _numerator_and_denominator(reading: list[tuple[str, int]]) -> tuple[Size, Size]:
    numerator = denominator = Size()
    for expression, power in reading:
        if power > 0:
            numerator *= SIZES[expression] ** power
        else:
            denominator *= SIZES[expression] ** -power
    return numerator, denominator
