"""The formula that a report prints is the one that was computed.

Every step of every built-in model is run on random inputs, and so is its printed text. Arithmetic is
read as it stands. A formula in words has a reading in IN_WORDS, under its exact text, so that rewording
it fails until the reading has been checked again.
"""

import ast
import itertools
import operator
import re
from functools import partial

import numpy as np
import pytest
from brute_force import integrated
from scipy.integrate import quad
from scipy.linalg import expm
from scipy.optimize import minimize_scalar

from fugunc.models.catalogue import MODELS
from fugunc.models.wildlife import ALLOMETRY, DEFAULT_RECEPTORS, Receptor

DRAWS = 8
ROUND_OFF = 1e-11
GIVEN_INTAKE = 0.37
RECEPTORS = (
    *DEFAULT_RECEPTORS,
    *(Receptor(f"other_{taxon}", taxon, taxon, 12.5) for taxon in ALLOMETRY),
    Receptor("fed", "Given intake", "mammal", 20, GIVEN_INTAKE),
)
SPLIT = ", and the dose split by the shares of the spray"
PER_DAY = {"mol/(atm h)": 24, "mol/(atm d)": 1, "mol/(atm yr)": 1 / 365}


def variants():
    for name, built_in in MODELS.items():
        receptors = {"receptors": RECEPTORS} if built_in.has_receptors else {}
        if built_in.foods:
            mixed = (("zooplankton", 0.333), ("large_fish", 0.662))
            receptors = {"receptors": (*built_in.receptors, Receptor("fed", "Fed", "bird", 20, GIVEN_INTAKE, mixed))}
        for choices in itertools.product(*built_in.options.values()):
            model = built_in.with_defaults(**dict(zip(built_in.options, choices, strict=True)), **receptors)
            yield pytest.param(model, id="-".join(map(str, (name, *choices))))


every_model = pytest.mark.parametrize("model", list(variants()))


class Draws(dict):
    """Random values by name, all near 1 so that no term of a sum hides another."""

    def __init__(self, model):
        self.model, self.random = model, np.random.default_rng(1980)

    def __missing__(self, name):
        spec = self.model.inputs.get(name)
        unprinted = [each for each in self.model.steps_giving.get(name, []) if not each.formula]
        if self.is_course(name):
            value = self.random.uniform(0.1, 1, (DRAWS, 3))
        elif name == "background":  # never more than endless applications would leave
            value = self.random.uniform(0.1, 1, DRAWS) / np.expm1(self["rate_soil"] * self["application_interval"])
        elif unprinted:  # no number, but other values packed for a solver; the last takes the most of them
            value = self.computed(unprinted[-1])
        elif spec and spec.whole:
            value = self.random.permutation(DRAWS) % 4 + 1.0
        elif name == "spray_to_air":
            value = self.computed(self.model.steps_giving[name][0])
        elif name.startswith("spray_to_"):  # their sum is at most 1
            value = self.random.uniform(0, 0.5, DRAWS) ** 4
        elif spec and spec.bounds.high <= 1:
            value = self.random.uniform(0.05, 0.95, DRAWS)
        else:
            value = 10 ** self.random.uniform(-0.7, 0.7, DRAWS)
        self[name] = value
        return value

    def is_course(self, name):
        course = self.model.time_course
        return course is not None and name.startswith(tuple(curve.name for curve in course.curves.values()))

    def computed(self, step):
        if "landing" in step.needs:  # the first step splits the dose, and the last puts it all in air
            self["landing"] = self.computed(self.model.steps_giving["landing"][0 if SPLIT in step.formula else -1])
        return step.function(*(self[need] for need in step.needs))


# Formulas in symbols

OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
}
FUNCTIONS = {"exp": np.exp, "ln": np.log, "log10": np.log10, "min": np.minimum, "max": np.maximum}
CONVERSIONS = {"solubility[mg/L]": "solubility", "solubility[µmol/L]": "(solubility / molecular_weight × 1000)"}


def arithmetic(text, values):
    """The value of printed arithmetic, which may name nothing but ``values``."""

    def evaluate(node):
        match node:
            case ast.Constant(int() | float() as number):
                return number
            case ast.Name(name) if name in values:
                return values[name]
            case ast.UnaryOp(sign, operand) if type(sign) in OPERATORS:
                return OPERATORS[type(sign)](evaluate(operand))
            case ast.BinOp(left, sign, right) if type(sign) in OPERATORS:
                return OPERATORS[type(sign)](evaluate(left), evaluate(right))
            case ast.Call(ast.Name(name), arguments, []) if name in FUNCTIONS:
                return FUNCTIONS[name](*map(evaluate, arguments))
        raise SyntaxError(ast.unparse(node))

    source = re.sub(r"\b(ln|log10) (\w[\w.]*(?:\[.*?\])?)", r"\1(\2)", text)
    source = re.sub(r"(?<=\d) (?=(ln|log10)\()", " × ", source)
    for printed, meant in (CONVERSIONS | {"×": "*", "−": "-", "^": "**"}).items():
        source = source.replace(printed, meant)
    try:
        return evaluate(ast.parse(source, mode="eval").body)
    except SyntaxError as error:
        pytest.fail(f"cannot evaluate {text!r} ({error.msg}); correct it, or give it a reading in IN_WORDS")


def in_symbols(step, draws):
    """A step's printed value, and the relative tolerance that its printed digits allow."""
    values = {need: draws[need] for need in step.needs}
    if draws.is_course(step.gives[0].name):
        values = {name: value.reshape(DRAWS, -1) for name, value in values.items()}
    text, tolerance = step.formula, ROUND_OFF
    if stated := re.fullmatch(r"(.+), with (\w+) = (\d\.(\d+))(e[-+]\d+) .+", text):
        text, name, mantissa, decimals, exponent = stated.groups()
        values[name] = float(mantissa + exponent)
        tolerance = 0.5 * 10.0 ** -len(decimals) / float(mantissa)
    if "Σ" in text:  # "Σ amount" is over every compartment's amount
        text = re.sub(r"Σ (\w+)", lambda found: f"({' + '.join(named(draws, found[1]))})", text)
        if "network" in values:
            values |= {name: draws[name] for name in named(draws, "vz")}
    return arithmetic(text, values), tolerance


# Formulas in words. These read the network from the names, labels and units that the report prints.


def compartments(draws):
    return [name.removeprefix("vz_") for name in draws.model.quantities if name.startswith("vz_")]


def named(draws, prefix):
    return [f"{prefix}_{name}" for name in compartments(draws)]


def by_compartment(draws, prefix):
    return np.stack([draws[name] for name in named(draws, prefix)], axis=-1)


def loss_rates(draws):
    losses = zip(named(draws, "loss"), named(draws, "rate"), strict=True)
    return np.stack([draws[loss if loss in draws.model.quantities else rate] for loss, rate in losses], axis=-1)


def balance(step, draws):
    """For each draw, the matrix that turns fugacities into each compartment's net gain in a day."""
    names = compartments(draws)
    per_day = re.search("with D = (.+) per day", step.formula)[1]
    d = np.zeros((DRAWS, len(names), len(names)))  # [draw, to, origin]
    for quantity in draws.model.quantities.values():
        if route := re.fullmatch(r"Transfer (from|between) (\w+) (?:to|and) (\w+)", quantity.label):
            origin, to = names.index(route[2]), names.index(route[3])
            d[:, to, origin] = arithmetic(per_day, {"d": draws[quantity.name]})
            assert d[:, to, origin] == pytest.approx(draws[quantity.name] * PER_DAY[quantity.unit])
            if route[1] == "between":
                d[:, origin, to] = d[:, to, origin]
    out = d.sum(axis=1) + by_compartment(draws, "vz") * loss_rates(draws)
    return d - out[:, None, :] * np.eye(len(names))


def level2(step, draws):
    return draws["emitted"] / (by_compartment(draws, "vz") * loss_rates(draws)).sum(axis=-1), ROUND_OFF


def level3(step, draws):
    emission = arithmetic(
        re.match(r"solves (.+?) \+", step.formula)[1], {"emission": by_compartment(draws, "emission")}
    )
    solved = np.linalg.solve(-balance(step, draws), emission[..., None])[..., 0]
    fugacity = dict(zip(named(draws, "fugacity"), solved.T, strict=True))
    return [fugacity[quantity.name] for quantity in step.gives], ROUND_OFF


def highest(curve, times):
    """A curve's maximum and its time: the best of ``times``, refined between its neighbours."""
    best = int(np.argmax(curve(times)))
    around = times[max(best - 1, 0)], times[best + 1]
    found = minimize_scalar(lambda t: -curve(np.array([t]))[0], bounds=around, options={"xatol": 1e-10})
    return max((-found.fun, found.x), (curve(times)[best], times[best]))  # it may be at an application


def left_of(dose, rates):
    """exp(rates × time) × dose, as a function of time. By eigenvalues, for speed, and checked against `expm`."""
    exponents, vectors = np.linalg.eig(rates)
    weights = vectors * np.linalg.solve(vectors, dose)

    def left(times):
        return (np.exp(times[..., None] * exponents) @ weights.T).real

    times = np.array([0, *np.geomspace(1e-3, 200, 20)])
    assert np.allclose(left(times), expm(rates * times[:, None, None]) @ dose, rtol=1e-9, atol=1e-13)
    return left


def peaks_of_one_draw(rates, names, dose_times, dose):
    water, sediment = names.index("water"), names.index("sediment")
    left = left_of(dose, rates)

    def amounts(times):
        since = times[:, None] - dose_times
        return (left(np.maximum(since, 0)) * (since >= 0)[..., None]).sum(axis=1)

    def water_integral(times):
        dosed = (times[:, None] >= dose_times).sum(axis=1)
        return (amounts(times) - dosed[:, None] * dose) @ np.linalg.inv(rates)[water]

    def highest_mean(window):
        opening = np.unique(np.maximum([*times, *(dose_times - window)], 0))
        return highest(lambda t: (water_integral(t + window) - water_integral(t)) / window, opening)[0]

    times = np.unique(dose_times[:, None] + [0, *np.geomspace(1e-3, 200, 40)])
    water_peak, peak_time = highest(lambda t: amounts(t)[:, water], times)
    return {
        "water_peak_share": water_peak,
        "water_peak_time": peak_time,
        "water_twa_share": highest_mean(96 / 24),
        **{f"water_mean_{days}d_share": highest_mean(days) for days in (1, 21, 60)},
        "sediment_peak_share": highest(lambda t: amounts(t)[:, sediment], times)[0],
    }


def level4(step, draws):
    rates = balance(step, draws) / by_compartment(draws, "vz")[:, None, :]
    names = compartments(draws)
    doses = np.tile(np.eye(len(names))[names.index("air")], (DRAWS, 1))
    for place, name in enumerate(named(draws, "spray_to")):
        if SPLIT in step.formula and name in draws.model.quantities:
            doses[:, place] = draws[name]
    cases = zip(rates, draws["applications"], draws["application_interval"], doses, strict=True)
    found = [
        peaks_of_one_draw(matrix, names, interval * np.arange(count), dose) for matrix, count, interval, dose in cases
    ]
    # A peak is flat, so its time is known to fewer digits than its height.
    tolerances = [[1e-4 if quantity.unit == "d" else 1e-7] for quantity in step.gives]
    return [[peaks[quantity.name] for peaks in found] for quantity in step.gives], np.array(tolerances)


def highest_soil_mean(step, draws):
    def of_one(rate, period, count, interval):
        doses = interval * np.arange(count)

        def level(time):
            return np.exp(-rate * (time - doses[doses <= time])).sum()

        openings = [*doses, *np.linspace(0, doses[-1] + period, 12)]
        means = (quad(level, start, start + period, points=doses)[0] / period for start in openings)
        return max(means) / level(doses[-1])

    return list(map(of_one, *(draws[need] for need in step.needs))), 1e-8


def by_integration(read):
    """One set of draws serves every variant of the model, so that each is integrated only once."""
    names = ["averaging_period", "worm_elimination_rate", "worm_metabolism_rate", "rate_soil", "background"]

    def reading(step, draws):
        shared = Draws(draws.model)
        every_input = {name: shared[name] for name in [*names, "applications", "application_interval"]}
        draws.update(every_input)
        schedule = ["applications", "application_interval"] if "applications" in step.needs else []
        found = map(integrated, *(draws[name] for name in [*names, *schedule]))
        return list(map(read, found)), 1e-6

    return reading


def last_application_plus_30(step, draws):
    schedules = zip(draws["applications"], draws["application_interval"], strict=True)
    return [interval * np.arange(count)[-1] + 30 for count, interval in schedules], ROUND_OFF


def growth_by_temperature(step, draws):
    celsius = np.array([0, 10, 15, 17.49, 17.5, 17.51, 25, 30])
    draws["temperature"] = celsius + 273.15
    return np.where(celsius < 17.5, 0.0005, 0.00251), 0


LEVEL3 = "solves 1e6 × emission + Σ D × fugacity (in) = fugacity × (Σ D (out) + vz × loss rate)"
LEVEL4 = (
    "from amounts(t) = Σ exp(A × time since the application) × dose, over the applications so far, "
    "where A holds the rates D / vz and the loss rates"
)
KINETIC_WORM = "of W, where dW/dt = worm_elimination_rate × (E − W) − worm_metabolism_rate × W"
IN_WORDS = {
    f"the peak {KINETIC_WORM}": by_integration(lambda found: found.residue_peak),
    f"the highest running mean over averaging_period {KINETIC_WORM}": by_integration(lambda found: found.residue_mean),
    "the highest mean with the background over averaging_period, over its peak": by_integration(
        lambda found: found.exposure_mean / found.exposure_peak
    ),
    "by the temperature: 0.0005 below 17.5 °C, and 0.00251 from there up": growth_by_temperature,
    "as given": lambda step, draws: (GIVEN_INTAKE, 0),
    "emitted / Σ (vz × loss rate)": level2,
    **{f"{LEVEL3}, with D = {d} per day": level3 for d in ("d / 365", "d × 24")},
    **{f"{LEVEL4}, with D = {d} per day": level4 for d in ("d / 365", "d × 24")},
    **{f"{LEVEL4}, with D = {d} per day{SPLIT}": level4 for d in ("d / 365", "d × 24")},
    "the highest mean over averaging_period of Σ exp(−rate_soil × time since the application), over its peak": (
        highest_soil_mean
    ),
    "time of the last application + 30": last_application_plus_30,
}


@every_model
def test_each_printed_formula_gives_what_its_function_does(model):
    draws = Draws(model)
    for step in model.steps:
        if step.formula:
            printed, tolerance = IN_WORDS.get(step.formula, in_symbols)(step, draws)
            printed, computed = np.asarray(printed), np.asarray(draws.computed(step))
            equation = f"{', '.join(quantity.name for quantity in step.gives)} = {step.formula}"
            assert computed.shape == printed.shape, equation
            assert np.isfinite(printed).all(), equation
            assert (abs(computed - printed) <= tolerance * abs(printed)).all(), equation


@every_model
def test_no_output_goes_without_a_printed_formula(model):
    only_given = model.inputs.keys() - model.steps_giving.keys()
    assert all(step.formula for name in model.outputs.keys() - only_given for step in model.steps_giving[name])


def functions_in(function):
    if isinstance(function, partial):
        for part in filter(callable, (function.func, *function.args)):
            yield from functions_in(part)
    else:
        yield function


@every_model
def test_each_equation_of_ours_has_a_docstring(model):
    for step in model.steps:
        for function in functions_in(step.function):
            if getattr(function, "__module__", "").startswith("fugunc"):
                assert function.__doc__, f"{function.__qualname__}, which gives {step.gives[0].name}"


def test_each_reading_in_words_is_still_printed():
    printed = {step.formula for variant in variants() for step in variant.values[0].steps}
    assert set(IN_WORDS) <= printed


@pytest.mark.parametrize("text", ["kow times two", "koc × 2", "sqrt(kow)", "kow % 2", "kow[g/L]", "'kow'"])
def test_a_formula_that_cannot_be_evaluated_fails(text):
    with pytest.raises(pytest.fail.Exception, match="cannot evaluate"):
        arithmetic(text, {"kow": 1.0})
