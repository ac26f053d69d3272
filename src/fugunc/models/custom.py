"""The public way to declare a model of one's own."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import ArrayLike

from fugunc.messages.phrases import suggest
from fugunc.models import chemical
from fugunc.models.catalogue import all_inputs
from fugunc.models.declaration import (
    Array,
    Bounds,
    Declaration,
    InputSpec,
    Level,
    ModelError,
    OutputSpec,
    Plausible,
    step,
)


@dataclass(frozen=True)
class Input:
    """An input of a Model.

    Parameters
    ----------
    name : str
        The function's argument, and the input's key in a scenario.
    unit : str, optional
        The unit in which values reach the function. A scenario may give them in any unit of the same kind.
    bounds : tuple of float, optional
        The lowest and the highest value that are allowed, in ``unit``.
    default : float, optional
        The value, in ``unit``, where a scenario gives none.
    label : str, optional
        What the report calls the input. The default is its name.
    meaning : str, optional
        A few words that explain it.
    load : bool, default False
        Whether it is the applied amount, which outputs with ``linear=True`` are proportional to.
    of_chemical : bool, optional
        Whether cases of one ``chemical`` share its draws. Left out, that is true of an input named like a built-in
        property or endpoint, such as ``kow`` or ``lc50``.
    plausible : tuple of float, optional
        The lowest and the highest value that real cases show, in ``unit``. A value outside them is used, but raises
        the doubt ``implausible-value``. A load of 0 raises none.

    Examples
    --------
    >>> import fugunc
    >>> volume = fugunc.Input("volume", "m3", bounds=(1, 1e6), default=20_000, label="Volume of the pond")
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
    plausible: tuple[float, float] | None = None


@dataclass(frozen=True)
class Output:
    """An output of a Model.

    Parameters
    ----------
    name : str
        The key under which the function returns it, and its name in the tables.
    unit : str, optional
        The unit in which the function returns it.
    thresholds : sequence of float, optional
        Its levels of concern, in ``unit``.
    label : str, optional
        What the report calls the output. The default is its name.
    linear : bool, default False
        Whether it is proportional to the input that has ``load=True``.

    Examples
    --------
    >>> import fugunc
    >>> rq = fugunc.Output("rq", thresholds=[0.5], label="Fish RQ", linear=True)
    """

    name: str
    unit: str = ""
    _: KW_ONLY
    thresholds: Sequence[float] = ()
    label: str = ""
    linear: bool = False


@dataclass(frozen=True)
class Model:
    """A vectorised function with declared inputs and outputs; use it as a scenario's ``model``.

    Parameters
    ----------
    function : callable
        It gets each input by name, as one-dimensional arrays of equal length. It returns a mapping from output names
        to such arrays, or just the array where there is one output.
    inputs : sequence of Input
        The function's arguments.
    outputs : sequence of Output
        What the function returns, with the main output first.
    title : str, optional
        What the report calls the model.
    formula : str, optional
        The equation as the report prints it. It is not evaluated.
    assumptions : sequence of str, optional
        Sentences for the report's list of assumptions.
    hazard : str, optional
        The output that cases are ranked by.

    Examples
    --------
    2 kg in a pond of 20,000 m3 is 0.1 mg/L:

    >>> import fugunc
    >>> def pond(load, volume):
    ...     return load / volume
    >>> model = fugunc.Model(
    ...     pond,
    ...     inputs=[fugunc.Input("load", "g", load=True), fugunc.Input("volume", "m3", default=20_000)],
    ...     outputs=[fugunc.Output("water", "mg/L", linear=True)],
    ... )
    >>> scenario = fugunc.load({"model": model, "inputs": {"load": "2 kg"}})
    >>> round(scenario.cases[0].screening["water"], 3)
    0.1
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
    outputs = tuple(map(_output_spec, model.outputs))
    needs = [spec.name for spec in model.inputs]
    name = getattr(model.function, "__name__", "function")
    formula = model.formula or f"{name}({', '.join(needs)})"
    return Declaration(
        title=model.title or f"The Python function {name}",
        declared_inputs=tuple(map(_input_spec, model.inputs)),
        declared_outputs=outputs,
        steps=(step(outputs, _on_flat_arrays(model.function, needs, outputs), formula, needs),),
        main_output=outputs[0].name,
        assumptions=tuple(model.assumptions),
        trial_correlations=chemical.TRIAL_CORRELATIONS,
        hazard=model.hazard,
    )


def _input_spec(spec: Input) -> InputSpec:
    of_chemical = _of_chemical(spec)
    return InputSpec(
        name=spec.name,
        unit=spec.unit,
        label=spec.label or spec.name,
        bounds=Bounds(*spec.bounds),
        default=spec.default,
        meaning=spec.meaning,
        load="applied" if spec.load else "",
        of_chemical=of_chemical,
        daily=not of_chemical,
        plausible=_plausible(spec),
    )


def _plausible(spec: Input) -> Plausible | None:
    if spec.plausible is None:
        return None
    try:
        low, high = map(float, spec.plausible)
    except (TypeError, ValueError):
        low = high = math.nan
    if not low < high:
        raise ModelError(
            f"the plausible range of {spec.name} is {spec.plausible!r}",
            code="invalid-range",
            remedy="give two numbers in the input's unit, the lower first, as in plausible=(0.1, 50)",
            subject=spec.name,
        )
    return Plausible(low, high, source="the model's author")


def _output_spec(spec: Output) -> OutputSpec:
    levels = [
        Level(float(value), name="declared by the model", source="the model's author") for value in spec.thresholds
    ]
    return OutputSpec(
        spec.name,
        spec.unit,
        label=spec.label or spec.name,
        levels=tuple(levels),
        linear=spec.linear,
    )


def _on_flat_arrays(
    function: Callable[..., ArrayLike | Mapping[str, ArrayLike]], names: Sequence[str], outputs: Sequence[OutputSpec]
) -> Callable[..., Array | list[Array]]:
    def call(*values: Array) -> Array | list[Array]:
        """The user's function on flat arrays, in the units that its inputs and outputs declare."""
        shape = np.broadcast_shapes(*map(np.shape, values))
        # Copies, so that a function that changes its arguments harms nothing.
        arguments = [np.broadcast_to(value, shape).flatten() for value in values]
        returned = function(**dict(zip(names, arguments, strict=True)))
        arrays = [_returned(returned, spec.name, len(outputs), shape) for spec in outputs]
        return arrays if len(arrays) > 1 else arrays[0]

    return call


def _of_chemical(spec: Input) -> bool:
    if spec.of_chemical is not None:
        return spec.of_chemical
    built_in = all_inputs().get(spec.name.lower().removeprefix("log_"))
    return built_in is not None and built_in.of_chemical


def _check(model: Model) -> None:
    names = [spec.name for spec in model.inputs] + [spec.name for spec in model.outputs]
    if not model.inputs or not model.outputs:
        raise ModelError(
            "a model needs at least one input and one output",
            code="empty-model",
            remedy="declare them",
            subject="model",
        )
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
                remedy="rename one, as letter case does not tell names apart",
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
            remedy=suggest(model.hazard, [spec.name for spec in model.outputs]),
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
            "the model has several outputs",
            code="output-not-returned",
            remedy="its function must return a dict of them by name",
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
