"""What a run rested on, as it was resolved and stored, in a form that can be set against another run's."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from fugunc.messages.phrases import count, listed
from fugunc.messages.words import exact, stated_percent, with_unit
from fugunc.models.catalogue import CHOICES, MODELS
from fugunc.report import calibration
from fugunc.report.comparison.runs import NamedRun
from fugunc.report.lookup import Lookup
from fugunc.results.rows import DoubtRow, InputRow, SeriesRow

SPREADS = {"uncertainty": "Uncertainty", "variability": "Variability"}
_MOST_VALUES = 12
_OPTIONS = {
    "uptake": "Uptake by the worm",
    "soil_basis": "Basis of the soil concentration",
    "estimate": "Estimates from solubility",
    "derive_noael": "Mammal NOAEL",
    "ionisation": "Ionisation",
}
_ORIGINS = {"median": "the median of its distribution", "series": "from the series", "derived": "calculated"}


@dataclass(frozen=True)
class Fact:
    """Two are alike if their ``content`` is, however their ``text`` is worded."""

    subject: str
    text: str
    content: object


Facts = dict[tuple[str, ...], Fact]  # by kind, and then by whatever tells those of one kind apart


def _worded(subject: str, text: str) -> Fact:
    return Fact(subject, text, text)


def plain(name: object) -> str:
    return str(name).replace("_", " ")


def goal(lookup: Lookup) -> str:
    record = lookup.about.goal
    if record.share is None:
        return f"a chance of at most {stated_percent(1 - record.needed)} of reaching each level"
    share = stated_percent(record.share)
    return f"{stated_percent(record.needed)} confidence that a share of at most {share} reaches each level"


def of_run(run: NamedRun) -> Facts:
    lookup = run.lookup
    facts: Facts = {
        ("Model",): Fact("Model", lookup.about.model, _model_name(run)),
        ("Goal",): _worded("Protection goal", goal(lookup)),
    }
    for name, value in _options(run).items():
        meaning = CHOICES.get(name, {}).get(value, plain(value))
        facts["Option", name] = _worded(_OPTIONS.get(name, plain(name).capitalize()), meaning)
    for animal in run.scenario.get("receptors") or []:
        text = f"{animal['taxon']} of {animal['weight']}"
        if animal.get("intake_fraction") is not None:
            text += f", with an intake fraction of {animal['intake_fraction']}"
        if diet := animal.get("diet"):
            text += ", whose diet is " + listed(
                (f"{share} {plain(food)}" for food, share in diet.items()), most=len(diet)
            )
        facts["Receptor", animal["name"]] = _worded(plain(animal["name"]).capitalize(), text)
    for each in lookup.about.correlations:
        pair = sorted(each.between)
        subject = f"{listed(map(lookup.label, pair))}, within {each.table}"
        facts["Correlation", each.table, *pair] = _worded(subject, f"rank {exact(each.rank)} ({each.source})")
    if lookup.calibrations:
        text = "; ".join(f"to {calibration.measurements(each)}" for each in lookup.calibrations)
        content = [each.model_dump(exclude={"file"}) for each in lookup.calibrations]
        facts["Calibration",] = Fact("Uncertain inputs", text, content)
    if lookup.about.benchmark:
        facts["Benchmark",] = _worded("Benchmark of the ranking", lookup.about.benchmark)
    return facts


def has_built_in_model(run: NamedRun) -> bool:
    return _model_name(run) in MODELS


def _model_name(run: NamedRun) -> str:
    return str(run.scenario["model"]).strip().lower()


def _options(run: NamedRun) -> dict[str, Any]:
    """With the defaults, so that writing one out is no change."""
    model = MODELS.get(_model_name(run))
    defaults = {name: choices[0] for name, choices in model.options.items()} if model else {}
    chosen = run.scenario.get("options", {})
    return defaults | {name: each.strip().lower() if isinstance(each, str) else each for name, each in chosen.items()}


def of_case(run: NamedRun, case: str) -> Facts:
    """All but its inputs."""
    lookup = run.lookup
    facts: Facts = {}
    for output in lookup.outputs(case):
        unit = lookup.unit(output)
        facts["Output", output] = _worded(lookup.label(output), f"calculated, in {unit}" if unit else "calculated")
        rows = [row for row in lookup.verdicts(case) if row.output == output]
        levels = [
            lookup.level(output, row.threshold) + ("" if row.counted else " (not counted)")
            for row in sorted(rows, key=lambda row: row.threshold)
        ]
        if levels:
            facts["Level of concern", output] = _worded(lookup.label(output), listed(levels))

    by_input: dict[str, list[SeriesRow]] = {}
    for year in lookup.rows(SeriesRow, case):
        by_input.setdefault(year.input, []).append(year)
    for name, years in by_input.items():
        values = [row.value for row in years]
        text = (
            f"{count(len(years), 'year')} from {years[0].year:.0f}, with a mean of {exact(sum(values) / len(values))} "
            f"and a highest value of {with_unit(exact(max(values)), years[0].unit)}"
        )
        facts["Series", name] = Fact(lookup.label(name), text, [(row.year, row.window, row.value) for row in years])

    for doubt in lookup.rows(DoubtRow, case):
        if doubt.reason:
            facts["Confirmed doubt", doubt.code, doubt.subject] = _worded(doubt.message, doubt.reason)
    return facts


def value(label: str, row: InputRow) -> Fact:
    text = with_unit(row.sign + exact(row.value), row.unit)
    return Fact(label, f"{text} ({_ORIGINS.get(row.origin, row.origin)})", (row.sign, row.value, row.unit, row.origin))


def entries(run: NamedRun, case: str) -> dict[tuple[str, str], dict[str, Any]]:
    """The stored distributions, by their table and input. A later one replaces an earlier."""
    found = {}
    for holder in (*run.scenario.get("distributions", []), run.scenario, run.stored_cases.get(case, {})):
        for table in SPREADS:
            for name, entry in holder.get(table, {}).items():
                if isinstance(entry, Mapping):
                    found[table, name.lower().removeprefix("log_")] = dict(entry)
    return found


def data(run: NamedRun, case: str) -> Facts:
    """The values behind fitted and resampled distributions, which their descriptions only count."""
    facts: Facts = {}
    for (table, name), entry in entries(run, case).items():
        lists = {key: each for key, each in entry.items() if isinstance(each, list | dict)}
        if lists:
            values = list(_leaves(lists))
            text = listed(values, most=_MOST_VALUES) + (f" (in {entry['unit']})" if entry.get("unit") else "")
            facts["Data", table, name] = Fact(plain(run.lookup.label(name)), text, (lists, entry.get("unit")))
    return facts


def _leaves(stored: object) -> Iterator[str]:
    if isinstance(stored, dict):
        stored = list(stored.values())
    if isinstance(stored, list):
        for each in stored:
            yield from _leaves(each)
    else:
        yield exact(stored) if isinstance(stored, float) else str(stored)
