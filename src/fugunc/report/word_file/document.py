"""Sets each block of the report in Word's own styles, so that it takes the look of the document it is pasted into."""

import io
import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import assert_never

from docx.shared import Emu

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
from fugunc.report.equations.calculation import Calculation
from fugunc.report.figures.gallery import Picture
from fugunc.report.word_file import container, picture_sizes
from fugunc.report.word_file.equations import add_calculation
from fugunc.report.word_file.tables import add_table
from fugunc.report.word_file.text import add_bookmark, add_caption, add_link, add_paragraph, storable


def write(report: Report, path: Path) -> None:
    writer = _Writer(report)
    writer.add_all(report.first_page)
    writer.room_for_picture = picture_sizes.MOST_HEIGHT
    writer.add_all(report.body)
    if report.is_full:
        for place, annex in enumerate(report.annexes):
            writer.heading(Heading(annex.title, anchor=annex.anchor), on_new_page=place == 0)
            writer.add_all(annex.blocks)
    elif report.annexes:
        writer.add(Paragraph([f"The annexes are in {path.stem}.html, which was written with this file."]))
    container.save(writer.document, path)


def _anchors(report: Report) -> set[str]:
    """Those that the Word file has."""
    blocks = [*report.first_page, *report.body]
    for annex in report.annexes if report.is_full else []:
        blocks += [Heading(annex.title, anchor=annex.anchor), *annex.blocks]
    return {block.anchor for block in blocks if isinstance(block, Heading)}


class _Writer:
    def __init__(self, report: Report) -> None:
        self.document = container.blank(report.title, report.language)
        self.room_for_picture = picture_sizes.room_on_first_page(report)
        self._anchors = _anchors(report)
        self._tables, self._figures, self._bookmarks = (itertools.count(1) for _ in range(3))
        add_paragraph(self.document, "Title", report.title)
        for name, text in report.particulars:
            self._paragraph(Paragraph([Strong(f"{name}:"), f" {text}"]), style="Particulars")

    def add_all(self, blocks: Sequence[Block]) -> None:
        for block, following in itertools.zip_longest(blocks, blocks[1:]):
            self.add(block, following)

    def add(self, block: Block, following: Block | None = None) -> None:
        match block:
            case Heading():
                self.heading(block)
            case Paragraph():
                self._paragraph(block, leads_in=isinstance(following, Bullets | TableBlock | Preformatted))
            case Bullets():
                for item in block.items:
                    add_paragraph(self.document, "List Bullet", item)
            case Box():
                self._box(block)
            case TableBlock():
                add_table(self.document, block, next(self._tables))
            case Calculation():
                add_calculation(self.document, block, next(self._tables))
            case Pictures():
                for picture in block.pictures:
                    self._picture(picture)
            case Preformatted():
                add_paragraph(self.document, "Preformatted", block.text)
            case ReferenceList():
                for item in block.items:
                    add_paragraph(self.document, "Reference", item)
            case _:
                assert_never(block)

    def heading(self, block: Heading, on_new_page: bool = False) -> None:
        heading = add_paragraph(self.document, f"Heading {block.level}", block.text)
        if on_new_page:
            heading.paragraph_format.page_break_before = True
        if block.anchor:
            add_bookmark(heading, block.anchor, next(self._bookmarks))

    def _box(self, block: Box) -> None:
        if block.heading:
            self.heading(Heading(block.heading, 2))
        for place, item in enumerate(block.items):
            if block.kind == "warnings":
                add_paragraph(self.document, "Warning Bullet", item)
            else:
                add_paragraph(self.document, "Answer" if place else "Verdict", item)

    def _paragraph(self, block: Paragraph, leads_in: bool = False, style: str = "Body Text") -> None:
        paragraph = add_paragraph(self.document, style)
        if leads_in:
            paragraph.paragraph_format.keep_with_next = True
        for span in block.spans:
            match span:
                case Emphasis():
                    paragraph.add_run(storable(span.text), "Emphasis")
                case Strong():
                    paragraph.add_run(storable(span.text), "Strong")
                case Code():
                    paragraph.add_run(storable(span.text), "Code")
                case Link() if span.anchor in self._anchors:
                    add_link(paragraph, span.text, span.anchor)
                case Link():
                    paragraph.add_run(storable(span.text))
                case _:
                    paragraph.add_run(storable(span))

    def _picture(self, picture: Picture) -> None:
        shape = add_paragraph(self.document, "Figure").add_run().add_picture(io.BytesIO(picture.png.read_bytes()))
        scale = picture_sizes.scale(shape.width.mm, shape.height.mm, self.room_for_picture)
        shape.width, shape.height = Emu(round(shape.width * scale)), Emu(round(shape.height * scale))
        for side in ("distL", "distR"):  # else LibreOffice pushes it into the margin
            shape._inline.set(side, "0")
        shape._inline.docPr.set("descr", storable(picture.caption))
        add_caption(self.document, "Figure", next(self._figures), picture.caption)
