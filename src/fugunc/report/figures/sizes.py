"""How much a figure shows, and the room that takes."""

MOST_INPUTS = 12


def rows_height(rows: int, each: float = 0.24) -> float:
    """In inches."""
    return 1.5 + each * max(rows, 2)
