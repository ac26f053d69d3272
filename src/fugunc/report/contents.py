"""What the report says, and in what order. The HTML and the Word file both show these blocks."""

from fugunc.report import listings
from fugunc.report.blocks import Block, Bullets, Figures, Report, TableBlock, shown
from fugunc.report.lookup import Lookup
from fugunc.report.sections import annexes, body, first_page
from fugunc.report.sentences import opening


def describe(lookup: Lookup, figures: Figures) -> Report:
    """``figures`` may be empty."""
    return Report(
        title=lookup.title,
        particulars=first_page.particulars(lookup),
        first_page=shown(first_page.blocks(lookup, figures)),
        body=body.blocks(lookup, figures),
        annexes=annexes.annexes(lookup, figures),
        is_full=lookup.about.report.detail == "full",
    )


def summary(lookup: Lookup) -> list[Block]:
    """The opening lines and the headline table."""
    return shown([Bullets(opening.lines(lookup)), TableBlock.of(listings.headline(lookup), name="The main results")])
