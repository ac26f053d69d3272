"""The body's inputs: each with its value, spread and source, in words that need no manual."""

import re
from pathlib import Path

import pytest

import fugunc
from fugunc.report.blocks import Paragraph, TableBlock
from fugunc.report.lookup import Lookup
from fugunc.report.references import References
from fugunc.report.sections import inputs

INPUTS = {"kow": 1000, "kd": "100 L/kg", "application_rate": "2 kg/ha", "depth": "5 cm", "mammal_noael": "20 mg/kg/day"}
CODE = r"[a-z]_[a-z]|gsd|orders \d|[{}]"


class Section:
    def __init__(self, result):
        references = References()
        blocks = list(inputs.blocks(Lookup(result.tree), references))
        self.tables = [block for block in blocks if isinstance(block, TableBlock)]
        self.rows = {label: cells for label, *cells in self.tables[0].rows}
        spans = [span for block in blocks if isinstance(block, Paragraph) for span in block.spans]
        self.text = " ".join(getattr(span, "text", span) for span in spans)
        self.references = list(references.block().items)

    def cited(self, source):
        return f"[{self.references.index(source) + 1}]"


def section(**scenario):
    scenario = {"model": "earthworm", "inputs": INPUTS, "distributions": []} | scenario
    return Section(fugunc.run(scenario, samples=256, sensitivity_samples=128, workers=1))


def test_a_spread_is_worded_by_its_shape_and_range_and_comes_first():
    found = section(uncertainty={"kd": {"gsd": 2, "source": "Study 7"}})
    # 100 × 2 ** ±1.645 is 32.0 and 313.
    source = f"The assessor's own\nSpread: {found.cited('Study 7')}"
    assert found.tables[0].rows[0] == ["Kd", "100 L/kg", "Uncertain, lognormal: 90% from 32 to 310 L/kg", source]
    assert found.rows["Mixing depth"] == ["5 cm", "None", "The assessor's own"]
    assert "bulk density 1.3 g/cm3" in found.text
    assert "variable" not in found.text


def test_each_kind_of_spread_has_its_own_source_and_an_assumption_is_no_reference():
    found = section(
        inputs=INPUTS | {"kow": {"value": 1000, "source": "Study 7"}},
        uncertainty={"kd": {"gsd": 2, "source": "Study 7"}, "kow": {"gsd": 2}},
        variability={"kd": {"gsd": 1.5, "source": "assumption"}},
        correlations=[{"between": ["kd", "kow"], "rank": 0.5, "within": "uncertainty", "source": "assumption"}],
    )
    mark = found.cited("Study 7")
    assert found.rows["Kd"][2] == f"The assessor's own\nUncertainty: {mark}\nVariability: assumed"
    assert found.rows["Kow"][2] == f"Value: {mark}\nSpread: assumed"
    assert not {"assumption", "Assumption", "no source given"} & set(found.references)
    assert "a variable one really differs" in found.text
    assert "are assumed to be correlated: they tend to rise together, with a rank correlation of 0.5." in found.text


def test_a_converted_value_a_limit_and_a_fit_say_what_they_are():
    given = {name: value for name, value in INPUTS.items() if name != "kd"}
    found = section(
        inputs=given | {"depth": "2 in", "bird_ld50": ">2150 mg/kg"},
        uncertainty={"kd": {"dist": "fit", "family": "lognormal", "values": [25, 50, 100, 200, 400], "unit": "L/kg"}},
    )
    assert found.rows["Mixing depth"][0] == "5.08 cm (2 in)"
    assert found.rows["Bird LD50"][0] == ">2,150 mg/kg"
    assert found.rows["Kd"][1].startswith("Uncertain, fitted to 5 values: ")
    assert found.rows["Kd"][2] == "The median of its spread\nSpread: the assessor's own"


@pytest.mark.parametrize("cases", [2, 6, 21])
def test_no_case_stands_for_the_others(cases):
    Path("cases.csv").write_text("name,kd (L/kg)\n" + "".join(f"Soil {n},{n}\n" for n in range(1, cases + 1)))
    given = {name: value for name, value in INPUTS.items() if name != "kd"}
    found = section(inputs=given, cases="cases.csv", uncertainty={"kd": {"gsd": 2}})
    assert found.rows["Kd"][:2] == [
        f"By case: 1 to {cases} L/kg",
        "Uncertain, lognormal: 90% from 0.32 to 3.1 times the value",
    ]
    expected = {2: [[["Kd (L/kg)", "1", "2"]]], 6: [[[f"Soil {n}", str(n)] for n in range(1, 7)]], 21: []}
    assert [table.rows for table in found.tables[1:]] == expected[cases]
    assert ("input_summary.csv" in found.text) == (cases == 21)


@pytest.mark.parametrize("stored", ["format-1", "format-2"])
def test_an_older_result_gives_its_ranges_and_no_code(stored):
    found = Section(fugunc.open_result(Path(__file__).parents[1] / "data" / stored / "results.nc"))
    assert re.match(r"(Uncertain|Variable).*: 90% from ", found.tables[0].rows[0][2])
    assert not re.search(CODE, " ".join([found.text, *(cell for row in found.tables[0].rows for cell in row)]))


def test_cases_with_their_own_sources_cite_them_all():
    given = {name: value for name, value in INPUTS.items() if name != "kow"}
    cases = [{"name": f"Use {n}", "kow": {"value": 1000 * n, "source": f"Study {n}"}} for n in (1, 2)]
    found = section(inputs=given, cases=cases)
    assert found.rows["Kow"][2] == f"Value: {found.cited('Study 1')}, {found.cited('Study 2')}"
