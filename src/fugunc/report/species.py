"""What is said of an endpoint that was fitted to species, by the report and by `fugunc fit`."""

import math
from typing import NamedTuple

import numpy as np

from fugunc.distributions.averaging import Average
from fugunc.distributions.species_sensitivity import SpeciesSensitivity, SpeciesValue
from fugunc.messages.phrases import listed
from fugunc.messages.words import ABSENT, exact, number, with_unit
from fugunc.report.listings import Listing
from fugunc.report.lookup import Lookup
from fugunc.results.rows import Hc5Row, SpeciesCurveRow, SpeciesRow

MEANING = (
    "The HC5 is the hazardous concentration, or dose, for 5% of species: by the fitted distribution, 5% of species "
    "have a toxicity value below it. Its interval allows for the number of species tested, and takes them to be a "
    "random sample of those to be protected. No assessment factor is applied."
)


class ShownFit(NamedTuple):
    row: Hc5Row
    cases: list[str]  # that share it, of those that are shown in full

    @property
    def section(self) -> str:
        """Of its figure, in the gallery."""
        return f"species {self.row.input} {self.row.case}"


def shown_fits(lookup: Lookup) -> list[ShownFit]:
    """Each fit of the cases that are shown in full, once."""
    fits: dict[tuple[str, str], ShownFit] = {}
    for case in lookup.featured:
        for row in lookup.rows(Hc5Row, case):
            fits.setdefault((row.listed_under, row.input), ShownFit(row, [])).cases.append(case)
    return list(fits.values())


def stored(lookup: Lookup, row: Hc5Row) -> SpeciesSensitivity:
    curve = lookup.rows(SpeciesCurveRow, row.listed_under, input=row.input)
    return SpeciesSensitivity(
        values=[_value_of(each) for each in lookup.rows(SpeciesRow, row.listed_under, input=row.input)],
        unit=row.unit,
        family=row.family,
        hc5=row.hc5,
        hc5_low=row.hc5_low,
        hc5_high=row.hc5_high,
        curve_shares=np.array([point.share for point in curve]),
        curve_values=np.array([point.value for point in curve]),
    )


def _value_of(row: SpeciesRow) -> SpeciesValue:
    low = -math.inf if row.sign == "<" else row.value
    high = row.value if math.isnan(row.up_to) else row.up_to
    return SpeciesValue(row.species, row.group, low, math.inf if row.sign == ">" else high)


def title(lookup: Lookup, fit: ShownFit) -> str:
    return lookup.label(fit.row.input) + lookup.for_case(listed(fit.cases))


def hc5_sentences(found: SpeciesSensitivity) -> str:
    hc5 = with_unit(number(found.hc5), found.unit)
    interval = with_unit(f"{number(found.hc5_low)} to {number(found.hc5_high)}", found.unit)
    fitted = f"a {found.family} distribution"
    if found.family == Average.family:
        fitted = "the average, by AICc weight, of the families"
    names = {each.species for each in found.values}
    if not found.is_named:
        data = "values, each taken to be of one species"
    elif len(names) < len(found.values):
        data = f"values of {len(names):,} species, each value counted as a species"
    else:
        data = "species"
    text = (
        f"The HC5 is {hc5}, with a 95% interval of {interval}. It comes from {fitted} fitted to "
        f"{len(found.values):,} {data}."
    )
    if found.hc5_low <= 0:
        text += (
            " The interval goes below 0 because the normal family does, and no toxicity value can. Choose a family"
            " that stays above 0, such as lognormal."
        )
    return text


def listing(found: SpeciesSensitivity, label: str) -> Listing:
    """A column that would be empty is left out."""
    columns = {"Rank#": [str(rank) for rank in range(1, len(found.values) + 1)]}
    if found.is_named:
        columns["Species"] = [each.species for each in found.values]
    if any(each.group for each in found.values):
        columns["Group"] = [each.group or ABSENT for each in found.values]
    header = f"{label} ({found.unit})#" if found.unit else f"{label}#"
    rows = []
    for *cells, each in zip(*columns.values(), found.values, strict=True):
        rows.append([*cells, _written(each)])
    what = "species" if found.is_named else "values"
    return Listing(f"The {what} of the fit, the most sensitive first", [*columns, header], rows)


def _written(value: SpeciesValue) -> str:
    if value.is_range:
        return f"{exact(value.low)} to {exact(value.high)}"
    return value.sign + exact(value.position)
