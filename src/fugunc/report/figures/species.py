"""A species sensitivity distribution: the fitted curve, its HC5, and each species by name."""

import math
from collections import Counter
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from fugunc.distributions.species_sensitivity import HC5_SHARE, SpeciesSensitivity
from fugunc.models.declaration import Array
from fugunc.report import species
from fugunc.report.figures import style
from fugunc.report.figures.sizes import MOST_GROUPS, MOST_SPECIES_NAMED, species_height
from fugunc.report.lookup import Lookup
from fugunc.results.rows import Hc5Row

_MARKERS = "os^DvPX*ph"  # one for each of MOST_GROUPS
_COLOURS = (style.BLUE, style.ORANGE, style.GREEN, style.PURPLE, style.SKY, style.INK)
_NAME_SIZE = 7.5  # points
_NAME_LENGTH = 32  # characters
_NAME_COLUMN = 0.42  # of the axes' width, where the names stand apart from their points
_ARROW = 0.045  # of the axes' width


def save(found: SpeciesSensitivity, label: str, stem: Path) -> None:
    with style.own_settings():
        figure, (ax,) = style.blank(species_height(found))
        _draw(style.prepared(ax), found, label)
        style.save(figure, stem)


def species_sensitivity(lookup: Lookup, name: str, *, case: str, ax: Axes) -> None:
    (row,) = lookup.rows(Hc5Row, case, input=name)
    _draw(style.prepared(ax), species.stored(lookup, row), lookup.label(name))


def _draw(ax: Axes, found: SpeciesSensitivity, label: str) -> None:
    count = len(found.values)
    shares = (np.arange(count) + 0.5) / count
    crowded = found.is_named and count > MOST_SPECIES_NAMED
    _value_axis(ax, found, room_at_left=_NAME_COLUMN if crowded else 0)
    ax.set(ylabel="Share of species", ylim=(-0.015, 1.015))
    ax.set_xlabel(style.text(f"{label} ({found.unit})" if found.unit else label))
    style.percent_axis(ax.yaxis)

    _points(ax, found, shares)
    _limits(ax, found, shares)
    _fit(ax, found)
    if crowded:
        _names_in_a_column(ax, found, shares)
        title = f"The {MOST_SPECIES_NAMED} most sensitive of the {count:,} species are named"
        ax.set_title(title, loc="left", fontsize=style.SMALL)
    elif found.is_named:
        _names_beside_points(ax, found, shares)
    style.legend(ax, 2)


def _value_axis(ax: Axes, found: SpeciesSensitivity, room_at_left: float) -> None:
    ends = np.array([(each.low, each.high) for each in found.values]).ravel()
    ends = ends[np.isfinite(ends)]
    logarithmic = ends.min() > 0
    shown = np.append(ends, [found.hc5_low, found.hc5, found.hc5_high])
    # The interval of a few species can span so many orders that it would leave no room for them.
    along = np.log10(shown[shown > ends.min() / 100]) if logarithmic else shown
    margin = 0.08 * np.ptp(along)
    low, high = along.min() - margin, along.max() + margin
    low -= (high - low) * room_at_left / (1 - room_at_left)
    limits = 10.0 ** np.array([low, high]) if logarithmic else np.array([low, high])
    style.scale(ax, "x", limits, always_log=logarithmic)
    ax.set_xlim(*limits)


def _across(ax: Axes, values: Array | list[float]) -> Array:
    """Where values lie, from 0 at the left of the axes to 1 at the right."""
    low, high = ax.get_xlim()
    inside = np.clip(values, low, high)
    if ax.get_xscale() == "log":
        return np.asarray(np.log(inside / low) / math.log(high / low))
    return np.asarray((inside - low) / (high - low))


def _points(ax: Axes, found: SpeciesSensitivity, shares: Array) -> None:
    positions = np.array([each.position for each in found.values])
    groups = np.array(_groups_in_legend(found))
    size = 5 if len(positions) <= MOST_SPECIES_NAMED else 3.5
    for place, group in enumerate(dict.fromkeys(groups)):
        these = groups == group
        ax.plot(
            positions[these],
            shares[these],
            ls="none",
            marker=_MARKERS[place],
            ms=size,
            mfc=_COLOURS[place % len(_COLOURS)],
            mec=style.INK,
            mew=0.4,
            zorder=4,
            label="\u200b" + style.text(group, 30, 1),  # a legend passes over a label that starts with _
        )


def _groups_in_legend(found: SpeciesSensitivity) -> list[str]:
    """Of each species. Where there are more groups than markers, the smallest share one."""
    if not any(each.group for each in found.values):
        return ["Species"] * len(found.values)
    groups = [each.group or "No group given" for each in found.values]
    sizes = Counter(groups)
    if len(sizes) <= MOST_GROUPS:
        return groups
    largest = dict(sizes.most_common(MOST_GROUPS - 1))
    return [group if group in largest else "All other groups" for group in groups]


def _limits(ax: Axes, found: SpeciesSensitivity, shares: Array) -> None:
    """An arrow from each limit to the side on which the value lies, and a line along each range."""
    along = ax.get_yaxis_transform()
    for each, share in zip(found.values, shares, strict=True):
        if each.is_range:
            ax.plot([each.low, each.high], [share, share], color=style.INK, lw=0.8, marker="|", ms=4)
        elif each.sign:
            (start,) = _across(ax, [each.position])
            end = start + _ARROW if each.sign == ">" else start - _ARROW
            arrow = {"arrowstyle": "->", "color": style.INK, "lw": 0.8, "shrinkA": 0, "shrinkB": 0}
            ax.annotate("", (end, share), (start, share), xycoords=along, arrowprops=arrow, fontsize=_NAME_SIZE)
    if any(each.sign for each in found.values):
        ax.plot([], [], ls="none", marker=r"$\rightarrow$", color=style.INK, mew=0, ms=9, label="Beyond this limit")
    if any(each.is_range for each in found.values):
        ax.plot([], [], color=style.INK, lw=0.8, label="Within this range")


def _fit(ax: Axes, found: SpeciesSensitivity) -> None:
    drawable = found.curve_values > 0 if ax.get_xscale() == "log" else np.isfinite(found.curve_values)
    curve = (found.curve_values[drawable], found.curve_shares[drawable])
    ax.plot(*curve, color=style.GREY, lw=1.4, label=f"Fit: {found.family}")
    left, _ = ax.get_xlim()
    interval = [max(found.hc5_low, left), max(found.hc5_high, left)]
    ax.plot(interval, [HC5_SHARE, HC5_SHARE], color=style.VERMILION, lw=2, zorder=3, label="95% interval of the HC5")
    if found.hc5_low < left:  # it runs off the axis
        ax.plot(left, HC5_SHARE, "<", color=style.VERMILION, ms=6, clip_on=False, zorder=3)
    ax.plot(found.hc5, HC5_SHARE, "|", color=style.VERMILION, ms=11, mew=2, zorder=3, label="HC5")


def _names_beside_points(ax: Axes, found: SpeciesSensitivity, shares: Array) -> None:
    """Each on the side with more room, clear of the curve and of whatever else is at its height."""
    half_a_line = 0.5 / max(len(shares), 20)
    for each, share in zip(found.values, shares, strict=True):
        heights = [share - half_a_line, share + half_a_line]
        taken = [each.position, *np.interp(heights, found.curve_shares, found.curve_values)]
        if each.is_range:
            taken += [each.low, each.high]
        if abs(share - HC5_SHARE) < 1.5 * half_a_line:
            with_interval = [*taken, found.hc5_low, found.hc5_high]
            if _has_room(each.species, _across(ax, with_interval)):
                taken = with_interval
        across = _across(ax, taken)
        point = across[0]
        left = min(across.min(), point - _ARROW if each.sign == "<" else point)
        right = max(across.max(), point + _ARROW if each.sign == ">" else point)
        if left > 1 - right:
            _name(ax, each.species, point=(point, share), at=(left - 0.02, share), align="right")
        else:
            _name(ax, each.species, point=(point, share), at=(right + 0.02, share), align="left")


def _has_room(name: str, taken: Array) -> bool:
    width = _NAME_COLUMN * min(len(name) / _NAME_LENGTH, 1)
    return bool(max(taken.min(), 1 - taken.max()) > width)


def _names_in_a_column(ax: Axes, found: SpeciesSensitivity, shares: Array) -> None:
    for rank, each in enumerate(found.values[:MOST_SPECIES_NAMED]):
        (point,) = _across(ax, [each.position])
        height = (rank + 0.5) / MOST_SPECIES_NAMED
        _name(ax, each.species, point=(point, shares[rank]), at=(_NAME_COLUMN, height), align="right")


def _name(ax: Axes, name: str, point: tuple[float, float], at: tuple[float, float], align: str) -> None:
    """With a faint line to its point. Each place is a share of the axes' width, and a share of species."""
    along = ax.get_yaxis_transform()
    ax.plot(*zip(point, at, strict=True), transform=along, color="#bbbbbb", lw=0.4, zorder=1)
    text = style.text(name, _NAME_LENGTH, 1)
    ax.text(*at, text, transform=along, ha=align, va="center", fontsize=_NAME_SIZE, color=style.INK, in_layout=False)
