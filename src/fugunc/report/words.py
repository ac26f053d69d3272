"""Numbers as people read them."""

import math
from decimal import ROUND_FLOOR, Context

ABSENT = "–"


def number(value: float, digits: int = 3) -> str:
    """
    >>> number(1.6998), number(29400), number(8.21e-7), number(0.000123456), number(999.9)
    ('1.70', '29,400', '8.21e-7', '0.000123', '1,000')
    """
    if not math.isfinite(value):
        return ABSENT
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -4 <= int(exponent) < 6:
        return f"{float(f'{mantissa}e{exponent}'):,.{max(digits - 1 - int(exponent), 0)}f}"
    return f"{mantissa}e{int(exponent)}"


def at_most(value: float) -> str:
    """Rounded down, for a limit that must not be overstated.

    >>> at_most(0.904813), at_most(0.3)
    ('0.904', '0.300')
    """
    return number(float(Context(3, ROUND_FLOOR).create_decimal(repr(float(value)))))


def exact(value: float) -> str:
    """A level or a given value, with no padding zeros.

    >>> exact(0.05), exact(1.0), exact(1e-7), exact(29400)
    ('0.05', '1', '1e-7', '29,400')
    """
    mantissa, e, exponent = number(value, 6).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent


def percent(share: float) -> str:
    """Never 0% or 100% unless it is so.

    >>> percent(0.6251), percent(0.00012), percent(0.99964), percent(1), percent(0.05)
    ('62.5%', '0.012%', '99.964%', '100%', '5.0%')
    """
    if math.isnan(share):
        return ABSENT
    if share in (0, 1):
        return f"{share:.0%}"
    nearest_end = 100 * min(abs(share), abs(1 - share))
    return f"{100 * share:.{min(max(1, 1 - math.floor(math.log10(nearest_end))), 9)}f}%"


def chance(probability: float, low: float, high: float) -> str:
    """Where no draw fell on one side, the interval's limit is all that is known."""
    if probability == 0 and high > 0:
        return f"below {percent(high)}"
    if probability == 1 and low < 1:
        return f"above {percent(low)}"
    return percent(probability)


def index(value: float, decimals: int = 2) -> str:
    return ABSENT if math.isnan(value) else f"{value:z.{decimals}f}"


def with_unit(text: str, unit: str) -> str:
    return f"{text} {unit}" if unit and text != ABSENT else text


def within(label: str) -> str:
    """A label inside a sentence.

    >>> within("Mixing depth"), within("Kow"), within("Henry's constant"), within("LC50")
    ('mixing depth', 'Kow', "Henry's constant", 'LC50')
    >>> within("Bird, chronic diet RQ")
    'bird chronic diet RQ'
    """
    first = label.split(" ")[0].rstrip(",")
    proper = first in ("Kow", "Koc", "Kd", "Henry's", "Mineau") or not first[1:].islower()
    who, comma, what = (label if proper else label[0].lower() + label[1:]).rpartition(", ")
    if not comma:
        return what
    return f"{who} {what}" if what.endswith(("RQ", "dose")) else f"{who} ({what})"
