import os
import signal
import time

import pytest
from helpers import WORM_TOML, files, write

import fugunc
from fugunc import machine
from fugunc.report import spreadsheets
from fugunc.report.figures import drawing, side_processes

pytestmark = pytest.mark.skipif(machine.cores() < 2, reason="they start only where there is a core for them")


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    result = fugunc.run(write(folder / "worm.toml", WORM_TOML))
    return result, files(result.save(folder / "out"))


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("killed", [False, True])
def test_the_files_are_the_same_whichever_process_draws_them(alone, monkeypatch, killed):
    result, expected = alone
    drawn_here, draw, write_workbook = [], drawing.draw, spreadsheets.write_workbook

    def meanwhile(lookup, path):
        wait_until(lambda: list(path.parent.glob("figures/*.png")))
        for process in side_processes._processes.get() if killed else ():  # with a figure claimed and not finished
            os.killpg(process.pid, signal.SIGKILL) if side_processes._FORKS else process.kill()
        write_workbook(lookup, path)

    monkeypatch.setattr(spreadsheets, "write_workbook", meanwhile)
    monkeypatch.setattr(drawing, "draw", lambda *call: (drawn_here.append(call), draw(*call)))
    with side_processes.standing_by():
        result.save("out")
    assert files("out") == expected and bool(drawn_here) == killed


def test_they_do_not_outlive_a_command_that_fails():
    with pytest.raises(fugunc.InputError), side_processes.standing_by():
        processes = side_processes._processes.get()
        fugunc.load("no such example")
    assert processes and all(process.poll() is not None for process in processes)
