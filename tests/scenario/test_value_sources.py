import tomllib

import pandas as pd
import pytest
from helpers import ROOT, WORM, level, one, refusal, tables, worm, write

import fugunc
from fugunc.models.catalogue import declarations
from fugunc.shipped import shipped

FEW = {"samples": 256}


def cited(value, source="Study 1"):
    return {"value": value, "source": source}


def run(scenario):
    return fugunc.run(scenario, sensitivity=False)


def sources(scenario, name):
    table = fugunc.check(scenario)
    rows = table[table["input"] == name]
    return dict(zip(rows["case"], rows["value_source"], strict=True))


def test_a_source_changes_nothing_but_its_own_column():
    plain = WORM | {"kow": None, "log_kow": 5, "bird_noaec": ">10 mg/kg"}
    with_sources = {key: value and cited(value) for key, value in plain.items()}
    spreads = {"kow": {"orders": 0.5}, "kd": {"orders": 0.3, "source": "assumption"}}
    before = run(worm(plain, FEW, uncertainty=spreads))
    after = run(worm(with_sources, FEW, uncertainty=spreads))
    changed = tables(before.save("a", report=False)).items() ^ tables(after.save("b", report=False)).items()
    assert {name for name, _ in changed} == {"input_summary.csv"}

    old, new = (pd.read_csv(f"{folder}/input_summary.csv") for folder in "ab")
    assert new.columns[-1] == "value_source" and old.iloc[:, :-1].equals(new.iloc[:, :-1])
    assert set(new[new["origin"] == "given"]["value_source"]) == {"Study 1"}
    assert one(new, input="kow").source == "no source given"


def test_a_case_with_its_own_value_does_not_inherit_the_source():
    cases = [{"name": "shared"}, {"name": "own", "log_kow": 4}, {"name": "cited", "log_kow": cited(3, "Study 2")}]
    scenario = worm({"kow": cited(1e5)}, FEW, cases=cases)
    expected = {"shared": "Study 1", "own": "", "cited": "Study 2"}
    assert sources(scenario, "kow") == expected
    assert sources(run(scenario).scenario, "kow") == expected


def test_a_value_from_a_table_has_none_and_the_table_is_read_as_before():
    write("cases.csv", "name,kd (L/kg),interception\nown,5,0.5\nblank,,0.5\n")
    plain = worm(cases="cases.csv")
    scenario = worm({"kd": cited("100 L/kg")}, cases="cases.csv", report={"purpose": "A test."})
    assert sources(scenario, "kd") == {"own": "", "blank": "Study 1"}
    assert fugunc.load(scenario).columns == fugunc.load(plain).columns
    assert fugunc.screen(scenario).equals(fugunc.screen(plain))


@pytest.mark.parametrize("source", ["", "PWC run 7"])
def test_a_series_has_only_the_source_that_the_user_gave(source):
    series = {"water_concentration": {"data": ROOT / "examples" / "pond-made-up.csv", "source": source}}
    scenario = {"model": "aquatic", "series": series, "inputs": {"fish_lc50": "400 ug/L"}}
    for each in (scenario, dict(fugunc.load(scenario).resolved)):
        row = one(fugunc.check(each), input="water_concentration")
        assert row.value_source == source and (source or "pond-made-up.csv") in row.source


def test_an_input_of_your_own_model_takes_one():
    model = fugunc.Model(lambda load: {"y": 2 * load}, [fugunc.Input("load", "kg")], [fugunc.Output("y", "kg")])
    assert sources({"model": model, "inputs": {"load": cited("2 kg")}}, "load") == {"base": "Study 1"}


def test_a_default_has_its_own_source_until_it_is_replaced():
    assert "Cobb et al. (1995)" in sources(worm(), "lipid_fraction")["base"]
    assert sources(worm({"lipid_fraction": 0.02}), "lipid_fraction") == {"base": ""}
    assert sources(worm({"kd": None, "koc": "100 L/kg", "organic_carbon": 0.02}), "kd") == {"base": ""}  # derived
    assert sources(level(1), "water_volume")["base"].endswith("985, Table 4")
    assert sources(level(1), "sediment_organic_carbon")["base"].startswith("Inferred")
    assert sources(level(1), "applications") == {"base": ""}  # our own choice


def test_only_a_default_has_a_default_source():
    for _, _, model in declarations():
        assert all(spec.default is not None for spec in model.inputs.values() if spec.default_source)


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ({"source": "Study 1"}, "the value is missing"),
        ({"value": "5 cm", "sorce": "Study 1"}, "and not sorce"),
        ({"value": "5 cm", "gsd": 2}, "put a spread under [uncertainty]"),
        ({"gsd": 2, "source": "Study 1"}, "a distribution goes under [uncertainty]"),
        (cited({"gsd": 2}), "a distribution goes under [uncertainty]"),
        (cited("5 cm", 12345), "the source must be text"),
        (cited(5), "depth = 5: depth needs a unit"),
    ],
)
def test_a_bad_entry_is_refused(entry, said):
    assert said in refusal(worm({"depth": entry}))
    assert said in refusal(worm(cases=[{"name": "a", "depth": entry}]))


def test_an_input_of_another_model_may_have_one():
    notices = fugunc.load(worm({"lc50": cited("1 mg/L")})).notices
    assert [each.code for each in notices] == ["unused-input"]


def test_check_shows_it(cli):
    lines = cli("check", "endosulfan").stdout.splitlines()
    assert "given [1]" in next(line for line in lines if line.startswith("kow "))
    assert "[1] US EPA, Appendix N for endosulfan" in lines


@pytest.mark.parametrize("path", shipped("examples").values(), ids=lambda path: path.stem)
def test_an_example_has_a_purpose_and_no_author_or_date(path):
    assert list(tomllib.loads(path.read_text("utf-8"))["report"]) == ["purpose"]
