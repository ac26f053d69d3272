"""The structure of a scenario and of a distribution set: which keys there are, and of what kind."""

import datetime
import re
import tomllib
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from os import PathLike, fspath
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar, get_args

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from fugunc import limits
from fugunc.errors import InputError, at
from fugunc.messages.phrases import printable, shown, suggest
from fugunc.messages.problems import Place, Problem
from fugunc.reading import text
from fugunc.reading.notices import Notices

Scale = Literal["log10", "exceedance", "linear"]
WHOLE_SCENARIO = ("scenario",)  # the keys of a place that is in no one table


def _word(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _words(value: object) -> object:
    return value if value is None else [_word(word) for word in _many(value)]


def _many(value: object) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _percentage(value: object) -> object:
    found = re.fullmatch(r"(\d+(?:\.\d+)?) ?%", value.strip()) if isinstance(value, str) else None
    return float(found[1]) / 100 if found else value


def _as_text(value: object) -> object:
    return str(value) if type(value) is int else value


def _date(value: object) -> object:
    """What is no date is left as it is, to be refused."""
    if isinstance(value, str):
        with suppress(ValueError):
            return datetime.date.fromisoformat(value.strip())
    return value


Count = Annotated[int, BeforeValidator(_whole)]
Share = Annotated[float, BeforeValidator(_percentage), Field(gt=0, lt=1)]
Names = Annotated[list[str], BeforeValidator(_words)]
Table = dict[str, Any]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)


class Settings(Section):
    """The table [analysis]."""

    samples: Count = Field(16384, ge=1, le=limits.SAMPLES, description="Draws per case")
    sensitivity_samples: Count = Field(8192, ge=1, le=limits.SAMPLES, description="Base points per case")
    seed: Count = Field(1, ge=0, lt=2**63, description="The same seed gives the same tables")
    scales: Annotated[list[Scale], BeforeValidator(_words)] = Field(
        ["log10", "exceedance"], description="Of the Sobol indices; `linear` may be added"
    )
    second_order: bool = Field(False, description="Also the Sobol index of each pair of inputs, in `interactions.csv`")
    outputs: Names | None = Field(None, min_length=1, description="Only these; all of them if left out")
    outer_samples: Count = Field(
        1024,
        ge=1,
        le=limits.NESTED_SAMPLES,
        description="Draws of the uncertain inputs in a nested run; 4096 for a goal on a share",
    )
    inner_samples: Count = Field(512, ge=1, le=limits.NESTED_SAMPLES, description="Sites for each of them")
    precision: float | None = Field(
        None, gt=0, lt=0.5, description="Add draws until every exceedance interval's half-width is within it"
    )
    max_samples: Count = Field(2**22, ge=1, le=limits.SAMPLES, description="Where `precision` stops")
    detail_cases: Annotated[list[Annotated[str, BeforeValidator(_as_text)]], BeforeValidator(_many)] = Field(
        [], max_length=6, description="Cases that the report shows in full; those of most concern if left out"
    )
    robustness: bool = Field(False, description="Rerun the verdict with each assumption changed")


class GoalSection(Section):
    """The table [goal]. A percentage may be written as one: "5 %"."""

    chance: Share | None = Field(None, description="A site picked at random reaches a level with at most this chance")
    share: Share | None = Field(None, description="At most this share of the sites, years or species reaches a level")
    confidence: Share | None = Field(None, description="How sure that must be; it goes with `share`")
    leave_out: Names = Field([], description="Outputs, or names of levels, that the overall verdict does not count")
    include: Names = Field([], description="Outputs that count only if they are named here: `rq_worm_acute`")


class ReportSection(Section):
    """The table [report]."""

    author: str = Field("", description="Who made the assessment")
    date: Annotated[datetime.date | None, BeforeValidator(_date)] = Field(
        None, description="Such as `2026-03-01`; the day of the run if left out"
    )
    purpose: str = Field("", description="What the assessment is for, in a sentence")
    detail: Annotated[Literal["brief", "full"], BeforeValidator(_word)] = Field(
        "brief", description="`brief`, the default, leaves the annexes out of the Word file, and `full` keeps them"
    )


class ConfirmedSection(Section):
    """An entry of [[confirmed]]."""

    code: Annotated[str, BeforeValidator(_word)] = Field(description="The doubt's code, such as `outside-model`")
    subject: Annotated[str, BeforeValidator(_as_text)] = Field(
        description="The input, output or column that it is about"
    )
    reason: str = Field(description="Why the scenario is right as it is. The report prints it.")
    case: Annotated[str | None, BeforeValidator(_as_text)] = Field(None, description="Only this case; all if left out")


class ObservationsSection(Section):
    """An entry of [[observations]]."""

    output: Annotated[str, BeforeValidator(_word)] = Field(description="The output that was measured")
    values: Annotated[list[Any], BeforeValidator(_many)] = Field(
        min_length=1, max_length=limits.DATA_VALUES, description="Each with its unit; `<` marks a non-detect"
    )
    gsd: float = Field(
        allow_inf_nan=False, description="The error of one value, as a geometric standard deviation above 1"
    )
    case: Annotated[str | None, BeforeValidator(_as_text)] = Field(
        None, description="The case that was sampled, if there are several"
    )
    source: str = Field("", description="The study, for the report")


class CorrelationSection(Section):
    between: Names = Field(min_length=2, max_length=2)
    rank: float = Field(ge=-1, le=1)
    source: str = ""
    evidence: str = ""  # it holds only in cases where both spreads come from this evidence
    within: Annotated[Literal["uncertainty", "variability"] | None, BeforeValidator(_word)] = None


class ReceptorSection(Section):
    name: str
    taxon: str
    weight: Any
    intake_fraction: Any = None
    diet: Table | None = None


class CaseFile(Section):
    file: str
    sheet: str | None = None
    encoding: str | None = None
    header_row: Count | None = Field(None, ge=1)
    transpose: bool = False
    ignore: list[str] = []


class SeriesSection(Section):
    """An entry of [series]."""

    data: str = Field("", description="The file of daily values; a case may give its own")
    column: str | None = Field(None, description="Where the file has several, and always for PRZM")
    unit: str | None = Field(None, description="Where the file records none")
    start: str | datetime.date | None = Field(None, description="The first day, where the file has no dates")
    sheet: str | None = Field(None, description="Of a workbook")
    return_period: float = Field(10, gt=1, le=1e6, description="Of the screening value, in years")
    window: Count = Field(
        1, ge=1, le=365, description="The days that the input itself is the mean over; 21 in the food web"
    )
    source: str = Field("", description="For the report; the file and column if left out")
    read_from: str = Field("", description="With `yearly`: the file and column, as `results.nc` keeps them")
    yearly: dict[str, list[Annotated[float, Field(ge=0, allow_inf_nan=False)]]] = Field(
        {}, description="In place of `data`: each year's value, by window in days, as `results.nc` keeps them"
    )


class Distributions(Section):
    description: str = ""
    uncertainty: Table = {}
    variability: Table = {}
    correlations: list[CorrelationSection] = []


class ScenarioFile(Distributions):
    title: str = ""
    model: Any
    distributions: Annotated[list[Any], BeforeValidator(_many)] = []
    options: Table = {}
    inputs: Table = {}
    series: Table = {}
    receptors: list[ReceptorSection] | None = Field(None, min_length=1, max_length=limits.RECEPTORS)
    cases: Any = None
    columns: Table = {}
    thresholds: Table = {}
    goal: GoalSection | None = None
    confirmed: list[ConfirmedSection] = []
    observations: list[ObservationsSection] = []
    analysis: Settings = Settings.model_validate({})
    report: ReportSection = ReportSection.model_validate({})


S = TypeVar("S", bound=Section)
_KINDS = {
    "int_type": "a whole number",
    "float_type": "a number",
    "string_type": "text, in quotation marks",
    "list_type": "a list, as in [...] or [[...]]",
    "dict_type": "a table, as in [name] or { key = value }",
    "model_type": "a table, as in [name] or { key = value }",
    "date_type": "a date with no time of day, as year-month-day: 2026-03-01",
    "bool_type": "true or false, with no quotation marks",
}


def validate(section: type[S], written: object, place: Place | str) -> S:
    """``place`` is where the section stands. It has keys if that is within a scenario."""
    try:
        return section.model_validate(written)
    except ValidationError as error:
        if isinstance(place, str):
            place = Place(place)
        raise InputError.of(_explain(each, section, place) for each in error.errors()) from None


def _explain(error: Any, section: type[Section], place: Place) -> Problem:
    """One of pydantic's errors, in our words."""
    *path, last = error["loc"] or ("",)
    key = f"entry {last + 1}" if isinstance(last, int) else last
    table = _place_within(place, error["loc"], section)
    if error["type"] == "missing":
        return Problem("missing-key", f"{key} is missing", "add it", names=(key,)).at(table)
    if error["type"] == "extra_forbidden":
        return Problem("unknown-key", f"{key} is not a key here", _remedy(key, _section_at(path, section))).at(table)
    value = replace(table, text=f"{table}, {key} = {shown(error['input'])}")
    if error["type"] in _KINDS:
        return Problem("wrong-type", f"must be {_KINDS[error['type']]}", "correct the value").at(value)
    return Problem("invalid-value", re.sub(r"^\w+ should", "must", error["msg"]), "correct the value").at(value)


def _place_within(place: Place, location: Sequence[str | int], section: type[Section]) -> Place:
    """The table that holds the last key of pydantic's location. Its keys lead to that key itself."""
    words = [place.text]
    for part in location[:-1]:
        words.append(f"entry {part + 1}" if isinstance(part, int) else f"[{part}]")
    keys = place.keys
    if keys or section is ScenarioFile:
        keys += tuple(str(part + 1) if isinstance(part, int) else part for part in location)
    names = [part for part in location if isinstance(part, str)]
    return Place(", ".join(words), keys, names[-1] if names else place.subject)


def _section_at(path: Sequence[str | int], section: type[Section]) -> type[Section]:
    for part in path:
        if isinstance(part, str):
            section = _inner_section(section.model_fields[part].annotation) or section
    return section


def _remedy(key: str, section: type[Section]) -> str:
    from fugunc.models.catalogue import all_inputs

    if section is not ScenarioFile and key in ScenarioFile.model_fields:
        return "it belongs at the top of a scenario, above its first [table]"
    if section is ScenarioFile and key.removeprefix("log_") in all_inputs():
        return "put it under [inputs]"
    if section is ScenarioFile and key in Settings.model_fields:
        return "put it under [analysis]"
    if section is ScenarioFile and key in ReportSection.model_fields:
        return "put it under [report]"
    return suggest(key, section.model_fields)


def _inner_section(annotation: Any) -> type[Section] | None:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return annotation
    for argument in get_args(annotation):
        if section := _inner_section(argument):
            return section
    return None


def read_toml(path: Path, notices: Notices) -> tuple[Table, str]:
    """The file's content, with its keys in lower case, and its text."""
    data = text.read_bytes(path, limits.SCENARIO_BYTES)
    place = Place(path.name, subject=path.name)
    with at(place):
        content, notice = text.decode(data)
        if notice:
            notices.append(notice.at(place))
        return parse_toml(content), content


def parse_toml(content: str) -> Table:
    """With its keys in lower case."""
    table: Table = normalised(_parse(content))
    return table


# A string that is never closed matches too, so that nothing is scanned twice. tomllib then refuses it.
_STRINGS = (
    r'"""(?:[^"\\]+|\\[\s\S]|"(?!""))*+"{0,5}',
    r"'''[\s\S]*?(?:'{3,5}|\Z)",
    r'"(?:[^"\\\n]+|\\.)*+"?',
    r"'[^'\n]*'?",
)
_STRING_OR_COMMENT = f"({'|'.join(_STRINGS)}|#.*)"
# No number has two points, so outside strings and comments these are the dots of one key.
_DEEP_KEY = re.compile(rf"\.(?:[ \t]*+[\w-]++[ \t]*+\.){{{limits.NESTING - 1}}}")
_PASTED = re.compile(_STRING_OR_COMMENT + r"|\b((?i:true|false))\b|([\u00a0\u202f\u3000\ufeff\u200b])|(−)")


def _as_toml(found: re.Match[str]) -> str:
    """Outside strings and comments, TRUE is true, a pasted no-break space is a space, and a minus sign is a hyphen."""
    string_or_comment, boolean, space, _ = found.groups()
    if string_or_comment:
        return string_or_comment
    if boolean:
        return boolean.lower()
    return " " if space else "-"


def _parse(content: str) -> Table:
    toml = _PASTED.sub(_as_toml, content)
    _check_dotted_keys(toml)
    try:
        return tomllib.loads(toml)
    except RecursionError:
        raise _too_deep() from None
    except ValueError as error:
        number = re.search(r"line (\d+)", str(error))  # tomllib gives it in no other way
        line = content.split("\n")[int(number[1]) - 1].strip() if number else ""
        cause = f"not valid TOML: {error}"
        if line:
            cause += f", in {shown(line)}"
        raise InputError(cause, code="invalid-toml", remedy=_mend(line)) from None


def _check_dotted_keys(toml: str) -> None:
    """Before parsing, since tomllib's time and memory grow with the square of a key's parts."""
    bare = re.sub(_STRING_OR_COMMENT, lambda found: "x" + "\n" * found[0].count("\n"), toml)
    if deep := _DEEP_KEY.search(bare):
        line = bare.count("\n", 0, deep.start()) + 1
        raise InputError(
            f"a key with dots in line {line} is nested deeper than the limit of {limits.NESTING}",
            code="over-limit",
            remedy="flatten it, or put it in quotation marks if it is text",
        )


def _too_deep() -> InputError:
    return InputError(f"nested deeper than the limit of {limits.NESTING}", code="over-limit", remedy="flatten it")


def _mend(line: str) -> str:
    if re.search("[“”‘’„]", line):
        return 'use straight quotation marks (")'
    if "\\" in line:
        return "write a path with / in place of \\"
    if re.search(r"= *[\d.]+,\d", line):
        return "write the number with a decimal point, or in quotation marks"
    return 'give each key once, and put text and values with units in quotation marks: depth = "15 cm"'


def normalised(value: Any, depth: int = 0) -> Any:
    """A copy with keys in lower case, and with lists, text and numbers in place of their Python kin."""
    if depth > limits.NESTING:
        raise _too_deep()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [normalised(item, depth + 1) for item in value]
    if not isinstance(value, Mapping):
        return fspath(value) if isinstance(value, PathLike) else value
    table = {}
    for key, item in value.items():
        name = printable(text.tidy(str(key)).lower())
        if name in table:
            raise InputError(
                f"{name} is given twice, in different letter case", code="given-twice", remedy="keep one", subject=name
            )
        if name == "select":  # the keys under it are names in the user's own file, and stay as they are
            _check_depth(item, depth + 1)
            table[name] = item
        else:
            table[name] = normalised(item, depth + 1)
    return table


def _check_depth(value: Any, depth: int) -> None:
    if depth > limits.NESTING:
        raise _too_deep()
    if isinstance(value, Mapping):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            _check_depth(item, depth + 1)
