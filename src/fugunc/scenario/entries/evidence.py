"""Entries such as { evidence = "measured" }: spreads that were fitted to measurements, chosen case by case."""

import math
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from fugunc.distributions.marginals import Distribution, Parametric
from fugunc.distributions.percentile_curve import PercentileCurve
from fugunc.errors import InputError
from fugunc.messages.phrases import listed, printable, shown, suggest
from fugunc.messages.problems import Problem
from fugunc.models.declaration import InputSpec, UnitForm, Values
from fugunc.models.plan import Plan
from fugunc.reading import origins
from fugunc.reading.text import as_choice
from fugunc.scenario.entries.entry import UNCERTAINTY, Entry, is_assumed
from fugunc.scenario.entries.entry_keys import EntryKeys
from fugunc.scenario.entries.evidence_figures import Errors, Spread, figures
from fugunc.scenario.scenario import Case, Slot

BY_ORIGIN, FISH_BCF = "by-origin", "fish-bcf"
_BCF_ERROR, _KOW, _LIPID = "bcf_error", "kow", "biota_lipid_fraction"
# What an equation makes of other inputs has the error of that equation.
_WHEN_COMPUTED = {"koc": origins.FROM_SOLUBILITY, "kow": origins.FROM_SOLUBILITY, "henry": origins.FROM_VAPOR_PRESSURE}

Entries = dict[Slot, Entry]


@cache
def _spreads(spec: InputSpec) -> dict[str, Spread]:
    """By their evidence. Kd has those of Koc, and a rate constant those of its half-life, which are symmetric."""
    found = {each.evidence: each for each in figures().spreads if each.input in (spec.stands_in_for, spec.rival)}
    inherited = {name: each.model_copy(update={"valid": None}) for name, each in found.items()}
    return inherited | {each.evidence: each for each in figures().spreads if each.input == spec.name}


def _marginal(errors: Errors, factor: float = 1.0) -> Parametric:
    return Parametric(
        PercentileCurve(errors.shares), tuple(factor * each for each in errors.percentiles), of_logarithm=True
    )


def kinds_for(spec: InputSpec) -> list[str]:
    kinds = list(_spreads(spec))
    if origins.LITERATURE in kinds or origins.OPERA in kinds:
        kinds.append(BY_ORIGIN)
    if spec.name == _BCF_ERROR:
        kinds.append(FISH_BCF)
    return kinds


def read(blank: Entry, keys: EntryKeys) -> Entry:
    spec = keys.spec
    kinds = kinds_for(spec)
    allowed = {"evidence", "source", "unit"}
    if spec.name != _BCF_ERROR:
        allowed |= {"min", "max"}
    if extra := sorted(set(keys) - allowed):
        raise InputError(
            f"evidence sets the whole spread, so it takes no {listed(extra)}",
            code="needless-key",
            remedy="remove one or the other",
        )
    written = keys.text("evidence")
    kind = {as_choice(each): each for each in kinds}.get(as_choice(origins.known(written) or written))
    if kind is None:
        remedy = suggest(written, kinds) if kinds else "state a distribution, such as { orders = 1 }"
        raise InputError(
            f"there is no evidence {shown(written)} for {spec.name}", code="unknown-evidence", remedy=remedy
        )
    low, high = keys.truncation()
    if keys.forms - {None}:
        raise InputError(f"give min and max in a unit like {spec.unit}", code="unsuitable-unit", remedy="convert them")
    # Until a case settles which spread it is, any that is relative will do.
    unsettled = Distribution(Parametric("lognorm", (1.0,)), True, low, high)
    source = printable(keys.text("source"))
    assumed = is_assumed(source, has_data=True)
    entry = replace(blank, evidence=kind, source=source, assumed=assumed, distribution=unsettled)
    return entry if kind in (BY_ORIGIN, FISH_BCF) else _with_spread(entry, _spreads(spec)[kind], spec)


def _with_spread(entry: Entry, spread: Spread, spec: InputSpec) -> Entry:
    assert entry.distribution
    errors, limits = spread.errors, entry.distribution
    words = f"evidence {spread.evidence}: an error of log10 with SD {errors.sd:.2f}"
    if abs(errors.bias) >= 0.005:
        words += f" and bias {errors.bias:+.2f}"
    if errors.n:
        words += f", from {errors.n:,} chemicals"
    if spread.valid:
        words += f"; the data cover {spread.valid[0]:.2g} to {spread.valid[1]:.2g} {spec.unit}".rstrip()
    return replace(
        entry,
        evidence=spread.evidence,
        description=words + (", truncated at min or max" if limits.truncated else ""),
        source="; ".join(filter(None, [spread.source, entry.source])),
        assumed=spread.assumed or entry.assumed,
        distribution=replace(limits, marginal=_marginal(errors)),
        valid=(spec.name, *spread.valid) if spread.valid else None,
    )


@dataclass(frozen=True)
class _Trend(UnitForm):
    """The BCF model's bias, at the Kow of each draw."""

    def factor(self, values: Values) -> float:
        fitted, log_kow = figures().fish_bcf, np.log10(values[_KOW])
        within = np.clip(log_kow, fitted.trend_log_kow[0], fitted.trend_log_kow[-1])
        return self.scale * 10 ** (np.interp(within, fitted.trend_log_kow, fitted.trend_bias) + within - log_kow)  # type: ignore[no-any-return]


@lru_cache(maxsize=1024)
def _by_origin(entry: Entry, origin: str, spec: InputSpec) -> Entry:
    return replace(_with_spread(entry, _spreads(spec)[origin], spec), general=entry)


@lru_cache(maxsize=1024)
def _fish_bcf(entry: Entry, band: int, kow_varies: bool, default_lipid: float | None) -> Entry:
    fitted = figures().fish_bcf
    errors = fitted.bands[band].errors
    factor = fitted.bands[band].without_kow if kow_varies else 1.0
    words = (
        f"evidence {FISH_BCF}: a bias that follows Kow, and around it an error of log10 with SD "
        f"{factor * errors.sd:.2f}, "
        f"from {errors.n:,} chemicals of a like Kow; the data cover log Kow {math.log10(fitted.valid[0]):.1f} "
        f"to {math.log10(fitted.valid[1]):.1f}"
    )
    if kow_varies:
        words += "; less the error of a measured Kow, which is drawn apart"
    # An environment's default is a convention, and no measurement of these fish. A lipid fraction that is given is one.
    scale = fitted.lipid / default_lipid if default_lipid else 1.0
    if scale != 1:
        words += f"; brought from the default {default_lipid:.0%} of lipid to the tested fish's {fitted.lipid:.0%}"
    return replace(
        entry,
        description=words,
        source="; ".join(filter(None, [fitted.source, entry.source])),
        distribution=Distribution(_marginal(errors, factor)),
        form=_Trend("", scale, times=(_KOW,)),
        valid=(_KOW, *fitted.valid),
        general=entry,
    )


def for_case(fallen: Entries, plan: Plan, start: Mapping[str, float], stated: Mapping[str, str]) -> Entries:
    """With each general entry settled for the case, or left out where there is no error for it to add."""
    found = {}
    for slot, entry in fallen.items():
        settled: Entry | None = entry
        if entry.evidence == FISH_BCF:
            settled = _for_kow(entry, plan, start, kow_varies=Slot(UNCERTAINTY, _KOW) in fallen)
        elif entry.evidence == BY_ORIGIN:
            settled = _for_origin(entry, plan.model.inputs[slot.name], plan, stated)
        elif entry.evidence and entry.from_set and (plan.origin(slot.name) == "derived" or start.get(slot.name) == 0):
            continue  # a set gives a half-life and its rate constant the same spread, and it must fall on only one
        if settled:
            found[slot] = settled
    return found


def _for_kow(entry: Entry, plan: Plan, start: Mapping[str, float], kow_varies: bool) -> Entry | None:
    if _KOW not in plan:
        return None
    log_kow = math.log10(plan.evaluate([_KOW], start)[_KOW])
    default_lipid = None
    if _LIPID in plan and plan.origin(_LIPID) == "default":
        default_lipid = plan.model.inputs[_LIPID].default
    return _fish_bcf(entry, _band_of(log_kow), kow_varies, default_lipid)


def _band_of(log_kow: float) -> int:
    upper_ends = [band.up_to for band in figures().fish_bcf.bands if band.up_to is not None]
    return bisect_right(upper_ends, log_kow)


def _for_origin(entry: Entry, spec: InputSpec, plan: Plan, stated: Mapping[str, str]) -> Entry | None:
    if spec.name in plan.steps:
        origin = plan.steps[spec.name].evidence or _WHEN_COMPUTED.get(spec.name)
    else:
        origin = stated.get(spec.name) or stated.get(spec.stands_in_for) or origins.LITERATURE
    if spec.name not in _WHEN_COMPUTED and not spec.stands_in_for:
        # A solubility or a vapour pressure. The errors of what is computed from measured ones already hold theirs.
        feeds = any(spec.name in plan.parents[name] for name in _WHEN_COMPUTED if name in plan.steps)
        if origin not in _spreads(spec) or (feeds and origin not in origins.PREDICTED):
            return None
    if origin is None:
        return None
    if origin not in _spreads(spec):
        raise InputError(
            f"there are no figures for a {spec.name} with the origin {origin}",
            code="unknown-evidence",
            remedy=suggest(origin, _spreads(spec)),
            subject=spec.name,
        )
    return _by_origin(entry, origin, spec)


def warnings(case: Case) -> Iterator[Problem]:
    for each in case.varied:
        if each.entry.valid is None:
            continue
        name, low, high = each.entry.valid
        if name in case.screening and not low <= case.screening[name] <= high:
            yield Problem(
                "extrapolated-spread",
                f"its {name} is outside the range of the data behind the spread of {each.name} "
                f"(evidence {each.entry.evidence}), so that spread is an extrapolation",
                subject=each.name,
                plain=f"The spread of {case.plan.model.in_words(each.name)} is an extrapolation, as "
                f"{case.plan.model.in_words(name)} is outside the range of the data behind it.",
            )
