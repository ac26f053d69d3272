from datetime import date, timedelta

import numpy as np
import openpyxl
import pytest
from helpers import write
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from fugunc import limits
from fugunc.errors import InputError
from fugunc.reading import series
from fugunc.reading.notices import Notices

START = date(1999, 12, 20)
VVWM_HEADER = """\
 col 1: Daily Depth (m)
 col 2: Daily Average Aqueous Conc. in Water Columm, kg/m3
 col 3: Daily Average Aqueous Conc. in Benthic Zone, kg/m3
 col 4: Daily Peak Aqueous Conc. in Water Column, kg/m3
        2921 = Start Day (number of days since 1900)
"""
VVWM = VVWM_HEADER + "".join(f"  2.000     , {n}.0000E-006, {n}.0000E-007, 9.5000E-013\n" for n in (1, 2, 3))
PWC3 = "".join(f" 0.1500     , {n}.0000E-006, {n}.0000E-013,\n" for n in (1, 2, 3))
PWC3_HEADER = "Depth(m), Water Col(kg/m3), Benthic(kg/m3)\n"
TOPSOIL = {"column": "TCON1", "unit": "mg/kg"}


def przm(days=("1999 12 31", "2000  1  1", "2000  1  2"), lead="Year Mo Dy", names="RUNF0  DCON1  ACON1  TCON1"):
    rows = (f"{day}   0.0000E+000   5.0000E+000   7.0000E+000   {n}.0000E-013\n" for n, day in enumerate(days, 1))
    return f"United States of America, EPA PRZM5 Version 5.080\n \n{lead}   {names}\n" + "".join(rows)


def table(header="date,conc (ug/L)", row="{day},{value}", days=20):
    rows = (row.format(day=START + timedelta(n), value=n + 0.5, n=n, serial=36514 + n) for n in range(days))
    return "\n".join([header, *rows, ""])


def read(content, **request):
    notices = Notices()
    return series.read(write("daily.txt", content), series.SeriesRequest(**request), notices), " ".join(
        map(str, notices)
    )


def refusal(content, **request):
    with pytest.raises(InputError) as caught:
        read(content, **request)
    return str(caught.value)


def test_vvwm_gives_both_columns_in_mg_per_litre():
    found, notes = read(VVWM)
    water, benthic = found.columns
    assert (water.name, water.unit, benthic.name) == ("water_concentration", "mg/L", "benthic_porewater_concentration")
    assert [*water.values, *benthic.values] == approx([1e-3, 2e-3, 3e-3, 1e-4, 2e-4, 3e-4])
    assert found.start == date(1908, 1, 1) and 'start = "2008-01-01"' in notes
    assert [each.name for each in read(VVWM, default_column=water.name)[0].columns] == [water.name]


def test_a_start_may_move_a_file_by_a_century_only():
    found, notes = read(VVWM, start=date(2008, 1, 1))
    assert found.start == date(2008, 1, 1) and "moved by a century" in notes
    assert "starts on 1908-01-01" in refusal(VVWM, start="2009-01-01")
    assert "starts on 1999-12-31" in refusal(przm(), start="2099-12-31", **TOPSOIL)


@pytest.mark.parametrize("header", ["", PWC3_HEADER])
def test_pwc3_needs_a_start(header):
    assert "--start 1961-01-01" in refusal(header + PWC3, spelling="command")
    found, _ = read(header + PWC3, start="1975-03-01")
    assert found.start == date(1975, 3, 1) and found.columns[0].values == approx([1e-3, 2e-3, 3e-3])


def test_two_digit_years_pass_the_century():
    content = przm(("99 12 31", " 0  1  1", " 0  1  2"), lead="")
    found, notes = read(content, **TOPSOIL)
    assert found.start == date(1999, 12, 31) and "two digits" in notes
    assert read(content, start="2099-12-31", **TOPSOIL)[0].start == date(2099, 12, 31)


def test_przm3_with_its_fixed_century_dropped_e_and_repeated_names():
    content = (
        " TSRTIME SERIES OUTPUT FILES\r\n TSR  Express\r\n TSR         TCON1      TCON1\r\n"
        " TSR PRZ  1999 12 31    1.000     0.1234-100\r\n TSR PRZ  19 0  1  1    2.000      3.000    \r\n"
    )
    found, _ = read(content, column="TCON1#2", unit="ppb")
    assert found.start == date(1999, 12, 31) and found.columns[0].unit == "mg/kg"
    assert found.columns[0].values == approx([0.1234e-103, 3e-3], abs=0)
    assert "TCON1#1 or TCON1#2" in refusal(content, **TOPSOIL)


@pytest.mark.parametrize(("column", "said"), [("DCON1", "groundwater"), ("ACON1", "leaves out"), ("TCON1", "high")])
def test_przm_columns_come_with_their_cautions(column, said):
    notes = read(przm(), column=column, unit="ppm")[1]
    assert said in notes and "no depth" in notes


@pytest.mark.parametrize(
    ("content", "asked", "said"),
    [
        (przm(names="RUNF0  DCON1  ESLS0  INFL0"), {"unit": "mg/L"}, "name the column"),
        (przm(), {"column": "DCON1"}, "groundwater"),
        (przm(), {"column": "RUNF0", "unit": "mg/L"}, "is a flow"),
        (przm(names="RUNF0  DCON1  ACON1  TPST1"), {"column": "TPST1", "unit": "mg/kg"}, "per area"),
        (przm(), TOPSOIL | {"medium": "water"}, "in soil, but one in water"),
        (przm(), {"column": "DCON1", "unit": "mg/kg"}, "not a unit of concentration in water"),
        (VVWM, {"medium": "soil", "column": "water_concentration"}, "in water, but one in soil"),
        (VVWM, {"unit": "ug/L"}, "gives its unit as kg/m3"),
        (VVWM, {"default_column": "porewater_concentration"}, "several columns"),
        (VVWM.replace("kg/m3", "ug/L"), {}, "line 2"),
        (PWC3, {"start": "1/2/1961"}, "not a date"),
        (PWC3, {"start": "9999-12-31"}, "past the year"),
        (table("date,conc"), {}, 'unit = "mg/L"'),
        (table("date,conc (ppb)"), {}, "per litre or per kilogram"),
        (table("date,load (kg/ha)"), {}, "no column holds a concentration"),
        (table("date,a,b", "{day},1,2"), {"unit": "mg/L"}, "several columns"),
        (table().partition("\n")[2], {"unit": "mg/L"}, "the header has the date"),
        (table("Time (h),conc (ug/L)", "{n},1"), {"start": START}, "no column holds dates"),
        (table("day,conc (ug/L)", "{n},1"), {}, "has no dates"),
        (table(row="2001-01-01 {n:02}:00,1"), {}, "daily means"),
        (table("date,flag,conc (ug/L)", "{day},<,1"), {}, "line 2: < marks a censored"),
        ("date,conc (ug/L)\n01/02/2001,1\n", {}, "two ways"),
        (" Variable Volume Water Model, Version 1.032\n\n4-d avg 1-in-10.0  =  20.57  ppb\n", {}, "a summary"),
        ("* Results from the TOXSWA model\n 54.000  24-Nov-1978-00h00 ConLiq 0.38E-09\n", {}, "TOXSWA"),
    ],
)
def test_what_is_in_doubt_is_asked_for(content, asked, said):
    assert said in refusal(content, **asked)


@pytest.mark.parametrize("days", [20, 150])
@pytest.mark.parametrize(
    ("header", "row", "asked"),
    [
        ("date,conc (ug/L)", "{day},{value}", {}),
        ('"","Date","conc_ug_L"', '"{n}","{day} 00:00:00",{value}', {}),
        ("Datum;Konz. [µg/L]", "{day:%d.%m.%Y};{n},5", {}),
        ("when\tconc (ng/mL)", "{day.month}/{day.day}/{day:%y}\t{value}", {}),
        ("Pond 3\n\ndate,conc\n,ug/L", "{day:%d-%b-%Y},{value}", {}),
        ("date,conc (ppb)", '"{day:%B %d, %Y}",{value}', {"medium": "water"}),
        ("date,conc (ppb)", "{day:%Y%m%d},{value}", {"unit": "ug/L"}),
        ("Year,Month,Day,conc", "{day:%Y,%m,%d},{value}", {"unit": "ug/L"}),
        ("year,doy,conc,unit", "{day:%Y,%j},{value},ug/L", {}),
        ("date,rain (mm),site,conc (ug/L)", "{serial},3,Pond,{value}", {"default_column": "water_concentration"}),
        ("day,a (ug/L),b (ug/L)", "{n},1,{value}", {"start": START, "column": "b"}),
    ],
)
def test_dated_tables(header, row, asked, days):
    found, _ = read(table(header, row, days), **asked)
    (column,) = found.columns
    assert (found.start, column.unit) == (START, "mg/L")
    assert column.values == approx((np.arange(days) + 0.5) / 1000)


def test_a_workbook_with_real_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Made up"])
    sheet = book.create_sheet("Soil")
    for row in [["Date", "Soil (ug/kg dw)"], *([START + timedelta(n), 1.234 * n] for n in range(3))]:
        sheet.append(row)
    book.save("soil.xlsx")
    found, _ = read((tmp_path / "soil.xlsx").read_bytes())
    assert found.start == START and found.columns[0].unit == "mg/kg"
    assert found.columns[0].values == approx([0, 1.234e-3, 2.468e-3])


@pytest.mark.parametrize("days", [20, 150])
@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("2000-01-08,1", "gap of 1 day"),
        ("2000-01-06,1", "repeated"),
        ("2000-01-01,1", "in order"),
        ("2000-02-30,1", "not a date"),
        (",1", "date is missing"),
        ("2000-01-07,", "missing"),
        ("2000-01-07,NaN", "not zero"),
        ("2000-01-07,****", "stars"),
        ("2000-01-07,-999", "negative"),
        ("2000-01-07,<0.1", "censored"),
        ("2000-01-07,1_0", "follows the number"),
        ("2000-01-07,1,5", "beyond the last column"),
        ("2000-01-07,1e300", "pure substance"),
    ],
)
def test_a_bad_row_is_named(row, said, days):
    message = refusal(table(days=days).replace("2000-01-07,18.5", row))
    assert "line 20" in message and said in message


@pytest.mark.parametrize("value", ["***********", "NaN", "-2.0000E-006", "", "2.0000E-006, 1.0"])
def test_a_bad_line_of_vvwm_is_named(value):
    assert "line 7" in refusal(VVWM.replace("2.0000E-006", value))


@pytest.mark.parametrize(
    ("content", "asked", "line"),
    [
        (VVWM, {}, 8),
        (PWC3.replace(",\n", "\n").replace("\n", ",\n", 1), {"start": START}, 3),
        (przm(), TOPSOIL, 6),
        (table(row="{day},1.2775E-013"), {}, 21),
    ],
)
def test_a_last_line_cut_anywhere_is_refused(content, asked, line):
    read(content[:-1], **asked)
    for lost in range(1, len(content.splitlines()[-1].strip())):
        assert f"line {line}" in refusal(content[: -1 - lost], **asked)
    assert "cut short" in refusal(content[:-2] + "\n", **asked)


def test_too_many_lines(monkeypatch):
    monkeypatch.setattr(limits, "SERIES_LINES", 10)
    assert "limit of 10 lines" in refusal(table())


@given(
    st.sampled_from([(VVWM, {}), (PWC3, {"start": START}), (przm(), TOPSOIL), (table(), {}), (table(days=110), {})]),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), st.text('09.,;-+E*"/ \nµ²', max_size=5)), max_size=3),
)
def test_a_damaged_file_is_read_or_refused(sample, edits):
    content, asked = sample
    for share, lost, added in edits:
        place = int(share * len(content))
        content = content[:place] + added + content[place + lost :]
    try:
        found, _ = read(content, **asked)
    except InputError as error:
        assert str(error).startswith("daily.txt: ")
    else:
        assert all(np.all(np.isfinite(each.values) & (each.values >= 0)) for each in found.columns)


@pytest.mark.parametrize(
    ("content", "asked", "key"), [(przm(), {}, "column"), (przm(), {"column": "TCON1"}, "unit"), (PWC3, {}, "start")]
)
def test_what_a_file_does_not_record_is_asked_for_by_its_key(content, asked, key):
    offered = ("DCON1", "TCON1") if key == "column" else ()
    with pytest.raises(InputError) as caught:
        read(content, **asked)
    (problem,) = caught.value.problems
    assert (problem.code, problem.names) == ("key-needed", (key, *offered))


@pytest.mark.parametrize(("medium", "column", "unit"), [("soil", "TCON1", "mg/kg"), ("water", "DCON1", "mg/L")])
def test_the_column_suggested_for_a_przm_file_fits_the_input_and_can_be_read(medium, column, unit):
    said = refusal(przm(), medium=medium)
    assert f'({column}) and its unit, as in column = "{column}" and unit = "{unit}"' in said
    found, _ = read(przm(), medium=medium, column=column, unit=unit)
    assert [(each.name, each.unit) for each in found.columns] == [(column, unit)]
    assert refusal(przm(), medium=medium, column="XCON1").endswith(f"choose {column}")


@pytest.mark.parametrize("medium", ["soil", "tissue"])
def test_no_column_is_suggested_where_none_fits(medium):
    said = refusal(przm(names="RUNF0  DCON1  ACON1  TPST1"), medium=medium)
    assert f"no column holds the whole concentration in {medium}" in said
    assert "column =" not in said
