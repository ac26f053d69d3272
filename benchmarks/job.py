"""The job that all sides do: Sobol indices of log10 of the Level I lethality index, with intervals.

Seventeen chemicals, five uncertain inputs, 16,384 base points. The peers share this plain NumPy model.
"""

import csv
from pathlib import Path

import numpy as np

BASE_POINTS = 16384
ORDERS = {"koc": 1.0, "kow": 1.0, "henry": 1.0, "lc50": 0.5, "application_rate": 0.3}
SIGMAS = np.array(list(ORDERS.values())) * np.log(10) / 1.959963984540054
TABLE = Path(__file__).parents[1] / "examples" / "forest-chemicals.csv"
NO_LC50 = 1.0  # mg/L, for the two chemicals that have none, so that all 17 have an index

SCENARIO = f"""\
model = "level1"
cases = '{TABLE}'
[inputs]
lc50 = "{NO_LC50} mg/L"
[analysis]
sensitivity_samples = {BASE_POINTS}
scales = ["log10"]
outputs = ["lethality_index"]
[uncertainty]
""" + "".join(f"{name} = {{ orders = {orders} }}\n" for name, orders in ORDERS.items())


def chemicals():
    """Each one's medians, in the order of ORDERS; the rate is in mg."""
    with TABLE.open(encoding="utf-8") as file:
        return {
            row["name"]: np.array([
                float(row["koc (L/kg)"]),
                10 ** float(row["log_kow"]),
                float(row["henry (atm*m3/mol)"]),
                float(row["lc50 (mg/L)"] or NO_LC50),
                1000 * float(row["application_rate (mol/km2)"]) * float(row["molecular_weight (g/mol)"]),
            ])
            for row in csv.DictReader(file)
        }  # fmt: skip


def log_lethality(koc, kow, henry, lc50, applied):
    z_water = 1 / henry
    z_solids = koc * 0.1 * 2 * z_water
    z_suspended, z_biota = 2e-6 * koc * 0.01 * z_water, 5e-5 * 0.1 * kow * z_water
    fugacity = applied / (1e9 * 40 + 2e5 * (z_water + z_suspended + z_biota) + 2e3 * z_solids + 1e5 * z_solids)
    return np.log10(fugacity * z_water / 1000 / lc50)
