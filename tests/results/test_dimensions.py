import pytest
from helpers import RQ, THREE, level, one, worm

import fugunc
from fugunc.results import column_labels, tables
from fugunc.results.rows import INTERNAL, TABLES


@pytest.fixture(scope="module")
def result():
    cases = [{"name": "low"}, {"name": "high", "application_rate": "3 kg/ha", "worm_lc50": "5 mg/kg"}]
    scenario = worm(uncertainty=THREE, cases=cases) | {"analysis": {"samples": 1024, "sensitivity_samples": 512}}
    return fugunc.run(scenario)


def test_a_value_is_found_by_its_names(result):
    total = result.to_xarray("sensitivity", scale="log10")["st"]
    assert total.dims == ("case", "output", "input") and total["scale"] == "log10"
    row = one(result.sensitivity, case="high", output=RQ, scale="log10", input="kow")
    assert total.sel(case="high", output=RQ, input="kow") == row.st
    assert total.sel(case="low", output="rq_worm_acute").isnull().all()


def test_every_cell_of_every_table_is_in_its_place(result):
    for made in (result, fugunc.run(level(4), sensitivity=False)):
        for name in (name for name in TABLES if name in made.tree.children):
            frame, found = getattr(made, name), made.to_xarray(name)
            back = frame[list(found.dims)].merge(found.to_dataframe().reset_index(), how="left")
            for column in [*found.data_vars, *(["unit"] if "unit" in frame else [])]:
                assert list(back[column].fillna(-1)) == list(frame[column].fillna(-1)), (name, column)


def test_one_value_takes_a_dimension_away_and_a_list_keeps_it(result):
    assert dict(result.to_xarray("summary", case="low", output=[RQ, "soil_concentration"]).sizes) == {"output": 2}
    single = result.to_xarray("exceedance", case="low", output=RQ, threshold=1)
    assert float(single["probability"]) == one(result.exceedance, case="low", output=RQ).probability


@pytest.mark.parametrize(
    ("table", "where", "said"),
    [
        ("sumary", {}, "did you mean summary"),
        ("ranking", {}, "made no table ranking"),
        ("sensitivity", {"scal": "log10"}, "did you mean scale"),
        ("sensitivity", {"scale": "log"}, "did you mean log10"),
    ],
)
def test_a_wrong_name_is_refused(result, table, where, said):
    with pytest.raises(fugunc.InputError, match=said):
        result.to_xarray(table, **where)


def test_every_variable_has_a_long_name_and_every_number_its_units(result):
    for name in (name for name in TABLES if name in result.tree.children):
        for column, variable in result.to_xarray(name).variables.items():
            assert variable.attrs["long_name"] and ("units" in variable.attrs) == (variable.dtype.kind in "fi"), column
    assert result.to_xarray("summary", output="soil_concentration")["p95_high"].attrs["units"] == "mg/kg"
    assert result.to_xarray("summary")["p95"].attrs["units"] == "see unit"
    assert result.to_xarray("verdict")["rate"].attrs["units"] == "kg/ha"


def test_every_column_of_numbers_has_a_unit():
    for name, table in TABLES.items():
        for field in tables.fields(table):
            if field.kind is float and field.role != INTERNAL:
                assert column_labels.label_of(name, field.name).unit, (name, field.name)
