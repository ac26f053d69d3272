"""A table with its caption and notes."""

from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Pt

from fugunc.report.blocks import TableBlock
from fugunc.report.word_file.container import TEXT_WIDTH
from fugunc.report.word_file.text import add_caption, add_paragraph, element, storable
from fugunc.report.word_file.widths import column_widths

_MOST_LINES_ON_ONE_PAGE = 12  # a longer table may break, so as not to leave much of a page blank


def add_table(document: Document, table: TableBlock, number: int) -> None:
    add_caption(document, "Table", number, table.caption or table.name).paragraph_format.keep_with_next = True
    grid = document.add_table(0, len(table.columns), "Report Table")
    grid.autofit = False
    for grid_column, width in zip(grid.columns, column_widths(table, TEXT_WIDTH.pt), strict=True):
        grid_column.width = Pt(width)
    for place, texts in enumerate([[column.title for column in table.columns], *table.rows]):
        row, keep = grid.add_row(), _stays_with_next(table, place)
        row._tr.get_or_add_trPr().extend([element("cantSplit"), *([] if place else [element("tblHeader")])])
        for cell, column, text in zip(row.cells, table.columns, texts, strict=True):
            paragraph = cell.paragraphs[0]
            paragraph._p.style = "TableText" if place else "TableHeading"  # by id, as a search by name is slow
            paragraph.add_run(storable(text))
            if column.of_numbers:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            if keep:
                paragraph.paragraph_format.keep_with_next = True
    notes = [add_paragraph(document, "Table Note", note) for note in table.notes]
    for note in notes[:-1]:
        note.paragraph_format.keep_with_next = True


def _stays_with_next(table: TableBlock, place: int) -> bool:
    """The header is row 0. No row is left alone on a page, nor are the notes parted from the last."""
    last = len(table.rows)
    if place == last:
        return bool(table.notes)
    lines = sum(max(cell.count("\n") + 1 for cell in row) for row in table.rows)
    return lines <= _MOST_LINES_ON_ONE_PAGE or place in (0, 1, last - 1)
