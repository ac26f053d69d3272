import html
import re
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import docx
import pytest
from docx.enum.text import WD_ALIGN_PARAGRAPH
from helpers import DATA, worm
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

import fugunc
from fugunc.report import contents
from fugunc.report.blocks import Annex, Box, Heading, Link, Paragraph, Preformatted, Report, TableBlock, TableColumn
from fugunc.report.equations.calculation import Calculation
from fugunc.report.lookup import Lookup
from fugunc.report.word_file import document
from fugunc.report.word_file.widths import column_widths

NAME = "<b>&=1+1"


@pytest.fixture(scope="module")
def result():
    cases = [{"name": name, "kow": kow} for name, kow in ((NAME, 1e6), ("α-HCH", 1e4), ("農薬", 1e3), ("2,4-D", 10))]
    analysis = {"samples": 1024, "sensitivity_samples": 512, "detail_cases": [NAME]}
    scenario = worm(title=NAME, cases=cases, uncertainty={"kd": {"orders": 1}}, analysis=analysis)
    return fugunc.run(scenario | {"report": {"detail": "full"}})


@pytest.fixture(scope="module")
def folder(result, tmp_path_factory):
    return result.save(tmp_path_factory.mktemp("cases"), docx=True)


@pytest.fixture(scope="module")
def word(folder):
    return docx.Document(folder / "report.docx")


@pytest.fixture(scope="module")
def page(folder):
    return (folder / "report.html").read_text("utf-8")


def html_passages(page):
    """The text of each heading, paragraph, bullet, caption and cell, less what is for a browser only."""
    body = re.sub(r'<nav>.*?</nav>|<p class="note narrow">.*?</p>', "", page.split("</head>")[1], flags=re.S)
    body = re.sub("<math.*?</math>", "", body, flags=re.S)  # the equations have tests of their own
    pieces = re.split(r"</(?:h\d|p|li|t[hd]|figcaption|pre|div)>", body.replace("<br>", " "))
    return [text for piece in pieces if (text := " ".join(html.unescape(re.sub("<[^>]*>", "", piece)).split()))]


def word_passages(word):
    return [" ".join(each.text.split()) for each in word.element.xpath("//w:p") if each.text]


def styled(word, name):
    return [each for each in word.paragraphs if each.style.name == name]


def room_for(line):
    """The width of a cell that holds it. DejaVu Sans, which comes with matplotlib, is an eighth wider than Arial."""
    margins = 8
    return text_to_path.get_text_width_height_descent(line, FontProperties(size=8.5), False)[0] / 1.125 + margins


def written(*blocks, title="Title", **others):
    document.write(Report(title, [], [], blocks, **others), Path("made.docx"))
    return docx.Document("made.docx")


def test_it_has_every_sentence_and_number_of_the_html_in_order(word, page):
    assert word_passages(word) == html_passages(page) and len(html_passages(page)) > 100


def test_a_result_of_the_first_format_gives_a_word_file_too(cli):
    assert cli("report", DATA / "format-1", "--docx", "--out", "out").exit_code == 0
    before_annexes = Path("out/report.html").read_text("utf-8").split("<details")[0]
    assert word_passages(docx.Document("out/report.docx"))[:-1] == html_passages(before_annexes)


def test_a_name_stays_text(word):
    assert word.core_properties.title == styled(word, "Title")[0].text == NAME
    assert NAME in [table.cell(1, 0).text for table in word.tables]
    assert any(f": {NAME}. " in each.text for each in styled(word, "Caption"))


def test_characters_that_xml_cannot_hold_are_spelled_out():
    name = "a\x00\x0b\x1b\ud800\uffffb"
    table = TableBlock(name, [TableColumn(name, False, False)], [[name]], [name])
    word = written(Heading(name), Paragraph([name]), Box("warnings", [name]), table, Preformatted(name), title=name)
    assert " ".join(word_passages(word)).count(r"a\x00\x0b\x1b\ud800\uffffb") == 9


@pytest.mark.parametrize("title", ["long " * 100, "long" * 100])
def test_a_title_may_be_longer_than_a_property(title):
    word = written(title=title)
    assert word.paragraphs[0].text == title and word.core_properties.title == title[:254] + "…"


def test_headings_and_lists_are_real(word, page):
    for style, tag in (("Heading 1", "h2"), ("Heading 2", "h3")):
        headings = map(html.unescape, re.findall(f"<{tag}[^>]*>(.*?)</{tag}>", page))
        assert [each.text for each in styled(word, style)] == list(headings) and word.styles[style].builtin
    bullet = word.styles["List Bullet"]
    assert bullet.element.xpath("w:pPr/w:numPr") and word.styles["Reference"].element.xpath("w:pPr/w:numPr")
    bullets = sum(bullet in (each.style, each.style.base_style) for each in word.paragraphs)
    others = sum(len(styled(word, name)) for name in ("Verdict", "Answer", "Reference"))
    assert bullets + others == page.count("<li>")
    used = word.element.xpath("//w:pStyle/@w:val | //w:rStyle/@w:val | //w:tblStyle/@w:val")
    assert set(used) <= {style.style_id for style in word.styles}


@pytest.mark.parametrize("is_full", [True, False])
def test_a_link_to_an_annex_is_plain_text_where_the_annex_is_left_out(is_full):
    word = written(Paragraph([Link("the annex", "a")]), annexes=[Annex("Annex A", "a", [])], is_full=is_full)
    links = word.element.xpath("//w:hyperlink/@w:anchor")
    assert links == word.element.xpath("//w:bookmarkStart/@w:name") and len(links) == is_full
    assert word.paragraphs[1].text == "the annex"


def test_a_figure_takes_the_width_of_the_text_unless_it_is_tall(word):
    for shape in word.inline_shapes:
        assert shape.width.mm == pytest.approx(160, abs=0.1) or (shape.width.mm < 160 and shape.height.mm > 104)


def test_captions_are_numbered_by_fields_and_stay_with_their_table_or_figure(word, page):
    above = word.element.xpath("//w:tbl/preceding-sibling::*[1][w:pPr/w:keepNext]")
    below = word.element.xpath("//w:p[.//w:drawing]/following-sibling::*[1]")
    for label, captions, tag in (("Table", above, "<table>"), ("Figure", below, "<figure>")):
        assert len(captions) == page.count(tag) > 3
        for number, caption in enumerate(captions, 1):
            assert caption.style == "Caption" and re.match(rf"{label} {number}: \S", caption.text)
            assert caption.xpath("string(.//w:instrText)").split()[:2] == ["SEQ", label]
    assert len(styled(word, "Figure")) == len(below) and word.styles["Figure"].paragraph_format.keep_with_next


def test_every_picture_has_alt_text(word, page):
    alt_texts = [html.unescape(text) for text in re.findall('alt="(.+?)"', page)]
    assert word.element.xpath("//wp:docPr/@descr") == alt_texts and len(alt_texts) == len(word.inline_shapes)


def test_tables_repeat_their_header_and_fit_the_page(word, page):
    section = word.sections[0]
    room = section.page_width - section.left_margin - section.right_margin
    for table in word.tables:
        assert table._tbl.xpath("w:tr[w:trPr/w:tblHeader]") == [table.rows[0]._tr]
        assert len(table._tbl.xpath("w:tr/w:trPr/w:cantSplit")) == len(table.rows)
        assert sum(cell.width for cell in table.rows[0].cells) == pytest.approx(room, rel=1e-3)
    cells = [cell for table in word.tables for row in table.rows for cell in row.cells]
    right = [cell.paragraphs[0].alignment == WD_ALIGN_PARAGRAPH.RIGHT for cell in cells]
    assert right == ['class="n"' in tag for tag in re.findall(r"<t[hd]\b[^>]*>", page)]


def test_a_verdict_stays_on_one_line_in_the_html(page):
    assert set(re.findall("<td([^>]*)>not met(?:, in doubt)?</td>", page)) == {' class="verdict"'}
    assert re.search(r"td\.verdict \{ white-space: nowrap", page)


@pytest.mark.parametrize(
    ("column", "line"),
    [(TableColumn("Goal", False, True), "not assessed"), (TableColumn("Chance", True, False), "1: below 0.023%")],
)
def test_verdicts_and_the_chances_beside_them_have_room_in_a_crowded_table(column, line):
    columns, row = [TableColumn("Text", False, False)] * 8 + [column], ["x" * 300] * 8 + [f"{line}\n{line}"]
    widths = column_widths(TableBlock("", columns, [row], []), 450)
    assert sum(widths) == pytest.approx(450) and widths[-1] >= room_for(line)


def test_a_label_takes_two_lines_at_most_beside_long_text():
    row = ["Highest 21-day mean concentration in water"] + ["some words " * 40] * 3
    widths = column_widths(TableBlock("", [TableColumn("Text", False, False)] * 4, [row], []), 450)
    assert widths[0] >= max(room_for("Highest 21-day mean"), room_for("concentration in water"))


def test_it_has_page_numbers_and_a_language_and_nothing_of_the_template(word, folder):
    assert word.sections[0].footer._element.xpath("string(.//w:instrText)").strip() == "PAGE"
    assert word.styles.element.xpath("//w:lang/@w:val") == [word.core_properties.language] == ["en-GB"]
    with zipfile.ZipFile(folder / "report.docx") as file:
        everything = b"".join(name.encode() + file.read(name) for name in file.namelist())
    assert not re.search(b"python-docx|Macintosh|thumbnail", everything)


def test_a_rerun_gives_the_same_bytes(result, folder, monkeypatch):
    tomorrow = time.time() + 86_400
    monkeypatch.setattr(time, "time", lambda: tomorrow)
    assert (result.save("again", docx=True) / "report.docx").read_bytes() == (folder / "report.docx").read_bytes()


def test_the_report_can_be_described_without_its_figures(result, word):
    report = contents.describe(Lookup(result.tree), {})
    blocks = [*report.first_page, *report.body]
    for annex in report.annexes:
        blocks += annex.blocks
    assert sum(isinstance(block, TableBlock | Calculation) for block in blocks) == len(word.tables)


def test_python_docx_is_imported_only_for_a_word_file():
    script = "import sys, fugunc.report.page; sys.exit('docx' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
