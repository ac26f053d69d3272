"""Runs jobs here or on workers, and returns their results in order."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

from fugunc import machine
from fugunc.engine.jobs import JobResult, JobSpec, run_job, run_jobs
from fugunc.engine.sampling import Sampler
from fugunc.parallel import cluster, processes
from fugunc.parallel.workers import Workers, in_order, threads
from fugunc.scenario.scenario import Case, Scenario
from fugunc.version import __version__

_DRAWS_IN_A_CHUNK = 2**19
_THREADS = 2  # more would only queue for the interpreter

Jobs = Sequence[tuple[Case, int]]


@dataclass
class Runner:
    workers: Workers | None = None
    chunk_size: int | None = None

    def __call__(self, scenario: Scenario, spec: JobSpec, jobs: Jobs) -> Iterator[JobResult]:
        if self.workers is None:
            sampler = Sampler(scenario)
            yield from (run_job(sampler, spec, case, batch) for case, batch in jobs)
            return
        size = self.chunk_size or _chunk_size(spec, len(jobs), self.workers.count)
        light = replace(
            scenario, cases=(), resolved={}, text="", skipped=(), notices=(), reload=None, with_observed_outputs=None
        )
        calls = ((light, spec, jobs[start : start + size], __version__) for start in range(0, len(jobs), size))
        for results in in_order(self.workers, run_jobs, calls):
            yield from results


def _chunk_size(spec: JobSpec, jobs: int, workers: int) -> int:
    layout = spec.layout
    draws = len(layout.batches[0]) * layout.draws * (2 if spec.keep_draws else 1)
    return max(1, min(_DRAWS_IN_A_CHUNK // draws, jobs // (4 * workers), 64))


@contextmanager
def runner(scenario: Scenario, workers: int, scheduler: str | None, chunk_size: int | None) -> Iterator[Runner]:
    if scheduler is not None:
        with cluster.connected(scheduler) as dask:
            yield Runner(dask, chunk_size)
    elif workers > 1:
        with processes.started(workers, preload="fugunc.engine.jobs") as pool:
            yield Runner(pool, chunk_size)
    elif scenario.model.gains_from_threads and machine.cores() > 1:
        with threads(_THREADS) as pool:
            yield Runner(pool, chunk_size=1)
    else:
        yield Runner()
