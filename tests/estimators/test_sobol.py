import math

import numpy as np
from closed_forms import ishigami

from fugunc.estimators import sobol


def test_the_indices_equal_salibs_sample_and_analyze():
    from SALib.analyze.sobol import analyze
    from SALib.sample.sobol import sample

    problem = {"num_vars": 3, "names": ["x1", "x2", "x3"], "bounds": [[-math.pi, math.pi]] * 3}
    theirs = sample(problem, 256, calc_second_order=False, seed=np.random.default_rng(0))
    expected = analyze(problem, ishigami(*theirs.T), calc_second_order=False, seed=1)
    a, b = theirs[::5].T, theirs[4::5].T
    mixed = [np.where(np.arange(3)[:, None] == place, b, a) for place in range(3)]
    found = sobol.indices(np.array([ishigami(*points) for points in (a, b, *mixed)])[:, None])
    np.testing.assert_allclose(found[..., 0], [expected["S1"], expected["ST"]], atol=1e-12)
