"""A draft's doubts as the page shows them: each beside its field, where it can be confirmed with a reason."""

from collections import Counter
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from fugunc.errors import InputError
from fugunc.explore import wording
from fugunc.explore.drafts import Draft
from fugunc.explore.table_form import TableForm
from fugunc.messages import doubts
from fugunc.messages.doubts import Confirmation, Doubt
from fugunc.reading.values import keys_of
from fugunc.scenario.entries.entry import TABLES

# A doubt's own remedy speaks of the scenario's keys and of flags.
_REMEDIES = {
    doubts.UNUSED_COLUMN: "Choose what the column is, or choose to ignore it.",
    doubts.MIXED_ROWS: "Keep only the rows that belong together, and choose the file again.",
    doubts.IMPLAUSIBLE_VALUE: "Check the value and its unit against the source, and whether it is a logarithm.",
    doubts.CONTRADICTION: "Check these values and their units against their sources, and correct or remove one.",
    doubts.BORROWED_VALUE: "Give each chemical its own value in the table, and choose the file again.",
    doubts.LIMIT_VALUE: "Give a value from a study whose doses went beyond this limit.",
    doubts.LOST_SPREAD: "Open “spread” under an input that this result rests on, and give it a distribution. "
    "For a goal on a share, switch it to “Variable”.",
    doubts.OUTSIDE_MODEL: "Check the values named here. If they are right, use a model or an option that covers this.",
}
_FOR_A_MUTED_SPREAD = "Empty this field, so that its value is calculated, or open its “spread” and give it its own."
_NO_DOUBT = "A doubt about {subject} was confirmed, but the assessment no longer raises it."


@dataclass(frozen=True)
class DoubtCard:
    """One doubt, for all the cases and subjects that share its words and its reason."""

    id: str
    code: str
    subjects: tuple[str, ...]
    text: str
    reason: str  # empty while it is open
    cases: tuple[str, ...] = ()
    input: str = ""  # whose field it stands beside
    column: str = ""  # or the header of the table's column
    label: str = ""  # of that field

    @property
    def is_open(self) -> bool:
        return not self.reason


def of(draft: Draft) -> list[DoubtCard]:
    if (scenario := draft.scenario) is None:
        return []
    found = [(case.name, doubt) for case in scenario.cases for doubt in case.doubts]
    inputs = keys_of(scenario.model.inputs)
    cards = []
    seen: Counter[str] = Counter()
    for doubt in doubts.by_kind(found, len(scenario.cases)):
        first = doubt.names[0]
        own = [(case, each) for case, each in found if _key(each) == (doubt.code, first, doubt.reason)]
        original = own[0][1]  # with the places and names that its reader gave it
        name = _input_with_its_data(draft, original)
        if name:
            text = wording.of_doubt_about_data(original).removeprefix("Open doubt: ")
        else:
            text = f"{doubt.cause} {_remedy(doubt.code, is_input=first in inputs)}"
            if len(scenario.cases) > 1 and doubt.code != doubts.UNUSED_COLUMN:
                text = f"({doubt.places[0].text}) {text}"
        column = first if doubt.code == doubts.UNUSED_COLUMN and _has_column(draft, first) else ""
        if not name and first in inputs and doubt.code not in (doubts.UNUSED_COLUMN, doubts.MIXED_ROWS):
            name = first
        spec = inputs[name][0] if name in inputs else None
        stem = f"doubt-{doubt.code}-{quote(first, safe='')}"
        seen[stem] += 1
        cards.append(
            DoubtCard(
                id=f"{stem}-{seen[stem]}",
                code=doubt.code,
                subjects=doubt.names,
                text=doubt.cause if doubt.reason else text,
                reason=doubt.reason,
                cases=tuple(case for case, _ in own),
                input=spec.name if spec else "",
                column=column,
                label=spec.label if spec else column,
            )
        )
    return cards + _idle_confirmations(draft, found)


def confirm(draft: Draft, card_id: str, reason: str) -> None:
    card = _card(draft, card_id)
    if not (reason := " ".join(reason.split())):
        raise InputError(
            "The doubt was not confirmed, as the reason is empty.",
            code="missing-reason",
            remedy="Say why the assessment is right as it is. The report prints your reason.",
            subject=card.subjects[0],
        )
    if card.is_open:
        entries = [{"code": card.code, "subject": subject, "reason": reason} for subject in card.subjects]
        draft.content["confirmed"] = [*draft.content.get("confirmed", []), *entries]


def withdraw(draft: Draft, card_id: str) -> None:
    card = _card(draft, card_id)
    covered = [(case, Doubt(card.code, "", "", subject)) for case in card.cases for subject in card.subjects]
    entries = draft.content.get("confirmed", [])
    draft.content["confirmed"] = [entry for entry in entries if not _covers_any(_confirmation(entry), covered)]


def _card(draft: Draft, card_id: str) -> DoubtCard:
    for card in of(draft):
        if card.id == card_id:
            return card
    raise InputError("That doubt is no longer raised.", code="stale-page", remedy="Look at the form again.")


def _key(doubt: Doubt) -> tuple[str, str, str]:
    return doubt.code, doubt.subject, doubt.reason


def _remedy(code: str, is_input: bool) -> str:
    return _FOR_A_MUTED_SPREAD if code == doubts.LOST_SPREAD and is_input else _REMEDIES[code]


def _has_column(draft: Draft, header: str) -> bool:
    table = TableForm(draft)
    return bool(table.file) and any(each.header == header for each in table.columns)


def _input_with_its_data(draft: Draft, doubt: Doubt) -> str:
    """The input whose file of data the doubt is about, if there is one."""
    places = {place.text for place in doubt.places}
    for table in TABLES:
        for key, entry in draft.content.get(table, {}).items():
            if (
                isinstance(entry, dict)
                and "data" in entry
                and (doubt.code == doubts.MIXED_ROWS or doubt.subject == key)
            ):
                files = {fate.file for fate in TableForm(draft).fates(entry["data"])}
                if files & places:
                    return str(key)
    return ""


def _confirmation(entry: dict[str, Any]) -> Confirmation:
    case = str(entry["case"]).strip() if "case" in entry else None
    return Confirmation(str(entry["code"]).strip().lower(), str(entry["subject"]).strip(), entry["reason"], case)


def _covers_any(confirmation: Confirmation, found: list[tuple[str, Doubt]]) -> bool:
    return any(confirmation.covers(doubt, case) for case, doubt in found)


def _idle_confirmations(draft: Draft, found: list[tuple[str, Doubt]]) -> list[DoubtCard]:
    """They are shown, as each would close its doubt unseen if that came back."""
    cards = []
    for number, entry in enumerate(draft.content.get("confirmed", []), 1):
        each = _confirmation(entry)
        if not _covers_any(each, found):
            spec = draft.model.inputs.get(each.subject)
            text = _NO_DOUBT.format(subject=f"“{spec.label if spec else each.subject}”")
            cases = (each.case or "",)
            cards.append(DoubtCard(f"doubt-idle-{number}", each.code, (each.subject,), text, each.reason, cases))
    return cards
