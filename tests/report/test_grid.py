"""The grid of many RQs, and the sentences that count them, against the tables of the same run."""

import itertools
import json
import re

import pandas as pd
import pytest
from helpers import one, worm
from pytest import approx

import fugunc
from fugunc.report import listings
from fugunc.report.figures import answer_rows, drawing
from fugunc.report.figures.selection import Selection
from fugunc.report.lookup import Lookup
from fugunc.report.sentences import opening
from fugunc.report.wildlife import grid_cells

FOODS = {"grass": 1.0, "fruit": 0.1, "seeds": 0.003}
WEIGHTS = (20, 100, 1000)


def made_up(inputs=(), **tables):
    """Each receptor of the earthworm model stands for one animal on one food."""
    receptors, places = [], {}
    for taxon, weight, food in itertools.product(("bird", "mammal"), WEIGHTS, FOODS):
        name = f"{taxon}_{weight}_{food}"
        intake = FOODS[food] * 20 / weight
        receptors.append({"name": name, "taxon": taxon, "weight": f"{weight} g", "intake_fraction": intake})
        for term in ("acute", "chronic"):
            place = {"kind": f"{term.capitalize()} dose RQ", "animal": f"{weight} g {taxon}", "food": food}
            places[f"rq_{name}_{term}_dose"] = place
    endpoints = {"bird_ld50": "20 mg/kg", "mammal_ld50": ">30 mg/kg", "mammal_noael": "0.5 mg/kg/day"}
    analysis = {"outputs": None, "samples": 512}
    scenario = worm(endpoints | dict(inputs), analysis, receptors=receptors, uncertainty={"kow": {"gsd": 3}}, **tables)
    result = fugunc.run(scenario, sensitivity=False)
    about = json.loads(result.tree.attrs["about"])
    result.tree.attrs["about"] = json.dumps(about | {"grid": places})
    return result


@pytest.fixture(scope="module")
def result():
    return made_up()


def failing(verdict):
    return set(verdict.output[verdict.verdict == "not met"])


def check_cells(result, folder):
    result.save(folder, report=False)
    verdict, summary = (pd.read_csv(folder / f"{name}.csv") for name in ("verdict", "summary"))
    verdict = verdict[verdict.verdict != "not assessed"]
    lookup = Lookup(result.tree)
    shown = []
    for panel in grid_cells.panels(lookup, lookup.lead_case):
        for (animal, column), cell in panel.cells.items():
            name = cell.judged.output
            shown.append(name)
            place = lookup.grid[name]
            level = one(verdict, output=name, threshold=verdict.threshold[verdict.output == name].min())
            assert animal == place.animal
            assert (panel.title or column) == f"{place.kind}\nlevel {level.threshold:g}"
            assert column == place.food or not panel.title
            screening = one(summary, output=name).screening
            digits = 3 if screening >= 0.01 else 2
            assert float(cell.screening.strip("<").replace(",", "")) == float(f"{screening:.{digits}g}")
            assert (cell.judged.verdict == "not met") == (name in failing(verdict))
            if not cell.chance:
                assert one(summary, output=name).p5 == one(summary, output=name).p95
                continue
            assert float(cell.chance.strip("<>≤%")) == approx(100 * (1 - level.p_met), abs=1.001)
    assert sorted(shown) == sorted(set(verdict.output) & set(lookup.about.grid))


def test_each_cell_is_that_of_the_tables(result, tmp_path):
    check_cells(result, tmp_path)


@pytest.mark.parametrize("example", ["foliar", "food-web"])
def test_the_grid_of_an_example_is_that_of_its_tables(example, tmp_path):
    check_cells(fugunc.run(example, samples=512, sensitivity=False), tmp_path)


def test_the_food_chain_is_drawn_from_its_base_up():
    result = fugunc.run("food-web", samples=256, sensitivity=False)
    lookup = Lookup(result.tree)
    rows = answer_rows.food_chain(lookup, lookup.lead_case).rows
    assert [row.label for row in (rows[0], rows[-1])] == ["Large fish", "Phytoplankton"]
    assert len(rows) == 7
    for row in rows:
        summary = one(result.summary, output=f"{row.label.lower().replace(' ', '_')}_concentration")
        assert (row.screening, row.low, row.high) == (summary.screening, summary.p5, summary.p95)
    (figure,) = (each for each in Selection(lookup).figures if each.function == "food_chain")
    # KABAM's quality-assurance table has 56.33187 and 15.54881.
    assert "highest in large fish (56.3 mg/kg), and lowest in filter feeders (15.5 mg/kg)" in figure.caption


def test_missing_rqs_are_counted_by_kind():
    result = fugunc.run("foliar", samples=256, sensitivity=False)
    missing = result.verdict.output[result.verdict.verdict == "not assessed"]
    assert all(re.fullmatch(r"rq_mammal_\w+_acute_diet", name) for name in missing)
    said = opening.of(Lookup(result.tree)).not_assessed
    assert said.startswith(f"{len(missing)} acute diet RQs of mammals were not assessed")


def test_a_limit_makes_its_cells_bounds(result):
    lookup = Lookup(result.tree)
    for panel in grid_cells.panels(lookup, lookup.lead_case):
        for cell in panel.cells.values():
            rests_on_limit = "mammal" in cell.place.animal and cell.place.kind == "Acute dose RQ"
            assert cell.screening.startswith("<") == rests_on_limit
            assert not rests_on_limit or cell.chance[0] in "<≤"


def test_the_counts_are_those_of_the_verdict(result):
    lookup = Lookup(result.tree)
    assessed = result.verdict[result.verdict.verdict != "not assessed"]
    every, fail = set(assessed.output), failing(assessed)
    assert 3 < len(fail) < len(every)
    assert f"Of {len(every)} results counted, {len(fail)} fail the goal" in opening.of(lookup).in_all

    headline = listings.headline(lookup)
    rest = {name for name in every if lookup.label(name) not in [row[0] for row in headline.rows]}
    assert len(headline.rows) == 3  # the two kinds of the grid, and the diet RQ that has no place in it
    assert f"Of {len(rest)} other RQs, {len(rest & fail)} fail the goal" in headline.caption

    (figure,) = (each for each in Selection(lookup).figures if each.function == "grid")
    assert (
        f"all 27 RQs of animals on their foods. The {len(fail & set(lookup.about.grid))} dark cells" in figure.caption
    )
    assert drawing.svg(lookup, figure).count(b"fill: #9c3d00") == len(fail & set(lookup.about.grid)) + 1  # the key


def test_the_first_page_shows_the_foremost_and_counts_the_others(result):
    lookup = Lookup(result.tree)
    (figure,) = (each for each in Selection(lookup).figures if each.section == "answer")
    assert "Of 25 other RQs" in figure.caption
    assert drawing.svg(lookup, figure).count(b">not met") == 3


def test_what_is_not_counted_is_counted_and_not_named():
    result = made_up(goal={"leave_out": ["acute, listed species"]})
    at_level = result.verdict[result.verdict.threshold == 0.1]
    said = opening.of(Lookup(result.tree)).not_counted
    assert re.findall(r"count (\d+) results.* (\d+) would fail", said) == [("18", str(len(failing(at_level))))]
    assert len(said) < 250


def test_a_result_with_no_places_has_no_grid():
    lookup = Lookup(fugunc.run(worm(analysis={"outputs": None, "samples": 256}), sensitivity=False).tree)
    assert not lookup.about.grid
    assert not opening.of(lookup).in_all
    assert not {"grid", "food_chain"} & {each.function for each in Selection(lookup).figures}
