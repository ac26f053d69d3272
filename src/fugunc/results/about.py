"""What a result says of itself beside its tables. It is stored as JSON, in the attribute ``about``."""

from pydantic import BaseModel

from fugunc.messages.problems import Problem


class Label(BaseModel):
    label: str
    unit: str
    risk: tuple[str, str] | None = None  # of an RQ: which it measures, and to whom


class GridPlace(BaseModel):
    kind: str  # of RQ
    animal: str
    food: str


class StatedCorrelation(BaseModel):
    between: list[str]
    table: str
    rank: float
    source: str
    assumed: bool = False


class ColumnRecord(BaseModel):
    file: str
    column: str
    fate: str
    meaning: str


class GoalRecord(BaseModel):
    needed: float = 0.95
    share: float | None = None
    stated: bool = False


class ReportRecord(BaseModel):
    author: str = ""
    date: str = ""  # ISO 8601
    purpose: str = ""
    detail: str = "brief"


class About(BaseModel):
    name: str
    model: str
    cases: int
    main_output: str
    quantities: dict[str, Label]
    assumptions: list[str]
    cautions: list[str]
    shares: dict[str, str]  # compartment: its output
    species_affected: list[str]  # the outputs that are shares of species
    benchmark: str | None
    correlations: list[StatedCorrelation]
    replicates: int
    samples: int
    sensitivity_samples: int
    nested_samples: tuple[int, int] | None
    precision: float | None
    arguments: list[str]  # of the command that repeats the run
    featured: list[str]  # the cases that the report shows in full
    notices: list[str]  # as the terminal prints them
    notes: list[Problem]  # the same, with their codes, subjects and places
    columns: list[ColumnRecord] = []  # of the tables that were read
    goal: GoalRecord = GoalRecord()
    level_sources: dict[str, str] = {}  # by the level's name
    only_some_outputs: bool = False  # [analysis] left out some that have a level
    model_errors: list[str] = []  # the inputs that stand for the model's own error, where they are drawn
    report: ReportRecord = ReportRecord()
    hazard: str = ""  # what the cases are ranked by
    lists_unassessed: bool = False  # format 1 did not
    grid: dict[str, GridPlace] = {}  # by output, where a model has many RQs
    food_chain: dict[str, str] = {}  # a trophic level's label: its output; lowest first
