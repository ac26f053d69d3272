"""Draws and saves the report's figures, sharing them with a second process where there is one."""

import base64
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from fugunc.report.figures import second_process, style
from fugunc.report.figures.selection import Chosen, Selection
from fugunc.report.lookup import Lookup


@dataclass(frozen=True)
class Picture:
    source: str  # a data address, so that the report is one file
    caption: str
    png: Path


class Gallery:
    def __init__(self, lookup: Lookup, folder: Path) -> None:
        figures = Selection(lookup).figures
        # The second process starts from the other end, and leaves the densities, whose imports this one mostly has.
        draw_unclaimed(sorted(figures, key=lambda each: each.of_density)[::-1], folder)
        self.sections: dict[str, list[Picture]] = defaultdict(list)
        for each in figures:
            svg = folder / f"{each.stem}.svg"
            while second_process.at_work() and not _whole(svg):
                time.sleep(0.01)
            if not _whole(svg):
                _draw(each, folder)
            source = f"data:image/svg+xml;base64,{base64.b64encode(svg.read_bytes()).decode()}"
            self.sections[each.section].append(Picture(source, each.caption, svg.with_suffix(".png")))


def draw_unclaimed(figures: list[Chosen], folder: Path) -> None:
    """Whoever creates a figure's PNG file draws it."""
    for each in figures:
        folder.mkdir(exist_ok=True)
        try:
            (folder / f"{each.stem}.png").touch(exist_ok=False)
        except FileExistsError:
            continue
        _draw(each, folder)


def _draw(chosen: Chosen, folder: Path) -> None:
    with style.own_settings():
        style.save(chosen.make(), folder / chosen.stem)


def _whole(svg: Path) -> bool:
    """It is written after the PNG."""
    return svg.is_file() and svg.read_bytes().rstrip().endswith(b"</svg>")
