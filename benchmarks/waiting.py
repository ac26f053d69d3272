"""Whole commands, beside those of the last release."""

import subprocess
import sys
import time
from unittest import mock

from measure import RELEASE, command, compare, environment, python, seconds, show

import fugunc

ROUNDS = 15  # single turns differ by a third on a shared machine


def seconds_to_the_verdict():
    words = [sys.executable, "-m", "fugunc", "run", "oxyfluorfen", "--out", "now"]
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    start = time.perf_counter()
    with subprocess.Popen(words, env=environment(), **streams) as process:
        next(line for line in process.stdout if "protection goal" in line)
        waited = time.perf_counter() - start
        process.stdout.read()
    return waited


def beside_the_release():
    for words in ("run oxyfluorfen", "screen oxyfluorfen", "run forest-kinetic"):
        ours, theirs = (
            python("-m", "fugunc", *words.split(), *(["--out", out] if "run" in words else []), released=released)
            for out, released in (("now", False), ("then", True))
        )
        ours(), theirs()
        compare(f"fugunc {words}, now / at {RELEASE[:7]}", ours, theirs, rounds=ROUNDS)
    whole = command("oxyfluorfen", "--out", "then", released=True)
    turns = [(seconds_to_the_verdict(), seconds(whole)) for _ in range(ROUNDS)]
    show(f"fugunc run oxyfluorfen, until the verdict / the whole command at {RELEASE[:7]}", turns)


def with_and_without_a_second_core():
    """A command that sees one core starts no worker for the figures, and no threads for Level IV."""
    program = "import fugunc.machine, fugunc.__main__; fugunc.machine.cores = lambda: {}; fugunc.__main__.main()"
    one, two = (python("-c", program.format(cores), "run", "oxyfluorfen", "--out", "now") for cores in (1, 2))
    compare("fugunc run oxyfluorfen, with a worker for the figures / without", two, one, rounds=ROUNDS)

    def kinetic(cores):
        with mock.patch("fugunc.machine.cores", return_value=cores):
            fugunc.run("forest-kinetic")

    kinetic(1)
    compare("forest-kinetic, in process, with threads / without", lambda: kinetic(2), lambda: kinetic(1), rounds=ROUNDS)
