"""The report's figures as files. Any that is not there yet is drawn."""

import base64
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from fugunc.report.figures.selection import Selection
from fugunc.report.lookup import Lookup


@dataclass(frozen=True)
class Picture:
    source: str  # a data address, so that the report is one file
    caption: str
    png: Path


class Gallery:
    def __init__(self, lookup: Lookup, folder: Path) -> None:
        self.sections: dict[str, list[Picture]] = defaultdict(list)
        for each in Selection(lookup).figures:
            svg = folder / f"{each.stem}.svg"
            if not _whole(svg):
                from fugunc.report.figures import drawing

                drawing.draw(lookup, each, folder)
            source = f"data:image/svg+xml;base64,{base64.b64encode(svg.read_bytes()).decode()}"
            self.sections[each.section].append(Picture(source, each.caption, svg.with_suffix(".png")))


def _whole(svg: Path) -> bool:
    """It is written after the PNG."""
    return svg.is_file() and svg.read_bytes().rstrip().endswith(b"</svg>")
