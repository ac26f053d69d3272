"""Mackay's Levels I to IV, declared for any environment."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fugunc.messages.problems import Problem
from fugunc.messages.words import within
from fugunc.models import aquatic, carry_over, chemical, property_doubts, ranges
from fugunc.models.declaration import (
    NON_NEGATIVE,
    Array,
    Check,
    Declaration,
    InputSpec,
    ModelError,
    OutputSpec,
    Quantity,
    Species,
    Step,
    TimeCourse,
    molar,
    outputs_of,
    step,
)
from fugunc.models.equations.concentrations import applied_amount
from fugunc.models.equations.transfers import loss_rate
from fugunc.models.formulas import SPLIT_DOSE
from fugunc.models.fugacity import kinetics, network, phases, sizes, spray
from fugunc.models.fugacity.environment import Compartment, Environment, words

TIME_POINTS = 121
DAYS_SHOWN_AFTER_LAST = 30.0


def total_emission(*emissions: Array) -> Array:
    """All emissions in mg/d, from kg/d: the input I of Zitko & McLeese, equation 28."""
    total = 1e6 * network.total(emissions)
    if np.any(total == 0):
        raise ModelError(
            "nothing is emitted",
            code="no-emission",
            remedy='give an emission, such as emission_air = "1 kg/day"',
            subject="emission_air",
        )
    return total


def equilibrium_fugacity(compartments: network.Network, applied: Array, applications: Array) -> Array:
    """Level I: the fugacity in atm mg/mol after all applications of ``applied`` mg (Zitko & McLeese, equation 25)."""
    return network.equilibrium(compartments, applied * applications)


def steady_state_fugacities(compartments: network.Network, _emitted: Array, *emissions: Array) -> list[Array]:
    """Level III: each fugacity in atm mg/mol, from emissions in kg/d (Zitko & McLeese, equation 35).

    The total is needed only so that a run with no emission is refused before it is solved.
    """
    return network.steady_state(compartments, [1e6 * emission for emission in emissions])


def total_amount(*amounts: Array) -> Array:
    """The amount in all compartments, in mg (Zitko & McLeese, equation 23)."""
    return network.total(amounts)


def fugacity_from_share(share: Array, applied: Array, vz: Array) -> Array:
    """Fugacity in atm mg/mol of a compartment that holds a share of ``applied`` mg.

    Zitko & McLeese, equation 27, solved for F. ``vz`` is in mol/atm.
    """
    return share * applied / vz


def single_dose(applications: Array) -> kinetics.Dosing:
    """One application. Its interval of a day is never reached."""
    return kinetics.Dosing(applications, np.ones(()))


def repeated_doses(applications: Array, application_interval: Array) -> kinetics.Dosing:
    """Equal applications, ``application_interval`` days apart."""
    return kinetics.Dosing(applications, application_interval)


def time_shown(dosing: kinetics.Dosing) -> Array:
    """The default length of the time course in days. It is our choice, and moves no peak."""
    return (dosing.applications - 1) * dosing.interval + DAYS_SHOWN_AFTER_LAST


_NETWORK = Quantity("network", "", "The network")
_APPLIED = step(
    Quantity("applied", "mg", "Amount in one application"),
    applied_amount,
    "1e8 × application_rate × area",
    ["application_rate", "area"],
)
_DURATION = InputSpec(
    "duration",
    "d",
    "Time shown",
    varies=False,
    meaning="Length of the time course; peaks are sought over all time, whatever this is",
)
_SUMMARY = {
    1: ("I, equilibrium", "Nothing degrades or flows out, and all compartments reach equilibrium at once."),
    2: (
        "II, steady state at equilibrium",
        "The emission is constant and all compartments are at equilibrium.",
    ),
    3: ("III, steady state with transfer", "The emission is constant and has lasted until nothing changes."),
    4: ("IV, kinetic", spray.ALL_IN_AIR),
}
_ASSUMPTIONS = (
    chemical.NEUTRAL_IN_ALL_MEDIA,
    "Each compartment is evenly mixed. Organisms are at equilibrium with water, with no metabolism.",
)


@dataclass(frozen=True)
class WaterExposure:
    """The names of the concentrations in water that endpoints are set against."""

    peak: str
    mean_96_hours: str
    means: Mapping[int, str]  # the highest mean over so many days


_STEADY_WATER = WaterExposure(
    peak="water_concentration",
    mean_96_hours="water_concentration",
    means=dict.fromkeys(aquatic.WINDOWS, "water_concentration"),
)
_KINETIC_WATER = WaterExposure(
    peak="water_peak",
    mean_96_hours="water_twa",
    means={days: f"water_mean_{days}d" for days in aquatic.WINDOWS},
)
_WATER_MEANS = tuple(
    Quantity(name, "mg/L", f"Highest {days}-day mean in water") for days, name in _KINETIC_WATER.means.items()
)


def declare(level: int, environment: Environment, estimate: bool) -> Declaration:
    compartments = environment.at_equilibrium if level <= 2 else environment.connected
    names = [compartment.name for compartment in compartments]
    if level == 4:
        water = _KINETIC_WATER
        fate_steps = _kinetic_steps(environment, compartments)
        shares = {}
        time_course = _time_course(names)
    else:
        water = _STEADY_WATER
        fate_steps = _steady_steps(level, environment, compartments)
        shares = {words(name): f"{name}_fraction" for name in names}
        time_course = None
    steps = (
        *chemical.derivations(estimate),
        *_degradation_steps(level, names),
        *environment.steps,
        *_network_steps(level, environment, compartments),
        *fate_steps,
        *phases.effects(water.mean_96_hours),
        *aquatic.quotients(water.means),
    )
    title, assumption = _SUMMARY[level]
    yearly_use = partial(carry_over.in_water, compartments=names, exposure=_WATER_MEANS[-1])
    return Declaration(
        title=f"Fugacity Level {title}, in {environment.title}",
        declared_inputs=(*_inputs(level, names), *environment.inputs),
        declared_outputs=outputs_of(steps),
        steps=steps,
        main_output=water.peak,
        checks=_checks(level, water),
        advice=(partial(sizes.advice, environment), *environment.advice),
        doubts=(
            yearly_use,
            property_doubts.contradictions,
        ),
        orderings=(phases.LC50_ORDER, *environment.orderings),
        assumptions=(*_ASSUMPTIONS, assumption, *environment.assumptions),
        refinements=(spray.REFINEMENT,) if level == 4 else (),
        trial_correlations=chemical.TRIAL_CORRELATIONS,
        hazard=phases.HAZARD.name,
        hazard_meaning="lethality index times the bioconcentration factor",
        shares=shares,
        time_course=time_course,
        gains_from_threads=level == 4,
        species=(Species("lc50", water.mean_96_hours), *aquatic.species(water.means)),
        refused=_refused_emissions(names) | (spray.refused(names) if level == 4 else {}),
    )


def _inputs(level: int, names: Sequence[str]) -> list[InputSpec]:
    inputs = [*chemical.INPUTS, *phases.INPUTS, *aquatic.ENDPOINTS]
    if level == 1:
        return [*inputs, chemical.APPLICATION_RATE, chemical.APPLICATIONS]
    if level == 4:
        inputs += [chemical.APPLICATION_RATE, *chemical.REPEATS, *spray.inputs(names)]
    else:
        inputs += [_emission(name) for name in names]
    for name in names:
        half_life_and_rate, _ = chemical.degradation(name)
        inputs += half_life_and_rate
    if level == 4:
        inputs.append(_DURATION)
    return inputs


def _degradation_steps(level: int, names: Sequence[str]) -> list[Step]:
    if level == 1:
        return []
    return [to_rate for _, to_rate in map(chemical.degradation, names)]


def _checks(level: int, water: WaterExposure) -> tuple[Check, ...]:
    bears_on = (_NETWORK.name,)
    solubility = chemical.solubility_check(water.peak, "water", bears_on)
    kow = chemical.kow_check(1, 6, "where bioconcentration is not proportional to Kow")
    if level == 4:
        return solubility, kow
    lipid = chemical.lipid_check("biota_concentration", "fish", "biota_lipid_fraction", bears_on)
    return solubility, lipid, kow


def _refused_emissions(names: Sequence[str]) -> dict[str, Problem]:
    refused = {}
    for phase in phases.PHASES:
        if phase not in names:
            cause = f"this model has no compartment {phase}, only {', '.join(names)}"
            refused[f"emission_{phase}"] = Problem("refused-input", cause, "remove it", f"emission_{phase}")
    return refused


def _emission(compartment: str) -> InputSpec:
    label = f"Emission to {words(compartment)}"
    forms = (molar("kmol/d"),)
    return InputSpec(
        f"emission_{compartment}",
        "kg/d",
        label,
        NON_NEGATIVE,
        default=0.0,
        forms=forms,
        load="applied",
        plausible=ranges.EMISSION,
    )


def _network_steps(level: int, environment: Environment, compartments: Sequence[Compartment]) -> list[Step]:
    names = [compartment.name for compartment in compartments]
    steps, losses = [], []
    for compartment in compartments:
        name, factors = compartment.name, [compartment.volume, compartment.capacity]
        holding = Quantity(f"vz_{name}", "mol/atm", f"Holding capacity of {words(name)}")
        steps.append(step(holding, np.multiply, " × ".join(factors), factors))
        if level > 1 and compartment.residence_time:
            loss = Quantity(f"loss_{name}", "1/d", f"Degradation and advection in {words(name)}")
            needs = [f"rate_{name}", compartment.residence_time]
            steps.append(step(loss, loss_rate, "{} + 1 / {}".format(*needs), needs))
            losses.append(loss.name)
        elif level > 1:
            losses.append(f"rate_{name}")
    routes = environment.transfers if level > 2 else {}
    pairs = [(names.index(origin), names.index(to)) for origin, to in routes]

    def assemble(*values: Array) -> network.Network:
        """The network, from each V Z in mol/atm, each loss in 1/d and each D, which is turned to mol/(atm d)."""
        flows = [flow / environment.days_per_time_unit for flow in values[len(names) + len(losses) :]]
        loss = values[len(names) : len(names) + len(losses)]
        return network.Network(values[: len(names)], loss, dict(zip(pairs, flows, strict=True)))

    return [
        *steps,
        step(_NETWORK, assemble, "", [*(f"vz_{name}" for name in names), *losses, *routes.values()]),
    ]


def _fugacity(name: str, where: str) -> Quantity:
    return Quantity(name, phases.FUGACITY_UNIT, f"Fugacity {where}, times molecular weight")


def _per_day(environment: Environment) -> str:
    """How a formula writes a transfer d in mol/(atm d)."""
    days = environment.days_per_time_unit
    return f"d / {days:g}" if days >= 1 else f"d × {1 / days:g}"


def _fugacity_steps(level: int, environment: Environment, names: Sequence[str]) -> list[Step]:
    common = _fugacity("fugacity", "everywhere")
    if level == 1:
        formula = "applied × applications / Σ vz"
        return [_APPLIED, step(common, equilibrium_fugacity, formula, ["network", "applied", "applications"])]
    sources = [f"emission_{name}" for name in names]
    emitted = step(Quantity("emitted", "mg/d", "Total emission"), total_emission, "1e6 × Σ emission", sources)
    if level == 2:
        formula = "emitted / Σ (vz × loss rate)"
        caution = "At Level II only the total emission counts, and not the compartment that it goes to."
        needs = ["network", "emitted"]
        return [emitted, step(common, network.equilibrium_steady_state, formula, needs, caution=caution)]
    return [
        emitted,
        step(
            [_fugacity(f"fugacity_{name}", f"in {words(name)}") for name in names],
            steady_state_fugacities,
            "solves 1e6 × emission + Σ D × fugacity (in) = fugacity × (Σ D (out) + vz × loss rate), "
            f"with D = {_per_day(environment)} per day",
            ["network", "emitted", *sources],
        ),
    ]


def _dosed(given: Mapping[str, float]) -> bool:
    return given.get("application_rate") != 0


def _steady_steps(level: int, environment: Environment, compartments: Sequence[Compartment]) -> list[Step]:
    names = [compartment.name for compartment in compartments]

    def fugacity(phase: str) -> str:
        return "fugacity" if level < 3 else f"fugacity_{phase if phase in names else 'water'}"

    steps = _fugacity_steps(level, environment, names)
    for phase in phases.PHASES:
        if phase in names or phase in environment.carried_by_water:
            output = phases.concentration_output(phase)
            steps.append(phases.concentration(output, phase, fugacity(phase), compartments[0]))
    amounts = [f"amount_{name}" for name in names]
    for name, amount in zip(names, amounts, strict=True):
        needs = [fugacity(name), f"vz_{name}"]
        share = OutputSpec(f"{name}_fraction", "", f"Share in {words(name)}")
        steps += [
            step(Quantity(amount, "mg", f"Amount in {words(name)}"), np.multiply, " × ".join(needs), needs),
            step(share, np.divide, f"{amount} / amount", [amount, "amount"], applies=_dosed),
            # At Level I the shares do not depend on the dose, and so hold for a dose of 0 too.
            step(share, np.divide, f"vz_{name} / vz", [f"vz_{name}", "vz"]),
        ]
    steps.append(step(Quantity("amount", "mg", "Total amount"), total_amount, "Σ amount", amounts))
    holdings = [f"vz_{name}" for name in names]
    steps.append(
        step(Quantity("vz", "mol/atm", "Total holding capacity"), total_amount, " + ".join(holdings), holdings)
    )
    if level > 1:
        persistence = OutputSpec("persistence", "d", "Overall persistence")
        caution = "Persistence is the total amount over the total emission, so outflow counts as a loss."
        steps.append(step(persistence, np.divide, "amount / emitted", ["amount", "emitted"], caution=caution))
    return steps


def _time_course(names: Sequence[str]) -> TimeCourse:
    curves = {name: Quantity(f"{name}_course", phases.PHASES[name][0], words(name)) for name in names}
    return TimeCourse("time_course", curves, _DURATION.name, TIME_POINTS)


def _kinetic_steps(environment: Environment, compartments: Sequence[Compartment]) -> list[Step]:
    """Level IV is solved for shares of one dose, which are then turned into concentrations."""
    names = [compartment.name for compartment in compartments]
    air = names.index("air")
    return [
        *_dosing_steps(),
        *spray.steps(names),
        *_share_steps(environment, names),
        *_kinetic_concentration_steps(names, compartments[air]),
    ]


def _dosing_steps() -> list[Step]:
    dosing = Quantity("dosing", "", "The applications")
    return [
        _APPLIED,
        step(dosing, single_dose, formula="", applies=chemical.applied_once),
        step(dosing, repeated_doses, formula="", applies=chemical.repeated),
        step(_DURATION, time_shown, f"time of the last application + {DAYS_SHOWN_AFTER_LAST:g}"),
    ]


def _share_steps(environment: Environment, names: Sequence[str]) -> list[Step]:
    water = names.index("water")
    sediment = names.index("sediment")
    solution = (
        "from amounts(t) = Σ exp(A × time since the application) × dose, over the applications so far, "
        f"where A holds the rates D / vz and the loss rates, with D = {_per_day(environment)} per day"
    )
    no_peak = "the concentration in water levels off and has no peak"
    peaks = [
        Quantity("water_peak_share", "", "Highest share of one dose in water"),
        OutputSpec("water_peak_time", "d", "Time of the peak in water", undefined=no_peak),
        Quantity("water_twa_share", "", "Highest 96-hour mean of that share"),
        Quantity("sediment_peak_share", "", "Highest share of one dose in sediment"),
    ]
    means = [Quantity(f"{mean.name}_share", "", f"{mean.label}, as a share of one dose") for mean in _WATER_MEANS]
    courses = [Quantity(f"{name}_course_share", "", "") for name in names]
    needs = ["network", "dosing", spray.LANDING.name]
    solved = [
        step(peaks, partial(kinetics.peaks, water=water, sediment=sediment), solution, needs),
        step(means, partial(kinetics.highest_means, water=water, windows=aquatic.WINDOWS), solution, needs),
    ]
    return [
        *(replace(each, formula=solution + SPLIT_DOSE, applies=spray.is_given) for each in solved),
        *solved,
        step(courses, partial(kinetics.over_time, points=TIME_POINTS), formula="", needs=[*needs, "duration"]),
    ]


def _kinetic_concentration_steps(names: Sequence[str], air: Compartment) -> list[Step]:
    water_peak = phases.concentration_output("water", "water_peak", "Peak in water")
    water_twa = phases.concentration_output("water", "water_twa", "Highest 96-hour mean in water")
    sediment_peak = phases.concentration_output("sediment", "sediment_peak", "Peak in sediment")
    steps = [
        *_from_share(water_peak, "water", air),
        *_from_share(water_twa, "water", air),
        *_from_share(sediment_peak, "sediment", air),
    ]
    for mean in _WATER_MEANS:
        steps += _from_share(mean, "water", air)
    for phase, curve in _time_course(names).curves.items():
        steps += [_along_time(each) for each in _from_share(curve, phase, air)]
    return steps


def _from_share(gives: Quantity, phase: str, air: Compartment) -> list[Step]:
    fugacity = _fugacity(f"{gives.name}_fugacity", f"for the {within(gives.label)}")
    needs = [f"{gives.name}_share", "applied", f"vz_{phase}"]
    return [
        step(fugacity, fugacity_from_share, "{} × {} / {}".format(*needs), needs),
        phases.concentration(gives, phase, fugacity.name, air),
    ]


def _along_time(plain: Step) -> Step:
    """The same step where its first argument has a last axis of time."""
    return replace(plain, function=partial(_at_each_time, plain.function))


def _at_each_time(equation: Callable[..., object], course: Array, *others: Array) -> object:
    """An equation, in its own units, at each time of a course; its other arguments stay the same throughout."""
    return equation(course, *(np.expand_dims(other, -1) for other in others))
