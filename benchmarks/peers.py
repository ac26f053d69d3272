"""The job by other tools, each used as its documentation shows. Run this file for the SALib script."""

import numpy as np
from job import BASE_POINTS, ORDERS, SIGMAS, chemicals, log_lethality


def with_salib():
    from SALib.analyze.sobol import analyze
    from SALib.sample.sobol import sample

    found = []
    for medians in chemicals().values():
        problem = {
            "num_vars": len(ORDERS),
            "names": list(ORDERS),
            "bounds": np.column_stack([np.log(medians), SIGMAS]).tolist(),
            "dists": ["lognorm"] * len(ORDERS),
        }
        points = sample(problem, BASE_POINTS, calc_second_order=False, seed=1)
        indices = analyze(problem, log_lethality(*points.T), calc_second_order=False, seed=1)
        found.append([indices["S1"], indices["ST"]])
    return np.array(found)


def with_scipy():
    from scipy import stats

    found = []
    for medians in chemicals().values():
        marginals = [stats.lognorm(sigma, scale=median) for sigma, median in zip(SIGMAS, medians, strict=True)]
        # With no intervals, to its advantage: its bootstrap's jackknife takes minutes for one chemical.
        indices = stats.sobol_indices(func=lambda x: log_lethality(*x), n=BASE_POINTS, dists=marginals, rng=1)
        found.append([indices.first_order, indices.total_order])
    return np.array(found)


def with_openturns():
    import openturns as ot

    ot.TBB.SetThreadsNumber(1)
    ot.ResourceMap.SetAsString("SobolIndicesExperiment-SamplingMethod", "QMC")
    found = []
    for medians in chemicals().values():
        marginal = ot.JointDistribution([ot.LogNormal(np.log(m), s) for m, s in zip(medians, SIGMAS, strict=True)])
        design = ot.SobolIndicesExperiment(marginal, BASE_POINTS).generate()
        outputs = ot.Sample(log_lethality(*np.asarray(design).T)[:, None])
        algorithm = ot.SaltelliSensitivityAlgorithm(design, outputs, BASE_POINTS)
        algorithm.setUseAsymptoticDistribution(True)  # quicker than its bootstrap
        algorithm.getFirstOrderIndicesInterval(), algorithm.getTotalOrderIndicesInterval()
        found.append([list(algorithm.getFirstOrderIndices()), list(algorithm.getTotalOrderIndices())])
    return np.array(found)


def bare_arithmetic():
    """The model at as many points as the job needs, and nothing else. Returns the function to time."""
    factors = np.exp(SIGMAS[:, None] * np.random.default_rng(1).standard_normal((len(ORDERS), BASE_POINTS)))
    inputs = [medians[:, None] * factors for medians in chemicals().values()]
    return lambda: [log_lethality(*each) for each in inputs for _ in range(len(ORDERS) + 2)]


if __name__ == "__main__":
    print(with_salib())
