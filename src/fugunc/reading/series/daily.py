"""What is asked of a file of daily values, and what comes back."""

import datetime
from dataclasses import dataclass
from typing import Literal

from fugunc.messages.phrases import shown
from fugunc.models.declaration import Array


@dataclass(frozen=True)
class SeriesRequest:
    column: str | None = None
    unit: str | None = None
    start: str | datetime.date | None = None
    sheet: str | None = None
    medium: str = ""  # "water", "soil" or "tissue", where it is known
    spelling: Literal["scenario", "command"] = "scenario"
    default_column: str = ""  # read where no column is named and the file has one of this name
    fallback_column: str = ""  # the same, where the file lacks the default column

    def option(self, key: str, value: str) -> str:
        """As the user would write it.

        >>> SeriesRequest().option("unit", "mg/kg"), SeriesRequest(spelling="command").option("unit", "mg/kg")
        ('unit = "mg/kg"', '--unit mg/kg')
        """
        if self.spelling == "scenario":
            return f"{key} = {shown(value)}"
        bare = all(letter.isalnum() or letter in "/_.-" for letter in value)
        return f"--{key} {value if value and bare else shown(value)}"


@dataclass(frozen=True)
class SeriesColumn:
    name: str
    unit: str  # "mg/L" or "mg/kg"
    values: Array


@dataclass(frozen=True)
class DailySeries:
    file: str  # without its folder
    layout: str
    start: datetime.date
    columns: tuple[SeriesColumn, ...]
