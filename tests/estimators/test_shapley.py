import numpy as np
from closed_forms import shapley_of_a_sum
from pytest import approx
from scipy import stats

from fugunc.estimators import shapley


def test_the_effects_of_a_sum_of_correlated_normals():
    weights, matrix = np.array([1, -0.7, 0.4]), np.array([[1, 0.6, 0], [0.6, 1, 0], [0, 0, 1]])
    design = shapley.Design(matrix, stats.qmc.Sobol(6, rng=1).random(8192).T[:, None])

    def output(shares):
        return np.tensordot(weights, stats.norm.ppf(shares), 1)[None]

    def redrawn(members):
        new = {place: design.independent[place] for place in members} | design.conditional(sorted(members))
        return output([new.get(place, design.base[place]) for place in range(3)])

    found = shapley.effects(output(design.base), redrawn, shapley.exact_weights(3))
    assert found.ravel() == approx(shapley_of_a_sum(weights, matrix), abs=0.005)
