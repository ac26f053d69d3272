"""Writes the report: report.html, one file that needs no network, and on request report.docx."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import jinja2

from fugunc.report import contents
from fugunc.report.blocks import Block, Report, is_empty
from fugunc.report.lookup import Lookup


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.PackageLoader("fugunc.report")
    templates = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.filters["kind"] = lambda block: type(block).__name__
    return templates


def notebook_summary(lookup: Lookup) -> str:
    return _templates().get_template("notebook.html").render(title=lookup.title, blocks=contents.summary(lookup))


def fragment(blocks: Sequence[Block]) -> str:
    """As HTML for another page, which needs report.css."""
    show = _templates().from_string('{% from "parts.html" import show %}{{ show(blocks) }}')
    return show.render(blocks=[block for block in blocks if not is_empty(block)])


def write(lookup: Lookup, folder: Path, docx: bool = False) -> None:
    from fugunc.report.figures.gallery import Gallery

    report = contents.describe(lookup, Gallery(lookup, folder / "figures").sections)
    write_files(report, folder, docx)


def write_files(report: Report, folder: Path, docx: bool = False) -> None:
    html = _templates().get_template("report.html").render(report=report)
    (folder / "report.html").write_text(html, encoding="utf-8", newline="\n")
    if docx:
        from fugunc.report.word_file import document

        document.write(report, folder / "report.docx")
