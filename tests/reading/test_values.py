"""Numbers and units as people type them. Factors are from the definitions of the units."""

import contextlib
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from fugunc import InputError
from fugunc.models.catalogue import all_inputs
from fugunc.reading import numbers, values

INPUTS = all_inputs()
POUND_PER_ACRE = 0.45359237 / 0.40468564224


@pytest.mark.parametrize(
    ("name", "spellings", "expected"),
    [
        (
            "application_rate",
            "2 lb a.i./A|2 lbs ai/acre|2lb/A|2 LB AI/AC|2 pounds per acre|32 oz/acre|2 lb (a.i.)/acre",
            2 * POUND_PER_ACRE,
        ),
        (
            "application_rate",
            "1.5 kg/ha|1,5 kg/ha|1500 g a.s./ha|1 500 g/ha|1.5 kg ha-1|1.5 kg·ha⁻¹|150 mg/m²|1.5 KG/HA",
            1.5,
        ),
        (
            "bulk_density",
            "1.3 g/cm3|1.3 g/cm³|1,3 g/cm^3|1.3 g/cc|1300 kg/m3|1.3 Mg/m3|1.3 kg/L|１．３ g/cm**3|1.3\u00a0g cm−3",
            1.3,
        ),
        ("koc", "710 mL/g|710 L/kg|710 cm3/g|0.71 m3/kg|710 ML/G|710 L/kg OC|7.1e2 l/kg", 710),
        (
            "henry",
            "1e-7 atm-m3/mol|1e-7 atm*m3/mol|1e-7 atm·m³/mole|0.0101325 Pa m3/mol|1e-4 L atm/mol|10^-7 atm m3 mol-1",
            1e-7,
        ),
        (
            "vapor_pressure",
            "3.8 x 10^-7 torr|3.8×10⁻⁷ Torr|3.8E−7 torr|3.8 * 10**-7 torr|3.8 x 10-7 torr",
            3.8e-7 * 101325 / 760,
        ),
        ("vapor_pressure", "1 mm Hg|1 mmHg|1 MMHG", 133.322387415),
        ("vapor_pressure", "2 mPa|0.002 Pa|2e-9 MPa", 0.002),
        ("lc50", "5 µg/L|5 μg/l|5 ug/L|5 ppb|0.005 ppm|0.005 MG/L|5 mg/m3|5 ug a.i./L", 0.005),
        ("bird_noaec", "124 ppm|124 mg a.i./kg-diet|124 mg/kg diet|124000 ppb|124 ug/g", 124),
        (
            "mammal_noael",
            "20 mg/kg-bw/day|20 mg/kg/d|20 mg/kg bw/d|20 mg/(kg day)|20 mg/kg-day|20 mg a.i./kg b.w. per day",
            20,
        ),
        ("temperature", "25 °C|25°C|25 degC|25 ℃|77 °F|298.15 K|25 deg C", 298.15),
        ("melting_point", "−92 °C|-92 C|–92 ºC", 181.15),
        ("lipid_fraction", "1 %|1%|0.01|1 percent|.01|10 g/kg", 0.01),
        ("depth", "6 in|6 inches|0.5 ft|152.4 mm|0.1524 m|15.24 CM", 15.24),
        ("rate_water", "365 1/yr|365 /yr|1 per day|1 d-1|1 day^-1|365 1/a", 1),
        ("kow", "29400|29,400.0|29.400,0|29 400|2.94e4|2,94E+04|29'400", 29400),
        ("application_rate", "1 lb/1000 ft2|1 lb a.i./1,000 sq ft|0.001 lb/sq. ft", 43.56 * POUND_PER_ACRE),
        ("solubility", "2 g/100 mL|20 g/L", 20000),
    ],
)
def test_as_typed(name, spellings, expected):
    for written in spellings.split("|"):
        assert values.read(written, INPUTS[name]).value == approx(expected, rel=1e-9), written


@pytest.mark.parametrize(
    ("name", "written", "words"),
    [
        ("depth", 15, 'needs a unit, such as "15 cm"'),
        ("depth", "15 kg", "not a unit of depth"),
        ("depth", "15 inchs", "did you mean inch"),
        ("depth", "1-15 cm", "a range"),
        ("depth", "9**9**9 cm", "cannot be read"),
        ("depth", "3 cm*2", "cannot be read"),
        ("depth", "1/2 in", "cannot be read"),
        ("depth", "-1 cm", "must be above 0"),
        ("depth", True, "not a number"),
        ("depth", float("nan"), "not a finite"),
        ("kow", "1,234", "may be 1234 or 1.234"),
        ("kow", "1,23,456", "make no number"),
        ("kow", -0.4, "name it log_kow"),
        ("kow", "1e999", "not a finite"),
        ("kow", "<5", "a limit"),
        ("kow", "0.25-", "sign in front"),
        ("kow", "5 1", "second number"),
        ("lipid_fraction", 2, 'write "2 %"'),
        ("water_content", "0.3 g/g", "not a unit of"),
        ("temperature", "25 K", "at least 200"),
        ("bulk_density", "1300 g/cm3", "at most 5"),
        ("mammal_ld50", "5 ppm", "no single meaning"),
        ("mammal_ld50", "5 mg/kg-diet", "per something else"),
        ("bird_noaec", "5 mg/kg-bw", "per something else"),
        ("bird_noaec", "5 uL/L", "not a unit of"),
        ("mammal_noael", "20 mg/kg", "not a unit of"),
        ("kd", "20 L/kg OC", "per something else"),
        ("application_rate", "2 Mg/ha", "milli or mega"),
        ("vapor_pressure", "2 MPA", "milli or mega"),
        ("emission_air", "2 lb/A", "not a unit of"),
        ("applications", 2.5, "whole number"),
    ],
)
def test_refused(name, written, words):
    with pytest.raises(InputError) as caught:
        values.read(written, INPUTS[name])
    assert words in str(caught.value)


def test_kow_under_log_kow_is_refused():
    with pytest.raises(InputError, match="too large for a logarithm; if this is Kow itself, name it kow"):
        values.read(29400, INPUTS["kow"], logarithm=True)


@pytest.mark.parametrize("name", INPUTS)
def test_every_declared_unit_reads_back(name):
    spec = INPUTS[name]
    for unit in filter(None, [spec.unit, *(form.unit for form in spec.forms)]):
        assert values.convert(2, f"({unit})" if unit != "K" else "kelvin", spec).value == 2


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(["{!r}", "{:.17e}", "{:.17E}"]), st.booleans())
def test_a_number_reads_back_exactly(value, form, continental):
    written = form.format(value)
    marks = numbers.Marks("decimal", "unknown") if continental else numbers.USUAL
    typed = written.replace(".", ",").replace("-", "−") if continental else written
    assert numbers.split(f" {typed} mg/L", marks) == (value, "mg/L")


@given(st.integers(1000, 10**12), st.integers(0, 99), st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"]))
def test_grouped_digits(whole, part, marks):
    written = f"{whole:,}".replace(",", marks[0]) + f"{marks[1]}{part:02}"
    assert numbers.split(written) == (float(f"{whole}.{part:02}"), "")


PIECES = [*"0159.,-+eEx^*/() %°³⁻µ", "10", "mg", "kg", "L", "m", "mol", "ppm", "a.i.", "bw", "per", "C", "A", "atm"]


@settings(max_examples=1500)
@given(
    st.one_of(st.text(max_size=12), st.lists(st.sampled_from(PIECES), max_size=9).map("".join)),
    st.sampled_from(list(INPUTS)),
    st.booleans(),
)
def test_any_text_gives_a_valid_value_or_our_own_error(text, name, as_unit):
    with contextlib.suppress(InputError):
        found = values.read(f"1 {text}" if as_unit else text, INPUTS[name]).value
        assert math.isfinite(found) and found in INPUTS[name].bounds
