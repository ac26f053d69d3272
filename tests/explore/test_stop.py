"""The app's Stop, and the end of the app."""

import os
import signal
import tempfile
from pathlib import Path

import numpy as np
import pytest

import fugunc
from fugunc.explore import runs
from fugunc.explore.folder import Folder


def test_stop_ends_a_large_nested_run_within_its_one_job():
    running = runs.Runs()
    blocks = []

    def product(x, y):
        if np.size(x * y) > 2**16:  # only a block of the nested run is so large
            blocks.append(np.size(x * y))
            running.stop()
        return x * y

    inputs = [fugunc.Input("x", default=1), fugunc.Input("y", default=1)]
    scenario = fugunc.load(
        {
            "model": fugunc.Model(product, inputs, [fugunc.Output("z", thresholds=[2])]),
            "uncertainty": {"x": {"gsd": 2}},
            "variability": {"y": {"gsd": 2}},
            "analysis": {"samples": 256, "sensitivity_samples": 256, "outer_samples": 2**13, "inner_samples": 2**13},
        }
    )
    running.start(scenario, {}, Folder(Path.cwd()))
    runs.let_finish()
    assert len(blocks) == 1 and blocks[0] < 2**26
    assert running.stopped and running.answer is None and not running.failure


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_closed_terminal_ends_the_app_and_leaves_no_temporary_file(app_on, monkeypatch, tmp_path):
    (temporary := tmp_path / "temporary").mkdir()
    tempfile.gettempdir()  # this process keeps its own
    monkeypatch.setenv("TMPDIR", str(temporary))
    earlier = signal.signal(signal.SIGHUP, signal.SIG_DFL)  # in case the tests run under nohup
    try:
        with app_on("oxamyl") as app:
            assert app.ask("GET", "/")[0] == 307 and list(temporary.iterdir())
            app.process.send_signal(signal.SIGHUP)
            assert app.process.wait(60) == 0
    finally:
        signal.signal(signal.SIGHUP, earlier)
    assert not list(temporary.iterdir())
