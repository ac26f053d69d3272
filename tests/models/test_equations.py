"""The public equations are the models' own, and each can be looked up and called."""

import doctest
import inspect
import re
import typing
from functools import partial

import numpy as np
import pytest

import fugunc
from fugunc import equations
from fugunc.models.catalogue import MODELS, declarations

SECTIONS = ["Parameters", "Returns", "References", "Examples"]
every_equation = pytest.mark.parametrize("equation", [getattr(equations, name) for name in equations.__all__])


def functions_of_steps():
    models = [model for _, _, model in declarations()]
    for uptake in MODELS["earthworm"].options["uptake"]:
        models.append(MODELS["earthworm"].with_defaults(uptake=uptake, estimate=True, derive_noael=True))
    models += [MODELS["earthworm"].with_defaults(ionisation=kind) for kind in ("acid", "base")]
    models.append(MODELS["foliar"].with_defaults(amphibians=True))
    for model in models:
        for step in model.steps:
            if isinstance(step.function, partial):
                yield from filter(callable, (step.function.func, *step.function.args))
            else:
                yield step.function


def test_the_public_equations_are_the_functions_that_the_models_run():
    run = {
        each for each in functions_of_steps() if getattr(each, "__module__", "").startswith("fugunc.models.equations")
    }
    assert {getattr(fugunc.equations, name) for name in equations.__all__} == run
    assert "equations" in fugunc.__all__


@every_equation
def test_an_equation_documents_its_formula_arguments_source_and_example(equation):
    text = inspect.getdoc(equation)
    arguments = list(inspect.signature(equation).parameters)
    assert re.findall(r"^(\w+)\n-+$", text, re.MULTILINE) == SECTIONS
    assert re.findall(r"^(\w+) : ", text, re.MULTILINE) == arguments
    assert "::\n\n    " in text
    assert any(example.want for example in doctest.DocTestParser().get_examples(text))
    assert list(typing.get_type_hints(equation)) == [*arguments, "return"]


@every_equation
@pytest.mark.parametrize("kind", [float, int])
def test_plain_numbers_give_what_arrays_do(equation, kind):
    arguments = list(inspect.signature(equation).parameters)
    rows = [{name: kind(start + place) for place, name in enumerate(arguments)} for start in (2, 5)]
    one_by_one = [equation(**row) for row in rows]
    together = equation(**{name: np.array([row[name] for row in rows], dtype=float) for name in arguments})
    assert all(isinstance(value, float | int) for value in one_by_one)
    assert list(together) == pytest.approx(one_by_one, rel=1e-12)
