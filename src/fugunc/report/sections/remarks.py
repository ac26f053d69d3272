"""The warnings and cautions of a run, for a reader who never sees the scenario."""

from fugunc.report.lookup import Lookup


def for_reader(lookup: Lookup) -> list[str]:
    return list(lookup.about.cautions)
