"""A worm whose logarithm is linear in those of Kow and Kd, so that its calibration has a closed form."""

import json
import warnings

import numpy as np

import fugunc

MEASURED = [1.2, 2.0, 1.6]


def observed(values=MEASURED, **keys):
    written = [value if isinstance(value, str) else f"{value} mg/kg" for value in values]
    return {"output": "worm_concentration", "values": written, "gsd": 1.4} | keys


def field_study(*observations, **tables):
    """The worm holds 4 mg/kg at the priors' medians."""
    return {
        "model": "earthworm",
        "options": {"uptake": "soil"},
        "inputs": {"soil_concentration": "2 mg/kg", "kow": 1e4, "kd": "50 L/kg"},
        "uncertainty": {"kow": {"gsd": 2}, "kd": {"gsd": 1.5}},
        "observations": list(observations or [observed()]),
    } | tables


def conjugate(prior_means, prior_covariance, slopes, residuals, error_covariance):
    """The posterior's means and covariance, where the observed logarithms are linear in those of the inputs."""
    slopes = np.atleast_2d(slopes)
    gain = prior_covariance @ slopes.T @ np.linalg.inv(slopes @ prior_covariance @ slopes.T + error_covariance)
    return prior_means + gain @ np.atleast_1d(residuals), prior_covariance - gain @ slopes @ prior_covariance


def logs(tree, name, group="posterior", **selection):
    return np.log(tree[group][name].sel(selection).values.ravel())


def records(tree):
    return json.loads(tree.attrs["calibration"])["observations"]


def told(function, *arguments, **options):
    """The notes and doubts of a call, by code."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", fugunc.FuguncWarning)
        function(*arguments, **options)
    return {problem.code: problem for each in caught for problem in getattr(each.message, "problems", ())}
