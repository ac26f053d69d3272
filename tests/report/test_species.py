"""A fit to species shows them, with the HC5: in `fugunc fit`, in the tables and in the report."""

import html
import itertools
import re
from pathlib import Path

import docx
import numpy as np
import pytest
from helpers import level, one, refusal, write
from scipy import stats

import fugunc
from fugunc.distributions.averaging import Average
from fugunc.distributions.fitting import Censored, Fit
from fugunc.distributions.species_sensitivity import SpeciesFit, SpeciesValue
from fugunc.report.figures import sizes, species, style

VALUES = [30, 1, 12, 4.5, 3, 44, 90]  # ug/L
TABLE = """\
Species,Group,LC50 (ug/L)
Danio rerio,Fish,>200
Daphnia magna,Crustaceans,2
Daphnia magna,Crustaceans,8
Lemna $x^2$ & co,_Plants <i>,30
Rana pipiens,Amphibians,10 to 20
Hyalella azteca,Crustaceans,<1
Salmo trutta,Fish,44
"""
LISTED = [
    ["1", "Hyalella azteca", "Crustaceans", "<1"],
    ["2", "Daphnia magna", "Crustaceans", "4"],
    ["3", "Rana pipiens", "Amphibians", "10 to 20"],
    ["4", "Lemna $x^2$ & co", "_Plants <i>", "30"],
    ["5", "Salmo trutta", "Fish", "44"],
    ["6", "Danio rerio", "Fish", ">200"],
]


def scenario(table="variability", cases=None, **keys):
    entry = {"dist": "fit", "family": "lognormal"} | keys
    return level(1, **{table: {"lc50": entry}}) | ({"cases": cases} if cases else {})


def run(written):
    return fugunc.run(written, samples=256, sensitivity=False)


def test_the_hc5_of_a_lognormal_has_the_interval_of_the_non_central_t():
    row = one(run(scenario(values=VALUES, unit="ug/L")).hc5)
    logs, n, z = np.log(np.array(VALUES) / 1000), len(VALUES), stats.norm.ppf(0.95)
    factors = stats.nct.ppf([0.975, 0.025], n - 1, z * np.sqrt(n)) / np.sqrt(n)
    assert row.hc5 == pytest.approx(np.exp(logs.mean() - z * logs.std()), rel=1e-6)
    exact = np.exp(logs.mean() - factors * logs.std(ddof=1))
    assert [row.hc5_low, row.hc5_high] == pytest.approx(exact, rel=0.02)  # the grid's error, as in test_fitting.py
    assert (row.unit, row.n) == ("mg/L", 7)


def test_unnamed_values_have_a_curve():
    result = run(scenario(values=VALUES, unit="ug/L"))
    logs, curve = np.log(np.array(VALUES) / 1000), result.species_curve
    assert stats.norm.cdf(np.log(curve["value"]), logs.mean(), logs.std()) == pytest.approx(curve["share"], abs=1e-6)
    assert set(result.species["species"]) == {""}


def test_unnamed_values_of_an_uncertain_endpoint_are_not_called_species():
    assert run(scenario("uncertainty", values=VALUES, unit="ug/L")).hc5.empty


def test_the_boron_data_give_the_hc5_of_ssdtools(public):
    result = run(scenario(data=str(public / "ccme_boron.csv"), column="Conc"))
    assert one(result.hc5).hc5 == pytest.approx(1.68117, abs=1e-5)
    assert list(result.species.loc[0, ["species", "group", "value"]]) == ["Elodea canadensis", "Plant", 1]


@pytest.mark.parametrize("family", ["lognormal", "average"])
def test_a_run_has_the_hc5_that_the_command_prints(fit, family):
    path = write("tox.csv", TABLE)
    printed = fit(path, "--column", "LC50", "--family", family)[0].loc[family, ["p5", "p5_low", "p5_high"]]
    row = one(run(scenario(data=str(path), column="LC50", family=family, min="0.001 ug/L")).hc5)
    assert [1000 * row.hc5, 1000 * row.hc5_low, 1000 * row.hc5_high] == pytest.approx(list(printed), rel=1e-4)


def test_the_command_lists_and_draws_the_species(cli):
    done = cli("fit", write("tox.csv", TABLE), "--column", "LC50", "--family", "lognormal", "--out", "out")
    assert [re.split(r"\s{2,}", line.strip()) for line in done.stdout.splitlines()[2:8]] == LISTED
    assert re.search(r"The HC5 is \S+ ug/L, with a 95% interval of \S+ to \S+ ug/L", done.stdout)
    drawn = html.unescape(Path("out/species.svg").read_text("utf-8"))
    assert all(f">{name}<" in drawn and f"{group}<" in drawn for _, name, group, _ in LISTED)


def test_the_report_is_rebuilt_from_the_stored_result():
    path = Path(write("tox.csv", TABLE))
    run(scenario(data=str(path), column="LC50") | {"report": {"detail": "full"}}).save("first", report=False)
    path.unlink()
    result = fugunc.open_result("first/results.nc")
    result.save("again", docx=True)
    page = Path("again/report.html").read_text("utf-8")
    word = docx.Document("again/report.docx")
    (table,) = (each for each in word.tables if each.cell(0, 0).text == "Rank")
    assert [[cell.text for cell in row.cells[:3]] for row in table.rows[1:]] == [row[:3] for row in LISTED]
    assert [row.cells[3].text for row in table.rows[1:4]] == ["<0.001", "0.004", "0.01 to 0.02"]
    stated = f"The HC5 is {one(result.hc5).hc5:#.3g} mg/L"
    assert stated in page and any(stated in paragraph.text for paragraph in word.paragraphs)
    assert "_Plants &lt;i&gt;" in page and list(Path("again/figures").glob("*-species-lc50.png"))
    assert run(result.scenario).species.equals(result.species)


def test_a_shared_fit_is_listed_once():
    own = {"lc50": {"dist": "fit", "family": "lognormal", "values": VALUES[:5], "unit": "mg/L"}}
    cases = [{"name": "a"}, {"name": "b", "variability": own}, {"name": "c"}]
    result = run(scenario(values=VALUES, unit="ug/L", cases=cases))
    assert list(result.hc5["listed_under"]) == ["a", "b", "a"]
    assert result.species["case"].value_counts().to_dict() == {"a": 7, "b": 5}


@pytest.mark.parametrize(
    ("names", "said"),
    [
        (list("abc"), "one name for each of the 7 values"),
        (list("abcdefa"), "names a more than once"),
        ([*"abcdef", {"nam": "g"}], "is not a name"),
    ],
)
def test_names_that_do_not_match_the_values_are_refused(names, said):
    assert said in refusal(scenario(values=VALUES, unit="ug/L", species=names))


@pytest.mark.parametrize("count", [5, 45, 200])
def test_no_name_covers_another_or_leaves_the_figure(count):
    values = 10 ** stats.norm.ppf((np.arange(count) + 0.5) / count)
    named = [SpeciesValue(f"Pseudokirchneriella sp. {i}", f"Group {i % 12}", x, x) for i, x in enumerate(values)]
    found = SpeciesFit(Average([Fit("lognormal", Censored(values, values))]), named, "mg/L").sensitivity()
    with style.own_settings():
        figure, (ax,) = style.blank(sizes.species_height(found))
        species._draw(ax, found, "LC50")
        style.as_svg(figure)
        figure.canvas.draw()
        boxes = [text.get_window_extent() for text in ax.texts]
    assert [text.get_text() for text in ax.texts] == [each.species for each in named[:45]]
    assert not any(first.overlaps(second) for first, second in itertools.combinations(boxes, 2))
    assert all(box.x0 >= 0 and box.x1 <= figure.bbox.x1 for box in boxes)
    assert ("45 most sensitive of the 200" in ax.get_title("left")) == (count == 200)
