"""Times two pieces of work side by side, here or in processes of their own."""

import compileall
import io
import os
import statistics
import subprocess
import sys
import tarfile
import time
from functools import cache
from pathlib import Path

PROJECT = Path(__file__).parents[1]
RELEASE = "12fff1d0a449eb9d8da1509a19aaf16a0ddf137e"
LEAN = ["--no-report", "--no-draws"]
# Started from a small process, since a child's peak memory begins at its parent's.
PEAK_MEMORY = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def seconds(work, clock=time.perf_counter):
    start = clock()
    work()
    return clock() - start


def show(name, pairs, factor=1.0):
    """The median ratio of the pairs of times, with the lowest and the highest."""
    ratios = [factor * one / other for one, other in pairs]
    times = " and ".join(f"{statistics.median(side):.3g} s" for side in zip(*pairs, strict=True))
    print(f"{name}: {statistics.median(ratios):.3g} ({min(ratios):.3g} to {max(ratios):.3g}); {times}", flush=True)


def compare(name, first, second, factor=1.0, rounds=3, clock=time.perf_counter):
    """Side by side, in turns."""
    show(name, [(seconds(first, clock), seconds(second, clock)) for _ in range(rounds)], factor)


def agree(name, difference, limit):
    print(f"{name}: largest difference {difference:.2g}", flush=True)
    if not difference <= limit:
        sys.exit(f"they must agree within {limit}")


@cache
def environment(released=False):
    """For a process that runs today's source, or the last release's, with the same libraries and compiled."""
    source = PROJECT / "src"
    if released:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=PROJECT, check=True, capture_output=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall("release", filter="data")
        source = Path("release", "src").absolute()
    compileall.compile_dir(source / "fugunc", quiet=1)
    return os.environ | {"PYTHONPATH": str(source), "PYTHONUNBUFFERED": ""}


def python(*arguments, released=False):
    """A function that runs Python with these arguments, and returns the lines that it prints."""
    words = [sys.executable, *map(str, arguments)]
    settings = {"check": True, "capture_output": True, "text": True, "env": environment(released)}
    return lambda: subprocess.run(words, **settings).stdout.splitlines()


def command(*arguments, released=False):
    return python("-m", "fugunc", "run", *arguments, released=released)


def with_peak_memory(*arguments, released=False):
    """The lines that Python prints, and the GiB of its largest process."""
    *lines, peak = python("-c", PEAK_MEMORY, sys.executable, *arguments, released=released)()
    return lines, int(peak) * (1 if sys.platform == "darwin" else 1024) / 2**30


def peak_memory(name, arguments):
    _, peak = with_peak_memory("-m", "fugunc", "run", *arguments)
    print(f"Peak memory / 1 GiB, {name}: {peak:.2f}", flush=True)
