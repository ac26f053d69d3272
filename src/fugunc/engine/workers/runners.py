"""Runs jobs here, on processes of this machine or on a Dask cluster, and returns their results in order."""

import itertools
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from fugunc import machine
from fugunc.engine.jobs import JobResult, JobSpec, run_job, run_jobs
from fugunc.engine.sampling import Sampler
from fugunc.engine.workers import cluster, pool
from fugunc.scenario.scenario import Case, Scenario
from fugunc.version import __version__

CONNECT_SECONDS = 5
_PATIENCE_SECONDS = 120  # with a cluster that has lost its workers
_DRAWS_IN_A_CHUNK = 2**19
_LARGEST_REUSED = 31 * 2**20  # bytes
_THREADS = 2  # more would only queue for the interpreter

Jobs = Sequence[tuple[Case, int]]


class Runner(Protocol):
    def __call__(self, scenario: Scenario, spec: JobSpec, jobs: Jobs) -> Iterator[JobResult]: ...


def here(scenario: Scenario, spec: JobSpec, jobs: Jobs) -> Iterator[JobResult]:
    if scenario.model.gains_from_threads and len(jobs) > 1 and machine.cores() > 1:
        return _in_threads(scenario, spec, jobs)
    sampler = Sampler(scenario)
    return (run_job(sampler, spec, case, batch) for case, batch in jobs)


def _in_threads(scenario: Scenario, spec: JobSpec, jobs: Jobs) -> Iterator[JobResult]:
    np.empty(_LARGEST_REUSED, np.uint8)  # once it is freed, glibc reuses such arrays' memory, which saves a tenth
    threads, own = ThreadPoolExecutor(_THREADS), threading.local()

    def run(case: Case, batch: int) -> JobResult:
        if not hasattr(own, "sampler"):
            own.sampler = Sampler(scenario)
        return run_job(own.sampler, spec, case, batch)

    try:
        yield from (future.result() for future in _ahead((threads.submit(run, *job) for job in jobs), _THREADS + 1))
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def _ahead(futures: Iterator[Any], count: int) -> Iterator[Any]:
    """Only a few are out at a time, so that results cannot pile up."""
    pending = deque(itertools.islice(futures, count))
    while pending:
        pending.extend(itertools.islice(futures, 1))
        yield pending.popleft()


@dataclass
class _RemoteRunner:
    submit: Callable[..., Any]
    wait: Callable[[Any], list[JobResult]]
    workers: int
    chunk_size: int | None

    def __call__(self, scenario: Scenario, spec: JobSpec, jobs: Jobs) -> Iterator[JobResult]:
        size = self.chunk_size or self._size(spec, len(jobs))
        light = replace(
            scenario, cases=(), resolved={}, text="", skipped=(), notices=(), reload=None, with_observed_outputs=None
        )
        chunks = (jobs[start : start + size] for start in range(0, len(jobs), size))
        futures = (self.submit(run_jobs, light, spec, chunk, __version__) for chunk in chunks)
        for future in _ahead(futures, 2 * self.workers + 1):
            yield from self.wait(future)

    def _size(self, spec: JobSpec, jobs: int) -> int:
        layout = spec.layout
        draws = len(layout.batches[0]) * layout.draws * (2 if spec.keep_draws else 1)
        return max(1, min(_DRAWS_IN_A_CHUNK // draws, jobs // (4 * self.workers), 64))


@contextmanager
def runner(workers: int, scheduler: str | None, chunk_size: int | None) -> Iterator[Runner]:
    if scheduler is not None:
        with cluster.connected(scheduler, CONNECT_SECONDS, _PATIENCE_SECONDS) as dask:
            yield _RemoteRunner(dask.submit, dask.result, max(dask.threads(), 1), chunk_size)
    elif workers > 1:
        with pool.of(workers) as processes:
            yield _RemoteRunner(processes.submit, lambda future: future.result(), workers, chunk_size)
    else:
        yield here
