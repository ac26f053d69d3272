"""Numbers as people read them."""

import math
import re
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

ABSENT = "–"
_NEXT_TO_NOTHING = 0.001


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


def _last_place(low: float, high: float) -> int:
    """The power of ten of the last digit that an interval supports."""
    return math.floor(math.log10(1.5 * (high - low))) if 0 < high - low < math.inf else -300


def _digits(value: float, low: float, high: float, fewest: int = 1) -> int:
    first = math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0
    return min(max(first - _last_place(low, high) + 1, fewest), 3)


def estimate(value: float, low: float, high: float) -> str:
    """With no more digits than its interval supports, and one where it has none.

    >>> estimate(26.04, 25.2, 26.9), estimate(26.04, 26.0, 26.1), estimate(16.7, math.nan, math.nan)
    ('26', '26.0', 'about 20')
    """
    if math.isnan(low) and math.isfinite(value):
        return f"about {number(value, 1)}"
    return number(value, _digits(value, low, high))


def at_most(value: float, estimated: float | None = None) -> str:
    """Rounded down, for a limit that must not be overstated; more coarsely where the ``estimated`` one lies well above.

    >>> at_most(0.904813), at_most(0.3), at_most(0.04668, 0.0471)
    ('0.904', '0.300', '0.046')
    """
    digits = 3 if estimated is None else _digits(value, value, 2 * estimated - value, 2)
    return number(float(Context(digits, ROUND_FLOOR).create_decimal(repr(float(value)))), digits)


def exact(value: float) -> str:
    """A level or a given value, with no padding zeros.

    >>> exact(0.05), exact(1.0), exact(1e-7), exact(29400)
    ('0.05', '1', '1e-7', '29,400')
    """
    if value == math.inf:
        return "∞"
    mantissa, e, exponent = number(value, 6).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent


def percent(share: float, low: float = -0.005, high: float = 0.005, unlike: float = 0.0) -> str:
    """To the digits that its interval supports: whole points if it has none.

    It is never 0%, 100% or ``unlike`` unless it is so.

    >>> percent(0.6251), percent(0.6251, 0.624, 0.626), percent(0.00012), percent(0.99964), percent(0.054, unlike=0.05)
    ('63%', '62.5%', '0.01%', '99.96%', '5.4%')
    """
    if math.isnan(share):
        return ABSENT
    if share in (0, 1):
        return f"{share:.0%}"
    decimals = min(max(-2 - _last_place(low, high), 0), 1 - math.floor(math.log10(100 * min(share, 1 - share, 0.099))))
    while decimals < 9 and share != unlike and round(100 * share, decimals) in (0, 100, round(100 * unlike, 9)):
        decimals += 1
    return f"{100 * share:.{decimals}f}%"


def percent_span(low: float, high: float) -> str:
    width = (high - low) / 4
    return ABSENT if math.isnan(low) else f"{percent(low, 0, width)} to {percent(high, 0, width)}"


def stated_percent(share: float) -> str:
    """
    >>> stated_percent(1 - 0.95), stated_percent(0.975)
    ('5%', '97.5%')
    """
    return f"{exact(100 * share)}%"


def chance(probability: float, low: float, high: float, unlike: float = 0.0) -> str:
    """Near 0 or 1 it is given as a limit, with no more digits than a goal of ``unlike`` makes necessary.

    >>> chance(1, 0.99977, 1), chance(1, 0.9971, 1), chance(0.0002, 0.0001, 0.0004), chance(0, 0, 0.0021)
    ('over 99.9%', 'over 99.7%', 'under 0.1%', 'under 0.3%')
    >>> chance(0, 0, 0.00023, unlike=0.0005), chance(0, 0, 0), chance(0.61, 0.6, 0.62)
    ('under 0.03%', '0%', '61%')
    """
    if is_next_to_nothing(probability, high, unlike):
        return f"under {stated_percent(_ceiling(high, unlike))}"
    if is_next_to_nothing(1 - probability, 1 - low, 1 - unlike):
        return f"over {stated_percent(1 - _ceiling(1 - low, 1 - unlike))}"
    return percent(probability, low, high, unlike)


def is_next_to_nothing(probability: float, high: float, unlike: float = 0.0) -> bool:
    """Where no draw fell on that side, or so few that the figure would be all decimals."""
    if probability == 0:
        return high > 0
    return high <= _NEXT_TO_NOTHING and not 0 < unlike < _NEXT_TO_NOTHING


def _ceiling(high: float, unlike: float) -> float:
    if high <= _NEXT_TO_NOTHING and not 0 < unlike < _NEXT_TO_NOTHING:
        return _NEXT_TO_NOTHING
    return float(Context(1, ROUND_CEILING).create_decimal(f"{high:.6g}"))


def rounded_share(share: float) -> str:
    """Of a share that has no interval.

    >>> rounded_share(0.99964), rounded_share(0.00012), rounded_share(0.254), rounded_share(0)
    ('over 99.9%', 'under 0.1%', '25%', '0%')
    """
    if 0 < min(share, 1 - share) < _NEXT_TO_NOTHING:
        return chance(share, share, share)
    return percent(share)


def index(value: float, low: float = 0.0, high: float = 0.01) -> str:
    return ABSENT if math.isnan(value) else f"{value:z.{min(max(-_last_place(low, high), 1), 3)}f}"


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


def from_name(name: str) -> str:
    """A label for a quantity that an older result has none for.

    >>> from_name("mammal_ld50"), from_name("worm_noec"), from_name("water_volume")
    ('Mammal LD50', 'Worm NOEC', 'Water volume')
    """
    parts = [part.upper() if re.fullmatch(r"[a-z]+50|noa?e[cl]", part) else part for part in name.split("_")]
    label = " ".join(parts)
    return label[:1].upper() + label[1:]
