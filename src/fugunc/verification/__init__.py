"""Recomputes published values through the same code that users run."""

from fugunc.verification import epa, wildlife, zitko
from fugunc.verification.value import Value


def compare_all() -> list[Value]:
    return [*epa.compare(), *wildlife.compare(), *zitko.compare()]
