"""Writes reference.md from the models' declarations: python docs/build_reference.py"""

from pathlib import Path

from fugunc.messages.words import exact
from fugunc.models.catalogue import ENVIRONMENTS, MODELS, declarations
from fugunc.scenario.schema import (
    ConfirmedSection,
    GoalSection,
    ObservationsSection,
    ReportSection,
    SeriesSection,
    Settings,
)

INTRODUCTION = """\
# Scenario reference

Every option, input and output. `python docs/build_reference.py` makes this page from the models' declarations.
[Scenario files](scenarios.md) explains how to write them. Any unit of the same kind as the one listed will do.
"""


def table(title, header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return f"\n## {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def input_row(spec):
    name = f"`{spec.name}`" + (f" or `log_{spec.name}`" if spec.log_bounds else "")
    units = ", ".join(filter(None, [spec.unit, *(form.unit for form in spec.forms)]))
    default = "" if spec.default is None else exact(spec.default)
    return name, ". ".join(filter(None, [spec.label, spec.meaning])), units, str(spec.bounds), default


def range_rows(model):
    rows = []
    for spec in model.inputs.values():
        if plausible := spec.plausible:
            low, high = (exact(float(f"{limit:.3g}")) for limit in (plausible.low, plausible.high))
            span = f"{low} to {high} {spec.unit}".strip()
            if plausible.percent_above < plausible.high:
                span += f"; above {exact(plausible.percent_above)}, write it with %"
            rows.append((f"`{spec.name}`", span, plausible.source))
    return rows


def source_rows(model):
    specs = [spec for spec in model.inputs.values() if spec.default_source]
    return [(f"`{spec.name}`", f"{exact(spec.default)} {spec.unit}".strip(), spec.default_source) for spec in specs]


def with_models(rows_of):
    """Each distinct row, with the models that have it."""
    found = {}
    for name, _, model in declarations():
        for row in rows_of(model):
            found.setdefault(row, {})[name.replace("level", "")] = None
    return [(*row, ", ".join(names)) for row, names in found.items()]


def page():
    constants = {spec for environment in ENVIRONMENTS.values() for spec in environment.inputs}
    columns = ["Input", "Meaning", "Unit", "Bounds", "Default"]
    options = [
        (f"`{name}`", f"`{option}`", ", ".join(f"`{str(choice).lower()}`" for choice in choices))
        for name, model in MODELS.items()
        for option, choices in model.options.items()
    ]
    settings = [
        (f"`{key}`", "" if not field.default else f"`{field.default}`".replace("'", '"'), field.description)
        for key, field in Settings.model_fields.items()
    ]
    inputs = with_models(lambda model: [input_row(spec) for spec in model.inputs.values() if spec not in constants])
    outputs = with_models(
        lambda model: [
            (
                f"`{spec.name}`",
                spec.label,
                spec.unit,
                "; ".join(f"{exact(level.value)} ({level.name})" for level in spec.levels),
            )
            for spec in model.outputs.values()
        ]
    )
    return "".join(
        [
            INTRODUCTION,
            table("`[options]`", ["Model", "Option", "Choices, the default first"], options),
            "\nLevels I to IV also take `benchmark`, the name of the case that the others are ranked against.\n",
            table("`[analysis]`", ["Key", "Default", "Meaning"], settings),
            table(
                "`[goal]`",
                ["Key", "Meaning"],
                [(f"`{key}`", field.description) for key, field in GoalSection.model_fields.items()],
            ),
            table(
                "`[report]`",
                ["Key", "Meaning"],
                [(f"`{key}`", field.description) for key, field in ReportSection.model_fields.items()],
            ),
            table(
                "`[[confirmed]]`",
                ["Key of an entry", "Meaning"],
                [(f"`{key}`", field.description) for key, field in ConfirmedSection.model_fields.items()],
            ),
            table(
                "`[[observations]]`",
                ["Key of an entry", "Meaning"],
                [(f"`{key}`", field.description) for key, field in ObservationsSection.model_fields.items()],
            ),
            table(
                "`[series]`",
                ["Key of an entry", "Meaning"],
                [(f"`{key}`", field.description) for key, field in SeriesSection.model_fields.items()],
            ),
            table("Inputs", [*columns, "Model or level"], inputs),
            *(
                table(f"Constants of `{name}`, which are inputs too", columns, map(input_row, environment.inputs))
                for name, environment in ENVIRONMENTS.items()
            ),
            table(
                "Sources of the defaults", ["Input", "Default", "Source", "Model or level"], with_models(source_rows)
            ),
            "\nA default that is not listed has no source to cite. It is our own choice, or a constant of "
            "[the EQC region](models.md#the-eqc-region), which was not read from a publication.\n",
            table("Plausible ranges", ["Input", "Range", "Source", "Model or level"], with_models(range_rows)),
            "\nA value outside its range is used, but raises the doubt `implausible-value`. A load or a degradation "
            "rate of 0 raises none. Areas, volumes and residence times have no range, as a site can be of any size.\n",
            table("Outputs", ["Output", "Meaning", "Unit", "Levels of concern", "Model or level"], outputs),
            "\nLevel IV and the kinetic worm also give `time_course`. "
            "An output exists when its inputs and its compartment do.\n",
        ]
    )


if __name__ == "__main__":
    Path(__file__).with_name("reference.md").write_text(page(), "utf-8")
