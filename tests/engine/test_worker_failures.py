"""Each failure of a worker or a scheduler is one line. Commands run as processes, so that every log would show."""

import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from socket import socket

import pytest
from helpers import WORM_TOML, write

# Does {act} once the first results are in.
COMMAND = """
import contextlib, os, psutil, signal, sys
from fugunc.cli import app, terminal
from fugunc.parallel import cluster

def progress(stage, done, total):
    if done == 1:
        {act}

cluster.CONNECT_SECONDS, cluster.PATIENCE_SECONDS = {seconds}
terminal.progress = lambda: contextlib.nullcontext(progress)
app(["run", "s.toml", "--samples", str(2**26), "--no-draws", "--no-report", *sys.argv[1:]])
"""
DYING = "import os, fugunc.engine.jobs as jobs\njobs.run_job = lambda *_: os._exit(1)"
OLDER = "import fugunc\nfugunc.__version__ = '0.0.1'"


def only_line(*arguments, act="pass", seconds=(2, 120), status=1):
    write("s.toml", WORM_TOML)
    code = COMMAND.format(act=act, seconds=seconds)
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True, timeout=90)
    assert (done.returncode, len(done.stderr.splitlines()), done.stdout) == (status, 1, ""), done.stderr
    assert not Path("results").exists()
    return done.stderr


@pytest.mark.parametrize("sent", ["SIGTERM", "SIGSEGV"])
def test_a_worker_of_the_pool_dies(sent):
    worker = "next(p for p in psutil.Process().children() if 'tracker' not in str(p.cmdline()))"
    assert "a worker process died" in only_line("--workers", "2", act=f"os.kill({worker}.pid, signal.{sent})")


@pytest.fixture
def closed_port():
    pytest.importorskip("distributed")
    with socket() as unlistening:
        unlistening.bind(("127.0.0.1", 0))
        yield unlistening


@pytest.fixture
def start(closed_port):
    """Starts a scheduler and one worker on loopback, and gives the scheduler's address and process."""
    from distributed import Client

    port = closed_port.getsockname()[1]
    closed_port.close()
    address = f"tcp://127.0.0.1:{port}"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    environment = os.environ | {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"}
    with ExitStack() as stack:

        def process(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *local]
            started = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL, env=environment))
            stack.callback(started.kill)
            return started

        def cluster(preload=""):
            write("preload.py", preload)
            scheduler = process("scheduler", "--port", str(port))
            process("worker", address, "--nthreads", "1", "--no-nanny", "--preload", "preload.py")
            with Client(address, timeout=60) as client:
                client.wait_for_workers(1, timeout=60)
            return address, scheduler

        yield cluster


def test_a_scheduler_cannot_be_reached(closed_port):
    address = f"tcp://127.0.0.1:{closed_port.getsockname()[1]}"
    assert "no Dask scheduler answers" in only_line("--scheduler", address, seconds=(0.5, 120), status=2)
    closed_port.listen()  # and never answers
    assert "no Dask scheduler answers" in only_line("--scheduler", address, seconds=(0.5, 120), status=2)


def test_a_scheduler_goes_away(start):
    address, scheduler = start()
    assert "has gone away" in only_line("--scheduler", address, act=f"psutil.Process({scheduler.pid}).kill()")


def test_a_clusters_workers_keep_dying(start):
    assert "keep dying" in only_line("--scheduler", start(DYING)[0])


def test_a_worker_has_another_version(start):
    assert "has fugunc 0.0.1 and this is" in only_line("--scheduler", start(OLDER)[0])
