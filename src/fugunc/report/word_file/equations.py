"""The screening calculation as Word's own equations (OMML), which a reader can edit."""

from typing import assert_never

from docx.document import Document
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.shared import Mm, Pt

from fugunc.report.blocks import TableBlock, TableColumn
from fugunc.report.equations.calculation import Calculation, Equation
from fugunc.report.equations.layout import Brackets, Fraction, Math, Piece, Power, SquareRoot, Subscript, Token
from fugunc.report.word_file.tables import add_table
from fugunc.report.word_file.text import add_paragraph, element, storable

_KEY_COLUMNS = [
    TableColumn(title, of_numbers=title == "Value", of_verdicts=False)
    for title in ("Symbol", "Quantity", "Value", "Unit")
]


def add_calculation(document: Document, calculation: Calculation, table_number: int) -> None:
    # The symbols go in as text first, from which the column takes its width.
    rows = [["".join(entry.symbol), entry.label, entry.value, entry.unit] for entry in calculation.key]
    add_table(document, TableBlock(calculation.caption, _KEY_COLUMNS, rows, notes=[]), table_number)
    for row, entry in zip(document.tables[-1].rows[1:], calculation.key, strict=True):
        row.cells[0].paragraphs[0].clear()._p.append(_displayed(entry.math))
    for step in calculation.steps:
        _add_step(document, step)


def _add_step(document: Document, step: Equation) -> None:
    lead = add_paragraph(document, "Body Text", f"{step.label}: ")
    lead.add_run(storable(step.value)).bold = True
    lead.paragraph_format.keep_with_next = True
    lead.paragraph_format.space_before = Pt(6)
    lead.paragraph_format.space_after = Pt(2)
    line = add_paragraph(document, "Body Text")
    line.paragraph_format.left_indent = Mm(6)
    if step.words:
        line._p.append(_holding("oMath", step.math))
        line.add_run(storable(f": {step.words}"))
    else:
        line._p.append(_displayed(step.math))


def _displayed(math: Math) -> BaseOxmlElement:
    return _tag("oMathPara", _tag("oMathParaPr", _setting("jc", "left")), _holding("oMath", math))


def _tag(name: str, *children: BaseOxmlElement) -> BaseOxmlElement:
    made = OxmlElement(f"m:{name}")
    made.extend(children)
    return made


def _setting(name: str, value: str) -> BaseOxmlElement:
    return OxmlElement(f"m:{name}", {qn("m:val"): value})


def _holding(name: str, math: Math) -> BaseOxmlElement:
    return _tag(name, *map(_piece, math))


def _piece(piece: Piece) -> BaseOxmlElement:
    match piece:
        case Token():
            return _run(piece)
        case Fraction():
            return _tag("f", _holding("num", piece.numerator), _holding("den", piece.denominator))
        case Subscript():
            return _tag("sSub", _holding("e", piece.base), _holding("sub", piece.below))
        case Power():
            return _tag("sSup", _holding("e", piece.base), _holding("sup", piece.exponent))
        case SquareRoot():
            return _tag("rad", _tag("radPr", _setting("degHide", "1")), _tag("deg"), _holding("e", piece.inside))
        case Brackets():
            return _tag("d", _holding("e", piece.inside))
        case _:
            assert_never(piece)


def _run(token: Token) -> BaseOxmlElement:
    run = _tag("r")
    if token.kind == "upright":
        run.append(_tag("rPr", _tag("nor")))
    font = element("rPr")
    font.append(element("rFonts", ascii="Cambria Math", hAnsi="Cambria Math"))
    text = _tag("t")
    text.text = storable(token.text)
    run.extend([font, text])
    return run
