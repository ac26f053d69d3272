import gc
import io
import os
import shutil
import signal
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from fugunc import machine
from fugunc.cli import app

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=100, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# The tests share the cores among themselves.
os.environ |= {"MPLBACKEND": "Agg", "OPENBLAS_NUM_THREADS": "1"}
gc.set_threshold(100_000)  # as the command line does
# A shell's background job ignores Ctrl-C, and the commands that the tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cli(monkeypatch):
    """Runs a command in this process alone, and lets any exception but an exit through."""
    monkeypatch.setattr(machine, "cores", lambda: 1)
    return lambda *arguments: CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture
def public():
    """Real exports, which are not part of the project: their folder, where it lies beside the checkout."""
    folder = Path(__file__).parents[2] / "shared" / "public"
    if not folder.is_dir():
        pytest.skip("the real exports are not here")
    return folder


@pytest.fixture
def fit(cli):
    def fitted(*arguments):
        done = cli("fit", *arguments, "--csv")
        assert done.exit_code == 0, done.stderr
        return pd.read_csv(io.StringIO(done.stdout)).set_index("family"), done.stderr

    return fitted


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if path is None:
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        as_root = hasattr(os, "geteuid") and os.geteuid() == 0  # where its sandbox cannot start
        yield playwright.chromium.launch(executable_path=path, chromium_sandbox=not as_root)
