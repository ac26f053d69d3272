"""The parametric families: from the parameters that users write to a distribution."""

import math
from collections.abc import Callable, Mapping

import scipy

from fugunc.distributions.marginals import Parametric
from fugunc.errors import InputError

Z95, Z975 = float(scipy.special.ndtri(0.95)), float(scipy.special.ndtri(0.975))
CENTRES = ("median", "mean", "mode")  # the screening value where left out
FACTOR_SPREADS = ("orders", "gsd")  # they spread the logarithm
RELATIVE_SPREADS = (*FACTOR_SPREADS, "cv")

Parameterisations = dict[tuple[str, ...], Callable[..., Parametric]]


def _bad_parameter(name: str, cause: str, remedy: str) -> InputError:
    return InputError(cause, code="bad-parameter", remedy=remedy, names=(name,))


def _positive(**parameters: float) -> None:
    for name, value in parameters.items():
        if not value > 0:
            raise _bad_parameter(
                name, f"{name} is {value:g}, and this family needs it above 0", "change it or the family"
            )


def lognormal(median: float, sigma: float) -> Parametric:
    _positive(median=median)
    return Parametric("lognorm", (sigma, 0.0, median))


def _lognormal_by_moments(mean: float, sd: float) -> Parametric:
    _positive(mean=mean)
    variance = math.log1p((sd / mean) ** 2)
    return lognormal(mean * math.exp(-variance / 2), math.sqrt(variance))


def _lognormal_by_percentiles(p5: float, p95: float) -> Parametric:
    _positive(p5=p5)
    return lognormal(math.sqrt(p5) * math.sqrt(p95), math.log(p95 / p5) / (2 * Z95))


def _loguniform(low: float, high: float) -> Parametric:
    _positive(min=low)
    return Parametric("loguniform", (low, high))


def _place_of_mode(low: float, mode: float, high: float) -> float:
    if not low <= mode <= high:
        raise _bad_parameter(
            "mode",
            "the mode, or the screening value in its place, must be from min to max",
            "change it, or widen min and max",
        )
    return (mode - low) / (high - low)


def _pert(low: float, mode: float, high: float) -> Parametric:
    place = _place_of_mode(low, mode, high)
    return Parametric("beta", (1 + 4 * place, 5 - 4 * place, low, high - low))


def _beta_by_moments(mean: float, sd: float) -> Parametric:
    if not 0 < mean < 1:
        raise _bad_parameter(
            "mean", "the mean of a beta distribution lies between 0 and 1", "for other ranges use pert"
        )
    widest = math.sqrt(mean * (1 - mean))
    if not sd < widest:
        raise _bad_parameter("sd", f"a beta distribution with this mean has an sd below {widest:.3g}", "lower it")
    size = (widest / sd) ** 2 - 1
    return Parametric("beta", (mean * size, (1 - mean) * size))


def _gamma_by_moments(mean: float, sd: float) -> Parametric:
    _positive(mean=mean)
    return Parametric("gamma", ((mean / sd) ** 2, 0.0, sd**2 / mean))


def _weibull_by_moments(mean: float, sd: float) -> Parametric:
    _positive(mean=mean)
    if not 1e-4 < sd / mean < 1e3:
        raise _bad_parameter("sd", "no Weibull distribution has such an sd for this mean", "check them")

    def excess(shape: float) -> float:
        return math.lgamma(1 + 2 / shape) - 2 * math.lgamma(1 + 1 / shape) - math.log1p((sd / mean) ** 2)

    shape = scipy.optimize.brentq(excess, 0.05, 1e5, xtol=1e-13)
    return Parametric("weibull_min", (shape, 0.0, mean / math.gamma(1 + 1 / shape)))


def _shape_and_scale(family: str) -> Parameterisations:
    def build(shape: float, scale: float) -> Parametric:
        _positive(scale=scale)
        return Parametric(family, (shape, 0.0, scale))

    return {("shape", "scale"): build}


def _moments(build: Callable[[float, float], Parametric]) -> Parameterisations:
    def by_cv(mean: float, cv: float) -> Parametric:
        if mean == 0:
            raise _bad_parameter("cv", "a cv around 0 gives no spread", "give an sd")
        return build(mean, abs(mean) * cv)

    return {("mean", "sd"): build, ("mean", "cv"): by_cv}


# Family: each way to write it, as its parameters in the order that the builder takes them.
FAMILIES: Mapping[str, Parameterisations] = {
    "lognormal": {
        ("median", "orders"): lambda median, orders: lognormal(median, orders * math.log(10) / Z975),
        ("median", "gsd"): lambda median, gsd: lognormal(median, math.log(gsd)),
        **_moments(_lognormal_by_moments),
        ("p5", "p95"): _lognormal_by_percentiles,
    },
    "loguniform": {
        ("median", "orders"): lambda median, orders: _loguniform(median / 10**orders, median * 10**orders),
        ("min", "max"): _loguniform,
    },
    "normal": {
        **_moments(lambda mean, sd: Parametric("norm", (mean, sd))),
        ("p5", "p95"): lambda p5, p95: Parametric("norm", ((p5 + p95) / 2, (p95 - p5) / (2 * Z95))),
    },
    "uniform": {("min", "max"): lambda low, high: Parametric("uniform", (low, high - low))},
    "triangular": {
        ("min", "mode", "max"): lambda low, mode, high: Parametric(
            "triang", (_place_of_mode(low, mode, high), low, high - low)
        )
    },
    "pert": {("min", "mode", "max"): _pert},
    "beta": {**_moments(_beta_by_moments), ("alpha", "beta"): lambda alpha, beta: Parametric("beta", (alpha, beta))},
    "gamma": {**_moments(_gamma_by_moments), **_shape_and_scale("gamma")},
    "weibull": {**_moments(_weibull_by_moments), **_shape_and_scale("weibull_min")},
    "loglogistic": _shape_and_scale("fisk"),
}
