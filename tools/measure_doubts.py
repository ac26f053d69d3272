"""Measures how often real chemicals raise a doubt about their values, and how often log Kow typed as Kow does.

The ranges and rules were set on the chemicals whose CAS number or name has an even CRC-32. The others are held out.
"""

import argparse
import warnings
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import fugunc

CODES = ("implausible-value", "contradiction")
UNITS = {
    "kow": "",
    "koc": "L/kg",
    "kd": "L/kg",
    "solubility": "mg/L",
    "molecular_weight": "g/mol",
    "vapor_pressure": "mmHg",
    "henry": "atm m3/mol",
    "half_life_soil": "d",
}
# In each of these, an output rests on the properties under test, and no other property is given to compare them with.
WORM_FROM_POREWATER = {
    "model": "earthworm",
    "options": {"uptake": "porewater"},
    "inputs": {"porewater_concentration": "1 mg/L"},
}
WORM_FROM_SOIL = {"model": "earthworm", "inputs": {"soil_concentration": "1 mg/kg", "organic_carbon": 0.02}}
WORM_IN_UNKNOWN_SOIL = {"model": "earthworm", "inputs": {"soil_concentration": "1 mg/kg"}}
POREWATER = {
    "model": "earthworm",
    "inputs": {"application_rate": "1 kg/ha", "applications": 2, "application_interval": "7 d"},
    "analysis": {"outputs": ["porewater_concentration"]},
}
POREWATER["inputs"] |= {"depth": "5 cm", "kd": "10 L/kg"}


class Figure(NamedTuple):
    name: str
    doubted: int
    chemicals: int

    @property
    def share(self) -> float:
        return self.doubted / self.chemicals


def measure(name: str, scenario: dict, chemicals: pd.DataFrame) -> Figure:
    """Loads each row as a case, with its properties typed as values and never as logarithms."""
    cases = []
    for number, row in enumerate(chemicals.to_dict("records")):
        given = {key: f"{value!r} {UNITS[key]}".strip() for key, value in row.items() if pd.notna(value)}
        cases.append({"name": f"chemical {number}", **given})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fugunc.FuguncWarning)
        loaded = fugunc.load(scenario | {"cases": cases})
    doubted = [case for case in loaded.cases if any(doubt.code in CODES for doubt in case.doubts)]
    return Figure(name, len(doubted), len(cases))


def read(path: Path, held_out: bool, key: str = "cas") -> pd.DataFrame:
    table = pd.read_csv(path).dropna(subset=key)
    table.columns = [header.split(" (")[0] for header in table.columns]
    is_odd = table[key].map(lambda text: zlib.crc32(text.encode()) % 2 == 1)
    return table[is_odd == held_out]


def partitioning(folder: Path, held_out: bool) -> pd.DataFrame:
    table = read(folder / "from-solubility.csv", held_out).dropna(subset="log_kow")
    return table.assign(kow=10**table.log_kow, koc=10**table.log_koc)


def by_what_is_given(chemicals: pd.DataFrame) -> Iterator[Figure]:
    with_koc = chemicals.dropna(subset="koc")
    without_koc = chemicals[chemicals.koc.isna()]
    both = measure("Kow, Koc and solubility", WORM_FROM_SOIL, with_koc[["kow", "koc", "solubility"]])
    only_solubility = measure(
        "Kow and solubility, no Koc known", WORM_FROM_POREWATER, without_koc[["kow", "solubility"]]
    )
    yield Figure("All, with what is known", both.doubted + only_solubility.doubted, len(chemicals))
    yield both
    yield only_solubility
    yield measure("Kow and Koc alone", WORM_FROM_SOIL, with_koc[["kow", "koc"]])


def with_kd_alone(chemicals: pd.DataFrame) -> Figure:
    with_koc = chemicals.dropna(subset="koc")
    with_kd = with_koc.assign(kd=0.02 * with_koc.koc)
    return measure("Kow and the Kd of a soil with 2% carbon", WORM_IN_UNKNOWN_SOIL, with_kd[["kow", "kd"]])


def false_alarms(folder: Path, held_out: bool = True) -> Iterator[Figure]:
    chemicals = partitioning(folder, held_out)
    yield from by_what_is_given(chemicals)
    yield with_kd_alone(chemicals)

    volatility = read(folder / "from-vapor-pressure.csv", held_out).drop(columns="cas")
    yield measure("Henry's constant with its three properties", POREWATER, volatility)
    kow = 10 ** read(folder / "episuite-kow.csv", held_out).measured
    yield measure("Kow alone", WORM_FROM_POREWATER, kow.to_frame("kow"))
    henry = 10 ** read(folder / "henry-studies.csv", held_out).groupby("cas").log_henry.median()
    yield measure("Henry's constant alone", POREWATER, henry.to_frame("henry"))
    half_life = 10 ** read(folder / "soil-half-life.csv", held_out, key="name").mean_log_days
    yield measure("Half-life in soil", POREWATER, half_life.to_frame("half_life_soil"))


def with_log_kow_as_kow(chemicals: pd.DataFrame) -> pd.DataFrame:
    hydrophobic = chemicals[chemicals.log_kow > 3]
    return hydrophobic.assign(kow=hydrophobic.log_kow)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data_folder", type=Path, help="holds the CSV files that docs/evidence.md lists")
    parser.add_argument("--rule-half", action="store_true", help="measure on the chemicals that set the rules")
    arguments = parser.parse_args()
    held_out = not arguments.rule_half
    slipped = with_log_kow_as_kow(partitioning(arguments.data_folder, held_out))
    parts = {
        "False alarms": false_alarms(arguments.data_folder, held_out),
        "Log Kow above 3, typed as Kow": [*by_what_is_given(slipped), with_kd_alone(slipped)],
    }
    for title, figures in parts.items():
        print(title)
        for figure in figures:
            print(f"  {figure.name}: {figure.doubted} of {figure.chemicals}, {figure.share:.1%}")


if __name__ == "__main__":
    main()
