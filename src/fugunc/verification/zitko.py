"""Zitko & McLeese (1980). The CSV files here hold its tables as printed, misprints included."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fugunc.scenario.load import load
from fugunc.shipped import shipped
from fugunc.verification.value import Erratum, Value, screened

SOURCE = "Zitko & McLeese"
_ONE_DIGIT = 1.1  # each corrected value here is within this of its one or two digits
_PHASES = ("air", "water", "suspended_solids", "sediment", "biota", "soil")


def printed_table(name: str) -> list[dict[str, str]]:
    with (Path(__file__).parent / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def compare() -> Iterator[Value]:
    yield from capacities()
    yield from concentrations()
    yield from indices()
    yield from transfer()
    yield from time_course()


def _misprint(corrected: float) -> Erratum:
    return Erratum(f"misprint of {corrected:g}", corrected, _ONE_DIGIT)


def capacities() -> Iterator[Value]:
    ours = screened(shipped("examples")["forest"])
    errata = {("Naphthalene", "biota"): _misprint(27), ("Parathion-methyl", "water"): _misprint(1e7)}
    for row in printed_table("table7-capacities"):
        for phase in _PHASES[1:]:
            name = row["name"]
            found, erratum = ours[name][f"z_{phase}"], errata.get((name, phase))
            yield Value(f"{SOURCE}, Table 7", f"{name}, Z of {phase}", float(row[phase]), found, 1, erratum=erratum)


def concentrations() -> Iterator[Value]:
    forest = load(shipped("examples")["forest"]).resolved
    chemicals, rows = {case["name"]: case for case in forest["cases"]}, printed_table("table8-concentrations")
    cases = [
        chemicals[row["name"]] | {"name": f"{row['name']} at {rate}", "application_rate": f"{rate} mol/km2"}
        for row in rows
        for rate in [row["application_rate (mol/km2)"]]
    ]
    errata = {
        ("Fenitrothion at 101", "air"): _misprint(7e-8),
        ("Parathion-methyl at 106", "air"): _misprint(8e-9),
    }
    for row, (name, ours) in zip(rows, screened({"model": "level1", "cases": cases}).items(), strict=True):
        for phase in _PHASES:
            found = ours[f"{phase}_concentration"] / (1000 if phase == "air" else 1)  # the table's air is in g/m3
            yield Value(
                f"{SOURCE}, Table 8",
                f"{name}, {phase}",
                float(row[phase]),
                found,
                1,
                erratum=errata.get((name, phase)),
            )


def indices() -> Iterator[Value]:
    """The tables were made from one-digit values, hence the wide factors. Their minima and ranks test nothing."""
    ours = screened(shipped("examples")["forest"])
    errata = {
        ("Methylnaphthalene", "lethality_max"): Erratum("maximum and minimum are swapped", 9e-5, 2.2),
        ("Trimethylnaphthalene", "lethality_max"): Erratum("10 times too high for its LC50", 2e-6, 2.2),
        ("Methylnaphthalene", "relative_hazard"): Erratum("follows from Table 10's swap", 9e-4, 2.2),
        ("Trimethylnaphthalene", "relative_hazard"): Erratum("follows from Table 10's slip", 1e-4, 2.2),
        ("Aminocarb", "relative_hazard"): _misprint(0.010),
        ("Phosphamidon", "relative_hazard"): _misprint(0.048),
    }
    for row in printed_table("table10-11-indices"):
        name = row["name"]
        found = {"bcf": ours[name]["bcf"]}
        if row["lethality_max"]:
            found["lethality_max"] = ours[name]["lethality_index"]
            found["relative_hazard"] = ours[name]["hazard"] / ours["Fenitrothion"]["hazard"]
        for column, value in found.items():
            source = f"{SOURCE}, Table {10 if column == 'lethality_max' else 11}"
            factor = 1.5 if column == "bcf" else 2.2
            yield Value(source, f"{name}, {column}", float(row[column]), value, 0, factor, errata.get((name, column)))


def transfer() -> Iterator[Value]:
    """From the exact capacities; the table took the one-digit values of Table 7."""
    ours = screened(shipped("examples")["forest-kinetic"])
    for row in printed_table("table14-transfer"):
        for column in ("water_sediment", "water_air"):
            found = ours[row["name"]][f"d_{column}"]
            yield Value(f"{SOURCE}, Table 14", f"{row['name']}, D {column}", float(row[column]), found, factor=1.45)


def time_course() -> Iterator[Value]:
    """The figures are lost, so these are the text's statements, with sediment taken per volume."""
    cases = {case.name: case for case in load(shipped("examples")["forest-kinetic"]).cases}
    curves = ["air_course", "water_course", "sediment_course"]

    def per_volume(name: str) -> list[np.ndarray]:
        case = cases[name]
        values = case.screening_plan.evaluate(curves, case.start)
        air, water, sediment = (values[curve] for curve in curves)
        days = np.linspace(0, case.screening["duration"], len(air))
        return [days, air, 1000 * water, 1000 * case.screening["sediment_density"] * sediment]

    def crossing(days: np.ndarray, first: np.ndarray, second: np.ndarray) -> float:
        after = 1 + int(np.argmax(first[1:] < second[1:]))
        span = slice(after - 1, after + 1)
        return float(np.interp(0, (second - first)[span], days[span]))

    source = f"{SOURCE}, text"
    days, air, water, sediment = per_volume("Dodecane")
    yield Value(source, "Dodecane is highest in air until (d)", 5, crossing(days, air, np.maximum(water, sediment)), 1)
    days, _, water, sediment = per_volume("Aminocarb")
    yield Value(
        source,
        "Aminocarb in sediment meets water at 4 to 5 d",
        4.5,
        crossing(days, water, sediment),
        factor=1.11,
    )
    days, _, _, sediment = per_volume("DDT")
    yield Value(source, "DDT in sediment at 3 d (mg/m3)", 100, float(np.interp(3, days, sediment)), 1)
