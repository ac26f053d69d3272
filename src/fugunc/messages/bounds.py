"""The words for an output that rests on a limit, such as an LD50 of >2000 mg/kg."""

from fugunc.messages.words import ABSENT, chance, is_next_to_nothing

UPPER = "upper"  # the true value is at most this
LOWER = "lower"
NEITHER = "neither"  # the true value may lie on either side

KINDS = {UPPER: "an upper bound", LOWER: "a lower bound", NEITHER: "neither an upper nor a lower bound"}
_IN_TABLE = {UPPER: "<{}", LOWER: ">{}", NEITHER: "{} at the limits"}
_IN_SENTENCE = {UPPER: "at most {}", LOWER: "at least {}", NEITHER: "{} at the limits"}


def opposite(bound: str) -> str:
    """Of what falls as the output rises, such as the chance of staying below a level."""
    return {UPPER: LOWER, LOWER: UPPER}.get(bound, bound)


def bounded(figure: str, bound: str, in_sentence: bool = False) -> str:
    """
    >>> bounded("0.015", UPPER), bounded("0.015", UPPER, in_sentence=True), bounded("0.015", "")
    ('<0.015', 'at most 0.015', '0.015')
    """
    if not bound or figure == ABSENT:
        return figure
    return (_IN_SENTENCE if in_sentence else _IN_TABLE)[bound].format(figure)


def bounded_chance(
    probability: float, low: float, high: float, bound: str, unlike: float = 0.0, in_sentence: bool = False
) -> str:
    """A chance cannot pass 0% or 100%, so a bound at either end says all or nothing.

    >>> bounded_chance(0.31, 0.30, 0.32, UPPER), bounded_chance(0, 0, 0, UPPER), bounded_chance(0, 0, 0, LOWER)
    ('<31%', '0%', '0% or more')
    """
    figure = chance(probability, low, high, unlike)
    never = probability == 0 or is_next_to_nothing(probability, high, unlike)
    always = probability == 1 or is_next_to_nothing(1 - probability, 1 - low, 1 - unlike)
    if (bound == UPPER and never) or (bound == LOWER and always):
        return figure
    if bound == UPPER and always:
        return "up to 100%"
    if bound == LOWER and never:
        return "0% or more"
    return bounded(figure, bound, in_sentence)
