"""The public way to declare a model of one's own."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from fugunc.models import declaration
from fugunc.models.catalogue import all_inputs
from fugunc.models.declaration import Array, Bounds, Declaration, ModelError, step


@dataclass(frozen=True)
class Input:
    """An input of a Model. Values reach the function in ``unit``, within ``bounds``.

    ``load`` marks the applied amount, which outputs with ``linear=True`` are proportional to. Cases of one
    ``chemical`` share the draws of an input that is ``of_chemical``. Left out, that is true of an input named like a
    built-in property or endpoint, such as ``kow`` or ``lc50``.
    """

    name: str
    unit: str = ""
    _: KW_ONLY
    bounds: tuple[float, float] = (-math.inf, math.inf)
    default: float | None = None
    label: str = ""
    meaning: str = ""
    load: bool = False
    of_chemical: bool | None = None


@dataclass(frozen=True)
class Output:
    """An output of a Model. ``thresholds`` are its levels of concern, in ``unit``."""

    name: str
    unit: str = ""
    _: KW_ONLY
    thresholds: Sequence[float] = ()
    label: str = ""
    linear: bool = False


@dataclass(frozen=True)
class Model:
    """A vectorised function with declared inputs and outputs; use it as a scenario's ``model``.

    The function gets each input by name, as one-dimensional arrays of equal length. It returns a mapping
    from output names to such arrays, or just the array where there is one output. ``hazard`` names the
    output that cases are ranked by.
    """

    function: Callable[..., ArrayLike | Mapping[str, ArrayLike]]
    inputs: Sequence[Input]
    outputs: Sequence[Output]
    _: KW_ONLY
    title: str = ""
    formula: str = ""
    assumptions: Sequence[str] = ()
    hazard: str | None = None


def declare(model: Model) -> Declaration:
    _check(model)
    inputs = tuple(
        declaration.InputSpec(
            spec.name, spec.unit, spec.label or spec.name, Bounds(*spec.bounds), spec.default, spec.meaning,
            load="applied" if spec.load else "", of_chemical=_of_chemical(spec), daily=not _of_chemical(spec),
        )
        for spec in model.inputs
    )  # fmt: skip
    outputs = tuple(
        declaration.OutputSpec(
            spec.name,
            spec.unit,
            spec.label or spec.name,
            tuple(
                declaration.Level(float(value), "declared by the model", "the model's author")
                for value in spec.thresholds
            ),
            spec.linear,
        )
        for spec in model.outputs
    )
    names = [spec.name for spec in inputs]

    def call(*values: Array) -> Array | list[Array]:
        """The user's function on flat arrays, in the units that its inputs and outputs declare."""
        shape = np.broadcast_shapes(*map(np.shape, values))
        # Copies, so that a function that changes its arguments harms nothing.
        arguments = [np.broadcast_to(value, shape).flatten() for value in values]
        returned = model.function(**dict(zip(names, arguments, strict=True)))
        arrays = [_returned(returned, spec.name, len(outputs), shape) for spec in outputs]
        return arrays if len(arrays) > 1 else arrays[0]

    name = getattr(model.function, "__name__", "function")
    return Declaration(
        title=model.title or f"The Python function {name}",
        declared_inputs=inputs,
        declared_outputs=outputs,
        steps=(step(outputs, call, model.formula or f"{name}({', '.join(names)})", names),),
        main_output=outputs[0].name,
        assumptions=tuple(model.assumptions),
        hazard=model.hazard,
    )


def _of_chemical(spec: Input) -> bool:
    if spec.of_chemical is not None:
        return spec.of_chemical
    built_in = all_inputs().get(spec.name.lower().removeprefix("log_"))
    return built_in is not None and built_in.of_chemical


def _check(model: Model) -> None:
    names = [spec.name for spec in model.inputs] + [spec.name for spec in model.outputs]
    if not model.inputs or not model.outputs:
        raise ModelError("a model needs at least one input and one output", code="empty-model", subject="model")
    for name in names:
        if not name.isidentifier() or name in ("name", "case", "replicate", "draw", "chain"):
            raise ModelError(
                f"{name!r} cannot name an input or output",
                code="invalid-name",
                remedy="choose another Python identifier",
                subject=name,
            )
        if [other.lower() for other in names].count(name.lower()) > 1:
            raise ModelError(
                f"the name {name} is declared twice",
                code="duplicate-name",
                remedy="letter case does not tell names apart",
                subject=name,
            )
    for spec in model.inputs:
        if spec.default is not None and spec.default not in Bounds(*spec.bounds):
            raise ModelError(
                f"the default of {spec.name} is outside its bounds",
                code="default-out-of-bounds",
                remedy="change one of them",
                subject=spec.name,
            )
    if model.hazard is not None and model.hazard not in [spec.name for spec in model.outputs]:
        raise ModelError(
            f"hazard = {model.hazard!r} must name one of the outputs",
            code="unknown-output",
            subject="hazard",
            names=[spec.name for spec in model.outputs],
        )


def _returned(returned: ArrayLike | Mapping[str, ArrayLike], name: str, outputs: int, shape: tuple[int, ...]) -> Array:
    if isinstance(returned, Mapping):
        if name not in returned:
            raise ModelError(
                f"the model's function did not return {name}",
                code="output-not-returned",
                remedy="return it or remove that output",
                subject=name,
            )
        returned = returned[name]
    elif outputs > 1:
        raise ModelError(
            "the model has several outputs, so its function must return a dict of them by name",
            code="output-not-returned",
            subject=name,
        )
    values = np.asarray(returned, dtype=float)
    if values.shape != (math.prod(shape),):
        raise ModelError(
            f"the model's function returned {name} with shape {values.shape} for {math.prod(shape)} draws",
            code="wrong-output-shape",
            remedy="it must return one value for each draw",
            subject=name,
        )
    return values.reshape(shape)
