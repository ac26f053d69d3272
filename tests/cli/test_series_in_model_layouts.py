"""Made-up daily files in the layouts of VVWM, PWC 3 and PRZM. The expected values are closed forms."""

import io

import numpy as np
import pandas as pd
import pytest
from helpers import write
from pytest import approx

import fugunc

WINDOWS = (1, 4, 21, 60, 90, 365)
PEAKS = np.array([3, 11, 7, 1, 9, 12, 5, 2, 10, 4, 8, 6])  # one for each year from 1991
DAYS = pd.date_range("1991-01-01", "2002-12-31")
LEFT_AFTER_A_DAY = 0.9
# The sorted peaks are 1 to 12, so the return value is its own position, (1 - 1 / period) × 13.
ONE_IN_TEN = 11.7
ONE_IN_FOUR = 9.75
VVWM_HEADER = """\
 col 1: Daily Depth (m)
 col 2: Daily Average Aqueous Conc. in Water Columm, kg/m3
 col 3: Daily Average Aqueous Conc. in Benthic Zone, kg/m3
 col 4: Daily Peak Aqueous Conc. in Water Column, kg/m3
       33237 = Start Day (number of days since 1900)
"""


def pulses():
    """Each year's peak comes on its 100th day, and then decays."""
    since_peak = DAYS.day_of_year.to_numpy() - 100
    return np.where(since_peak >= 0, PEAKS[DAYS.year - 1991] * LEFT_AFTER_A_DAY**since_peak, 0)


def mean_over(window, peak):
    """The mean of a geometric series."""
    return peak * (1 - LEFT_AFTER_A_DAY**window) / (1 - LEFT_AFTER_A_DAY) / window


def fortran(value):
    mantissa, exponent = f"{value:.4E}".split("E")
    return f"{mantissa}E{int(exponent):+04d}"


def vvwm():
    """The pulses are in ug/L, and the benthic zone has a quarter of them."""
    rows = [f"  2.000     , {fortran(each)}, {fortran(each / 4)}, {fortran(2 * each)}\n" for each in 1e-6 * pulses()]
    return write("daily.csv", VVWM_HEADER + "".join(rows))


def pwc3():
    rows = [f" 0.1500     , {fortran(each)}, {fortran(each / 4)},\n" for each in 1e-6 * pulses()]
    return write("daily.out", "".join(rows))


def przm():
    """The pulses are in the topsoil, and the pore water has half of them."""
    lines = ["United States of America, EPA PRZM5 Version 5.080", "", "Year Mo Dy      RUNF0      DCON1      TCON1"]
    for day, value in zip(DAYS, pulses(), strict=True):
        lines.append(f"{day.year} {day.month:2} {day.day:2}   {fortran(99)}   {fortran(value / 2)}   {fortran(value)}")
    return write("soil.zts", "\n".join(lines) + "\n")


def printed(cli, *arguments):
    done = cli("series", *arguments, "--csv")
    assert done.exit_code == 0, done.stderr
    return pd.read_csv(io.StringIO(done.stdout)).set_index(["column", "window"])["value"]


@pytest.mark.parametrize(
    ("layout", "options", "peak"),
    [
        (vvwm, [], ONE_IN_TEN),
        (vvwm, ["--return-period", "4"], ONE_IN_FOUR),
        (pwc3, ["--start", "1991-01-01"], ONE_IN_TEN),
    ],
)
def test_return_values_of_a_water_body(cli, layout, options, peak):
    values = printed(cli, layout(), *options)
    expected = np.array([mean_over(window, peak / 1000) for window in WINDOWS])
    # The file has five digits.
    assert values["water_concentration"].to_numpy() == approx(expected, rel=1e-4)
    assert values["benthic_porewater_concentration"].to_numpy() == approx(expected / 4, rel=1e-4)


def test_return_values_of_a_topsoil(cli):
    values = printed(cli, przm(), "--column", "TCON1", "--unit", "mg/kg")
    assert list(values["TCON1"]) == approx([mean_over(window, ONE_IN_TEN) for window in WINDOWS], rel=1e-4)


def test_a_day_that_runs_into_its_month_is_refused_at_its_line(cli):
    """Here 10 January stands as month 11, day 0."""
    lines = ["United States of America, EPA PRZM5 Version 5.020", " ", "               RUNF0         DCON1"]
    dates = [f"10  1 {day:2}" for day in range(1, 10)] + ["10 11  0", "10 11  1"]
    lines += [f"{date}   {fortran(0)}   {fortran(1)}" for date in dates]
    done = cli("series", write("bad.zts", "\n".join(lines) + "\n"), "--column", "DCON1", "--unit", "ug/L")
    assert done.exit_code == 2 and "line 13" in done.stderr and not done.stdout


def test_a_topsoil_drives_the_earthworm_model():
    file = str(przm())
    scenario = {
        "model": "earthworm",
        "options": {"uptake": "porewater"},
        "inputs": {"kow": 1000, "kd": "5 L/kg", "bird_noaec": "20 mg/kg", "averaging_period": "21 d"},
        "series": {
            "soil_concentration": {"data": file, "column": "TCON1", "unit": "mg/kg"},
            "porewater_concentration": {"data": file, "column": "DCON1", "unit": "mg/L"},
        },
        "uncertainty": {"kow": {"orders": 1}},
        "analysis": {"samples": 256, "sensitivity_samples": 256},
    }
    result = fugunc.run(scenario)
    found = result.summary.set_index("output")["screening"]
    soil = np.array([ONE_IN_TEN, mean_over(21, ONE_IN_TEN)])
    assert list(found[["soil_concentration", "soil_concentration_twa"]]) == approx(soil, rel=1e-4)
    assert list(found[["porewater_concentration", "porewater_concentration_twa"]]) == approx(soil / 2, rel=1e-4)
    in_worm = 1000 * 0.01 * soil[1] / 2  # Kow × lipid fraction × pore water
    assert found["rq_bird_chronic_diet"] == approx(in_worm / 20, rel=1e-4)
    assert set(result.sensitivity["input"]) == {"kow", "soil_concentration+porewater_concentration"}
