"""The inputs as the body shows them: each with its value, its spread and its source."""

from collections.abc import Iterator

from fugunc.report import listings
from fugunc.report.blocks import (
    Block,
    TableBlock,
)
from fugunc.report.lookup import Lookup
from fugunc.report.references import References


def blocks(lookup: Lookup, references: References) -> Iterator[Block]:
    yield TableBlock.of(listings.inputs(lookup, lookup.lead_case))
