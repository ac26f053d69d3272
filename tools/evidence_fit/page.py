"""The tables and the figure of docs/evidence.md."""

import re
import tomllib
from collections.abc import Iterable
from itertools import cycle, pairwise
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import special

from evidence_fit.curves import quantiles
from evidence_fit.samples import Sample
from evidence_fit.validation import Coverage
from fugunc.scenario.entries.evidence_figures import FishBcf, Spread

ASSUMED_SETS = ("measured", "literature-1-order", "literature-1.5-orders")
LABELS = {
    "kow": "Kow", "koc": "Koc", "henry": "Henry's constant", "solubility": "Solubility",
    "vapor_pressure": "Vapour pressure", "half_life_soil": "Half-life in soil", "bulk_density": "Bulk density",
    "organic_carbon": "Organic carbon",
}  # fmt: skip


def table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [f"| {' | '.join(row)} |\n" for row in (header, *rows)]
    return "".join([lines[0], "|---" * len(header) + "|\n", *lines[1:]])


def figure_text(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}".replace("-", "−")


def widths_table(spreads: Iterable[Spread], samples: list[Sample]) -> str:
    fitted = {(sample.evidence, sample.input) for sample in samples}
    rows = []
    for spread in spreads:
        errors = spread.errors
        if (spread.evidence, spread.input) in fitted:
            basis = "Fitted"
        elif spread.assumed:
            basis = "Assumption"
        else:
            basis = "Quoted"
        numbers = map(figure_text, (errors.bias, errors.sd, *quantiles(errors, [0.05, 0.95])))
        rows.append([f"`{spread.evidence}`", LABELS[spread.input], basis, f"{errors.n:,}", *numbers])
    return table(["Evidence", "Input", "Basis", "Chemicals", "Bias", "SD", "5%", "95%"], rows)


def trend_table(fish: FishBcf) -> str:
    return table(["log Kow", *map(figure_text, fish.trend_log_kow)], [["Bias", *map(figure_text, fish.trend_bias)]])


def bands_table(fish: FishBcf) -> str:
    edges = [band.up_to for band in fish.bands[:-1]]
    names = [f"below {edges[0]:g}", *(f"{low:g} to {high:g}" for low, high in pairwise(edges)), f"{edges[-1]:g} and up"]
    rows = [
        [
            name,
            str(band.errors.n),
            *map(figure_text, (band.errors.sd, *quantiles(band.errors, [0.05, 0.95]), band.without_kow)),
        ]
        for name, band in zip(names, fish.bands, strict=True)
    ]
    return table(["log Kow", "Chemicals", "SD", "5%", "95%", "Factor where Kow has a distribution"], rows)


def coverage_table(coverages: list[Coverage]) -> str:
    rows = [
        [
            found.entry,
            LABELS.get(found.of, found.of),
            f"{found.left_out.chemical.nunique():,}",
            *(f"{found.inside(claimed):.0%}" for claimed in (0.5, 0.9, 0.98)),
            figure_text(found.left_out.width.median()),
        ]
        for found in coverages
    ]
    header = ["Entry", "Of", "Chemicals or sites", "In the 50%", "In the 90%", "In the 98%", "Median 90% width, orders"]
    return table(header, rows)


def assumed_sets_table(samples: list[Sample], sets_folder: Path) -> str:
    sets = [tomllib.loads((sets_folder / f"{name}.toml").read_text("utf-8"))["uncertainty"] for name in ASSUMED_SETS]

    def inside(sample: Sample, entries: dict) -> str:
        half_width = entries[sample.input]["orders"] * special.ndtri(0.95) / special.ndtri(0.975)
        return f"{np.average(sample.table.error.abs() <= half_width, weights=sample.table.weight):.0%}"

    rows = [
        [f"`{sample.evidence}`", LABELS[sample.input], *(inside(sample, entries) for entries in sets)]
        for sample in samples
        if sample.input in sets[0]
    ]
    return table(["The value's origin", "Input", *(f"Set `{name}`" for name in ASSUMED_SETS)], rows)


def correlations_table(correlations: list[tuple[str, int, float]]) -> str:
    rows = ([name, str(n), figure_text(rank)] for name, n, rank in correlations)
    return table(["Estimates", "Chemicals", "Rank correlation of the errors"], rows)


def with_tables(page: str, tables: dict[str, str]) -> str:
    """Each table goes between the comments <!-- table: NAME --> and <!-- end -->."""
    for name, text in tables.items():
        start = f"<!-- table: {name} -->\n"
        page, count = re.subn(f"{start}.*?<!-- end -->", f"{start}\n{text}\n<!-- end -->", page, flags=re.DOTALL)
        if count != 1:
            raise ValueError(f"the page needs {start.strip()} once, followed by <!-- end -->")
    return page


def draw_coverage(panels: dict[str, list[Coverage]], path: Path) -> None:
    figure = Figure(figsize=(10, 10), layout="constrained")
    claimed = np.r_[np.arange(0.1, 0.95, 0.1), 0.95, 0.98]
    for axes, (title, coverages) in zip(figure.subplots(2, 2).flat, panels.items(), strict=True):
        axes.plot([0, 100], [0, 100], color="black", linestyle="--", linewidth=0.8)
        for found, marker in zip(coverages, cycle("osD^vPX")):
            label = f"{found.entry}: {LABELS.get(found.of, found.of)}".replace("`", "").removeprefix("Fish BCF, ")
            observed = [100 * found.inside(share) for share in claimed]
            axes.plot(100 * claimed, observed, marker=marker, markersize=3.5, linewidth=1, label=label)
        axes.set(
            title=title, xlabel="Claimed coverage (%)", ylabel="Observed coverage (%)", xlim=(0, 100), ylim=(0, 100)
        )
        axes.grid(alpha=0.25)
        axes.legend(fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=2, frameon=False)
    figure.savefig(path, dpi=100)
