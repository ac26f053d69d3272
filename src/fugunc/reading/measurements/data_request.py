"""What a scenario's entry or `fugunc fit` asks of a table of data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fugunc.errors import InputError
from fugunc.models.declaration import InputSpec

Where = Mapping[str, Sequence[str]]  # a column, and the values of which a row must have one


@dataclass(frozen=True)
class DataRequest:
    column: str | None = None
    left: str | None = None  # with right, the limits of censored values, in place of column
    right: str | None = None
    where: Where = field(default_factory=dict)
    unit: str = ""  # of values that state none
    spec: InputSpec | None = None  # the input that the data are for
    logarithm: bool = False
    # For ECOTOX:
    chemical: str | None = None
    endpoint: str | None = None
    duration: object = None  # with its unit, or in days

    def __post_init__(self) -> None:
        if bool(self.left) != bool(self.right):
            missing = "right" if self.left else "left"
            raise InputError(
                "left and right go together",
                code="key-needed",
                remedy="name the column of lower limits and that of upper limits",
                subject=missing,
                names=(missing,),
            )
        if self.left and self.column:
            raise InputError(
                "left and right take the place of column",
                code="conflicting-keys",
                remedy="leave column out",
                subject="column",
            )

    @property
    def value_columns(self) -> list[str]:
        return [name for name in (self.column, self.left, self.right) if name]
