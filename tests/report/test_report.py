import dataclasses
import html
import re
import tomllib
from pathlib import Path

import matplotlib as mpl
import openpyxl
import pandas as pd
import pytest
from helpers import RQ, WORM_TOML, files, level, one, worm
from matplotlib import pyplot
from pytest import approx

import fugunc
from fugunc.report import contents
from fugunc.report.blocks import Heading, TableBlock
from fugunc.report.lookup import Lookup
from fugunc.report.sentences import opening

ROOT = Path(__file__).parents[2]
EXAMPLES = sorted(path.stem for path in (ROOT / "examples").glob("*.toml"))
OLD_RESULTS = sorted((ROOT / "tests" / "data").glob("format-*/results.nc"))
AWKWARD = [
    "2,4-D",
    "α-HCH",
    "=1+1",
    "<b>x</b>",
    "[red]",
    "[/x]",
    "a$b$",
    "$\\frac$",
    "../x",
    "NA",
    "_x",
    "農薬",
    "{{ x }}",
    "@a",
]
SMALL = {"samples": 1024, "sensitivity_samples": 512}
SSD = {"lc50": {"dist": "fit", "family": "lognormal", "values": [1, 3, 4.5, 12, 30, 44, ">200"], "unit": "ug/L"}}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """Each scenario's result and folder, made once."""
    many = [{"name": f"chemical {number}", "log_kow": 2 + number / 60} for number in range(200)]
    scenarios = {
        "refined": "oxyfluorfen-refined",
        "forest": "forest",
        "pond": "pond",
        "kinetic": level(
            4, distributions=["measured"], variability=SSD, analysis=SMALL | {"outer_samples": 128, "inner_samples": 64}
        ),
        "many": worm(distributions=["literature-1-order"], cases=many, analysis=SMALL),
        "fixed": worm({"application_rate": "1 g/ha"}),
    }
    made = {}

    def get(name):
        if name not in made:
            result = fugunc.run(scenarios[name])
            made[name] = result, result.save(tmp_path_factory.mktemp(name))
        return made[name]

    return get


def words_of(result, part):
    """Each piece of text in a part of the report."""
    return list(texts(getattr(contents.describe(Lookup.of(result), {}), part)))


def texts(value):
    if isinstance(value, str):
        yield value
    elif isinstance(value, Heading):
        yield value.text
    elif dataclasses.is_dataclass(value):
        yield from texts([getattr(value, field.name) for field in dataclasses.fields(value) if field.name != "kind"])
    elif isinstance(value, list | tuple):
        for each in value:
            yield from texts(each)


def numbers(sentence):
    return [
        float(number.replace(",", "")) for number in re.findall(r"(?<![\w.])\d[\d,]*(?:\.\d+)?(?:e-?\d+)?", sentence)
    ]


def table(result, caption):
    blocks = contents.describe(Lookup.of(result), {}).body
    return next(block for block in blocks if isinstance(block, TableBlock) and caption in block.caption)


def test_the_sentences_have_the_tables_numbers(saved):
    (result, folder), output = saved("refined"), "rq_mammal_15g_chronic_dose"
    summary, verdicts, effects, sites = (
        pd.read_csv(folder / f"{name}.csv") for name in ("summary", "verdict", "shapley", "variability")
    )
    first_page = html.unescape((folder / "report.html").read_text("utf-8")).split('id="question"')[0]
    assert all(line in re.sub("<.*?>", "", first_page) for line in repr(result).splitlines()[1:])
    said = opening.of(Lookup.of(result))
    row, verdict = one(summary, output=output), one(verdicts, output=output)
    assert verdict.rate_factor == verdicts["rate_factor"].min()
    assert numbers(said.governing) == [
        90,
        15,
        1,
        10,
        approx(100 * verdict.p_met, abs=0.5),
        approx(row.screening, abs=0.005),
    ]
    assert said.rate.endswith("The rate assessed was 2.00 lb/acre.")
    assert 0.9 * verdict.rate < numbers(said.rate)[0] <= verdict.rate  # never up
    shown = table(result, "The main results").rows[0]
    assert numbers(" ".join(shown[:4])) == approx([15, row.screening, row.p5, row.p95, 1], rel=0.03)  # two digits
    assert numbers(shown[5]) == approx([100 * verdict.p_met], abs=0.5) and shown[6] == "not met"
    assert numbers(table(result, "The rate at which").rows[0][2]) == approx([verdict.rate], rel=0.05)
    top = effects.query("output == @output").nlargest(1, "effect").iloc[0]
    assert {"kd": "from Kd", "kow": "from Kow"}[top.input] in said.driver
    assert numbers(said.driver)[-1] == approx(100 * top.effect, abs=2.5)
    body = words_of(result, "body")
    assert any("rests on spreads that are wholly or partly assumed" in text for text in words_of(result, "first_page"))
    row, shares = one(sites, output=output), next(text for text in body if "for between" in text)
    assert numbers(shares) == approx([15, 1, 100 * row.p5, 100 * row.p95, 90, 100 * row.p50], abs=0.5)


def test_many_chemicals_lead_with_their_ranking(saved):
    result = saved("forest")[0]
    ranking, verdict, hazard = words_of(result, "first_page")[:3]
    failing = set(result.verdict.query("verdict == 'not met'")["case"])
    assert numbers(verdict) == [17, len(failing), 15 - len(failing), 2] and all(case in verdict for case in failing)
    assert table(result, "Hazard relative").rows[0][2] == "1"
    top, second = one(result.ranking, rank=15), one(result.ranking, rank=14)
    assert f"{top.case} is the most hazardous" in ranking and f"followed by {second.case}" in ranking
    assert numbers(f"{ranking} {hazard}") == approx([15, top.relative_hazard, 95, 16 - top.rank_p5], rel=0.005)
    left_out = opening.of(Lookup.of(result)).not_assessed
    assert "17 of" not in left_out and "for Dodecane and Chlorpyrifos-methyl" in left_out


def test_the_sections_come_in_order_with_the_cautions_that_apply(saved):
    result, folder = saved("refined")
    report = contents.describe(Lookup.of(result), {})
    order = ["question", "inputs", "method", "results", "drivers", "changes", "not-quantified", "references"]
    assert [block.anchor for block in report.body if isinstance(block, Heading) and block.level == 1] == order
    assert "fugunc run oxyfluorfen-refined --seed 1" in (folder / "report.html").read_text("utf-8")
    assert "count the same equilibrium twice" not in " ".join(words_of(result, "body"))
    assert "count the same equilibrium twice" in " ".join(words_of(fugunc.run(worm(options={})), "body"))


CODE = re.compile(r"[a-z\d]_[a-z\d]|\[\[?[a-z]+\]|(?<!log10) = |--[a-z]|\bk(?:ow|oc|d)\b|\bl[cd]50\b|porewater|\bgsd\b")
FILE_NAME = re.compile(r"[\w-]+\.(?:csv|xlsx|nc|html)")


def assert_is_for_a_reviewer(result):
    report = contents.describe(Lookup.of(result), {})
    pieces = list(texts([report.title, report.particulars, report.first_page, report.body]))
    assert not [text for text in pieces if CODE.search(FILE_NAME.sub("", text))]
    cited = {int(number) for text in pieces for number in re.findall(r"\[(\d+)\]", text)}
    assert cited == set(range(1, len(report.body[-1].items) + 1))
    assert not [text for text in pieces if re.search(r"99\.9\d", text.replace("99.9%", "")) and "%" in text]


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_body_has_no_code_name_and_no_toml(example):
    assert CODE.search((ROOT / "examples" / f"{example}.toml").read_text("utf-8"))
    assert_is_for_a_reviewer(fugunc.run(example, samples=256, sensitivity_samples=64, draws=False))


@pytest.mark.parametrize("stored", OLD_RESULTS, ids=lambda path: str(path.relative_to(ROOT)))
def test_an_older_result_gives_the_same_report(stored):
    assert_is_for_a_reviewer(fugunc.open_result(stored))


def test_report_from_the_saved_file_is_the_runs_report(saved, cli):
    folder = saved("refined")[1]
    assert cli("report", folder / "results.nc", "--out", "again").exit_code == 0
    ours = {
        name: content for name, content in files(folder).items() if name not in ("results.nc", ".fugunc-files.json")
    }
    assert ours.items() <= files("again").items() and len(ours) > 30


def test_many_cases_make_a_small_report(saved):
    result, folder = saved("many")
    assert (folder / "report.html").stat().st_size < 5 * 2**20 and len(pd.read_csv(folder / "summary.csv")) == 200
    with pytest.raises(fugunc.InputError, match="detail_cases"):
        fugunc.plots.exceedance(result, case="chemical 0")


def test_rqs_that_differ_by_a_constant_share_one_sensitivity_figure(saved):
    # Three dose RQs, whose NOAEL is uncertain, and two diet RQs.
    assert len(list(saved("refined")[1].glob("figures/*sobol-log10*.svg"))) == 2


def test_the_workbook_has_real_numbers_and_a_sheet_for_each_table(saved):
    folder = saved("forest")[1]
    sheets = pd.read_excel(folder / "results.xlsx", sheet_name=None)
    assert set(sheets) == {path.stem for path in folder.glob("*.csv")} | {"about"}
    pd.testing.assert_frame_equal(sheets["ranking"], pd.read_csv(folder / "ranking.csv"), check_dtype=False)


FIGURES = {
    "pond": ["years"],
    "refined": ["exceedance", "sobol", "shapley", "scatter", "density", "nested", "convergence", "outputs"],
    "forest": ["intervals", "heat_map", "ranks", "shares"],
    "kinetic": ["joint_probability", "time_course"],
}


@pytest.mark.parametrize("name", fugunc.plots.__all__)
def test_each_figure_draws_on_the_axes_that_it_is_given(saved, name):
    result = saved(next(scenario for scenario, names in FIGURES.items() if name in names))[0]
    ax = mpl.figure.Figure().subplots()
    assert getattr(fugunc.plots, name)(result, *["kow"] * (name == "scatter"), ax=ax) is ax
    assert ax.has_data() and ax.get_xlabel() and "_" not in ax.get_xlabel()


def test_the_exceedance_curve_passes_through_the_tables_numbers(saved):
    result = saved("refined")[0]
    ax = fugunc.plots.exceedance(result, "rq_bird_chronic_diet", ax=mpl.figure.Figure().subplots())
    curve = dict(zip(ax.lines[0].get_ydata().round(6), ax.lines[0].get_xdata(), strict=True))
    assert ax.get_xscale() == "log" and curve[0.05] == one(result.summary, output="rq_bird_chronic_diet").p95


def test_matplotlibs_global_state_is_left_alone():
    with mpl.rc_context({"font.size": 23}):
        before, figures = dict(mpl.rcParams), pyplot.get_fignums()
        fugunc.run(tomllib.loads(WORM_TOML)).save("out")
        assert dict(mpl.rcParams) == before and pyplot.get_fignums() == figures


def test_a_result_sums_itself_up_in_a_notebook(saved):
    result = saved("refined")[0]
    shown = html.unescape(result._repr_html_())
    assert "<table" in shown and all(line in shown for line in repr(result).splitlines()[1:])
    assert f"{result.exceedance['probability'].max():.0%}" in shown


def test_text_stays_text(cli):
    pd.DataFrame({"name": AWKWARD, "kow": 1e5}).to_csv("cases.csv", index=False)
    scenario = WORM_TOML.replace("Test", "<i>[b]$x$") + "detail_cases = ['../x', '$\\frac$']"
    Path("s.toml").write_text(scenario, "utf-8")
    done = cli("run", "s.toml", "--cases", "cases.csv", "--out", "deep/out")
    assert done.exit_code == 0 and all(name in done.stdout for name in AWKWARD)
    assert all(name.startswith("deep/out/") for name in set(files(".")) - {"s.toml", "cases.csv"})
    assert list(fugunc.open_result("deep/out").draws[RQ]["case"].values) == AWKWARD
    written = list(pd.read_csv("deep/out/summary.csv", keep_default_na=False)["case"])
    assert written == [f"'{name}" if name[0] in "=@" else name for name in AWKWARD]
    cells = openpyxl.load_workbook("deep/out/results.xlsx")["summary"]["A"][1:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in AWKWARD]
    page, figure = (
        Path("deep/out/report.html").read_text("utf-8"),
        next(Path("deep/out/figures").glob("*intervals*.svg")),
    )
    assert "<b>" not in page and "<i>" not in page
    for text in (page, figure.read_text("utf-8")):
        assert all(html.escape(name) in text for name in AWKWARD)
