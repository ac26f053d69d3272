"""The screening calculation of a case: a key to the symbols, and each step with its value."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from fugunc.messages.words import exact, number, with_unit, within
from fugunc.models import formulas, symbols
from fugunc.models.catalogue import MODELS
from fugunc.models.symbols import Symbol
from fugunc.report.equations import layout
from fugunc.report.equations.layout import Math
from fugunc.report.lookup import Lookup
from fugunc.results.rows import CalculationRow, InputRow

_LONGEST_REPEATED = 100  # characters of a step that is told in words


@dataclass(frozen=True)
class KeyEntry:
    symbol: Symbol
    label: str
    value: str
    unit: str

    @property
    def math(self) -> Math:
        return layout.of_symbol(self.symbol)


@dataclass(frozen=True)
class Equation:
    label: str
    value: str  # with its unit
    math: Math  # only the symbol, where the step is told in words
    words: str = ""


@dataclass(frozen=True)
class Calculation:
    caption: str  # of the key
    key: Sequence[KeyEntry]  # of what no step gives
    steps: Sequence[Equation]


def of_case(lookup: Lookup, case: str) -> Calculation:
    steps = lookup.rows(CalculationRow, case)
    computed = [row.quantity for row in steps]
    inputs = [row for row in lookup.rows(InputRow, case) if row.used and row.input not in computed]
    labels = _labels(lookup)
    of_report = symbols.assign(labels)
    of_case = {name: of_report[name] for name in [*(row.input for row in inputs), *computed]}

    key = [KeyEntry(of_case[row.input], labels[row.input], row.sign + exact(row.value), row.unit) for row in inputs]
    is_built_in = json.loads(lookup.tree.attrs["scenario"])["model"] in MODELS
    for row in steps if is_built_in else []:
        if (constant := formulas.constant(row.formula)) and constant.name not in of_case:
            of_case[constant.name] = Symbol(constant.name)
            key.append(KeyEntry(of_case[constant.name], constant.label, exact(constant.value), constant.unit))

    caption = "Key to the symbols, with the screening values"
    if len(lookup.cases) > 1:
        caption = f"{case}. {caption}"
    equations = [_equation(row, of_case, labels, is_built_in) for row in steps]
    return Calculation(caption, key, list(_without_repeated_words(equations)))


def _without_repeated_words(equations: Sequence[Equation]) -> Iterator[Equation]:
    """A solver gives several quantities at once."""
    first_told: dict[str, Equation] = {}
    for equation in equations:
        first = first_told.setdefault(equation.words, equation)
        if len(equation.words) > _LONGEST_REPEATED and first is not equation:
            yield replace(equation, words=f"Found in the same way as “{first.label}”, above.")
        else:
            yield equation


def _labels(lookup: Lookup) -> dict[str, str]:
    """A stored label may be a code name, or hold that of another quantity."""
    stored = {name: quantity.label or name for name, quantity in lookup.about.quantities.items()}

    def plain(found: re.Match[str]) -> str:
        label = stored.get(found[0], found[0])
        return label.replace("_", " ") if "_" in label else f"the {within(label)}"

    return {name: re.sub(r"\w+_\w+", plain, label) for name, label in stored.items()}


def _equation(
    row: CalculationRow, of_case: Mapping[str, Symbol], labels: Mapping[str, str], is_built_in: bool
) -> Equation:
    formula = row.formula.removesuffix(formulas.ESTIMATE)
    label = labels[row.quantity] + row.formula.removeprefix(formula)
    value = with_unit(number(row.value, 5), row.unit)
    symbol = layout.of_symbol(of_case[row.quantity])
    if not is_built_in:
        return Equation(label, value, symbol, formulas.own_model_in_words(formula, labels))
    if expression := layout.of_expression(formulas.as_python(formula, of_case), of_case):
        return Equation(label, value, [*symbol, layout.EQUALS, *expression])
    return Equation(label, value, symbol, formulas.in_words(formula, labels))
