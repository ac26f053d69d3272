"""What `fugunc fit` prints and draws."""

import math
from collections.abc import Sequence
from pathlib import Path

from fugunc.cli import terminal
from fugunc.distributions.averaging import Average
from fugunc.distributions.comparison import Comparison, FitRow
from fugunc.distributions.fitting import Censored
from fugunc.distributions.species_sensitivity import SpeciesFit, SpeciesSensitivity, SpeciesValue
from fugunc.messages.problems import Problem
from fugunc.messages.words import number
from fugunc.reading.measurements.observations import Observation, limits_of


def notes_on_negatives(rows: Sequence[FitRow], observations: Sequence[Observation]) -> list[Problem]:
    """Where no value is below 0, the quantity presumably cannot be."""
    if any(-math.inf < each.low < 0 or each.high < 0 for each in observations):
        return []
    notes = []
    for row in rows:
        if row.p5 < 0:
            negative = "the 5th percentile"
        elif row.p5_low < 0:
            negative = "the lower limit of the 5th percentile's interval"
        else:
            continue
        note = Problem(
            "negative-percentile",
            f"{row.family}: {negative} is below 0, though no value is, since a normal distribution has no lower bound",
            "if the quantity cannot be negative, do not quote this figure; use a family such as lognormal",
            subject=row.family,
        )
        notes.append(note)
    return notes


def print_fits(
    compared: Comparison, rows: Sequence[FitRow], observations: Sequence[Observation], name: str, unit: str
) -> None:
    from fugunc.report import species

    found = _of_species(compared, observations, unit)
    if found is None:
        _print_families(rows, _with_unit("5th percentile", unit))
        return
    listing = species.listing(found, name)
    terminal.table(listing.columns, listing.rows)
    terminal.say("")
    _print_families(rows, _with_unit("HC5", unit))
    terminal.say(f"\n{species.hc5_sentences(found)}\n{species.MEANING}")


def save_plots(compared: Comparison, observations: Sequence[Observation], name: str, unit: str, out: Path) -> None:
    from fugunc.report.figures import fits, species
    from fugunc.results import folder

    found = _of_species(compared, observations, unit)
    with folder.adding(out) as staging:
        fits.save(compared.fits, Censored(*limits_of(observations)), _with_unit(name, unit), staging / "fits")
        if found:
            species.save(found, name, staging / "species")
    terminal.tell(f"Plot: {out / 'fits.png'}")
    if found:
        terminal.tell(f"Plot of the species: {out / 'species.png'}")


def _of_species(compared: Comparison, observations: Sequence[Observation], unit: str) -> SpeciesSensitivity | None:
    if not any(each.species for each in observations):
        return None
    values = [SpeciesValue(each.species, each.group, each.low, each.high) for each in observations]
    return SpeciesFit(Average(compared.fits), values, unit).sensitivity()


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def _print_families(rows: Sequence[FitRow], percentile: str) -> None:
    headers = ["Family", "n#", "Log-likelihood#", "AICc#", "Weight#", f"{percentile}#", "95% interval#"]
    lines = []
    for row in rows:
        scores = [_three_decimals(score) for score in (row.log_likelihood, row.aicc, row.weight)]
        interval = f"{number(row.p5_low)} to {number(row.p5_high)}"
        lines.append([row.family, str(row.n), *scores, number(row.p5, 5), interval])
    terminal.table(headers, lines)


def _three_decimals(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.3f}"
