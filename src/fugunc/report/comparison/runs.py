"""One of the runs that are compared, and the name that tells it from the others."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from fugunc.report.lookup import Lookup
from fugunc.results.folder import RESULTS
from fugunc.results.rows import OverallRow


@dataclass(frozen=True)
class NamedRun:
    name: str
    lookup: Lookup

    @cached_property
    def scenario(self) -> dict[str, Any]:
        return dict(json.loads(self.lookup.tree.attrs["scenario"]))

    @cached_property
    def stored_cases(self) -> dict[str, dict[str, Any]]:
        return {str(each.get("name")): each for each in self.scenario.get("cases") or []}

    @cached_property
    def predates_doubts(self) -> bool:
        return math.isnan(next(self.lookup.across(OverallRow)).doubts)


def distinct_names(titles: Sequence[str], paths: Sequence[Path | None]) -> list[str]:
    """The titles if they all differ, or else the files' or folders' names, or else numbered titles.

    >>> distinct_names(["Maize", "Maize"], [Path("before/results.nc"), Path("after.nc")])
    ['before', 'after']
    >>> distinct_names(["Maize", "Maize"], [None, None])
    ['Run 1: Maize', 'Run 2: Maize']
    """
    places = [_place(path) if path else Path(title) for title, path in zip(titles, paths, strict=True)]
    candidates = [list(titles)]
    if all(paths):
        candidates += [["/".join(place.parts[-depth:]) for place in places] for depth in (1, 2)]
    for names in candidates:
        if all(names) and len(set(names)) == len(names):
            return names
    return [f"Run {number}: {title}" for number, title in enumerate(titles, 1)]


def _place(path: Path) -> Path:
    path = path.resolve()
    if path.name == RESULTS:
        return path.parent
    return path if path.is_dir() else path.with_suffix("")
