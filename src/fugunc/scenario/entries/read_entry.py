"""Tells which kind an entry is, hands it to that kind's reader, and checks what all kinds share."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from fugunc.distributions.families import FACTOR_SPREADS, FAMILIES
from fugunc.errors import InputError
from fugunc.messages.phrases import listed, printable, shown, suggest
from fugunc.models.declaration import InputSpec
from fugunc.reading.notices import Notices
from fugunc.reading.text import as_choice
from fugunc.scenario.entries import evidence, parametric_entries
from fugunc.scenario.entries.entry import Entry, is_assumed
from fugunc.scenario.entries.entry_keys import EntryKeys

_FROM_DATA = ("empirical", "fit", "posterior")
_KINDS = (*FAMILIES, "fixed", *_FROM_DATA)


def read_entry(
    written: object, blank: Entry, spec: InputSpec, logarithm: bool, folder: Path, notices: Notices
) -> Entry:
    """``blank`` has the entry's name and place."""
    if not isinstance(written, Mapping):
        raise InputError(
            "a distribution is a table, such as { orders = 1 }",
            code="not-a-table",
            remedy="write its keys between braces",
        )
    keys = EntryKeys(written, spec, logarithm, folder)
    if "evidence" in keys:
        return evidence.read(replace(blank, written=written), keys)
    kind = _kind(keys)
    source = printable(keys.text("source"))
    from_data = kind in _FROM_DATA
    entry = replace(blank, source=source, written=written, from_data=from_data, assumed=is_assumed(source, from_data))
    if kind == "fixed":
        if extra := sorted(set(keys) - {"dist", "source"}):
            raise InputError(
                f"a fixed input takes no {listed(extra)}", code="needless-key", remedy="put its value under [inputs]"
            )
        return entry
    if not spec.varies:
        raise InputError(
            f"{spec.name} cannot have a distribution", code="unsuitable-distribution", remedy="give it one value"
        )
    if spec.whole and kind != "empirical":
        raise InputError(
            f"{spec.name} is a whole number",
            code="unsuitable-distribution",
            remedy='use dist = "empirical" with whole values',
        )
    if spec.is_logarithm and (factors := [key for key in FACTOR_SPREADS if key in keys]):
        raise InputError(
            f"{spec.name} is a logarithm already, so it takes no {listed(factors, 'or')}",
            code="unsuitable-distribution",
            remedy='give a spread in its own units, such as { dist = "normal", sd = 0.3 }',
        )
    if kind in FAMILIES:
        keys.allow(parametric_entries.keys_of(kind), f"a {kind}")
        entry = parametric_entries.read(entry, keys, kind)
    else:
        from fugunc.scenario.entries import data_entries  # with the readers of data, which are slow to import

        keys.allow(data_entries.KEYS[kind], f"a {kind}")
        entry = data_entries.read(entry, keys, kind, notices)
    notices += [note.at(entry.place) for note in keys.notes]
    if len(keys.forms) > 1:
        raise InputError(
            "the parameters mix kinds of unit, such as grams and moles", code="mixed-units", remedy="use one kind"
        )
    form = next(iter(keys.forms), None)
    if form and entry.relative:
        raise InputError(
            f"give min and max of a relative distribution in a unit like {spec.unit}",
            code="unsuitable-unit",
            remedy="convert them",
        )
    return replace(entry, form=form, description=printable(entry.description + _truncation_words(keys, kind)))


def _kind(keys: EntryKeys) -> str:
    kind = as_choice(keys.text("dist", "lognormal" if "orders" in keys or "gsd" in keys else ""))
    if not kind:
        keys.allow((key for family in FAMILIES for key in parametric_entries.keys_of(family)), "any")
        raise InputError(
            "say which distribution this is", code="distribution-needed", remedy=f"dist may be {listed(_KINDS, 'or')}"
        )
    if kind not in _KINDS:
        raise InputError(
            f"there is no distribution {shown(keys['dist'])}", code="unknown-distribution", remedy=suggest(kind, _KINDS)
        )
    return kind


def _truncation_words(keys: EntryKeys, kind: str) -> str:
    spanned = kind in ("uniform", "triangular", "pert") or (kind == "loguniform" and "orders" not in keys)
    limits = [f"{key} {keys.words(key)}" for key in ("min", "max") if key in keys and not spanned]
    return f", truncated at {' and '.join(limits)}" if limits else ""
