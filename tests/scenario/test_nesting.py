"""Scenarios and distribution sets that are nested too deeply."""

import tomllib
import tracemalloc

import pytest
from helpers import WORM_TOML, refusal, worm, write

import fugunc

DOTTED = ".".join("a" * 4000)
DEEP = {
    "key": f"{DOTTED} = 1",
    "spaces": " .\t".join("a" * 4000) + " = 1",
    "pasted spaces": ".\u00a0".join("a" * 4000) + " = 1",
    "quoted": ".".join(['"a#\\""', "'b.\"'"] * 2000) + " = 1",
    "after a string": f'title = """a \\""" b""""\n{DOTTED} = 1 # """',
    "table": f"[{DOTTED}]",
    "array of tables": f"[[{DOTTED}]]",
    "inline table": f"inputs = [{{ {DOTTED} = 1 }}]",
}


@pytest.mark.parametrize("kind", DEEP)
def test_a_long_dotted_key_is_refused_before_it_is_parsed(kind):
    path = write("deep.toml", f"# A scenario\n\n{DEEP[kind]}\n")
    fugunc.load(worm())  # for the imports
    tracemalloc.start()
    try:
        messages = refusal(path), refusal(worm(), distributions=[path])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    # Reading sets aside room for the largest file that is allowed.
    assert peak < fugunc.limits.SCENARIO_BYTES + 2**20
    line = 3 + DEEP[kind].count("\n")
    assert all(f"in line {line} is nested deeper than the limit of 10" in message for message in messages)


@pytest.mark.parametrize("depth", [11, 200, 100_000])
@pytest.mark.parametrize("key", ["title", "uncertainty.kow.select.chain"])
@pytest.mark.parametrize(("opening", "closing"), [("[", "]"), ("{ a.b = ", " }")])
def test_deep_lists_and_inline_tables_are_refused(depth, key, opening, closing):
    path = write("deep.toml", f"{key} = {opening * depth}1{closing * depth}")
    assert "nested deeper than the limit of 10" in refusal(path)


def test_a_key_at_the_limit_is_not_too_deep():
    assert "nested deeper" not in refusal(write("deep.toml", ".".join("a" * 10) + " = 1.5"))


@pytest.mark.parametrize(
    "title",
    [
        '"DOTS"',
        "'DOTS'",
        '"\\" DOTS"',
        '"""\nDOTS"""',
        '"""\\"""\nDOTS TRUE"""',
        "'''it's\nDOTS''''",
        '"""a"""" # " DOTS',
    ],
)
def test_dots_in_strings_comments_and_numbers_do_not_count(title):
    levels = ",".join(f"{number}.5" for number in range(50))
    text = WORM_TOML.replace('"Test"', title) + f"# DOTS\n[thresholds]\nrq_bird_chronic_diet = [{levels}]\n"
    text = text.replace("DOTS", ".".join("a" * 30))
    scenario = fugunc.load(write("dots.toml", text))
    assert scenario.title == " ".join(tomllib.loads(text)["title"].split())
    assert len(scenario.thresholds["rq_bird_chronic_diet"]) == 50
