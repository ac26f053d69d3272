"""What reading has to tell the user: remarks, and what became of each column of each table."""

from dataclasses import dataclass
from typing import Literal

from fugunc.messages.problems import Problem

Fate = Literal["read", "ignored", "unused"]


@dataclass(frozen=True)
class ColumnFate:
    file: str
    column: str
    fate: Fate  # "ignored" is on request
    meaning: str = ""  # what it was read as, such as "koc, in L/kg" or "the unit of Conc"


class Notices(list[Problem]):
    def __init__(self) -> None:
        super().__init__()
        self.columns: list[ColumnFate] = []
