"""The kinds of distribution that the form offers for an input, and their fields."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from fugunc.distributions.families import CENTRES, FACTOR_SPREADS, FAMILIES
from fugunc.messages.phrases import listed
from fugunc.models.declaration import InputSpec
from fugunc.reading.text import as_choice
from fugunc.scenario.entries import evidence

FROM_SETS, FIXED, KEPT = "", "fixed", "kept"
_STARTS = {"orders": 1, "gsd": 2, "cv": 0.3}
_OF_VALUES = ("column", "unit", "unit_column", "scale", "sign_column", "limit_column", "nondetect")
_OF_ROWS = ("where", "ignore", "one_per", "header_row", "chemical", "endpoint", "duration", "sheet")
_OF_DATA = (*_OF_VALUES, *_OF_ROWS)


@dataclass(frozen=True)
class Kind:
    group: str
    label: str
    start: Mapping[str, Any] = field(default_factory=dict)  # the entry, when it is chosen
    fields: tuple[str, ...] = ()


def kinds(spec: InputSpec) -> dict[str, Kind]:
    found = {
        FROM_SETS: Kind("", "As the sets say, or none"),
        FIXED: Kind("", "Fixed at its value", {"dist": "fixed"}),
    }
    for name in evidence.kinds_for(spec):
        found[f"evidence {name}"] = Kind("From evidence", f"evidence: {name}", {"evidence": name}, ("source",))
    for family, ways in FAMILIES.items():
        if not spec.whole and (family != "beta" or spec.bounds.high <= 1):
            for way in ways:
                if spec.is_logarithm and not set(way).isdisjoint(FACTOR_SPREADS):
                    continue
                start = {"dist": family} | {key: _STARTS[key] for key in way if key in _STARTS}
                # The centre comes after the spread, as it may be left to the input's value.
                fields = dict.fromkeys([*sorted(way, key=CENTRES.__contains__), "min", "max", "source"])
                spread = listed(key for key in way if key not in CENTRES)
                found[" ".join([family, *way])] = Kind("A family", f"{family}, by {spread}", start, tuple(fields))
    found["fit"] = Kind(
        "From a file", "fitted to data", {"dist": "fit", "family": "lognormal"}, ("data", "family", *_OF_DATA, "source")
    )
    found["empirical"] = Kind(
        "From a file", "resampled from data", {"dist": "empirical"}, ("data", *_OF_DATA, "source")
    )
    return found


def kind_of(entry: object, offered: Mapping[str, Kind], chosen: str = "") -> str:
    """``chosen`` settles it while an entry still lacks the parameters that would."""
    if entry is None:
        return FROM_SETS
    if not isinstance(entry, dict):
        return KEPT
    if "evidence" in entry:
        return next((key for key in offered if as_choice(key) == as_choice(f"evidence {entry['evidence']}")), KEPT)
    family = as_choice(str(entry.get("dist", "lognormal")))
    fitting = [
        key
        for key, kind in offered.items()
        if kind.start.get("dist") == family and entry.keys() - {"dist", "source", "unit"} <= set(kind.fields)
    ]
    whole = [key for key in fitting if set(key.split()[1:]) - set(CENTRES) <= entry.keys()]
    return chosen if chosen in fitting else next(iter(whole or fitting), KEPT)
