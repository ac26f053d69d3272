"""What a scenario's entry or `fugunc fit` asks of a table of data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from fugunc.errors import InputError
from fugunc.messages.phrases import listed, shown
from fugunc.models.declaration import InputSpec

Where = Mapping[str, Sequence[str]]  # a column, and the values of which a row must have one
SCALES = ("log10", "ln", "-log10", "linear")


@dataclass(frozen=True)
class DataRequest:
    column: str | None = None
    left: str | None = None  # with right, the limits of censored values, in place of column
    right: str | None = None
    where: Where = field(default_factory=dict)
    unit: str = ""  # of values that state none
    spec: InputSpec | None = None  # the input that the data are for
    logarithm: bool = False  # whether that input is asked for as its log10, as under log_kow
    unit_column: str | None = None
    sign_column: str | None = None
    nondetect: Where = field(default_factory=dict)  # a column, and what marks a non-detect in it
    limit_column: str | None = None
    scale: str | None = None  # how the values are written
    one_per: str | None = None  # a column, or "row"
    ignore: Sequence[str] = ()  # columns, or "*" for all that have no role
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
        if self.scale is not None and self.scale not in SCALES:
            raise InputError(
                f"there is no scale {shown(self.scale)}",
                code="unknown-choice",
                remedy=f"choose from {listed(SCALES, 'or')}",
                subject="scale",
            )
        if self.left and (self.nondetect or self.limit_column):
            raise InputError(
                "left and right already say which values are limits",
                code="conflicting-keys",
                remedy="leave out nondetect and limit_column, or name one column of values",
                subject="nondetect" if self.nondetect else "limit_column",
            )
        if self.limit_column and self.written_scale != "linear":
            raise InputError(
                "the values are logarithms, and the limits may or may not be",
                code="conflicting-keys",
                remedy="leave out limit_column, and write each limit in place of its value, as in <-1.3",
                subject="limit_column",
            )

    @property
    def value_columns(self) -> list[str]:
        return [name for name in (self.column, self.left, self.right) if name]

    @property
    def named_columns(self) -> list[str]:
        """All that were given a role."""
        single = [self.unit_column, self.sign_column, self.limit_column, self.averaging_column]
        return [*self.value_columns, *self.where, *self.nondetect, *filter(None, single)]

    @property
    def written_scale(self) -> str:
        return self.scale or ("log10" if self.logarithm else "linear")

    @property
    def counts_each_row(self) -> bool:
        return (self.one_per or "").lower() == "row"

    @property
    def averaging_column(self) -> str | None:
        return None if self.counts_each_row else self.one_per
