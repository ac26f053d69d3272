"""What fugunc calibrate prints."""

import json
import math
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

from fugunc.cli import terminal
from fugunc.messages.phrases import listed
from fugunc.messages.words import number
from fugunc.reading.calibration_record import ATTRIBUTE, CalibrationRecord, Prediction
from fugunc.scenario.entries.entry import UNCERTAINTY
from fugunc.scenario.scenario import Scenario, VariedInput

_PERCENTILE_HEADERS = ["Prior p5#", "p50#", "p95#", "Posterior p5#", "p50#", "p95#"]


def say_comparison(tree: xr.DataTree) -> None:
    """The prior beside the posterior, for the inputs and for what was observed."""
    rows = []
    for case, name in _variables(tree):
        percentiles = []
        for group in ("prior", "posterior"):
            draws = tree[group].dataset[name]
            if case is not None:
                draws = draws.sel(case=case)
            percentiles += [number(value, 4) for value in np.percentile(draws.values, [5, 50, 95])]
        rows.append([case or "", name, _unit(tree, name), *percentiles])
    first = 0 if any(row[0] for row in rows) else 1
    terminal.table(["Case", "Input", "Unit", *_PERCENTILE_HEADERS][first:], [row[first:] for row in rows])

    rows = []
    for table in CalibrationRecord.model_validate_json(tree.attrs[ATTRIBUTE]).observations:
        predictions = [*_cells(table.prior), *_cells(table.posterior)]
        agreement = "CONFLICT" if table.conflicts else "no conflict"
        rows.append([table.case, table.output, table.unit, str(len(table.values)), *predictions, agreement])
    first = 0 if len({row[0] for row in rows}) > 1 else 1
    header = ["Case", "Observed", "Unit", "Values#", *_PERCENTILE_HEADERS, "With the prior"]
    terminal.say("")
    terminal.table(header[first:], [row[first:] for row in rows])
    terminal.say(f"\n{_on_the_weights(tree)}")


def _cells(prediction: Prediction) -> list[str]:
    return [number(value) for value in (prediction.p5, prediction.p50, prediction.p95)]


def _on_the_weights(tree: xr.DataTree) -> str:
    sizes = tree["posterior"].sizes
    size = f"The effective sample size is {tree.attrs['ess']:,.0f} of {sizes['chain'] * sizes['draw']:,} draws"
    if tree.attrs["stages"] > 1:
        return f"{size}, in the last of {tree.attrs['stages']} stages of tempering."
    if math.isnan(tree.attrs["pareto_k"]):
        return f"{size}, so the weights needed no smoothing."
    return f"{size}, and Pareto k is {tree.attrs['pareto_k']:.2f}."


def say_entries(tree: xr.DataTree, scenario: Scenario, path: str) -> None:
    """TOML that is ready to paste, with what else to change in its comments."""
    by_case: dict[str | None, list[str]] = {}
    for case, name in _variables(tree):
        by_case.setdefault(case, []).append(name)

    lines = ["# Put these entries in place of the priors. Leave [inputs] and [variability] as they are."]
    lines += [f"# {step}" for step in _other_changes(scenario, by_case)]
    for case, names in by_case.items():
        if case is None:
            lines.append("[uncertainty]")
        else:
            lines += ["", f"# In the [[cases]] table whose name is {_quoted(case)}:", "[cases.uncertainty]"]
        lines += [_entry(name, _unit(tree, name), path, case) for name in names]
    terminal.say("\n".join(lines))


def _other_changes(scenario: Scenario, by_case: dict[str | None, list[str]]) -> Iterator[str]:
    replaced: list[VariedInput] = []
    kept: list[VariedInput] = []
    for case in scenario.cases:
        calibrated = {*by_case.get(None, []), *by_case.get(case.name, [])}
        for each in case.possible:
            if each.entry.table == UNCERTAINTY:
                (replaced if each.name in calibrated else kept).append(each)

    # An entry that no case uses any more is refused, as when every case has one of its own.
    idle = {each.entry.as_written for each in replaced} - {each.entry.as_written for each in kept}
    in_scenario = [entry.name for entry in idle if not entry.from_set and entry.place.keys[:1] == (UNCERTAINTY,)]
    if names := sorted(set(in_scenario) - set(by_case.get(None, []))):
        yield f"Remove the {'entries' if len(names) > 1 else 'entry'} of {listed(names)} from [uncertainty]."

    replaced_slots = {each.slot for each in replaced}
    kept_slots = {each.slot for each in kept}
    for correlation in scenario.correlations:
        slots = set(correlation.slots)
        if not correlation.from_set and slots & replaced_slots and not slots <= kept_slots:
            yield f"Remove the [[correlations]] between {listed(correlation.names)}, which the file's draws now hold."
    if scenario.columns and any(case is not None for case in by_case):
        yield "A case that is a row of a table must be written as [[cases]] to take entries of its own."


def _variables(tree: xr.DataTree) -> list[tuple[str | None, str]]:
    """Each calibrated input with its case. Those that all cases share come first, with None."""
    shared: list[tuple[str | None, str]] = []
    own: list[tuple[str | None, str]] = []
    for name, draws in tree["posterior"].data_vars.items():
        if "case" in draws.dims:
            cases = draws.isel(chain=0, draw=0).dropna("case")["case"].values
            own += [(str(case), str(name)) for case in cases]
        else:
            shared.append((None, str(name)))
    return shared + own


def _unit(tree: xr.DataTree, name: str) -> str:
    unit = str(tree["posterior"][name].attrs["units"])
    return "" if unit == "1" else unit


def _entry(name: str, unit: str, path: str, case: str | None) -> str:
    keys = ['dist = "posterior"', f"data = {_quoted(path)}"]
    if unit:
        keys.append(f"unit = {_quoted(unit)}")
    if case is not None:
        keys.append(f"select = {{ case = {_quoted(case)} }}")
    return f"{name} = {{ {', '.join(keys)} }}"


def _quoted(text: str) -> str:
    """A TOML string in ASCII, which no terminal's encoding can change."""
    escaped = json.dumps(text, ensure_ascii=False)
    return "".join(letter if letter.isascii() else _escape(letter) for letter in escaped)


def _escape(letter: str) -> str:
    code = ord(letter)
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def path_from(folder: Path, file: Path) -> str:
    """As a scenario in that folder must name the file."""
    try:
        return Path(os.path.relpath(file.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return file.resolve().as_posix()
