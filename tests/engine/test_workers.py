import os
import signal
import subprocess
import sys
import threading
import time
from contextlib import ExitStack, closing
from socket import socket

import psutil
import pytest
from helpers import WORM_TOML, level, tables, write

import fugunc


@pytest.fixture(scope="module")
def scenario():
    cases = [{"name": f"c{number}", "log_kow": 2 + number / 10} for number in range(26)]
    return fugunc.load(level(
        1, cases=cases, distributions=["literature-1-order", "koc-kow-correlated"], options={"benchmark": "c3"},
        variability={"lc50": {"gsd": 2}},
        analysis={"samples": 1024, "sensitivity_samples": 512, "outer_samples": 128, "inner_samples": 32},
    ))  # fmt: skip


@pytest.fixture(scope="module")
def alone(scenario, tmp_path_factory):
    result = fugunc.run(scenario)
    return tables(result.save(tmp_path_factory.mktemp("alone"), report=False)), result.draws


def assert_same(result, alone):
    assert tables(result.save("out", report=False)) == alone[0]
    assert result.draws.equals(alone[1])


@pytest.mark.parametrize("chunk_size", [1, 7, None])
def test_two_workers_give_the_same_bytes(scenario, alone, chunk_size):
    assert_same(fugunc.run(scenario, workers=2, chunk_size=chunk_size), alone)


def test_the_batches_of_one_case_are_shared_out_and_an_error_comes_back():
    model = fugunc.Model(
        lambda x: (x - 1e-4) ** 0.5, [fugunc.Input("x", default=1)], [fugunc.Output("y", thresholds=[1])]
    )
    scenario = {"model": model, "uncertainty": {"x": {"orders": 0.5}}, "analysis": {"samples": 2**19}}
    one, two = (tables(fugunc.run(scenario, workers=n, draws=False).save(f"w{n}", report=False)) for n in (1, 2))
    assert one == two
    with pytest.raises(fugunc.InputError, match="not a finite number"):
        fugunc.run(scenario | {"uncertainty": {"x": {"orders": 4}}}, workers=2)


@pytest.fixture
def cluster():
    """A scheduler's address, and its two worker processes, all on loopback."""
    distributed = pytest.importorskip("distributed")
    with closing(socket()) as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    address, local = (
        f"tcp://127.0.0.1:{port}",
        ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"],
    )
    with ExitStack() as stack:

        def start(*arguments):
            process = stack.enter_context(
                subprocess.Popen([sys.executable, "-m", "dask", *arguments, *local], stderr=subprocess.DEVNULL)
            )
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", str(port))
        processes = [start("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]
        with distributed.Client(address, timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes


def test_a_cluster_gives_the_same_bytes_though_a_worker_is_killed(scenario, alone, cluster):
    address, (victim, _) = cluster
    assert_same(fugunc.run(scenario, scheduler=address), alone)

    def kill_early(stage, done, total):
        if (stage, done) == ("Running", 4):
            victim.kill()

    assert_same(fugunc.run(scenario, scheduler=address, chunk_size=1, progress=kill_early), alone)
    assert victim.wait(5) != 0


def test_an_unreachable_scheduler(cli, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("fugunc.parallel.cluster.CONNECT_SECONDS", 0.5)
    with closing(socket()) as unlistening:
        unlistening.bind(("127.0.0.1", 0))
        done = cli("run", "oxamyl", "--scheduler", f"tcp://127.0.0.1:{unlistening.getsockname()[1]}")
    assert done.exit_code == 2 and "no Dask scheduler answers" in done.stderr


def test_a_missing_extra(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    done = cli("run", "oxamyl", "--scheduler", "tcp://127.0.0.1:1")
    assert done.exit_code == 2 and "fugunc[dask]" in done.stderr


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_progress_shows_on_a_terminal_and_ctrl_c_stops_the_workers():
    import pty

    write("s.toml", WORM_TOML)
    reader, terminal = pty.openpty()
    command = [sys.executable, "-m", "fugunc", "run", "s.toml", "--samples", str(2**30), "--no-draws", "--workers", "2"]
    shown, started = bytearray(), threading.Event()

    def watch():
        try:
            while data := os.read(reader, 4096):
                shown.extend(data)
                if b"Running" in shown and b" 1%" in shown:
                    started.set()
        except OSError:  # the terminal was closed
            pass

    environment = os.environ | {"TERM": "xterm", "NO_COLOR": "1"}
    with subprocess.Popen(command, stderr=terminal, start_new_session=True, env=environment) as process:
        os.close(terminal)
        threading.Thread(target=watch, daemon=True).start()
        try:
            assert started.wait(120), shown
            children = psutil.Process(process.pid).children(recursive=True)
            os.killpg(process.pid, signal.SIGINT)
            assert process.wait(30) == 1
        finally:
            process.kill()
    time.sleep(0.5)
    assert len(children) >= 2 and b"Traceback" not in shown
    assert all(child.status() == psutil.STATUS_ZOMBIE for child in psutil.wait_procs(children, timeout=5)[1])
