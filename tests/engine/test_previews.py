import pytest
from helpers import level, worm
from pytest import approx

import fugunc
from fugunc.engine import previews

FACTOR = 2**1.6448536  # from the median to the 95th percentile, at a gsd of 2


@pytest.mark.parametrize(
    ("scenario", "name", "unit", "expected"),
    [
        (worm({"depth": "2 inch"}, uncertainty={"depth": {"gsd": 2}}), "depth", "inch", [2 / FACTOR, 2, 2 * FACTOR]),
        (level(1, uncertainty={"kow": {"orders": 1}}), "kow", "log10", [2.33 - 0.83923, 2.33, 2.33 + 0.83923]),
        (
            level(1, uncertainty={"application_rate": {"gsd": 2}}),
            "application_rate",
            "mol/km2",
            [101 / FACTOR, 101, 101 * FACTOR],
        ),
        (
            worm(
                {"henry": "1 Pa m3/mol"},
                variability={"temperature": {"dist": "uniform", "min": "0 °C", "max": "20 °C"}},
            )
            | {"analysis": {}},
            "temperature",
            "°C",
            [1, 10, 19],
        ),
        (
            level(
                1, {"lc50": None}, variability={"lc50": {"dist": "empirical", "values": ["1 ug/L", "2 ug/L", "3 ug/L"]}}
            ),
            "lc50",
            "ug/L",
            [1, 2, 3],
        ),
    ],
)
def test_percentiles_are_in_the_unit_that_was_written(scenario, name, unit, expected):
    loaded = fugunc.load(scenario)
    preview = previews.of_case(loaded, loaded.cases[0])[name]
    assert preview.unit == unit and preview.percentiles == approx(expected, rel=1e-5)
