"""Reading daily series against pandas.read_csv, for 100 and 1,000 years: python benchmarks/series.py"""

import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from fugunc.reading.notices import Notices
from fugunc.reading.series import SeriesRequest, read

DAYS = 36_525
VVWM_HEADER = """\
 col 1: Daily Depth (m)
 col 2: Daily Average Aqueous Conc. in Water Column, kg/m3
 col 3: Daily Average Aqueous Conc. in Benthic Zone, kg/m3
 col 4: Daily Peak Aqueous Conc. in Water Column, kg/m3
       22280 = Start Day (number of days since 1900)"""
PRZM_HEADER = "EPA PRZM5 Version 5.080\n\nYear Mo Dy   RUNF0   ESLS0   RFLX1   EFLX1   DCON1   TCON1"


def fortran(value):
    mantissa, exponent = f"{value:.4E}".split("E")
    return f"{mantissa}E{int(exponent):+04}"


def layouts(count):
    """Each with its lines, our request and pandas's options."""
    days = (np.datetime64("1961-01-01") + np.arange(count)).tolist()
    values = list(map(fortran, np.random.default_rng(1).lognormal(-14, 2, count)))
    rows = list(zip(days, values, strict=True))
    yield "VVWM", [VVWM_HEADER, *(f"  2.000     , {v}, {v}, {v}" for v in values)], SeriesRequest(), {"skiprows": 5}
    przm = (f"{day.year}{day.month:3}{day.day:3}    {f'   {value}' * 6}" for day, value in rows)
    yield "PRZM", [PRZM_HEADER, *przm], SeriesRequest("TCON1", "mg/kg"), {"skiprows": 2, "sep": r"\s+"}
    yield "CSV, ISO dates", ["date,conc (ug/L)", *(f"{day},{value}" for day, value in rows)], SeriesRequest(), {}
    continental = (f"{day:%d.%m.%Y};{value.replace('.', ',')}" for day, value in rows)
    yield "CSV, day first", ["date;conc (ug/L)", *continental], SeriesRequest(), {"sep": ";", "decimal": ","}


def seconds(work):
    """The best of five, in processor time."""
    taken = []
    for _ in range(5):
        before = time.process_time()
        work()
        taken.append(time.process_time() - before)
    return min(taken)


def measure(count, path):
    found = {}
    for name, lines, request, options in layouts(count):
        path.write_text("\n".join([*lines, ""]))
        assert len(read(path, request, Notices()).columns[0].values) == count
        readers = partial(read, path, request, Notices()), partial(pd.read_csv, path, **options)
        found[name] = list(map(seconds, readers))
    return found


def main():
    with tempfile.TemporaryDirectory() as folder:
        short, long = (measure(count, Path(folder, "series.txt")) for count in (DAYS, 10 * DAYS))
    print("| Layout | fugunc, s | pandas, s | Share of the allowance | Ten times the rows |\n|---|---|---|---|---|")
    shares = {name: ours / (2 * theirs + 0.2) for name, (ours, theirs) in short.items()}
    for name, (ours, theirs) in short.items():
        print(f"| {name} | {ours:.3f} | {theirs:.3f} | {shares[name]:.2f} | {long[name][0] / ours:.1f} times |")
    return max(shares.values()) > 1


if __name__ == "__main__":
    sys.exit(main())
