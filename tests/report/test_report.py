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


def opening(folder):
    page = (folder / "report.html").read_text("utf-8")
    return [
        html.unescape(item) for item in re.findall("<li>(.*?)</li>", page.split('class="answer"')[1].split("</div>")[0])
    ]


def numbers(sentence):
    return [
        float(number.replace(",", "")) for number in re.findall(r"(?<![\w.])\d[\d,]*(?:\.\d+)?(?:e-?\d+)?", sentence)
    ]


def findings(folder):
    page = (folder / "report.html").read_text("utf-8").split('id="verdict"')[1].split("<h2")[0]
    return [html.unescape(item) for item in re.findall("<li>(.*?)</li>", page)]


def test_the_sentences_have_the_tables_numbers(saved):
    (result, folder), output = saved("refined"), "rq_mammal_15g_chronic_dose"
    summary, verdicts, effects, sites = (
        pd.read_csv(folder / f"{name}.csv") for name in ("summary", "verdict", "shapley", "variability")
    )
    assert opening(folder) == repr(result).splitlines()[1:]
    (_, governs, rate, *_), (spread, driver, assumed, shares) = opening(folder), findings(folder)
    row, verdict = one(summary, output=output), one(verdicts, output=output)
    assert verdict.rate_factor == verdicts["rate_factor"].min()
    assert numbers(governs)[:6] == [
        15,
        1,
        10,
        approx(100 * verdict.p_met, abs=0.5),
        90,
        approx(row.screening, abs=0.005),
    ]
    assert 0.9 * verdict.rate < numbers(rate)[0] <= verdict.rate  # never up
    assert numbers(spread) == approx([15, row.screening, 90, row.p5, row.p95], rel=0.03)  # two digits
    top = effects.query("output == @output").nlargest(1, "effect").iloc[0]
    assert {"kd": "is Kd", "kow": "is Kow"}[top.input] in driver and numbers(driver)[0] == approx(top.effect, abs=0.005)
    assert "Held fixed" in driver and "application rate" in driver
    assert "rests on widths that are wholly or partly assumed" in assumed
    row = one(sites, output=output)
    assert numbers(shares) == approx([1, 100 * row.p5, 100 * row.p95, 90, 100 * row.p50], abs=0.5)


def test_the_overview_has_the_tables_numbers(saved):
    result, folder = saved("forest")
    failing, (overview, ranking, *_) = set(result.verdict.query("verdict == 'not met'")["case"]), findings(folder)
    assert numbers(opening(folder)[0]) == [17, len(failing), 15 - len(failing), 2] and all(
        case in overview for case in failing
    )
    top = one(result.ranking, rank=15)
    assert top.case in ranking and numbers(ranking)[1:5] == approx(
        [top.relative_hazard, 90, top.rank_p5, top.rank_p95], rel=0.005
    )


def test_the_sections_come_in_order_with_the_cautions_that_apply(saved):
    page = (saved("refined")[1] / "report.html").read_text("utf-8")
    order = [
        "answer",
        "verdict",
        "refined",
        "exceedance",
        "sensitivity",
        "variability",
        "studies",
        "inputs",
        "not-quantified",
        "equations",
        "repeat",
    ]
    assert re.findall('<h2 id="(.*?)"', page) == order
    assert "ASSUMPTION" in page and "fugunc run oxyfluorfen-refined --seed 1" in page
    assert "count the same equilibrium twice" not in page
    two_routes = fugunc.run(worm(options={})).save("out") / "report.html"
    assert "count the same equilibrium twice" in two_routes.read_text("utf-8")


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


@pytest.mark.parametrize("width", [390, 1280])
@pytest.mark.parametrize("name", ["refined", "forest", "kinetic", "many", "fixed"])
def test_the_report_in_a_browser(saved, browser, name, width):
    address, trouble = (saved(name)[1] / "report.html").as_uri(), []
    page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on(
        "request",
        lambda request: request.url == address or request.url.startswith("data:") or trouble.append(request.url),
    )
    page.goto(address)
    assert page.evaluate("[...document.images].filter(image => image.naturalWidth > 0).length") == len(
        list(saved(name)[1].glob("figures/*.svg"))
    )
    assert page.evaluate("[...document.links].filter(link => !document.getElementById(link.hash.slice(1))).length") == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert not trouble
    page.close()
