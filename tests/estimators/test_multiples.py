import numpy as np
import pytest

from fugunc.estimators import multiples

DOSE = np.array([[1.0, 3.0, 7.0], [2.0, 5.0, 9.0]])


def test_each_multiple_is_traced_to_the_first_of_its_kind():
    outputs = {"dose": DOSE, "square": DOSE**2, "rq": DOSE / 3, "other rq": DOSE * 8, "twice": 2 * DOSE**2}
    assert multiples.among(outputs) == {
        "rq": ("dose", pytest.approx(1 / 3, rel=1e-14)),
        "other rq": ("dose", 8),
        "twice": ("square", 2),
    }


@pytest.mark.parametrize("one_draw", [6 * (1 + 1e-11), 0, np.inf, np.nan])
def test_one_draw_out_of_step_rules_a_multiple_out(one_draw):
    other = 2 * DOSE
    other[0, 1] = one_draw
    assert multiples.among({"dose": DOSE, "other": other}) == {}


@pytest.mark.parametrize("factor", [-2, 0])
def test_a_factor_that_does_not_keep_the_order_does_not_count(factor):
    assert multiples.among({"dose": DOSE, "other": factor * DOSE}) == {}
