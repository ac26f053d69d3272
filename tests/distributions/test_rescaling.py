import numpy as np
from pytest import approx

from fugunc.distributions.marginals import Parametric
from fugunc.distributions.percentile_curve import PercentileCurve
from fugunc.distributions.rescaling import rescaled


def test_a_curve_through_percentiles_keeps_its_bias():
    probabilities = (0.05, 0.5, 0.95)
    doubled = rescaled(Parametric(PercentileCurve(probabilities), (-1.0, 0.2, 0.6), of_logarithm=True), 2)
    expected = 10 ** np.array([-2.2, 0.2, 1.0])
    assert doubled.quantile(np.array(probabilities)) == approx(expected)
    assert doubled.cdf(expected) == approx(probabilities)
