"""Text, fields, links and captions in Word's paragraphs."""

import re

from docx.document import Document
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.oxml.xmlchemy import BaseOxmlElement
from docx.text.paragraph import Paragraph

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def storable(text: str) -> str:
    r"""With the characters that XML cannot hold spelled out.

    >>> print(storable("a\x07b"))
    a\x07b
    """
    return _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], text.replace("\r\n", "\n"))


def element(tag: str, **attributes: object) -> BaseOxmlElement:
    """For what python-docx has no class."""
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def add_paragraph(document: Document, style: str, text: str = "") -> Paragraph:
    return document.add_paragraph(storable(text), style)


def add_field(paragraph: Paragraph, code: str, shown: str) -> None:
    """``shown`` is what the reader sees until fields are updated."""
    instruction = element("instrText")
    instruction.text = f" {code} "
    instruction.set(qn("xml:space"), "preserve")
    for part in (element("fldChar", fldCharType="begin"), instruction, element("fldChar", fldCharType="separate")):
        paragraph.add_run()._r.append(part)
    paragraph.add_run(shown)
    paragraph.add_run()._r.append(element("fldChar", fldCharType="end"))


def add_caption(document: Document, label: str, number: int, text: str) -> Paragraph:
    """Numbered by a field, so that it joins the numbering of the document that it is pasted into."""
    paragraph = add_paragraph(document, "Caption", f"{label} ")
    add_field(paragraph, f"SEQ {label} \\* ARABIC", str(number))
    paragraph.add_run(":")
    for run in paragraph.runs:
        run._r.style = "Strong"  # by id, as a search by name is slow
    paragraph.add_run(f" {storable(text)}")
    return paragraph


def _bookmark_name(anchor: str) -> str:
    """Word allows no hyphen, and hides a name that starts with an underscore."""
    return f"_fugunc_{anchor.replace('-', '_')}"


def add_bookmark(paragraph: Paragraph, anchor: str, number: int) -> None:
    paragraph.runs[0]._r.addprevious(element("bookmarkStart", id=number, name=_bookmark_name(anchor)))
    paragraph._p.append(element("bookmarkEnd", id=number))


def add_link(paragraph: Paragraph, text: str, anchor: str) -> None:
    link = element("hyperlink", anchor=_bookmark_name(anchor))
    link.append(paragraph.add_run(storable(text), "Hyperlink")._r)
    paragraph._p.append(link)
