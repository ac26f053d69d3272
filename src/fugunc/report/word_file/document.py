"""Sets each block of the report in Word's own styles, so that it takes the look of the document it is pasted into."""

import io
import itertools
from pathlib import Path
from typing import assert_never

from docx.shared import Emu, Mm

from fugunc.report.blocks import (
    Block,
    Box,
    Bullets,
    Code,
    Emphasis,
    Heading,
    Link,
    Paragraph,
    Pictures,
    Preformatted,
    ReferenceList,
    Report,
    Strong,
    TableBlock,
)
from fugunc.report.figures.gallery import Picture
from fugunc.report.word_file import container
from fugunc.report.word_file.tables import add_table
from fugunc.report.word_file.text import add_bookmark, add_caption, add_link, add_paragraph, storable

_PICTURE_WIDTH = Mm(102)  # three of the usual height fit on a page
_MOST_PICTURE_HEIGHT = Mm(205)  # leaves room for a heading and the caption
_BOX_STYLES = {"answer": "Answer Bullet", "warnings": "Warning Bullet"}


def write(report: Report, path: Path) -> None:
    writer = _Writer(report)
    blocks = [*report.first_page, *report.body]
    for annex in report.annexes if report.is_full else []:
        blocks += [Heading(annex.title, anchor=annex.anchor), *annex.blocks]
    for block, following in itertools.zip_longest(blocks, blocks[1:]):
        writer.add(block, following)
    container.save(writer.document, path)


class _Writer:
    def __init__(self, report: Report) -> None:
        self.document = container.blank(report.title, report.language)
        self._tables, self._figures, self._bookmarks = (itertools.count(1) for _ in range(3))
        add_paragraph(self.document, "Title", report.title)
        for name, text in report.particulars:
            self._paragraph(Paragraph([f"{name}: {text}"]))

    def add(self, block: Block, following: Block | None = None) -> None:
        match block:
            case Heading():
                heading = add_paragraph(self.document, f"Heading {block.level}", block.text)
                if block.anchor:
                    add_bookmark(heading, block.anchor, next(self._bookmarks))
            case Paragraph():
                self._paragraph(block, leads_in=isinstance(following, Bullets | TableBlock | Preformatted))
            case Bullets():
                for item in block.items:
                    add_paragraph(self.document, "List Bullet", item)
            case Box():
                if block.heading:
                    self.add(Heading(block.heading, 2))
                for item in block.items:
                    add_paragraph(self.document, _BOX_STYLES[block.kind], item)
            case TableBlock():
                add_table(self.document, block, next(self._tables))
            case Pictures():
                for picture in block.pictures:
                    self._picture(picture)
            case Preformatted():
                add_paragraph(self.document, "Preformatted", block.text)
            case ReferenceList():
                for number, item in enumerate(block.items, 1):
                    add_paragraph(self.document, "Body Text", f"[{number}] {item}")
            case _:
                assert_never(block)

    def _paragraph(self, block: Paragraph, leads_in: bool = False) -> None:
        paragraph = add_paragraph(self.document, "Body Text")
        if leads_in:
            paragraph.paragraph_format.keep_with_next = True
        for span in block.spans:
            match span:
                case Emphasis():
                    paragraph.add_run(storable(span.text), "Emphasis")
                case Strong():
                    paragraph.add_run(storable(span.text)).bold = True
                case Code():
                    paragraph.add_run(storable(span.text), "Code")
                case Link():
                    add_link(paragraph, span.text, span.anchor)
                case _:
                    paragraph.add_run(storable(span))

    def _picture(self, picture: Picture) -> None:
        shape = add_paragraph(self.document, "Figure").add_run().add_picture(io.BytesIO(picture.png.read_bytes()))
        scale = min(_PICTURE_WIDTH / shape.width, _MOST_PICTURE_HEIGHT / shape.height)
        shape.width, shape.height = Emu(round(shape.width * scale)), Emu(round(shape.height * scale))
        shape._inline.docPr.set("descr", storable(picture.caption))
        add_caption(self.document, "Figure", next(self._figures), picture.caption)
