"""Ctrl-C, a kill and a closed terminal, at each stage of a command."""

import os
import signal
import subprocess
import time
from pathlib import Path

import psutil
import pytest
from commands import ended, left_behind, started
from helpers import WORM_TOML, worm, write

import fugunc

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs signals")
with_one_or_two_workers = pytest.mark.parametrize("workers", [1, 2])

# As in one of h5py's. Python drops an exception that is raised there.
FINALIZER = """
class Finalized:
    def __del__(self):
        os.killpg(os.getpid(), signal.SIGINT)
        time.sleep(0.1)
"""


def assert_stopped_cleanly(status, lines):
    assert status == 1 and len(lines) == 1, lines
    assert lines[0].startswith("Interrupted.") and "Nothing was saved" in lines[0]
    assert not left_behind() and not Path("out").exists()


@with_one_or_two_workers
def test_ctrl_c_within_a_finalizer_is_not_lost(workers):
    status, _, lines = ended("--workers", workers, "--no-report", prelude=FINALIZER, under_way="Finalized()")
    assert_stopped_cleanly(status, lines)


def test_nor_is_it_lost_in_a_users_program():
    class Finalized:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            fugunc.run(worm(), samples=128, progress=lambda *_: Finalized())
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, earlier)


@with_one_or_two_workers
@pytest.mark.parametrize("sent", ["SIGHUP", "SIGTERM"])
def test_a_hang_up_or_a_kill_of_the_group_leaves_nothing(workers, sent):
    status, _, lines = ended("--workers", workers, under_way=f"os.killpg(os.getpid(), signal.{sent})")
    assert_stopped_cleanly(status, lines)


def test_under_nohup_a_hang_up_stops_nothing():
    ignoring = "signal.signal(signal.SIGHUP, signal.SIG_IGN)"
    status, _, lines = ended(
        "--workers", 2, "--no-report", prelude=ignoring, under_way="os.killpg(os.getpid(), signal.SIGHUP)"
    )
    assert (status, lines) == (0, []) and Path("out/results.nc").exists()


def test_a_second_signal_does_not_cut_the_clearing_up_short():
    again = """
import shutil
remove = shutil.rmtree
def signalled(path, **options):
    if "temporary" in str(path):
        signal.raise_signal(signal.SIGINT)
    remove(path, **options)
shutil.rmtree = signalled
"""
    status, _, lines = ended("--no-report", prelude=again, under_way="signal.raise_signal(signal.SIGINT)")
    assert_stopped_cleanly(status, lines)


def test_a_stop_that_a_library_wraps_is_no_failure_of_the_report():
    wrapping = """
from fugunc.report import spreadsheets
def write_workbook(*_):
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt as error:
        raise ImportError("initialization failed") from error
spreadsheets.write_workbook = write_workbook
"""
    status, output, lines = ended(prelude=wrapping)
    assert_stopped_cleanly(status, lines)
    assert "Bird, chronic diet RQ" in output  # the verdict comes before the files


def test_ctrl_c_amid_the_moves_lets_them_end_and_says_so():
    amid = "move = os.replace\nos.replace = lambda *paths: (signal.raise_signal(signal.SIGINT), move(*paths))"
    status, _, lines = ended("--no-report", prelude=amid)
    assert (status, lines) == (1, ["Interrupted. The new files are saved in out."])
    assert len(fugunc.open_result("out").summary) == 4


@with_one_or_two_workers
def test_ctrl_c_while_the_workers_start_is_one_line(workers):
    """With one worker, the process that starts is the one that draws the figures."""
    if workers == 1 and fugunc.machine.cores() == 1:
        pytest.skip("none is started")
    Path("site").mkdir()
    write(
        "site/sitecustomize.py",
        "import os, signal, sys, time\n"
        "if 'popen_loky' in str(sys.orig_argv):\n"
        "    os.killpg(os.getppid(), signal.SIGINT)\n"
        "    time.sleep(0.1)\n",
    )
    path = os.pathsep.join([str(Path("site").absolute()), *filter(None, [os.environ.get("PYTHONPATH")])])
    status, _, lines = ended("--workers", workers, environment={"PYTHONPATH": path})
    assert_stopped_cleanly(status, lines)


@with_one_or_two_workers
def test_no_process_outlives_a_parent_that_is_killed(workers):
    waiting = "print(flush=True); time.sleep(120)"
    with started("--workers", workers, under_way=waiting, stderr=subprocess.DEVNULL) as parent:
        parent.stdout.readline()
        children = psutil.Process(parent.pid).children(recursive=True)
        parent.kill()
        deadline = time.monotonic() + 10
        while (alive := [each for each in children if is_alive(each)]) and time.monotonic() < deadline:
            time.sleep(0.1)
        for child in alive:
            child.kill()
    assert not alive and (len(children) >= 2 or workers == 1)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_file_in_the_working_folder_is_not_taken_for_a_module_by_the_workers():
    for name in ("random", "signal", "loky"):
        write(f"{name}.py", "raise SystemExit('a file of the user')")
    result = fugunc.run(write("s.toml", WORM_TOML), workers=2)
    assert len(result.summary) == 1
