import pint
import pytest

from fugunc.reading import units
from fugunc.reading.unit_sizes import SIZES, TEMPERATURES


@pytest.fixture(scope="module")
def registry():
    return pint.UnitRegistry()


def test_each_size_is_pints(registry):
    for expression, size in SIZES.items():
        base = " * ".join(
            f"{unit} ** {power}" for unit, power in zip(("kg", "m", "s", "mol"), size.powers, strict=True)
        )
        assert float(size.factor) == pytest.approx(registry.Quantity(expression).m_as(base), rel=1e-14), expression


def test_each_scale_of_temperature_is_pints(registry):
    for scale, (factor, zero) in TEMPERATURES.items():
        assert 20 * factor + zero == pytest.approx(registry.Quantity(20.0, scale).m_as("K"), rel=1e-14)


def test_every_spelling_has_a_size():
    assert {expression for each in units._WORDS.values() for expression in each} <= SIZES.keys()
