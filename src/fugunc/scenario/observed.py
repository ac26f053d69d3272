"""[[observations]]: measured values of an output, to which the uncertain inputs can be calibrated."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fugunc.errors import InputError, Problems
from fugunc.messages.phrases import printable, shown
from fugunc.messages.problems import Place, Problem
from fugunc.models.declaration import Declaration, InputSpec, OutputSpec
from fugunc.reading import numbers, values
from fugunc.reading.notices import Notices
from fugunc.reading.text import tidy
from fugunc.scenario import model_choice, schema

_NONDETECT_SIGNS = ("<", "≤")


@dataclass(frozen=True)
class ObservedOutput:
    """One table of [[observations]]."""

    output: str
    values: tuple[float, ...]  # in the output's unit; a non-detect is at its limit
    nondetects: tuple[bool, ...]
    gsd: float
    case: str | None  # as written; only a calibration looks it up, as a run may be given other cases
    source: str
    place: Place

    @property
    def detected(self) -> list[float]:
        return [value for value, nondetect in zip(self.values, self.nondetects, strict=True) if not nondetect]


def read(
    written: Sequence[schema.ObservationsSection], model: Declaration, place: str, notices: Notices
) -> tuple[ObservedOutput, ...]:
    problems = Problems()
    tables = []
    for number, section in enumerate(written, 1):
        table_place = Place(f"{place}, [[observations]] {number}", ("observations", str(number)), section.output)
        with problems.at(table_place):
            tables.append(_read_table(section, model, table_place, notices))
    problems.raise_all()
    return tuple(tables)


def _read_table(
    section: schema.ObservationsSection, model: Declaration, place: Place, notices: Notices
) -> ObservedOutput:
    output = model.outputs[model_choice.output_name(section.output, list(model.outputs))]
    problems = Problems()
    if not section.gsd > 1:
        cause = f"gsd = {section.gsd:g} must be above 1, as it is the factor by which one value may be in error"
        problems.append(Problem("out-of-bounds", cause, "for an error of about 20%, write gsd = 1.2", "gsd"))
    measured = []
    for written in section.values:
        with problems.at(f"the value {shown(written)}"):
            measured.append(_read_value(written, output))
    problems.raise_all()
    notices += [each.note.at(place) for each in measured if each.note]
    return ObservedOutput(
        output=output.name,
        values=tuple(each.value for each in measured),
        nondetects=tuple(bool(each.sign) for each in measured),
        gsd=section.gsd,
        case=None if section.case is None else tidy(section.case),
        source=printable(section.source),
        place=place,
    )


def _read_value(written: object, output: OutputSpec) -> values.GivenValue:
    sign, rest = numbers.split_limit(written)
    if sign and sign not in _NONDETECT_SIGNS:
        remedy = 'give the measured value, or mark a non-detect with "<"'
        raise InputError(f"a value cannot have the sign {sign}", code="limit-as-value", remedy=remedy)
    spec = InputSpec(output.name, output.unit, output.label, medium=output.medium)
    number, unit = values.number_and_unit(rest, spec)
    given = values.convert(number, unit, spec)
    if not given.value > 0:
        example = f"<0.01 {output.unit}".strip()
        remedy = f'if nothing was detected, give the limit of detection, as in "{example}"'
        raise InputError("a measured value must be above 0", code="out-of-bounds", remedy=remedy)
    return replace(given, sign=sign)


def not_used(observations: Sequence[ObservedOutput]) -> list[Problem]:
    """The note of whatever computes outputs and does not calibrate."""
    if not observations:
        return []
    note = Problem(
        "observations-not-used",
        "run and screen use no observation",
        "to narrow the uncertain inputs with them, use fugunc calibrate, unless that is done",
        "observations",
    )
    return [note.at(Place("[[observations]]", ("observations",)))]
