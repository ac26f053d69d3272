"""What holds for all of the code: typed problems, documented public names, and names that can be searched for."""

import ast
import inspect
import pickle
import typing
from collections import Counter

import pytest
from helpers import ROOT, worm

import fugunc

TREES = {path: ast.parse(path.read_text("utf-8")) for path in (ROOT / "src").rglob("*.py")}
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (fugunc, fugunc.plots, fugunc.equations)
    for name in module.__all__
    if callable(getattr(module, name))
}
PUBLIC |= {f"Result.{name}": getattr(fugunc.Result, name) for name in ("save", "to_xarray", "to_arviz")}


def test_every_error_is_raised_with_a_code_and_a_remedy():
    lacking = []
    for path, tree in TREES.items():
        raised = [node.exc for node in ast.walk(tree) if isinstance(node, ast.Raise) and isinstance(node.exc, ast.Call)]
        for call in raised:
            is_ours = getattr(call.func, "id", "") in ("InputError", "RunError", "ModelError")
            if is_ours and not {"code", "remedy"} <= {keyword.arg for keyword in call.keywords}:
                lacking.append(f"{path.name}:{call.lineno}")
    assert not lacking


def test_an_error_carries_each_problem_also_from_a_worker():
    with pytest.raises(fugunc.InputError) as caught:
        fugunc.load(worm({"depth": 15, "kow": -1}))
    problems = pickle.loads(pickle.dumps(caught.value)).problems
    assert [(each.code, each.subject) for each in problems] == [("missing-unit", "depth"), ("out-of-bounds", "kow")]
    assert all(each.remedy and "[inputs]" in each.place for each in problems)
    assert str(caught.value).splitlines() == list(map(str, problems))


def test_a_note_carries_its_problem():
    with pytest.warns(fugunc.FuguncWarning) as caught:
        fugunc.run(worm(), samples=1000, sensitivity=False)
    found = [problem for each in caught for problem in getattr(each.message, "problems", ())]
    assert ("samples-rounded", "samples") in [(each.code, each.subject) for each in found]


def test_a_program_can_still_raise_an_input_error_with_a_text():
    assert str(fugunc.InputError("too deep")) == "too deep" and issubclass(fugunc.InputError, ValueError)


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_type_hints_and_documents_its_parameters(name):
    public = PUBLIC[name]
    typing.get_type_hints(public)
    text = inspect.getdoc(public)
    assert "\n-----" in text
    if inspect.isfunction(public):
        assert all(parameter in text for parameter in inspect.signature(public).parameters if parameter != "self")


def test_no_two_classes_share_a_name():
    names = Counter(node.name for tree in TREES.values() for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
