"""Two runs that save into one folder. A lock on a file holds between threads as it does between processes."""

import os
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

import pytest
from helpers import files, worm

import fugunc
from fugunc import api
from fugunc.report import page, spreadsheets


@pytest.fixture(scope="module")
def results():
    scenario = worm(distributions=["literature-1-order"], analysis={"samples": 256})
    return [fugunc.run(scenario, seed=seed, sensitivity=False) for seed in (1, 2)]


@pytest.fixture
def meanwhile():
    """Starts another save, and lets it get as far as it can."""
    with ThreadPoolExecutor(1) as thread:
        started = []

        def start(work):
            if not started:
                started.append(None)
                started[0] = thread.submit(work)
                wait(started, timeout=1.5)
            return started[0]

        yield start


def test_a_save_amid_the_moves_of_another_waits(results, meanwhile, monkeypatch):
    expected = files(results[1].save("expected", report=False))
    move = os.replace

    def replace(origin, target):
        move(origin, target)
        if Path(target) == Path("out/results.nc"):
            meanwhile(lambda: results[1].save("out", report=False))

    monkeypatch.setattr(os, "replace", replace)
    results[0].save("out", report=False)
    meanwhile(None).result(60)
    assert files("out") == expected


def test_a_report_that_is_being_rebuilt_does_not_join_a_newer_run(results, meanwhile, monkeypatch):
    expected = files(results[1].save("expected", report=False))
    results[0].save("out", report=False)
    monkeypatch.setattr(spreadsheets, "write_workbook", lambda *_: None)
    monkeypatch.setattr(page, "write", lambda *_: meanwhile(lambda: results[1].save("out", report=False)))
    api.rebuild_report(Path("out"), None)
    meanwhile(None).result(60)
    assert files("out") == expected


def test_nor_one_that_was_saved_just_after_it_was_read(results, monkeypatch):
    results[0].save("out", report=False)
    read = api.open_result
    monkeypatch.setattr(api, "open_result", lambda path: (read(path), results[1].save("out", report=False))[0])
    with pytest.raises(fugunc.InputError, match="another run"):
        api.rebuild_report(Path("out"), None)
    assert files("out") == files(results[1].save("expected", report=False))


def test_a_drive_without_locks_is_saved_to_with_a_note(results, monkeypatch):
    def no_locks(*_, **__):
        raise OSError(37, "No locks available")

    monkeypatch.setattr("filelock.lock_descriptor", no_locks)
    with pytest.warns(fugunc.FuguncWarning, match="cannot be locked"):
        results[0].save("out", report=False)
    assert fugunc.open_result("out").tree.attrs["seed"] == 1
