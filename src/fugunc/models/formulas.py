"""Reads the formulas that results store: as arithmetic where they are that, and otherwise as plain words."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

from fugunc.messages.phrases import listed
from fugunc.messages.words import within
from fugunc.models.symbols import GAS_CONSTANT

ESTIMATE = ", an estimate"  # ends the stored formula of a step that is one
SPLIT_DOSE = ", and the dose split by the shares of the spray"  # ends one of Level IV where spray lands

_PYTHON = {
    "solubility[mg/L]": "solubility",
    "solubility[µmol/L]": "(solubility / molecular_weight × 1000)",
    "×": "*",
    "−": "-",
    "^": "**",
}

_KINETIC_WORM = (
    "The worm gains the elimination rate times the exposure, and loses the sum of the elimination and metabolism rates "
    "times its residue. The exposure is the background plus 1 for each application so far, and each part decays "
    "exponentially at the degradation rate in soil. The worm starts at steady state with the background."
)

# By how the stored formula starts.
_IN_WORDS = {
    "as given": "Given by the assessor.",
    "solves ": (
        "Found by solving the mass balances of all compartments together. In each, the emission and the transfers in "
        "equal the transfers out and the losses. A transfer is its coefficient times the fugacity where it starts. A "
        "loss is the holding capacity times the loss rate times the fugacity."
    ),
    "from amounts(t)": (
        "Read from the amounts over time, which are the sum of what is left of each application so far. That is the "
        "dose times the matrix exponential of the rates times the time since the application. The rates are the loss "
        "rates, and each transfer coefficient over the holding capacity where it starts."
    ),
    "the highest mean over averaging_period": (
        "The highest mean over the averaging period, divided by the peak, of the sum of what is left of each "
        "application. Each decays exponentially at the degradation rate in soil."
    ),
    "the highest mean with the background": (
        "The highest mean over the averaging period, divided by the peak, of the sum of what is left of the background "
        "and of each of the last year's applications. Each decays exponentially at the degradation rate in soil."
    ),
    "the peak of W": f"The highest residue over time. {_KINETIC_WORM}",
    "the highest running mean": "The highest mean over the averaging period of the same residue over time.",
    "by the temperature": "It is 0.0005 a day below 17.5 °C, and 0.00251 a day from there up.",
    "time of the last application + 30": "The time of the last application, plus 30 days.",
}


class Constant(NamedTuple):
    name: str
    label: str
    value: float
    unit: str


def constant(formula: str) -> Constant | None:
    """The constant whose value the formula states, if there is one."""
    if found := re.search(rf", with {GAS_CONSTANT} = (\d[\d.e+-]*) (.+)", formula):
        return Constant(GAS_CONSTANT, "Gas constant", float(found[1]), found[2])
    return None


def as_python(formula: str, names: Collection[str]) -> str:
    """The formula in Python's notation, with its sums written out over the quantities in ``names``.

    >>> as_python("ln 2 / Σ vz", ["vz_air", "vz_soil"])
    'ln(2) / (vz_air + vz_soil)'
    """
    text = formula.partition(f", with {GAS_CONSTANT} = ")[0]
    text = text.replace("Σ (vz × loss rate)", _sum_of_losses(names))
    text = re.sub(r"Σ (\w+)", lambda found: f"({' + '.join(_by_compartment(found[1], names))})", text)
    text = re.sub(r"\b(ln|log10) (\w[\w.]*(?:\[.*?\])?)", r"\1(\2)", text)
    text = re.sub(r"(?<=\d) (?=(ln|log10)\()", " × ", text)
    for printed, meant in _PYTHON.items():
        text = text.replace(printed, meant)
    return text


def _by_compartment(prefix: str, names: Collection[str]) -> list[str]:
    return [name for name in names if name.startswith(f"{prefix}_")]


def _sum_of_losses(names: Collection[str]) -> str:
    terms = []
    for capacity in _by_compartment("vz", names):
        compartment = capacity.removeprefix("vz_")
        with_advection = f"loss_{compartment}"
        rate = with_advection if with_advection in names else f"rate_{compartment}"
        terms.append(f"{capacity} × {rate}")
    return f"({' + '.join(terms)})"


def in_words(formula: str, labels: Mapping[str, str]) -> str:
    """For a formula of a built-in model that is no arithmetic."""
    for start, sentences in _IN_WORDS.items():
        if formula.startswith(start):
            if formula.endswith(SPLIT_DOSE):
                sentences += " Each dose is split between the compartments by the shares of the spray."
            if per_day := re.search(r"with D = d (. \d+) per day", formula):
                return f"{sentences} Each transfer coefficient is first made daily ({per_day[1]})."
            return sentences
    return f"Found as follows: {_with_labels(formula, labels)}."


def own_model_in_words(formula: str, labels: Mapping[str, str]) -> str:
    """The formula of a user's model is only its author's description, so it is never set as an equation.

    >>> own_model_in_words("drift(u, h)", {"u": "Wind speed", "h": "Boom height"})
    "Computed by the assessor's own model from wind speed and boom height."
    """
    call = re.fullmatch(r"(?!(?:exp|ln|log|log10|sqrt|min|max)\()[\w<>]+\((.*)\)", formula)
    if call and all(name in labels for name in call[1].split(", ")):
        inputs = [within(labels[name]) for name in call[1].split(", ")]
        return f"Computed by the assessor's own model from {listed(inputs)}."
    return f"Computed by the assessor's own model, which its author describes as: {_with_labels(formula, labels)}."


def _with_labels(text: str, labels: Mapping[str, str]) -> str:
    def label(found: re.Match[str]) -> str:
        return within(labels[found[0]]) if found[0] in labels else found[0].replace("_", " ")

    return re.sub(r"\w+", label, text).rstrip(".")
