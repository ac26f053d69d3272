import statistics

import pytest
from helpers import write


def data(*values):
    return write("data.csv", "\n".join(["result", *map(str, values)]))


def test_a_negative_percentile_of_positive_values_has_a_note(fit):
    values = [1, 2, 4, 8, 16, 200]
    fits, said = fit(data(*values), "--column", "result")
    expected = statistics.NormalDist(statistics.mean(values), statistics.pstdev(values)).inv_cdf(0.05)
    assert fits.p5["normal"] == pytest.approx(expected, rel=1e-4) and expected < 0
    assert "normal: the 5th percentile is below 0" in said and "lognormal: the" not in said


def test_so_has_a_negative_limit_of_its_interval(fit):
    fits, said = fit(data(3, 5, 7, 9, 11), "--column", "result", "--family", "normal")
    assert fits.p5_low["normal"] < 0 < fits.p5["normal"]
    assert "normal: the lower limit of the 5th percentile's interval is below 0" in said


@pytest.mark.parametrize("values", [(101, 102, 104, 105, 107), (-3, -1, 0.5, 2, 4)])
def test_there_is_no_note_where_the_percentile_is_like_the_values(fit, values):
    assert "percentile" not in fit(data(*values), "--column", "result", "--family", "normal")[1]
