"""One slip at a time in each example: which of them turn a fail into a pass, and which of those raise a doubt.

Run with -s to print the counts that docs/doubts.md gives.
"""

import math
import random
from collections import Counter
from itertools import combinations
from typing import NamedTuple

import pytest
from helpers import ROOT

import fugunc

pytestmark = pytest.mark.filterwarnings("ignore::fugunc.FuguncWarning")

EXAMPLES = sorted((ROOT / "examples").glob("*.toml"))
CODES = ("implausible-value", "contradiction")
PUBLISHED_AS_LOGARITHMS = ("kow", "koc", "kd", "henry", "solubility", "vapor_pressure")
CASES_WITH_EVERY_SLIP = 2  # of each example; the others get only those that must always be seen
LOGARITHM, OTHER_LOGARITHM = "logarithm of a partitioning property", "logarithm of another input"
UNIT, PERCENTAGE, SWAP = "unit 1,000 times off", "percentage", "swap"
ALWAYS_SEEN = (LOGARITHM, PERCENTAGE)


class Slip(NamedTuple):
    kind: str
    case: str
    changes: dict  # by input: its key, and what is typed


def typed_values(case):
    return {name: given for name, given in case.given.items() if case.origins.get(name) not in ("series", "median")}


def typed(number, given):
    return f"{number!r} {given.unit}".strip()


def slips_of_one_input(case):
    model = case.plan.model
    for name, given in typed_values(case).items():
        kind = LOGARITHM if name in PUBLISHED_AS_LOGARITHMS else OTHER_LOGARITHM
        if given.logarithm:
            yield Slip(kind, case.name, {name: (name, f"{given.number!r} {model.inputs[name].unit}".strip())})
        elif given.number > 0:
            yield Slip(kind, case.name, {name: (name, typed(math.log10(given.number), given))})
        if given.unit and not given.logarithm:
            for factor in (1000, 0.001):
                yield Slip(UNIT, case.name, {name: (name, typed(given.number * factor, given))})
    # The examples leave most fractions at their defaults, so these are typed too.
    for name in case.screening_plan.leading_to(case.outputs):
        spec = model.inputs.get(name)
        if spec and not spec.unit and spec.bounds.high == 1:
            yield Slip(PERCENTAGE, case.name, {name: (name, 100 * case.screening[name])})


def swaps(case):
    """The numbers change places and the units stay, as with two columns of a table."""
    for (first, one), (second, other) in combinations(typed_values(case).items(), 2):
        changes = {
            first: (one.key(first), typed(other.number, one)),
            second: (other.key(second), typed(one.number, other)),
        }
        yield Slip(SWAP, case.name, changes)


def written(case, name, changes=()):
    values = {name: (given.key(name), given.written) for name, given in typed_values(case).items()}
    return {"name": name, **dict((values | dict(changes)).values())}


def verdicts(scenario):
    overall = fugunc.run(scenario, samples=256, seed=1, sensitivity=False, robustness=False, draws=False).overall
    return dict(zip(overall["case"], overall["verdict"], strict=True))


def failing(path):
    """The example as a dict, and its cases that fail. Where none does, it gets a level at its lowest main output."""
    example = fugunc.load(path)
    scenario = dict(example.resolved)
    scenario["options"] = {key: value for key, value in scenario.get("options", {}).items() if key != "benchmark"}
    outputs = {name for case in example.cases for name in case.outputs}
    scenario["analysis"] = {"outputs": sorted(name for name in outputs if example.thresholds.get(name))}
    if scenario["analysis"]["outputs"] and (cases := failing_cases(scenario)):
        return scenario, cases
    main = example.model.outputs[example.model.main_output]
    lowest = min(case.screening[main.name] for case in example.cases)
    scenario["thresholds"] = {main.name: [f"{lowest!r} {main.unit}"]}
    scenario["analysis"] = {"outputs": [main.name]}
    print(f"{path.stem} does not fail, so it gets a level on {main.name}")
    return scenario, failing_cases(scenario)


def failing_cases(scenario):
    loaded = fugunc.load(scenario, skip_invalid=True)  # two of the forest's chemicals have no LC50
    found = verdicts(loaded)
    return [case for case in loaded.cases if found[case.name] == "not met"]


def lowers_an_output(slipped, case):
    return any(slipped.screening[name] < 0.99 * case.screening[name] for name in case.outputs)


def doubts_on_values(case):
    return {(doubt.code, doubt.subject) for doubt in case.doubts if doubt.code in CODES and doubt.is_open}


def outcomes(path):
    """Each slip, with "refused", "still fails", "doubted" or "unseen"; the last two are passes."""
    scenario, cases = failing(path)
    assert cases, f"no case of {path.stem} fails"
    by_name = {case.name: case for case in cases}
    chosen = random.Random(1).sample(list(by_name), min(CASES_WITH_EVERY_SLIP, len(cases)))
    slips = []
    for case in cases:
        every_slip = [*slips_of_one_input(case), *swaps(case)]
        slips += [slip for slip in every_slip if case.name in chosen or slip.kind in ALWAYS_SEEN]
    rows = {f"slip {n}": written(by_name[slip.case], f"slip {n}", slip.changes) for n, slip in enumerate(slips)}
    slips = dict(zip(rows, slips, strict=True))

    loaded = fugunc.load(scenario | {"cases": list(rows.values())}, skip_invalid=True)
    valid = {case.name: case for case in loaded.cases}
    lower = [name for name, case in valid.items() if lowers_an_output(case, by_name[slips[name].case])]
    found = verdicts(scenario | {"cases": [rows[name] for name in lower]})
    for name, slip in slips.items():
        if name not in valid:
            yield slip, "refused"
        elif found.get(name) != "met":
            yield slip, "still fails"
        elif doubts_on_values(valid[name]) - doubts_on_values(by_name[slip.case]):
            yield slip, "doubted"
        else:
            yield slip, "unseen"


def test_no_logarithm_or_percentage_turns_a_fail_into_a_pass_unseen():
    counts = Counter()
    unseen = []
    for path in EXAMPLES:
        for slip, outcome in outcomes(path):
            counts[slip.kind, outcome] += 1
            if outcome == "unseen":
                unseen.append((path.stem, slip))
    for kind in (LOGARITHM, OTHER_LOGARITHM, PERCENTAGE, UNIT, SWAP):
        print(kind, {outcome: counts[kind, outcome] for outcome in ("refused", "still fails", "doubted", "unseen")})
    print("unseen units:", Counter(next(iter(slip.changes)) for _, slip in unseen if slip.kind == UNIT))

    assert [(example, slip) for example, slip in unseen if slip.kind in ALWAYS_SEEN] == []
    assert counts[LOGARITHM, "doubted"] > 0
    assert counts[UNIT, "doubted"] > 0
