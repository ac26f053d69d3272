"""How an expression is set on the page, in no file format. Its terms keep their order, and nothing is simplified."""

import ast
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from fugunc.models.symbols import Symbol


@dataclass(frozen=True)
class Token:
    kind: Literal["variable", "upright", "number", "operator"]
    text: str


@dataclass(frozen=True)
class Fraction:
    numerator: "Math"
    denominator: "Math"


@dataclass(frozen=True)
class Subscript:
    base: "Math"
    below: "Math"


@dataclass(frozen=True)
class Power:
    base: "Math"
    exponent: "Math"


@dataclass(frozen=True)
class SquareRoot:
    inside: "Math"


@dataclass(frozen=True)
class Brackets:
    inside: "Math"


Piece: TypeAlias = Token | Fraction | Subscript | Power | SquareRoot | Brackets
Math: TypeAlias = Sequence[Piece]

EQUALS = Token("operator", "=")
_TIMES = Token("operator", "×")
_MINUS = Token("operator", "−")
_PLUS = Token("operator", "+")
_FUNCTIONS: dict[str, Piece] = {
    **{name: Token("upright", name) for name in ("exp", "ln", "min", "max")},
    "log10": Subscript([Token("upright", "log")], [Token("number", "10")]),
}


def of_symbol(symbol: Symbol) -> Math:
    """A single letter is italic, and an abbreviation is upright."""
    base = Token("variable" if len(symbol.base) == 1 else "upright", symbol.base)
    if symbol.subscript:
        return [Subscript([base], [Token("upright", symbol.subscript)])]
    return [base]


def of_expression(source: str, symbols: Mapping[str, Symbol]) -> Math | None:
    """None if the source is not arithmetic on the quantities that have ``symbols``."""
    try:
        return _Typesetter(source, symbols).set(ast.parse(source, mode="eval").body)
    except SyntaxError:
        return None


@dataclass(frozen=True)
class _Typesetter:
    source: str
    symbols: Mapping[str, Symbol]

    def set(self, node: ast.expr) -> Math:
        match node:
            case ast.Constant(int() | float()):
                return _number(ast.get_source_segment(self.source, node) or "")
            case ast.Name(name) if name in self.symbols:
                return of_symbol(self.symbols[name])
            case ast.UnaryOp(ast.USub(), operand):
                return [_MINUS, *self._term(operand)]
            case ast.BinOp(left, sign, right):
                return self._operation(left, sign, right)
            case ast.Call(ast.Name("sqrt"), [argument], []):
                return [SquareRoot(self.set(argument))]
            case ast.Call(ast.Name(name), [first, *others], []) if name in _FUNCTIONS:
                inside = list(self.set(first))
                for other in others:
                    inside += [Token("operator", ","), *self.set(other)]
                return [_FUNCTIONS[name], Brackets(inside)]
        raise SyntaxError(ast.unparse(node))

    def _operation(self, left: ast.expr, sign: ast.operator, right: ast.expr) -> Math:
        match sign, left:
            case ast.Add(), _:
                return [*self.set(left), _PLUS, *self._term(right)]
            case ast.Sub(), _:
                return [*self.set(left), _MINUS, *self._term(right)]
            case ast.Mult(), ast.UnaryOp():
                return [*self.set(left), _TIMES, *self._term(right)]
            case ast.Mult(), _:
                return [*self._term(left), _TIMES, *self._term(right)]
            case ast.Div(), ast.BinOp(numerator, ast.Div(), divisor):  # a / b / c needs only one bar
                return self._operation(numerator, sign, ast.BinOp(divisor, ast.Mult(), right))
            case ast.Div(), _:
                return [Fraction(self.set(left), self.set(right))]
            case ast.Pow(), _:
                base = self.set(left)
                is_single = len(base) == 1 and isinstance(base[0], Token | Subscript)
                return [Power(base if is_single else [Brackets(base)], self.set(right))]
        raise SyntaxError(type(sign).__name__)

    def _term(self, node: ast.expr) -> Math:
        """In brackets, if it is a sum or has a sign."""
        match node:
            case ast.BinOp(op=ast.Add() | ast.Sub()) | ast.UnaryOp():
                return [Brackets(self.set(node))]
        return self.set(node)


def _number(written: str) -> Math:
    """With the digits that it was written with, and 6e6 as 6 × 10⁶."""
    mantissa, _, exponent = written.lower().partition("e")
    if not exponent:
        return [Token("number", written)]
    digits = Token("number", str(abs(int(exponent))))
    power = Power([Token("number", "10")], [_MINUS, digits] if int(exponent) < 0 else [digits])
    return [power] if mantissa == "1" else [Token("number", mantissa), _TIMES, power]
