"""An empty Word document with our page and styles, and saving it so that a rerun gives the same bytes."""

import datetime
import io
import zipfile
from importlib import resources
from pathlib import Path

import docx
from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.shared import Mm

from fugunc.report.word_file.text import add_field, storable

TEXT_WIDTH = Mm(160)  # fits A4 and US Letter with their usual margins
_DATE = datetime.datetime(2000, 1, 1)
_LONGEST_PROPERTY = 255
# Parts of python-docx's template that describe the template, and not our document.
_FOREIGN_PARTS = ("thumbnail", "extended-properties", "stylesWithEffects", "customXml")


def blank(title: str, language: str) -> Document:
    document = docx.Document()
    _forget_template(document)
    for name, root in (("styles", document.styles.element), ("numbering", document.part.numbering_part.element)):
        root[:] = list(parse_xml((resources.files(__package__) / f"{name}.xml").read_bytes()))
    document.styles.element.find(f".//{qn('w:lang')}").set(qn("w:val"), language)

    properties = document.core_properties
    title = storable(title)
    properties.title = title if len(title) <= _LONGEST_PROPERTY else title[: _LONGEST_PROPERTY - 1] + "…"
    properties.language = language
    properties.created = properties.modified = _DATE

    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm(25)
    page.top_margin = page.bottom_margin = Mm(20)
    page.footer_distance = Mm(10)
    add_field(page.footer.paragraphs[0], "PAGE", "1")
    return document


def _forget_template(document: Document) -> None:
    for relations in (document.part.package.rels, document.part.rels):
        for key in [key for key, relation in relations.items() if relation.reltype.endswith(_FOREIGN_PARTS)]:
            del relations[key]
    document.core_properties.author = document.core_properties.comments = ""
    settings = document.settings.element
    settings[:] = settings.xpath("w:defaultTabStop | w:compat | w:doNotAutoCompressPictures")
    (mode,) = settings.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']")
    mode.set(qn("w:val"), "15")  # or Word opens it in Compatibility Mode


def save(document: Document, path: Path) -> None:
    stamped = io.BytesIO()  # with the time of day
    document.save(stamped)
    with zipfile.ZipFile(stamped) as source, zipfile.ZipFile(path, "w") as target:
        for name in source.namelist():
            entry = zipfile.ZipInfo(name, _DATE.timetuple()[:6])
            entry.create_system = 0  # else it differs between Windows and Linux
            target.writestr(entry, source.read(name), zipfile.ZIP_DEFLATED)
