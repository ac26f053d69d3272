"""The field that says where an input's value came from, and when a spread waits for it."""

from dataclasses import dataclass

from fugunc.explore.drafts import Draft
from fugunc.models.declaration import InputSpec
from fugunc.reading import origins
from fugunc.reading.text import as_choice
from fugunc.scenario.entries import evidence
from fugunc.scenario.entries.entry import UNCERTAINTY

_OF_ANY_PROPERTY = {
    "": "not stated",
    origins.MEASURED: "measured in a study",
    origins.LITERATURE: "a handbook or database, method unknown",
    origins.OPERA: "predicted by OPERA (CompTox)",
    origins.EPISUITE: "predicted by EPI Suite",
}
_ESTIMATES = {
    origins.FROM_SOLUBILITY: "estimated from the solubility",
    origins.FROM_VAPOR_PRESSURE: "estimated from vapour pressure and solubility",
}


@dataclass
class OriginField:
    choices: dict[str, str]
    chosen: str
    needed: bool


def field_of(draft: Draft, spec: InputSpec, keys: list[str]) -> OriginField | None:
    """``keys`` are the input's own and its logarithm's. None where the input has no value, or no origin matters."""
    inputs = draft.content.get("inputs", {})
    written = next((inputs[key + origins.SUFFIX] for key in keys if key + origins.SUFFIX in inputs), "")
    kinds = evidence.kinds_for(spec)
    if not written and (evidence.BY_ORIGIN not in kinds or inputs.keys().isdisjoint(keys)):
        return None
    choices = _OF_ANY_PROPERTY | {origin: words for origin, words in _ESTIMATES.items() if origin in kinds}
    chosen = origins.known(written) or str(written)
    return OriginField(choices, chosen, needed=not written and _goes_by_origin(draft, keys))


def lacking_in_cases(draft: Draft, keys: list[str]) -> bool:
    """Whether a case has a value of its own without the origin that its spread goes by."""
    if not draft.scenario or not _goes_by_origin(draft, keys):
        return False
    for case in draft.scenario.resolved["cases"]:
        if not case.keys().isdisjoint(keys) and keys[0] + origins.SUFFIX not in case:
            return True
    return False


def _goes_by_origin(draft: Draft, keys: list[str]) -> bool:
    own = draft.content.get(UNCERTAINTY, {})
    entry = next((own[key] for key in keys if key in own), None) or draft.from_sets(UNCERTAINTY, keys[0])
    return isinstance(entry, dict) and as_choice(str(entry.get("evidence"))) == as_choice(evidence.BY_ORIGIN)
