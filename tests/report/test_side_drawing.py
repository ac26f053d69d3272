import os
import time

import psutil
import pytest
from helpers import WORM_TOML, files, write

import fugunc
from fugunc.parallel import processes
from fugunc.report import spreadsheets
from fugunc.report.figures import drawing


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
        if killed:  # with a figure claimed and not finished
            worker.kill()
        else:
            wait_until(lambda: list(path.parent.glob("figures/*.svg")))
        write_workbook(lookup, path)

    monkeypatch.setattr(spreadsheets, "write_workbook", meanwhile)
    monkeypatch.setattr(drawing, "draw", lambda *call: (drawn_here.append(call), draw(*call)))
    with processes.started(1) as workers:
        worker = psutil.Process(workers.result(workers.submit(os.getpid)))
        result.save("out")
    assert files("out") == expected
    figures = sum(name.endswith(".svg") for name in expected)
    assert len(drawn_here) == figures if killed else len(drawn_here) < figures


def test_the_worker_does_not_outlive_a_command_that_fails():
    with pytest.raises(fugunc.InputError), processes.started(1) as workers:
        worker = psutil.Process(workers.result(workers.submit(os.getpid)))
        fugunc.load("no such example")
    assert not worker.is_running()
