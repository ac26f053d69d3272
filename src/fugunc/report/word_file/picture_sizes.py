"""How large a figure is set. Lengths are in millimetres."""

import math

from fugunc.report.blocks import Box, Pictures, Report
from fugunc.report.word_file.container import TEXT_WIDTH

MOST_HEIGHT = 205.0  # leaves room on the page for a heading and the caption
# With its caption it is under half a page, which is then the most that it leaves empty by moving to the next.
_USUAL_HEIGHT = 105.0
_LEAST_SCALE = 0.85  # figures are lettered in 9 points, as the captions are
_PAGE_HEIGHT = 257.0  # within the margins
_TEXT_WIDTH: float = TEXT_WIDTH.mm


def scale(width: float, height: float, room: float = MOST_HEIGHT) -> float:
    """To the width of the text, or less for a tall figure while it stays legible. It is never taller than ``room``.

    >>> scale(128, 80), scale(128, 105), scale(128, 150), scale(128, 150, room=120)
    (1.25, 1.0, 0.85, 0.8)
    >>> scale(200, 150), scale(160, 150)
    (0.8, 1.0)
    """
    is_drawn_for_the_page = width >= _TEXT_WIDTH  # its lettering may be small already, as a grid's is
    wanted = 1.0 if is_drawn_for_the_page else max(_USUAL_HEIGHT / height, _LEAST_SCALE)
    return min(wanted, _TEXT_WIDTH / width, room / height)


def room_on_first_page(report: Report) -> float:
    """What the title, the answer and the caption leave for the first figure. Only Word knows it exactly."""
    taken = _height(report.title, points=16)
    taken += sum(_height(f"{name}: {text}", points=9) for name, text in report.particulars)
    for block in report.first_page:
        if isinstance(block, Box):
            taken += sum(_height(item, points=10 if place else 12) for place, item in enumerate(block.items))
        elif isinstance(block, Pictures):
            taken += sum(_height(picture.caption, points=9) for picture in block.pictures)
    spacing = 15.0
    left = _PAGE_HEIGHT - taken - spacing
    return left if left >= _USUAL_HEIGHT / 2 else MOST_HEIGHT  # better on the next page than too small to read


def _height(text: str, points: float) -> float:
    """Of a paragraph, taking a letter as a little over half as wide as the type is high."""
    size = points * 25.4 / 72
    lines = math.ceil(len(text) * 0.54 * size / _TEXT_WIDTH)
    return (1.25 * lines + 0.4) * size
