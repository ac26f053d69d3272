import io
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

import pandas as pd
import pytest
from helpers import files, write
from pytest import approx

WATER, BENTHIC = "water_concentration", "benthic_porewater_concentration"
# In ug/L, as VVWM's summaries print them: 1, 4, 21, 60, 90 and 365 days, and the benthic 21 days.
SUMMARIES = {
    "vvwm1031_almond_daily.csv": "6.86 2.31 0.455 0.165 0.110 0.0276 0.0463",
    "vvwm102_urban_daily.csv": "0.150 0.144 0.0956 0.0548 0.0421 0.0207 0.0358",
    "vvwm1032_tenyears_daily.csv": "25.15 24.14 19.48 13.35 10.30 2.765 7.167",
    "vvwm1032_july_daily.csv": "24.39 20.57 11.41 5.804 4.111 1.300 4.645",
    "vvwm1032_july_daily.csv --return-period 4": "19.96 16.78 10.39 5.124 3.572 1.234 3.084",
    "pwc3_wetland_daily.out --start 1961-01-01": "6107.3 4516.1 2404.9 1473.3 - 380.18 3479.8",
}


def printed(cli, *arguments):
    done = cli("series", *arguments, "--csv")
    assert done.exit_code == 0, done.stderr
    assert done.stdout.startswith("column,window,unit,value\n")
    return pd.read_csv(io.StringIO(done.stdout)).set_index(["column", "window"])["value"], done.stderr


@pytest.fixture
def pond():
    """Ten years, with one day of 1, 2, ... 10 ug/L in each."""
    days = (date(2001, 1, 1) + timedelta(day) for day in range(3652))
    rows = (f"{day},{day.year - 2000 if (day.month, day.day) == (6, 1) else 0}\n" for day in days)
    return write("pond.csv", "date,conc (ug/L)\n" + "".join(rows))


@pytest.mark.parametrize("run", SUMMARIES)
def test_values_agree_with_the_summaries_of_vvwm(cli, public, run):
    name, *options = run.split()
    values, _ = printed(cli, public / "series" / name, *options)
    for ours, theirs in zip([*values[WATER], values[BENTHIC, 21]], SUMMARIES[run].split(), strict=True):
        if theirs != "-":
            # Half the last digit, and the rounding of the daily file's five digits.
            allowed = 10.0 ** Decimal(theirs).as_tuple().exponent / 2 + 6e-5 * float(theirs)
            assert 1000 * ours == approx(float(theirs), abs=allowed)


def test_topsoil_from_przm(cli, public):
    values, _ = printed(cli, public / "series" / "przm508_soil.zts", "--column", "TCON1", "--unit", "mg/kg")
    assert [values["TCON1", 1], values["TCON1", 21]] == approx([1.466, 1.163], abs=5e-4)


def test_a_real_file_with_bad_dates_is_refused_at_its_line(cli, public):
    done = cli("series", public / "series" / "przm502_bad_dates.zts", "--column", "DCON1", "--unit", "ug/L")
    assert done.exit_code == 2 and "line 744" in done.stderr and not done.stdout


def test_one_peak_a_year(cli, pond):
    values, notes = printed(cli, pond)
    assert list(values) == approx([9.9e-3 / window for window in (1, 4, 21, 60, 90, 365)])
    assert not notes and not Path("results").exists()


def test_few_years_give_the_highest_and_say_so(cli, pond):
    values, notes = printed(cli, pond, "--return-period", 20)
    assert values.iloc[0] == approx(0.01) and "10 years, fewer than the return period of 20" in notes


@pytest.mark.parametrize("period", ["1", "-3", "nan", "inf"])
def test_a_return_period_is_above_one(cli, pond, period):
    done = cli("series", pond, "--return-period", period)
    assert done.exit_code == 2 and "--return-period" in done.stderr


def test_where_the_plot_goes(cli, pond):
    assert "0.009900" in cli("series", pond).stdout
    assert b"1-in-10-year value: 0.009900 mg/L" in files("results/pond-series")["series.svg"]
    printed(cli, pond, "--plot", "plots/mine.png")
    assert Path("plots/mine.png").read_bytes().startswith(b"\x89PNG") and not list(Path("plots").glob("*.svg"))
    write("theirs.png", "a photograph")
    assert cli("series", pond, "--plot", "theirs.png").exit_code == 2
    assert Path("theirs.png").read_text() == "a photograph"
