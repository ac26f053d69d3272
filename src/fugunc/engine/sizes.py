"""How many draws a run makes, and whether it fits in memory."""

from collections.abc import Iterator

from fugunc.engine.analyses import nested
from fugunc.engine.free_memory import free_bytes
from fugunc.engine.sampling import BATCH, SampleLayout
from fugunc.errors import InputError
from fugunc.messages.problems import Problem
from fugunc.scenario.scenario import Scenario

_BYTES_PER_ROW = 100  # of a table
_BYTES_PER_VALUE = 8


def rounding_notes(scenario: Scenario, with_sensitivity: bool) -> Iterator[Problem]:
    """A note for each sample size that is rounded up to fit."""
    settings = scenario.settings
    has_nested_run = any(nested.applies(case, scenario.goal) for case in scenario.cases)
    asked = {"samples": settings.samples}
    if with_sensitivity:
        asked["sensitivity_samples"] = settings.sensitivity_samples
    if has_nested_run:
        asked["outer_samples"] = settings.outer_samples

    for key, samples in asked.items():
        layout = SampleLayout.fitting(samples)
        if layout.total != samples:
            cause = (
                f"{samples:,} is rounded up to {layout.total:,}, as {layout.replicates} replicates of "
                f"{layout.draws:,} (a power of 2)"
            )
            yield Problem("samples-rounded", cause, subject=key).at(key)

    _, inner = nested.sizes(settings)
    if has_nested_run and inner != settings.inner_samples:
        cause = f"{settings.inner_samples:,} is rounded up to {inner:,}"
        yield Problem("samples-rounded", cause, subject="inner_samples").at("inner_samples")


def check_memory(scenario: Scenario, with_sensitivity: bool) -> None:
    """Refuse a run whose tables and one batch of draws would not fit, judged by its widest case."""
    widest = max(scenario.cases, key=lambda case: len(case.outputs) * (1 + len(case.varied)))
    outputs_and_levels = len(widest.outputs) + sum(len(scenario.thresholds[name]) for name in widest.outputs)
    rows_for_each = 2 + len(widest.varied) * (2 if with_sensitivity else 1)
    if with_sensitivity and scenario.settings.second_order:
        rows_for_each += len(widest.varied) * (len(widest.varied) - 1) // 2
    rows = (outputs_and_levels * rows_for_each + len(widest.screening)) * len(scenario.cases)
    values_in_batch = min(SampleLayout.fitting(scenario.settings.samples).total, BATCH) * len(widest.screening)

    needed = _BYTES_PER_ROW * rows + 2 * _BYTES_PER_VALUE * values_in_batch
    free = free_bytes()
    if needed > free:
        raise InputError(
            f"this run needs about {needed / 2**30:.1f} GiB of memory and {free / 2**30:.1f} GiB are free",
            code="too-large",
            remedy="split the cases, name fewer outputs under [analysis], or use --no-sensitivity",
            subject="cases",
        )
