"""The typeset equations, read back from MathML and from Word's OMML, give the values that were computed."""

import itertools
import math
import re
from pathlib import Path

import numpy as np
import pytest
from lxml import etree

import fugunc
from fugunc.models import formulas, symbols
from fugunc.models.catalogue import MODELS
from fugunc.models.symbols import Symbol
from fugunc.report import page
from fugunc.report.equations import calculation, layout
from fugunc.report.equations.calculation import Calculation, Equation, KeyEntry
from fugunc.report.lookup import Lookup
from fugunc.report.word_file import container
from fugunc.report.word_file.equations import add_calculation
from fugunc.results.rows import CalculationRow

DATA = Path(__file__).parents[1] / "data"
PRINTED_DIGITS = 5e-4  # up to ten factors, each printed to five digits
FUNCTIONS = {"exp": math.exp, "ln": math.log, "log_10": math.log10, "min": min, "max": max}
SIGNS = {"×": "*", "−": "-", "+": "+", ",": ",", "=": "=", "(": "(", ")": ")"}
ANY_ENTRY = KeyEntry(Symbol("y"), "Result", "0", "")
TOLD_IN_WORDS = ("solves", "from amounts", "the highest", "the peak", "time of the last", "as given", "by the")


def tag(node):
    return etree.QName(node).localname


def text(node):
    return "".join(etree.ElementBase.itertext(node))


def read(node):
    """MathML or OMML as Python, in which v[...] looks a symbol up."""
    children = [child for child in node if not tag(child).endswith("Pr")]
    if tag(node) in ("msub", "sSub"):
        return f"v[{'_'.join(map(text, children))!r}]"
    if tag(node) in ("mi", "mn", "mo", "r"):
        token = text(node)
        return SIGNS.get(token) or (token if re.fullmatch(r"[\d.]+", token) else f"v[{token!r}]")
    parts = list(map(read, children))
    match tag(node):
        case "mfrac" | "f":
            return "(({}) / ({}))".format(*parts)
        case "msup" | "sSup":
            return "({} ** ({}))".format(*parts)
        case "msqrt" | "rad":
            return f"(({parts[-1]}) ** 0.5)"
        case "d":
            return f"({parts[0]})"
    return " ".join(parts)


def from_html(block):
    root = etree.fromstring(f"<div>{page.fragment([block])}</div>")
    key = [(read(row[0][0]), row[2].text) for row in root.iterfind(".//tbody/tr")]
    steps = [(read(step.find(".//math")), step.findtext(".//strong")) for step in root.iterfind("*[@class='equation']")]
    return key, steps, " ".join(root.itertext())


def from_word(block):
    document = container.blank("Equations", "en-GB")
    add_calculation(document, block, 1)
    key = [(read(row._tr.find(".//{*}oMath")), row.cells[2].text) for row in document.tables[0].rows[1:]]
    steps = [
        (read(equation), lead.runs[-1].text)
        for lead, line in itertools.pairwise(document.paragraphs)
        if (equation := line._p.find(".//{*}oMath")) is not None
    ]
    return key, steps, " ".join(node.text or "" for node in document.element.iter("{*}t"))


both_formats = pytest.mark.parametrize("written", [from_html, from_word])


def name_of(source):
    return re.match(r"v\['(.+?)'\]", source)[1]


def value_of(equation, values):
    return eval(equation.partition(" = ")[2], {"v": FUNCTIONS | values})


def printed_number(printed):
    return float(printed.split()[0].replace(",", "").replace("∞", "inf"))


def check(result, written):
    lookup = Lookup(result.tree)
    case = lookup.featured[0]
    stored = lookup.rows(CalculationRow, case)
    key, steps, everything = written(calculation.of_case(lookup, case))
    values = {name_of(source): printed_number(value) for source, value in key + steps}
    assert len(values) == len(key) + len(steps), "two quantities share a symbol"
    assert stored
    for row, (equation, value) in zip(stored, steps, strict=True):
        assert printed_number(value) == pytest.approx(row.value, rel=5e-5, abs=0)
        assert value.partition(" ")[2] == row.unit
        if not row.formula.startswith(TOLD_IN_WORDS):
            assert value_of(equation, values) == pytest.approx(row.value, rel=PRINTED_DIGITS, abs=0), row.quantity
    assert "_" not in everything
    assert not re.search(r"\b(kow|koc|kd|kaw|kbw|cs|vz|henry|bcf|lc50)\b", everything)
    assert "Found as follows" not in everything


CHEMICAL = {"kow": 3e4, "koc": "900 L/kg", "henry": "2e-5 atm m3/mol", "half_life_soil": "40 d"}
USE = {"application_rate": "1.2 kg/ha", "applications": 3, "application_interval": "7 d"}
WORM = CHEMICAL | USE | {"depth": "5 cm", "averaging_period": "21 d", "bird_noaec": "50 mg/kg"}
WORM |= {"organic_carbon": 0.02, "temperature": "293 K"}
WORM |= {"bird_ld50": "90 mg/kg", "mammal_ld50": "70 mg/kg", "mammal_noael": "4 mg/kg/d"}
FISH = {"fish_lc50": "400 ug/L", "fish_noaec": "38 ug/L"}
FATE = CHEMICAL | FISH | {"molecular_weight": "250 g/mol"}
DECAY = {f"half_life_{medium}": "12 d" for medium in ("air", "water", "sediment")}
SOLID = {"melting_point": "80 °C", "vapor_pressure": "0.02 mmHg"}
EMISSION = {"emission_air": "10 kg/h", "emission_water": "3 kg/h"}


def scenarios():
    soil = {"application_rate": "1 kg/ha", "depth": "5 cm", "kd": "100 L/kg", "kow": 1e4, "half_life_soil": "200 d"}
    repeated = {"applications": 3, "application_interval": "14 d", "averaging_period": "21 d", "tillage_depth": "20 cm"}
    kinetic = {"worm_elimination_rate": "0.2 1/d", "worm_metabolism_rate": "0.05 1/d"}
    yield pytest.param({"model": "earthworm", "inputs": soil | repeated | kinetic | {"years_of_use": 5}}, id="kinetic")
    yield pytest.param({"model": "earthworm", "inputs": soil | {"years_of_use": "inf"}}, id="plateau")
    for uptake in MODELS["earthworm"].options["uptake"]:
        yield pytest.param({"model": "earthworm", "options": {"uptake": uptake}, "inputs": WORM}, id=uptake)
    yield pytest.param({"model": "aquatic", "inputs": FISH | {"water_concentration": "9 ug/L"}}, id="aquatic")
    pond = {"kow": 1e5, "koc": "25000 L/kg", "water_concentration": "6 ug/L", "porewater_concentration": "5 ug/L"}
    yield pytest.param({"model": "food_web", "inputs": pond | {"bird_ld50": "50 mg/kg"}}, id="food_web")
    toxicity = {name: value for name, value in WORM.items() if name.startswith(("bird", "mammal"))}
    bands = USE | {"first_application_rate": "2 kg/ha", "row_spacing": "75 cm", "band_width": "20 cm"}
    seed = {"seed_concentration": "900 mg/kg", "seeding_rate": "80 kg/ha"}
    for use, inputs in (("spray", bands), ("granules", bands), ("seed", seed)):
        options = {"use": use, "amphibians": use == "spray"}
        yield pytest.param({"model": "foliar", "options": options, "inputs": inputs | toxicity}, id=f"foliar-{use}")
    by_level = {1: USE, 2: DECAY | EMISSION, 3: DECAY | EMISSION, 4: DECAY | USE}
    for (level, inputs), environment in itertools.product(by_level.items(), ("forest", "eqc")):
        model = MODELS[f"level{level}"].with_defaults(environment=environment)
        known = {name: value for name, value in (FATE | SOLID | inputs).items() if name in model.inputs}
        if level == 2 and environment == "forest":
            known |= {"half_life_biota": "30 d", "half_life_suspended_solids": "20 d"}
        scenario = {"model": f"level{level}", "options": {"environment": environment}, "inputs": known}
        yield pytest.param(scenario, id=f"level{level}-{environment}")


def run(scenario):
    return fugunc.run(scenario, samples=256, sensitivity=False, robustness=False)


@pytest.mark.parametrize("scenario", list(scenarios()))
def test_the_equations_give_the_stored_values_from_the_key(scenario):
    result = run(scenario)
    check(result, from_html)
    check(result, from_word)


@both_formats
@pytest.mark.parametrize("stored", ["format-1", "format-2"])
def test_older_results_are_typeset(stored, written):
    check(fugunc.open_result(DATA / stored / "results.nc"), written)


@both_formats
@pytest.mark.parametrize("name", MODELS)
def test_every_step_under_every_option_is_typeset_as_it_is_computed(name, written):
    built_in, random, seen = MODELS[name], np.random.default_rng(1980), set()
    equations, expected = [], []
    for choices in itertools.product(*built_in.options.values()):
        model = built_in.with_defaults(**dict(zip(built_in.options, choices, strict=True)))
        assigned = symbols.assign({each: spec.label for each, spec in model.quantities.items()}) | {"R": Symbol("R")}
        assert len(set(assigned.values())) == len(assigned)
        for step in model.steps:
            if not step.formula or step.formula.startswith(TOLD_IN_WORDS) or step.formula in seen:
                continue
            seen.add(step.formula)
            expression = layout.of_expression(formulas.as_python(step.formula, assigned), assigned)
            assert expression, step.formula
            if "network" in step.needs or "_course" in step.formula:
                continue  # these take no plain numbers; the test of whole runs has those that a report shows
            values = {need: 3.0 if need == "applications" else random.uniform(0.1, 0.9) for need in step.needs}
            computed = np.asarray(step.function(*(np.array([value]) for value in values.values()))).item()
            by_symbol = {"_".join(filter(None, assigned[need])): value for need, value in values.items()}
            if constant := formulas.constant(step.formula):
                by_symbol["R"] = constant.value
            equations.append(Equation("", "0", [layout.Token("variable", "y"), layout.EQUALS, *expression]))
            expected.append((by_symbol, computed))
    _, steps, _ = written(Calculation("Key", [ANY_ENTRY], equations))
    for (equation, _), (values, computed) in zip(steps, expected, strict=True):
        assert value_of(equation, values) == pytest.approx(computed, rel=1e-6, abs=0), equation  # R has six digits


@both_formats
@pytest.mark.parametrize(
    "source",
    ["a - (b - a)", "a / (b / a) / b", "(a / b) ** 2", "(a ** b) ** 2", "(-a) ** 2", "-(a + b) * 2e-3", "6e2 ** a"],
)
def test_brackets_keep_the_meaning(source, written):
    expression = layout.of_expression(f"{source} + max(sqrt(a), 1)", {"a": Symbol("a"), "b": Symbol("b")})
    equation = Equation("", "0", [layout.Token("variable", "y"), layout.EQUALS, *expression])
    _, [(typeset, _)], _ = written(Calculation("Key", [ANY_ENTRY], [equation]))
    assert value_of(typeset, {"a": 4, "b": 3}) == pytest.approx(eval(source, {"a": 4, "b": 3}) + 2)


@both_formats
@pytest.mark.parametrize("formula", ["", "wind_speed * 2"])
def test_a_model_of_ones_own_is_told_in_words(formula, written):
    inputs, outputs = [fugunc.Input("wind_speed")], [fugunc.Output("spray_drift")]
    model = fugunc.Model(lambda wind_speed: {"spray_drift": wind_speed}, inputs, outputs, formula=formula)
    lookup = Lookup(run({"model": model, "inputs": {"wind_speed": 3}}).tree)
    _, [(symbol, _)], everything = written(calculation.of_case(lookup, lookup.featured[0]))
    assert "=" not in symbol
    assert re.search("own model.* wind speed", everything)
    assert "_" not in everything


def test_quantities_with_one_label_get_different_short_symbols():
    label = "A small insectivorous mammal of the field margin, daily dose"
    assigned = symbols.assign({"dose_one": label, "dose_two": label, "rain": "Rain"})
    assert len({*assigned.values(), Symbol("R")}) == 4
    assert max(len(symbol.subscript) for symbol in assigned.values()) < 20
