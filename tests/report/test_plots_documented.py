import inspect
import re
import typing

import pytest
from matplotlib.axes import Axes

from fugunc import plots


@pytest.mark.parametrize("name", plots.__all__)
def test_a_plot_documents_each_parameter_and_has_type_hints(name):
    function = getattr(plots, name)
    parameters = list(inspect.signature(function).parameters)
    docstring = inspect.getdoc(function)
    assert re.findall(r"^(\w+) : ", docstring, re.MULTILINE) == parameters
    assert "Returns\n-------" in docstring
    hints = typing.get_type_hints(function)
    assert hints.pop("return") is Axes
    assert list(hints) == parameters
