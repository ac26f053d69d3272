"""Reads each table of a scenario by itself, and reports the mistakes of all of them at once."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial

from fugunc.errors import Problems
from fugunc.messages.doubts import Confirmation
from fugunc.models.declaration import Declaration
from fugunc.reading.cases.case_columns import ColumnMapping
from fugunc.reading.cases.case_table import WrittenCase
from fugunc.reading.notices import Notices
from fugunc.reading.values import GivenValue
from fugunc.scenario import confirmations, goal, model_choice, observed, schema
from fugunc.scenario.cases import written_cases
from fugunc.scenario.cases.series import SeriesReader
from fugunc.scenario.document import LoadArguments, ScenarioDocument
from fugunc.scenario.entries import sets
from fugunc.scenario.entries.sets import DistributionLayers, Layer
from fugunc.scenario.goal import Goal


@dataclass(frozen=True)
class Sections:
    """The tables of a scenario, each checked, before they are put together into cases."""

    file: schema.ScenarioFile
    model: Declaration
    inputs: dict[str, GivenValue]
    origins: dict[str, str]  # that [inputs] states
    thresholds: dict[str, tuple[float, ...]]
    outputs: tuple[str, ...]  # that are asked for
    goal: Goal
    confirmations: tuple[Confirmation, ...]
    observations: tuple[observed.ObservedOutput, ...]
    settings: schema.Settings
    layers: list[Layer]  # the distribution sets, and last the scenario's own tables
    distributions: DistributionLayers
    series: SeriesReader
    cases: list[WrittenCase]

    @property
    def scenario_layer(self) -> int:
        return len(self.layers) - 1


def read_sections(
    file: schema.ScenarioFile,
    model: Declaration,
    document: ScenarioDocument,
    arguments: LoadArguments,
    notices: Notices,
) -> Sections:
    problems = Problems()
    # The cases are read even where [inputs] or [analysis] has a mistake, and then with these.
    inputs: dict[str, GivenValue] = {}
    outputs = tuple(model.outputs)
    thresholds = {name: spec.thresholds for name, spec in model.outputs.items()}

    with problems.at():
        values, origins = written_cases.split_origins(file.inputs, model, document.place_of("inputs"))
        inputs = written_cases.read_inputs(values, model, document.place_of("inputs"), notices)
    with problems.at():
        thresholds = model_choice.thresholds(file, model, document.place)
        outputs = model_choice.wanted_outputs(file.analysis, model, document.place)
    with problems.at():
        protection_goal = goal.read(file.goal, model, thresholds, document.place_of("goal"))
        settings = goal.settings_for(protection_goal, file.analysis, document.place_of("goal"))
    with problems.at():
        confirmed = confirmations.read(file.confirmed, document.place)
    with problems.at():
        # Under other options the model may lack an observed output.
        written = [] if arguments.other_options else file.observations
        observations = observed.read(written, model, document.place, notices)
    with problems.at():
        layers = _layers(file, document, arguments, notices)
        distributions = _laid_over_each_other(layers, model, notices)
    series = SeriesReader(model, document.folder, notices)
    with problems.at():
        series.share(file.series, document.place_of("series"))
    with problems.at():
        mapping = _column_mapping(file, model, inputs, series.shared, outputs)
        cases = written_cases.read(file, model, document, arguments, mapping, notices)
    problems.raise_all()

    return Sections(
        file=file,
        model=model,
        inputs=inputs,
        origins=origins,
        thresholds=thresholds,
        outputs=outputs,
        goal=protection_goal,
        confirmations=confirmed,
        observations=observations,
        settings=settings,
        layers=layers,
        distributions=distributions,
        series=series,
        cases=cases,
    )


def _layers(
    file: schema.ScenarioFile, document: ScenarioDocument, arguments: LoadArguments, notices: Notices
) -> list[Layer]:
    named = file.distributions
    folder = document.folder
    if arguments.distributions is not None:
        named = list(arguments.distributions)
        folder = arguments.working_folder
    place = f"{document.place}, distributions"
    layers = [sets.read_set(schema.normalised(each), folder, place, notices) for each in named]
    return [*layers, Layer(document.place, file, document.folder, from_set=False)]


def _laid_over_each_other(layers: list[Layer], model: Declaration, notices: Notices) -> DistributionLayers:
    distributions = DistributionLayers(model, notices)
    for layer in layers:
        distributions.add(layer)
    sets.check_posteriors(list(distributions.entries.values()))
    return distributions


def _column_mapping(
    file: schema.ScenarioFile,
    model: Declaration,
    inputs: Mapping[str, GivenValue],
    with_series: Collection[str],
    outputs: Collection[str],
) -> ColumnMapping:
    # To tell which columns are needed, any value stands in for a series.
    at_hand = dict.fromkeys(with_series, GivenValue(1.0, None, 1.0, "")) | dict(inputs)
    return ColumnMapping(model, partial(written_cases.inputs_in_use, model, at_hand, outputs), file.columns)
