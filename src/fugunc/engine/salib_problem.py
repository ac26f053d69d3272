"""A case as a SALib problem, so that any of SALib's methods can drive its model."""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from fugunc.distributions import copula
from fugunc.engine import reported
from fugunc.engine.analyses.sensitivity import factors
from fugunc.engine.sampling import Sampler, as_points
from fugunc.engine.simulation import following_inputs, simulate
from fugunc.errors import InputError, warn
from fugunc.messages.problems import Problem
from fugunc.models.declaration import Array
from fugunc.scenario.scenario import Case, Scenario, Slot

_EDGE = 0.005  # stands for 0, and 1 minus it for 1, where a lognormal has no value


class SalibProblem:
    def __init__(self, scenario: Scenario, case: Case) -> None:
        if not case.varied:
            raise InputError(
                f"no input of case {case.name} has a distribution, so SALib has nothing to vary",
                code="nothing-varies",
                remedy="add a set under distributions, or an entry under [uncertainty]",
                subject=case.name,
            )
        self._case = case
        self._factors = factors(case, scenario.correlations)
        self._slots = case.slots
        self._copula = Sampler(scenario).copula(self._slots)

    def description(self) -> dict[str, Any]:
        """The dict that SALib calls a problem."""
        problem = {
            "num_vars": len(self._slots),
            "names": [self._name(slot) for slot in self._slots],
            "bounds": [[0.0, 1.0] for _ in self._slots],
        }
        if len(self._factors) < len(self._slots):
            group_of = {slot: factor.label for factor in self._factors for slot in factor.slots}
            problem["groups"] = [group_of[slot] for slot in self._slots]
        return problem

    def _name(self, slot: Slot) -> str:
        """The inputs that draw from the column, and its table where one of them draws from two."""
        (factor,) = (each for each in factors(self._case) if slot in each.slots)
        inputs = list(dict.fromkeys(each.name for each in self._case.varied if slot in each.slots))
        name = "+".join([each for each in inputs if each in factor.shown] or inputs)
        columns = {column for each in self._case.varied if each.name in inputs for column in each.slots}
        return name if len(columns) == 1 else f"{name} ({slot.table})"

    def evaluate(self, sample: ArrayLike) -> xr.Dataset:
        case = self._case
        uniforms = self._checked(sample).T.copy()
        points = as_points(self._slots, copula.correlate(self._copula, uniforms))
        input_names = following_inputs(case)
        values = simulate(case, points, [*case.outputs, *input_names])
        outputs = reported.draws(case, values, points, uniforms.shape[1:])

        def variable(name: str, found: Array) -> xr.Variable:
            spec = case.plan.model.quantities[name]
            whole = np.array(np.broadcast_to(found, uniforms.shape[1:]))
            return xr.Variable("draw", whole, {"units": spec.unit or "1", "long_name": spec.label})

        return xr.Dataset(
            data_vars={name: variable(name, found) for name, found in outputs.items()},
            coords={name: variable(name, values[name]) for name in input_names if name not in outputs},
            attrs={"case": case.name},
        )

    def _checked(self, sample: ArrayLike) -> Array:
        uniforms = np.asarray(sample, dtype=float)
        if uniforms.ndim != 2 or uniforms.shape[1] != len(self._slots):
            raise InputError(
                f"the sample has the shape {uniforms.shape}, and the problem has {len(self._slots)} names",
                code="wrong-sample",
                remedy="give one row for each draw, and one column for each name",
                subject="sample",
            )
        if not np.all((uniforms >= 0) & (uniforms <= 1)):
            raise InputError(
                "the sample has values that are not between 0 and 1",
                code="wrong-sample",
                remedy="keep the problem's bounds within 0 and 1, as its columns are probabilities",
                subject="sample",
            )
        if np.any((uniforms == 0) | (uniforms == 1)):
            cause = (
                "the sample has values of exactly 0 or 1, where most distributions have no end, so they are taken as "
                f"{_EDGE} and {1 - _EDGE}"
            )
            warn([Problem("sample-at-edge", cause, 'to choose other ends, narrow problem["bounds"]', "sample")])
            uniforms = np.select([uniforms == 0, uniforms == 1], [_EDGE, 1 - _EDGE], uniforms)
        return uniforms
