"""Runs `fugunc run` as a process in a group of its own, with a temporary folder that can be looked into."""

import os
import subprocess
import sys
from pathlib import Path

from helpers import WORM_TOML, write

# The draws go through a temporary file however few they are, and the command is in the hands of its terminal.
_PROGRAM = """
import contextlib, os, resource, signal, sys, time
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
import fugunc.results.draws
from fugunc.cli import app, terminal
fugunc.results.draws.IN_MEMORY_BYTES = 0

def progress(stage, done, total):
    if (stage, done) == ("Running", 2):
        {under_way}

terminal.progress = lambda: contextlib.nullcontext(progress)
{prelude}
app(sys.argv[1:])
"""
RUN = ["run", "s.toml", "--out", "out", "--no-sensitivity"]
TEMPORARY = Path("temporary")


def started(*options, prelude="", under_way="pass", environment=(), **streams):
    """``under_way`` is a line of Python that is run once the first draws are in."""
    write("s.toml", WORM_TOML + "".join(f'[[cases]]\nname = "c{number}"\n' for number in range(4)))
    TEMPORARY.mkdir(exist_ok=True)
    return subprocess.Popen(
        [sys.executable, "-c", _PROGRAM.format(prelude=prelude, under_way=under_way), *RUN, *map(str, options)],
        env=os.environ | {"TMPDIR": str(TEMPORARY.absolute())} | dict(environment),
        start_new_session=True,
        text=True,
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
    )


def ended(*options, **settings):
    """The exit status, the output, and the lines of standard error."""
    with started(*options, **settings) as process:
        try:
            output, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    return process.returncode, output, errors.splitlines()


def left_behind():
    return list(TEMPORARY.iterdir())
