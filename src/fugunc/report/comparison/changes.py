"""What changed from one run to the next."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fugunc.messages.phrases import count, listed
from fugunc.messages.words import number, with_unit
from fugunc.models.catalogue import all_inputs
from fugunc.report.comparison import facts
from fugunc.report.comparison.facts import SPREADS, Fact, Facts
from fugunc.report.comparison.runs import NamedRun
from fugunc.results.rows import ExceedanceRow, InputRow

NONE = "none"
_ROUNDING = 1e-10  # what a conversion of units may leave, and far below any change that is meant


class Change(NamedTuple):
    kind: str
    subject: str
    before: str
    after: str


@dataclass(frozen=True)
class RunPair:
    earlier: NamedRun
    later: NamedRun

    @property
    def title(self) -> str:
        return f"From “{self.earlier.name}” to “{self.later.name}”"

    @cached_property
    def paired_cases(self) -> list[tuple[str, str]]:
        """Those of one name; or the only case of each run, whatever it is called."""
        old, new = self.earlier.lookup.cases, self.later.lookup.cases
        if len(old) == len(new) == 1:
            return [(old[0], new[0])]
        kept = set(old)
        return [(case, case) for case in new if case in kept]

    @cached_property
    def changes(self) -> dict[Change, list[str]]:
        """Each with the cases that it applies to, which are none where it is of the whole run."""
        of_run = [*_differences(facts.of_run(self.earlier), facts.of_run(self.later)), *self._cases()]
        found: dict[Change, list[str]] = {change: [] for change in of_run}
        for old, new in self.paired_cases:
            for change in dict.fromkeys(self._of_case(old, new)):
                found.setdefault(change, []).append(new)
        return found

    def where(self, change: Change) -> str:
        """The cases, unless it applies to all."""
        cases = self.changes[change]
        return listed(cases, most=5) if 0 < len(cases) < len(self.paired_cases) else ""

    def remarks(self) -> list[str]:
        old, new = self.earlier.lookup, self.later.lookup
        found = []
        if not self.changes:
            found.append("Nothing changed in the inputs, their spreads and sources, the model, the levels or the goal.")
            if self._chances_differ():
                found.append("Yet some chances differ by more than their numerical intervals allow.")
        if not self.paired_cases:
            found.append("The two runs have no case in common, so their inputs are not compared.")
        sampling = []
        if old.about.samples != new.about.samples:
            sampling.append(f"the number of draws ({old.about.samples:,}, then {new.about.samples:,})")
        if old.about.nested_samples and new.about.nested_samples not in (None, old.about.nested_samples):
            sampling.append("the number of draws for shares")
        if old.tree.attrs["seed"] != new.tree.attrs["seed"]:
            sampling.append(f"the random seed ({old.tree.attrs['seed']}, then {new.tree.attrs['seed']})")
        if sampling:
            found.append(f"The runs differ in {listed(sampling)}. That affects only the numerical error.")
        if self.earlier.predates_doubts != self.later.predates_doubts:
            found.append("Different releases of the program made the two runs, and their methods may differ.")
        if not all(map(facts.has_built_in_model, (self.earlier, self.later))):
            found.append("The equations of a user's own model are not stored, so a change in them would not show here.")
        return found

    def _chances_differ(self) -> bool:
        for old_case, new_case in self.paired_cases:
            for new in self.later.lookup.rows(ExceedanceRow, new_case):
                old = self.earlier.lookup.row(ExceedanceRow, old_case, output=new.output, threshold=new.threshold)
                if old and (old.high < new.low or new.high < old.low):
                    return True
        return False

    def _cases(self) -> Iterator[Change]:
        old, new = self.earlier.lookup.cases, self.later.lookup.cases
        if len(old) == len(new) == 1:
            if old != new:
                yield Change("Case", "The only case", old[0], new[0])
            return
        if gone := sorted(set(old) - set(new)):
            yield Change("Case", f"{count(len(gone), 'case')} gone", listed(gone, most=20), NONE)
        if added := sorted(set(new) - set(old)):
            yield Change("Case", f"{count(len(added), 'case')} added", NONE, listed(added, most=20))

    def _of_case(self, old_case: str, new_case: str) -> Iterator[Change]:
        old_rows = {row.input: row for row in self.earlier.lookup.rows(InputRow, old_case)}
        new_rows = {row.input: row for row in self.later.lookup.rows(InputRow, new_case)}
        for name in old_rows | new_rows:
            yield from self._of_input(name, old_rows.get(name), new_rows.get(name))
        yield from _differences(facts.data(self.earlier, old_case), facts.data(self.later, new_case))
        yield from _differences(facts.of_case(self.earlier, old_case), facts.of_case(self.later, new_case))

    def _of_input(self, name: str, old: InputRow | None, new: InputRow | None) -> Iterator[Change]:
        label = (self.later if new else self.earlier).lookup.label(name)
        only_follows_others = all(row.origin == "derived" for row in (old, new) if row)
        changes_nothing = all(_is_idle_model_error(row) for row in (old, new) if row)
        if not (only_follows_others or changes_nothing):
            yield from _differences(_value(label, old), _value(label, new))
        for table, kind in SPREADS.items():
            before, after = getattr(old, table, ""), getattr(new, table, "")
            if before != after and not (old and new and self._only_reworded(table, old, new)):
                yield Change(kind, label, _spread(before, old), _spread(after, new))
            elif old and new and self._has_other_posterior(table, old, new):
                yield Change("Data", label, _spread(before, old), _spread(after, new))
        if old and new:
            if old.source != new.source:
                yield Change("Source of the spread", label, old.source or NONE, new.source or NONE)
            both_keep_it = not (self.earlier.predates_doubts or self.later.predates_doubts)
            if both_keep_it and old.value_source != new.value_source:
                yield Change("Source of the value", label, old.value_source or NONE, new.value_source or NONE)

    def _has_other_posterior(self, table: str, old: InputRow, new: InputRow) -> bool:
        """Its draws are not stored, so only the percentiles tell; and those may move with the sampling."""
        entry = facts.entries(self.later, new.case).get((table, new.input), {})
        samplings = {(run.lookup.tree.attrs["seed"], run.lookup.about.samples) for run in (self.earlier, self.later)}
        if entry.get("dist") != "posterior" or len(samplings) > 1:
            return False
        return not _alike((old.p5, old.p50, old.p95), (new.p5, new.p50, new.p95))

    def _only_reworded(self, table: str, old: InputRow, new: InputRow) -> bool:
        """As when its limits are written in another unit: the same keys, and the same percentiles."""
        before = facts.entries(self.earlier, old.case).get((table, old.input))
        after = facts.entries(self.later, new.case).get((table, new.input))
        if not before or not after or before.keys() != after.keys() or before.get("dist") != after.get("dist"):
            return False
        return old.p5 < old.p95 and _alike((old.p5, old.p50, old.p95), (new.p5, new.p50, new.p95))


def _is_idle_model_error(row: InputRow) -> bool:
    """A factor left at its default of 1, for which the first release had no input."""
    if (row.origin, row.value) != ("default", 1):
        return False
    spec = all_inputs().get(row.input)
    return bool(spec and spec.model_error)


def _value(label: str, row: InputRow | None) -> Facts:
    return {("Value",): facts.value(label, row)} if row else {}


def _spread(description: str, row: InputRow | None) -> str:
    if not description or row is None:
        return NONE
    return f"{description} (90% of draws from {number(row.p5)} to {with_unit(number(row.p95), row.unit)})"


def _differences(old: Facts, new: Facts) -> Iterator[Change]:
    absent = Fact("", NONE, None)
    for key, fact in (old | new).items():
        before, after = old.get(key, absent), new.get(key, absent)
        if not _alike(before.content, after.content):
            text = after.text if after.text != before.text else f"{after.text}; it differs in details not shown"
            yield Change(key[0], fact.subject, before.text, text)


def _alike(one: object, other: object) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=_ROUNDING) or (math.isnan(one) and math.isnan(other))
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(_alike, one, other))
    return one == other
