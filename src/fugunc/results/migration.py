"""Brings a results.nc of an earlier format up to the current one, in memory. The file stays as it is."""

import json
from collections.abc import Callable, Mapping

import numpy as np
import xarray as xr

from fugunc.results.tables import DIMENSIONS

FORMAT_VERSION = 2


def _learns(note: str) -> str:
    if "median" in note:
        return "the median of its fitted distribution"
    return "its central value" if note else "it"


# Format 1 had these facts only in the words of another column, which are now fixed for good.
_FROM_WORDS: Mapping[str, Mapping[str, tuple[str, Callable[[str], bool | str]]]] = {
    "exceedance": {"of_concentrations": ("note", lambda note: "multiple of the given concentrations" in note)},
    "sensitivity": {"too_wide": ("note", lambda note: note.startswith("interval too wide"))},
    "shapley": {"too_wide": ("note", lambda note: note.startswith("interval too wide"))},
    "variability": {"both_kinds": ("note", lambda note: not note)},
    "studies": {"learns": ("note", _learns)},
    "input_summary": {
        "used": ("note", lambda note: not note.startswith("not used")),
        "follows_parents": ("note", lambda note: "follows its parents" in note),
        "assumed": ("source", lambda source: "assum" in source.lower()),
    },
}


def upgrade(tree: xr.DataTree) -> None:
    if tree.attrs["format_version"] == 1:
        _from_format_1(tree)
    tree.attrs["format_version"] = FORMAT_VERSION


def _from_format_1(tree: xr.DataTree) -> None:
    for name in _FROM_WORDS.keys() & tree.children.keys():
        table = tree[name].to_dataset()
        for field, (column, meaning) in _FROM_WORDS[name].items():
            found, codes = [meaning(text) for text in table[f"{column}_text"].values], table[column].values
            if isinstance(found[0], str):
                table[field], table[f"{field}_text"] = (DIMENSIONS, codes), (f"{field}_code", np.array(found, object))
            else:
                table[field] = (DIMENSIONS, np.array(found, np.int8)[codes])
        tree[name] = xr.DataTree(table)
    tree.attrs["about"] = json.dumps(json.loads(tree.attrs["about"]) | {"species_affected": ["species_affected"]})
