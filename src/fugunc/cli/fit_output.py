"""What `fugunc fit` prints and draws."""

import math
from collections.abc import Sequence
from pathlib import Path

from fugunc.cli import terminal
from fugunc.distributions.averaging import Average
from fugunc.distributions.comparison import Comparison, FitRow
from fugunc.distributions.fitting import Censored
from fugunc.distributions.species_sensitivity import SpeciesFit, SpeciesSensitivity, SpeciesValue
from fugunc.messages.words import number
from fugunc.reading.measurements.observations import Observation, limits_of


def print_fits(compared: Comparison, observations: Sequence[Observation], name: str, unit: str) -> None:
    from fugunc.report import species

    found = _of_species(compared, observations, unit)
    if found is None:
        _print_families(compared.rows(), _with_unit("5th percentile", unit))
        return
    listing = species.listing(found, name)
    terminal.table(listing.columns, listing.rows)
    terminal.say("")
    _print_families(compared.rows(), _with_unit("HC5", unit))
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
