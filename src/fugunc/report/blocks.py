"""The kinds of block that a report is made of. They hold plain text, and know no file format."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

from fugunc.report.equations.calculation import Calculation
from fugunc.report.listings import Listing, note_mark

if TYPE_CHECKING:  # it imports matplotlib
    from fugunc.report.figures.gallery import Picture


@dataclass(frozen=True)
class Emphasis:
    text: str


@dataclass(frozen=True)
class Strong:
    text: str


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Link:
    text: str
    anchor: str  # of a heading


Span: TypeAlias = str | Emphasis | Strong | Code | Link


@dataclass(frozen=True)
class Heading:
    text: str
    level: Literal[1, 2] = 1
    anchor: str = ""
    in_menu: str = ""  # its short name, if a menu should lead to it


@dataclass(frozen=True)
class Paragraph:
    spans: Sequence[Span]


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True)
class Box:
    """Bullets that stand out."""

    kind: Literal["answer", "warnings"]
    items: Sequence[str]
    heading: str = ""


@dataclass(frozen=True)
class TableColumn:
    title: str
    of_numbers: bool
    of_verdicts: bool  # never wrapped: "met" on a line of its own reads as a pass


@dataclass(frozen=True)
class TableBlock:
    caption: str
    columns: Sequence[TableColumn]
    rows: Sequence[Sequence[str]]  # a cell may have several lines
    notes: Sequence[str]  # each after its mark
    name: str = ""  # stands in for an empty caption, where tables are numbered

    @classmethod
    def of(cls, listing: Listing, name: str = "") -> "TableBlock":
        columns = [
            TableColumn(title.removesuffix("#"), title.endswith("#"), title == listing.verdict_column)
            for title in listing.columns
        ]
        notes = [f"{note_mark(place)} {note}" for place, note in enumerate(listing.notes)]
        return cls(listing.caption, columns, listing.rows, notes, name)


@dataclass(frozen=True)
class Pictures:
    pictures: Sequence["Picture"]


@dataclass(frozen=True)
class Preformatted:
    text: str


@dataclass(frozen=True)
class ReferenceList:
    """Numbered from 1, as the text cites them."""

    items: Sequence[str]


Block: TypeAlias = (
    Heading | Paragraph | Bullets | Box | TableBlock | Pictures | Preformatted | ReferenceList | Calculation
)


@dataclass(frozen=True)
class Annex:
    title: str  # with its letter
    anchor: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    title: str
    particulars: Sequence[tuple[str, str]]  # the author, the date and the purpose, each after its name
    first_page: Sequence[Block]  # the answer and its figure
    body: Sequence[Block]
    annexes: Sequence[Annex] = ()
    is_full: bool = False  # whether the Word file has the annexes
    language: str = "en-GB"


Figures: TypeAlias = Mapping[str, Sequence["Picture"]]  # by the gallery's names for its sections


def paragraph(*spans: Span) -> Paragraph:
    return Paragraph([span for span in spans if span])


def pictures(figures: Figures, section: str) -> Pictures:
    return Pictures(figures.get(section, []))


def shown(blocks: Iterable[Block]) -> list[Block]:
    """Less any list, table or set of pictures that is empty."""
    return [block for block in blocks if not is_empty(block)]


def is_empty(block: Block) -> bool:
    match block:
        case Bullets(items=content) | Box(items=content) | TableBlock(rows=content) | Pictures(pictures=content):
            return not content
        case ReferenceList(items=parts) | Paragraph(spans=parts):
            return not parts
    return False
