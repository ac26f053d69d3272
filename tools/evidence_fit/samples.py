"""The errors that each data file holds: log10(measured) - log10(given or predicted)."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import constants, stats

from fugunc.models import chemical

EPI_SUITE = "US EPA's EPI Suite data (Meylan, Howard and others)"
SANDER = "Sander (2015), Atmos. Chem. Phys. 15:4399"
OPERA = "Mansouri et al. (2018), J. Cheminform. 10:10"
MISCIBLE = 1e6  # mg/L


@dataclass(frozen=True)
class Sample:
    evidence: str
    input: str
    table: pd.DataFrame  # chemical, error, weight, and given where the input's unit can be had
    source: str
    symmetric: bool = False  # where the data cannot show a bias


def identities(cas: pd.Series) -> pd.Series:
    """A row with no CAS number is a chemical of its own."""
    return cas.fillna(cas.index.to_series().astype(str))


def differences(cas: pd.Series, log_measured: pd.Series, log_given: pd.Series) -> pd.DataFrame:
    """Of the rows that have both values."""
    columns = {"chemical": identities(cas), "error": log_measured - log_given, "weight": 1.0, "given": 10**log_given}
    return pd.DataFrame(columns).dropna()


def scatter(chemicals: pd.Series, logs: pd.Series) -> pd.DataFrame:
    """Departures from each chemical's mean, widened for the pull of a value on that mean.

    The weights make their SD the pooled one.
    """
    groups = logs.groupby(chemicals)
    count = groups.transform("size")
    free = ((count - 1) / count).where(count > 1)
    error = (logs - groups.transform("mean")) / np.sqrt(free)
    return pd.DataFrame({"chemical": chemicals, "error": error, "weight": free, "given": 10**logs}).dropna()


def kow_pairs(folder: Path) -> pd.DataFrame:
    pairs = pd.read_csv(folder / "kow-pairs.csv")
    table = differences(pairs.cas, pairs.later, pairs.earlier)
    return table.assign(error=table.error / np.sqrt(2))


def half_lives(folder: Path, points: int = 100) -> pd.DataFrame:
    """The file has only each chemical's count and SD, so its logarithms are taken to be normal.

    A departure as in ``scatter``, over SD × sqrt(count - 1), then follows a symmetric beta on -1 to 1.
    """
    rows = pd.read_csv(folder / "soil-half-life.csv")
    rows = rows.loc[rows.index.repeat(points)]
    share = (np.arange(len(rows)) % points + 0.5) / points
    shape = (rows.n - 2) / 2
    error = rows.sd_log * np.sqrt(rows.n - 1) * (2 * stats.beta.ppf(share, shape, shape) - 1)
    columns = {"chemical": rows.index, "error": error, "weight": rows.n - 1.0, "given": 10**rows.mean_log_days}
    return pd.DataFrame(columns).reset_index(drop=True)


def epi_suite(folder: Path, name: str, to_unit: float = 1) -> pd.DataFrame:
    rows = pd.read_csv(folder / f"episuite-{name}.csv")
    if "set" in rows:
        rows = rows[rows["set"] == "test"]
    table = differences(rows.cas, rows.measured, rows.estimated)
    return table.assign(given=table.given * to_unit)


def solubility_estimates(folder: Path) -> pd.DataFrame:
    rows = pd.read_csv(folder / "from-solubility.csv")
    rows = rows[rows["solubility (mg/L)"] < MISCIBLE]
    solubility, weight = rows["solubility (mg/L)"], rows["molecular_weight (g/mol)"]
    return rows.assign(
        estimated_kow=np.log10(chemical.kow_from_solubility(solubility, weight)),
        estimated_koc=np.log10(chemical.koc_from_solubility(solubility)),
    )


def derived_henry(folder: Path) -> pd.DataFrame:
    rows = pd.read_csv(folder / "from-vapor-pressure.csv")
    derived = chemical.henry_from_vapor_pressure(
        rows["vapor_pressure (mmHg)"] * constants.mmHg, rows["molecular_weight (g/mol)"], rows["solubility (mg/L)"]
    )
    return differences(rows.cas, np.log10(rows["henry (atm*m3/mol)"]), np.log10(derived))


def error_correlations(folder: Path) -> list[tuple[str, int, float]]:
    """Rank correlations between the errors of Kow and Koc, by how the two were estimated."""
    rows = solubility_estimates(folder).dropna(subset=["log_kow", "log_kow_episuite", "log_koc"])
    regressed_koc = np.polyval(np.polyfit(rows.log_kow_episuite, rows.log_koc, 1), rows.log_kow_episuite)
    estimates = {
        "Both from one solubility": (rows.estimated_kow, rows.estimated_koc),
        "Kow from KOWWIN, and Koc regressed on it": (rows.log_kow_episuite, regressed_koc),
        "Kow from KOWWIN, and Koc from solubility": (rows.log_kow_episuite, rows.estimated_koc),
    }
    return [
        (name, len(rows), stats.spearmanr(rows.log_kow - kow, rows.log_koc - koc).statistic)
        for name, (kow, koc) in estimates.items()
    ]


def read_samples(folder: Path) -> list[Sample]:
    henry = pd.read_csv(folder / "henry-studies.csv")
    measured_henry = henry[henry.type == "M"]
    solubility = pd.read_csv(folder / "solubility-studies.csv")
    estimates = solubility_estimates(folder)
    # Both files of solubilities are in mol/L and have no molecular weight, so they give no range in mg/L.
    return [
        Sample(
            "measured", "kow", kow_pairs(folder),
            f"Measured Kow in two editions of {EPI_SUITE}, where they differ", symmetric=True,
        ),
        Sample(
            "measured", "henry", scatter(measured_henry.chemical, measured_henry.log_henry),
            f"Scatter between measurements of Henry's constant in {SANDER}", symmetric=True,
        ),
        Sample(
            "literature", "henry", scatter(henry.chemical, henry.log_henry),
            f"Scatter between published Henry's constants of any kind in {SANDER}", symmetric=True,
        ),
        Sample(
            "literature", "solubility", scatter(solubility.inchikey, solubility.log_solubility).drop(columns="given"),
            "Scatter between the sources of AqSolDB, Sorkun et al. (2019), Sci. Data 6:143", symmetric=True,
        ),
        Sample(
            "episuite", "kow", epi_suite(folder, "kow"),
            f"KOWWIN against the measured Kow of its test set, in {EPI_SUITE}",
        ),
        Sample(
            "episuite", "henry", epi_suite(folder, "henry"),
            f"HENRYWIN's bond method against measurements outside its training set, in {EPI_SUITE}",
        ),
        Sample(
            "episuite", "solubility", epi_suite(folder, "solubility").drop(columns="given"),
            f"WATERNT against the measured solubilities of its test set, in {EPI_SUITE}",
        ),
        Sample(
            "episuite", "vapor_pressure", epi_suite(folder, "vapor-pressure", constants.mmHg),
            f"MPBPWIN against vapour pressures measured at 20 to 25 °C, in {EPI_SUITE}",
        ),
        Sample(
            "from-solubility", "kow", differences(estimates.cas, estimates.log_kow, estimates.estimated_kow),
            f"The estimate from solubility against measured Kow, in {EPI_SUITE}",
        ),
        Sample(
            "from-solubility", "koc", differences(estimates.cas, estimates.log_koc, estimates.estimated_koc),
            f"The estimate from EPI Suite's measured solubilities against the measured Koc of {OPERA}",
        ),
        Sample(
            "from-vapor-pressure", "henry", derived_henry(folder),
            f"Vapour pressure over solubility against measured Henry's constants, in {EPI_SUITE}",
        ),
        Sample(
            "between-soils", "half_life_soil", half_lives(folder),
            "Scatter between a chemical's half-lives in Eawag-Soil, Latino et al. (2017), as summarised by "
            "Hafner et al. (2023)", symmetric=True,
        ),
    ]  # fmt: skip
