"""What a column of a table of cases is taken for. Expected values are closed forms, or the clean table's."""

import csv
import io
import math
import random
import re
import tomllib
import warnings

import pytest
from helpers import DATA, doubts_of, level, refusal, screened, worm, write
from pytest import approx

import fugunc

TABLES = DATA / "tables"
ACUTE = "rq_mammal_15g_acute_dose"
EVERYTHING = worm({"kd": None, "kow": None, "organic_carbon": 0.02, "mammal_ld50": "2000 mg/kg"}, {"outputs": None})


def said(scenario, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fugunc.load(scenario, **options)
    return "\n".join(str(each.message) for each in caught)


def doubted(scenario, **options):
    cases = fugunc.load(scenario, **options).cases
    return "\n".join(f"case {case.name}: {doubt}" for case in cases for doubt in case.doubts)


def table(*headers, **more):
    """One chemical, with further columns."""
    columns = (
        {"name": "a", "log_kow": 4, "koc (L/kg)": 500} | dict(zip(headers[::2], headers[1::2], strict=True)) | more
    )
    text = io.StringIO()
    csv.writer(text).writerows(
        [[h for h, v in columns.items() if v is not None], [v for v in columns.values() if v is not None]]
    )
    return write("cases.csv", text.getvalue())


@pytest.mark.parametrize(
    ("scenario", "cases", "expected"),
    [
        ("toxicity-headers/scenario", None, {ACUTE: 0.21690, "rq_bird_20g_acute_dose": 0.31617}),
        ("toxicity-headers/mapped", None, {ACUTE: 0.21690, "rq_bird_20g_acute_dose": 0.31617}),
        ("degradation-headers/scenario", None, {"persistence": 120.19}),
        ("degradation-headers/scenario", "usetox.csv", {"persistence": 120.53}),
        ("degradation-headers/mapped", None, {"persistence": 120.53}),
        ("wrong-guess/scenario", None, {"worm_concentration": 10}),
        ("header-units/scenario", None, {"worm_concentration": 10}),
        ("header-units/scenario", "litres-per-litre.csv", {"worm_concentration": 10}),
        ("header-units/henry", None, {"henry": 0.004 * 8.205736e-5 * 298.15}),
        ("posterior-median/scenario", None, {"worm_concentration": 9.6330}),
    ],
)
def test_the_samples(scenario, cases, expected):
    path = TABLES / f"{scenario}.toml"
    found = screened(path, cases=cases and path.with_name(cases))
    assert {name: found[name] for name in expected} == approx(expected, rel=5e-5)


@pytest.mark.parametrize(
    ("header", "value", "name", "expected"),
    [
        ("Soil degradation (days) (aerobic) DT₅₀ (typical)", 30, "half_life_soil", 30),
        ("DT50_soil_months", 2, "half_life_soil", 365 / 6),
        ("Water phase only DT50 (days)", 30, "half_life_water", 30),
        ("half-life in sediment, h", 48, "half_life_sediment", 2),
        ("KdegW [s-1]", 1e-6, "rate_water", 0.0864),
        ("kH25C_Pa.m3.mol", 101325, "henry", 1),
        ("Henry's law constant at 25 °C (Pa m³ mol⁻¹)", 101325, "henry", 1),
        ("Henry's law constant at 20 °C (dimensionless)", 1, "henry", 8.205736e-5 * 293.15),
        ("log Kaw", -2, "henry", 8.205736e-7 * 298.15),
        ("Solubility - In water at 20 °C (mg l⁻¹)", 7, "solubility", 7),
        ("Sol_mg.L", 7, "solubility", 7),
        ("Pvap25 (Pa)", 7, "vapor_pressure", 7),
        ("Vapour pressure at 20 °C (mPa)", 7, "vapor_pressure", 0.007),
        ("Molecular mass", 250, "molecular_weight", 250),
        ("Octanol-water partition coefficient at pH 7, 20 °C (Log P)", 3, "kow", 1000),
        ("Koc in mL/g", 70, "koc", 70),
        ("Koc_L.kg", 70, "koc", 70),
    ],
)
def test_headers_as_databases_write_them(header, value, name, expected):
    scenario = level(2, dict.fromkeys(["log_kow"] * (name == "kow")))
    found = screened(scenario, cases=table(header, value, log_kow=None, **{"koc (L/kg)": None}))
    assert found[name] == approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Earthworms - Acute 14 day LC50 (mg/kg)", "worm_lc50"),
        ("Rat oral LD50 mg/kg bw", "mammal_ld50"),
        ("avian_noaec_ppm", "bird_noaec"),
        ("Mammals - Chronic 21d NOAEL (mg/kg bw/d)", "mammal_noael"),
    ],
)
def test_toxicity_headers(header, name):
    assert screened(EVERYTHING, cases=table(header, 20))[name] == 20


@pytest.mark.parametrize("header", ["LD50 (mg/kg)", "max depth (cm)", "dpeth (cm)", "depth"])
def test_a_header_that_both_releases_refused_still_stops_the_run(header):
    path = table(header, 20)
    (message,) = refusal(EVERYTHING, cases=path).splitlines()
    ignored = tomllib.loads(re.search(r'"[^"]+" = "ignore"', message)[0])
    assert screened(EVERYTHING | {"columns": ignored}, cases=path) == screened(EVERYTHING, cases=table())


@pytest.mark.parametrize("header", ["ld50_mamm", "Mouse LD50 (mg/kg)", "noaec_duck"])
def test_a_header_that_release_1_passed_over_is_a_doubt(header):
    assert ("unused-column", header) in doubts_of(EVERYTHING, cases=table(header, 20))
    assert screened(EVERYTHING, cases=table(header, 20)) == screened(EVERYTHING, cases=table())


def test_a_rate_without_its_unit_is_offered_with_a_blank():
    folder = TABLES / "degradation-headers"
    doubts = doubted(folder / "scenario.toml", cases=folder / "simplebox.csv")
    assert '"kdeg.soil" = { input = "rate_soil", unit = "" }' in doubts


@pytest.mark.parametrize(
    "header",
    [
        "Entry",
        "Water (%)",
        "Weight (kg)",
        "Year",
        "Mammals - Dermal LD50 (mg/kg)",
        "Honeybees - Oral LD50 (ug/bee)",
        "Solubility - In organic solvents (mg/L)",
        "Koc reference",
        "Soil DT50 field (d)",
        "Melting point",
        "Yield (t/ha)",
        "Fish - Acute 96 hour LC50 (mg/L)",
        "Boiling point (°C)",
        "pH",
        "Kfoc (mL/g)",
        "log Koa",
        "Price",
        "Seed rate (kg/ha)",
    ],
)
def test_an_unrelated_column_never_blocks_a_run(header):
    assert screened(EVERYTHING, cases=table(header, 7))[ACUTE] == screened(EVERYTHING, cases=table())[ACUTE]


def test_every_column_has_its_fate_in_check_and_in_the_report(cli):
    path = TABLES / "degradation-headers" / "mapped.toml"
    fates = {each.column: (each.fate, each.meaning) for each in fugunc.load(path).columns}
    assert fates == {
        "Substance": ("read", "the case's name"), "ChemClass": ("ignored", ""), "Kow": ("read", "kow"),
        "Koc (L/kg)": ("read", "koc (L/kg)"), "kdeg.soil": ("read", "rate_soil (1/s)"),
    }  # fmt: skip
    result = fugunc.run(path)
    page = (result.save("out") / "report.html").read_text("utf-8")
    assert all("ChemClass" in text and "rate_soil (1/s)" in text for text in (page, cli("check", path).stdout))
    assert fugunc.screen(result.scenario).equals(fugunc.screen(path))


def test_mistakes_under_columns():
    path = table("x", 1).name
    assert "did you mean koc (L/kg)" in refusal(EVERYTHING | {"cases": path, "columns": {"kco (L/kg)": "koc"}})
    assert "did you mean depth" in refusal(EVERYTHING | {"cases": path, "columns": {"x": "dpeth (cm)"}})


@pytest.mark.parametrize("header", ["depth unit", "Units", "dimension", ""])
def test_a_column_of_units_is_applied_under_any_name(header):
    assert screened(EVERYTHING, cases=table("depth", 20, header, "mm", "note", "x"))["depth"] == 2


def test_a_unit_or_sign_of_another_column_is_left_alone():
    path = table("depth (cm)", 20, "row width", 3, "width unit", "mm", "bee op", ">", "bee", 1)
    assert screened(EVERYTHING, cases=path)["depth"] == 20
    assert "keep one unit" in refusal(EVERYTHING, cases=table("depth (cm)", 20, "unit", "mm"))


def test_a_sign_beside_a_value_is_never_dropped():
    (case,) = fugunc.load(EVERYTHING, cases=table("mammal_ld50 (mg/kg)", 2000, "x", ">")).cases
    assert case.given["mammal_ld50"].written == ">2000 mg/kg"
    assert "a rough value" in refusal(EVERYTHING, cases=table("mammal_ld50 (mg/kg)", 2000, "x", "~"))
    assert "only for a toxicity endpoint" in refusal(EVERYTHING, cases=table("depth (cm)", 20, "x", ">"))


def test_rows_that_differ_in_their_test_are_warned_of():
    path = write("cases.csv", "name,lc50 (mg/L),type\na,1,LC50\nb,2,NOEC\n")
    assert "column type: the rows differ in endpoint" in said(level(1), cases=path)


def test_one_bad_column_is_one_error():
    assert len(refusal(TABLES / "one-bad-column" / "scenario.toml").splitlines()) == 1
    path = write("cases.csv", "name,log_kow,koc (L/kg),organic_carbon\na,4,5,2\nb,4,5,3\nc,4,5,4\n")
    (message,) = refusal(EVERYTHING, cases=path).splitlines()
    assert "row 2, organic_carbon = 2" in message and "likewise row 3 and row 4" in message


def test_both_rows_of_one_name_are_skipped():
    result = fugunc.run(fugunc.load(TABLES / "duplicate-names" / "scenario.toml", skip_invalid=True))
    saved = fugunc.open_result(result.save("out", report=False))
    assert list(saved.summary.query("output == 'worm_concentration'")["screening"]) == approx([10, 20])
    assert list(saved.skipped["case"]) == ["Betathion"] * 2


def test_ions_and_the_domain_are_warned_of():
    path = TABLES / "opera-warnings" / "scenario.toml"
    assert re.findall(r"case (\w+): As an? (\w+) with", doubted(path)) == [("Alphazine", "acid"), ("Betathion", "base")]
    assert re.findall(r"case (\w+): the prediction of (\w+)", said(path, cases=path.with_name("opera.csv"))) == [
        ("Alphazine", "koc")
    ]
    assert "As an acid with a pKa below 7" in doubted(EVERYTHING, cases=table("pKa.loss", 6, "pKa.gain", 2))
    assert "if it is an acid" in said(EVERYTHING, cases=table("pKa", 3))
    base = table("pKa", 3, "ChemClass", "weak base")
    assert "ionised" not in said(EVERYTHING, cases=base) + doubted(EVERYTHING, cases=base)


@pytest.mark.parametrize(
    ("key", "written", "expected", "note"),
    [
        ("application_rate", "1 lb a.e./A", 0.45359237 / 0.40468564224, "acid equivalent"),
        ("half_life_water", "6 months", 182.5, "30.4 days"),
        ("henry", "0.004 dimensionless", 0.004 * 8.205736e-5 * 298.15, "25 °C"),
    ],
)
def test_a_convention_is_read_with_a_note(key, written, expected, note):
    scenario = level(4, {"rate_water": None, key: written})
    assert screened(scenario)[key] == approx(expected, rel=1e-6) and note in said(scenario)


@pytest.mark.parametrize("scenario", [worm(), level(1), level(4)])
def test_an_untreated_control_has_no_exposure(scenario):
    cases = [{"name": "treated"}, {"name": "control", "application_rate": "0 kg/ha"}]
    spread = {"distributions": ["measured"], "uncertainty": {"application_rate": {"orders": 0.2}}, "cases": cases}
    result = fugunc.run(scenario | spread, samples=256, sensitivity_samples=256)
    result.save("out", report=scenario["model"] == "level1")
    assert (result.exceedance.query("case == 'control'")["probability"] == 0).all()
    shares = result.summary.query("output == 'water_fraction'")["screening"]
    assert shares.empty or shares.iloc[0] == approx(shares.iloc[1])


CLEAN = {"kow": [10**4.2, 10**3.1, 10**5.3], "koc": [512.5, 2600, 13000], "mammal_ld50": [20.5, 640, 1100]}
HEADERS = {
    "kow": ["Kow", "log Kow", "LogP", "KOW (L.L-1)", "Octanol-water partition coefficient (Log P)", "lg Kow"],
    "koc": ["Koc", "KOC", "Koc soil", "Soil adsorption Koc", "Kco", "Koc lab"],
    "mammal_ld50": ["mammal_ld50", "Mammals - Acute oral LD50", "ld50_mamm", "Rat LD50", "LD50", "mouse oral ld50"],
}
UNITS = {
    "koc": {"L/kg": 1, "mL/g": 1, "m3/kg": 1e-3, "L.kg-1": 1},
    "mammal_ld50": {"mg/kg": 1, "g/kg": 1e-3, "mg/kg bw": 1},
}


def written_column(name, pick):
    """One column or two, each as its header, its cell in a row of units, and its cells."""
    header = pick(HEADERS[name])
    if name == "kow":
        return [(header, "", [math.log10(v) if re.search("(?i)lo?g", header) else v for v in CLEAN[name]])]
    unit, factor = pick(list(UNITS[name].items()))
    cells, mixed = [value * factor for value in CLEAN[name]], [pick(list(UNITS[name].items())) for _ in CLEAN[name]]
    by_row = (header, "", [value * each for value, (_, each) in zip(CLEAN[name], mixed, strict=True)])
    return pick([
        [(pick(["{} ({})", "{} [{}]", "{} {}", "{}, {}", "{}_{}"]).format(header, unit), "", cells)],
        [(header, unit, cells)],
        [(header, "", [(cell, unit) for cell in cells])],
        [by_row, (pick([f"{header} unit", f"{header}_units", "Unit", "in"]), "", [each for each, _ in mixed])],
        [(header, "", cells)],
    ])  # fmt: skip


def test_one_table_written_in_many_ways_gives_its_numbers_or_is_refused(cli):
    scenario = write(
        "s.toml",
        'model = "earthworm"\n[options]\nuptake = "soil"\n[inputs]\nsoil_concentration = "1 mg/kg"\n'
        'organic_carbon = 0.02\nkow = 1\nkoc = "1 L/kg"\nmammal_ld50 = "1 mg/kg"\n',
    )
    intake = 0.621 * 15**0.564 / 0.2 / 15
    expected = [
        kow * 0.01 / (0.02 * koc) * intake / (ld50 * (350 / 15) ** 0.25)
        for kow, koc, ld50 in zip(*CLEAN.values(), strict=True)
    ]
    read = 0
    for seed in range(300):
        chance = random.Random(seed)
        separator, mark = chance.choice([",.", ";,", "\t.", ";.", "|."])
        groups = [written_column(name, chance.choice) for name in CLEAN]
        groups += chance.sample(
            [[("Entry", "", [1, 2, 3])], [("Weight (kg)", "", [5, 9, 2])], [("CAS", "", ["50-29-3"] * 3)]], 2
        )
        chance.shuffle(groups)
        headers, units, cells = zip(("name", "", "abc"), *(column for group in groups for column in group), strict=True)

        def shown(cell, mark=mark):
            if isinstance(cell, tuple):
                return f"{shown(cell[0])} {cell[1]}"
            return cell if isinstance(cell, str) else f"{cell:.12g}".replace(".", mark)

        text = io.StringIO()
        rows = [map(shown, row) for row in zip(*cells, strict=True)]
        csv.writer(text, delimiter=separator).writerows([headers, *([units] if any(units) else []), *rows])
        done = cli("screen", scenario, "--csv", "--cases", write("t.csv", text.getvalue()))
        if done.exit_code == 0:
            found = [float(row["value"]) for row in csv.DictReader(io.StringIO(done.stdout)) if row["output"] == ACUTE]
            if found == approx(expected):
                read += 1
            else:
                assert "[unused-column: " in done.stderr, text.getvalue()
        else:
            assert done.exit_code == 2 and re.search(r"t\.csv, (column|row) .*(;|To use it)", done.stderr), (
                text.getvalue()
            )
    assert read > 30
