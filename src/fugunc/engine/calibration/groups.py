"""The groups of a calibration's file, as ArviZ names them."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from fugunc.engine.calibration.joint_prior import JointPrior
from fugunc.models.declaration import Array, Declaration
from fugunc.reading.calibration_record import ObservedTable

CHAINS = 4


def of_inputs(prior: JointPrior, scores: Array, model: Declaration) -> xr.Dataset:
    """An input that the cases do not have in common is by case, and NaN for a case that keeps its prior."""
    calibrated = {name for inputs in prior.inputs.values() for name in inputs}
    common = {name for name in calibrated if prior.is_common(name)}
    with_own = [case for case, inputs in prior.inputs.items() if not common.issuperset(inputs)]
    first_case = next(iter(prior.inputs))
    draws = prior.input_draws(scores, dict.fromkeys([first_case, *with_own]))
    absent = np.full(scores.shape[1], np.nan)

    variables = {}
    for name, spec in model.inputs.items():
        attrs = {"units": spec.unit or "1", "long_name": spec.label}
        if name in common:
            variables[name] = xr.Variable(("chain", "draw"), draws[first_case, name].reshape(CHAINS, -1), attrs)
        elif name in calibrated:
            by_case = [draws.get((case, name), absent).reshape(CHAINS, -1) for case in with_own]
            variables[name] = xr.Variable(("chain", "draw", "case"), np.stack(by_case, axis=-1), attrs)
    coords = {"chain": np.arange(CHAINS), "draw": np.arange(scores.shape[1] // CHAINS)}
    if with_own:
        coords["case"] = np.array(with_own, dtype=object)
    return xr.Dataset(variables, coords)


def of_observations(tables: Sequence[ObservedTable]) -> xr.Dataset:
    """One variable for each output, with each value's case, error and whether it is a non-detect."""
    dataset = xr.Dataset()
    for output in dict.fromkeys(table.output for table in tables):
        own = [table for table in tables if table.output == output]
        counts = [len(table.values) for table in own]
        dimension = f"{output}_observation"
        attrs = {"units": own[0].unit or "1", "long_name": own[0].label}
        dataset[output] = (dimension, np.concatenate([table.values for table in own]), attrs)
        dataset.coords[f"{output}_nondetect"] = (dimension, np.concatenate([table.nondetects for table in own]))
        dataset.coords[f"{output}_gsd"] = (dimension, np.repeat([table.gsd for table in own], counts))
        dataset.coords[f"{output}_case"] = (dimension, np.repeat([table.case for table in own], counts).astype(object))
    return dataset
