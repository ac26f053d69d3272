"""How much a figure shows, and the room that takes."""

MOST_INPUTS = 12
LONGEST_STEM = 48  # of a file's name; Windows allows a whole path 260 characters


def rows_height(rows: int, each: float = 0.24) -> float:
    """In inches."""
    return 1.5 + each * max(rows, 2)
