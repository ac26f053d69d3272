"""Properties of the solvers over the whole range of H, Koc and Kow."""

import mpmath
import numpy as np
import pytest
from helpers import screened
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import solve_ivp

import fugunc
from fugunc.models.fugacity import kinetics
from fugunc.models.fugacity.network import Network

COMPARTMENTS = {"forest": ("air", "water", "sediment"), "eqc": ("air", "water", "soil", "sediment")}
environments = st.sampled_from(list(COMPARTMENTS))
chemicals = st.fixed_dictionaries({
    "henry": st.floats(-13, 2.5).map(lambda x: f"{10**x:e} atm m3/mol"),
    "log_koc": st.floats(-1.5, 6.5),
    "log_kow": st.floats(-3, 9),
    "vapor_pressure": st.floats(-8, 5).map(lambda x: f"{10**x:e} Pa"),
    "melting_point": st.just("330 K"),
})  # fmt: skip


def rates(lowest=-9, highest=3):
    return st.lists(st.floats(lowest, highest).map(lambda x: 10**x), min_size=4, max_size=4)


def scenario(number, environment, chemical, losses=(), load=1.0, **more):
    inputs = {f"rate_{name}": f"{rate:e} 1/d" for name, rate in zip(COMPARTMENTS[environment], losses, strict=False)}
    if number in (1, 4):
        inputs["application_rate"] = f"{load} kg/ha"
    else:
        inputs |= {"emission_air": f"{load} kg/d", "emission_sediment": f"{2 * load} kg/d"}
    return {"model": f"level{number}", "options": {"environment": environment}, "inputs": chemical | inputs | more}


def quantities(written, *names):
    case = fugunc.load(written).cases[0]
    return case.screening_plan.evaluate([*case.outputs, *names], case.start)


def rate_matrix(network):
    matrix = -np.diag(np.array(network.loss, float))
    for (origin, to), flow in network.transfer.items():
        matrix[to, origin] += flow / network.holding[origin]
        matrix[origin, origin] -= flow / network.holding[origin]
    return matrix


@given(environments, chemicals)
def test_level_1_holds_what_was_applied(environment, chemical):
    found = screened(scenario(1, environment, chemical))
    assert found["amount"] == approx(1e8 if environment == "forest" else 1e13, rel=1e-9)
    if environment == "forest":  # from the reported concentrations and the report's sizes
        sizes = {"air": 1e9, "water": 2e8, "suspended_solids": 400, "sediment": 4e6, "biota": 1e4, "soil": 2e8}
        assert sum(size * found[f"{name}_concentration"] for name, size in sizes.items()) == approx(1e8, rel=1e-9)


@given(st.sampled_from([2, 3]), environments, chemicals, rates())
def test_steady_states_lose_what_is_emitted(number, environment, chemical, losses):
    found, names = quantities(scenario(number, environment, chemical, losses)), COMPARTMENTS[environment]
    lost = sum(found[f"amount_{n}"] * found.get(f"loss_{n}", found[f"rate_{n}"]) for n in names)
    assert lost == approx(3e6, rel=1e-9)
    if number == 3:
        flows = rate_matrix(found["network"]) * [found[f"amount_{name}"] for name in names]
        gained = flows.sum(axis=1) - flows.diagonal() + [1e6, *[0] * (len(names) - 2), 2e6]
        assert gained == approx(-flows.diagonal(), rel=1e-9, abs=1e-9 * abs(flows).max())


@given(st.integers(1, 4), environments, chemicals, rates())
def test_results_are_never_negative_and_linear_in_the_load(number, environment, chemical, losses):
    once, more = (fugunc.load(scenario(number, environment, chemical, losses, load)) for load in (1, 7))
    shares = 0
    for name in once.cases[0].outputs:
        value = once.cases[0].screening[name]
        shares += value if name.endswith("_fraction") else 0
        assert value >= 0
        assert more.cases[0].screening[name] == approx(value * (7 if once.model.outputs[name].linear else 1), rel=1e-9)
    assert number == 4 or shares == approx(1, rel=1e-9)


@settings(max_examples=30)
@given(environments, chemicals, rates(-3, 2), st.integers(1, 3), st.sampled_from([0.7, 3.0, 9.0]))
def test_level_4_agrees_with_a_stiff_solver(environment, chemical, losses, count, interval):
    more = {"applications": count, "application_interval": f"{interval} d", "duration": "24 d"}
    found = quantities(scenario(4, environment, chemical, losses, **more), "water_course_share")
    size = len(COMPARTMENTS[environment])
    matrix = np.zeros((size + 1, size + 1))  # the last row integrates the water
    matrix[:size, :size], matrix[size, 1] = rate_matrix(found["network"]), 1
    tolerance = 1e-9 * min(found["water_peak_share"], found["sediment_peak_share"])
    once = solve_ivp(
        lambda _, state: matrix @ state, (0, 3e4), np.eye(size + 1)[0], "Radau", jac=matrix, dense_output=True,
        rtol=1e-7, atol=tolerance,
    ).sol  # fmt: skip
    starts = interval * np.arange(count)

    def at(times):
        return sum(once(np.maximum(times - start, 0)) * (times >= start) for start in starts)

    after = np.geomspace(1e-9, 2e4, 3000)
    times = np.concatenate([start + after for start in starts] + [np.linspace(0, 30, 3001)])
    times = np.concatenate([times, np.maximum(times - 4, 0)])
    states = at(times)
    assert found["water_peak_share"] == approx(states[1].max(), rel=1e-3)
    assert found["water_peak_share"] == approx(at(np.array([found["water_peak_time"]]))[1, 0], rel=1e-4)
    assert found["sediment_peak_share"] == approx(states[size - 1].max(), rel=1e-3)
    assert found["water_twa_share"] == approx((at(times + 4)[size] - states[size]).max() / 4, rel=1e-3)
    course = at(np.linspace(0, 24, 121) + 1e-13)[1]
    assert found["water_course_share"] == approx(course, rel=1e-3, abs=1e-5 * found["water_peak_share"])


@given(chemicals)
def test_level_4_without_losses_keeps_its_mass_and_tends_to_equal_fugacities(chemical):
    names = [f"{name}_course_share" for name in COMPARTMENTS["forest"]]
    found = quantities(scenario(4, "forest", chemical, duration="1e12 d"), *names)
    shares, holding = np.array([found[name] for name in names]), np.array(found["network"].holding)
    assert shares.sum(axis=0) == approx(1, rel=1e-9)
    assert shares[:, -1] == approx(holding / holding.sum(), rel=1e-6, abs=0)


@given(chemicals, rates(-3, 0))
def test_level_3_with_fast_transfer_tends_to_equal_fugacities(chemical, losses):
    found = screened(scenario(3, "forest", chemical, losses, water_air_area="1e26 m2", water_sediment_area="1e26 m2"))
    assert [found["fugacity_air"], found["fugacity_sediment"]] == approx([found["fugacity_water"]] * 2, rel=1e-6, abs=0)


def chain(first, second, losses):
    """Air to water to sediment, one way."""
    return Network(
        [np.float64(1)] * 3, list(map(np.float64, losses)), {(0, 1): np.float64(first), (1, 2): np.float64(second)}
    )


ONCE = kinetics.Dosing(np.float64(1), np.float64(1))
IN_AIR = {0: np.float64(1)}


def test_equal_rates():
    peak, time, _, _ = kinetics.peaks(chain(0.5, 0.5, [0, 0, 0.5]), ONCE, IN_AIR, 1, 2)
    assert (peak, time) == approx((np.exp(-1), 2), rel=1e-6)  # water holds k t exp(-k t)


@pytest.mark.parametrize(("first", "second"), [(1e6, 1e-6), (1e-6, 1e6), (1.0, 1 + 1e-9)])
def test_rates_far_apart_or_all_but_equal(first, second):
    with mpmath.workdps(60):
        a, b = mpmath.mpf(first), mpmath.mpf(second)
        when = mpmath.log(a / b) / (a - b)
        highest = a / (b - a) * (mpmath.exp(-a * when) - mpmath.exp(-b * when))
    peak, time, _, _ = kinetics.peaks(chain(first, second, [0, 0, 1]), ONCE, IN_AIR, 1, 2)
    assert (peak, time) == approx((float(highest), float(when)), rel=1e-3, abs=0)
