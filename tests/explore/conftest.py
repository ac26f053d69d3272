import http.client
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import parse_qs, urlsplit

import pytest


@dataclass
class App:
    address: str
    process: subprocess.Popen

    @property
    def port(self):
        return urlsplit(self.address).port

    @property
    def token(self):
        return parse_qs(urlsplit(self.address).query)["token"][0]

    def ask(self, method, path, body=None, headers=(), token=True):
        """The status and the body."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        if token and "token=" not in path:
            path += f"{'&' if '?' in path else '?'}token={self.token}"
        try:
            connection.request(method, path, body, dict(headers))
            reply = connection.getresponse()
            return reply.status, reply.read()
        finally:
            connection.close()


@contextmanager
def _running(*arguments, folder=None):
    """Unless a folder is given, it saves in a temporary one."""
    command = [sys.executable, "-m", "fugunc", "explore", "--no-browser", *map(str, arguments)]
    with (
        tempfile.TemporaryDirectory() as temporary,
        subprocess.Popen(
            [*command, "--folder", str(folder or temporary)], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        ) as process,
    ):
        try:
            yield App(process.stdout.readline().strip(), process)
        finally:
            process.terminate()
            said = process.communicate(timeout=60)[1]
    assert "Traceback" not in said, said


@pytest.fixture(scope="module")
def app():
    with _running() as running:
        yield running


@pytest.fixture
def drafts(tmp_path, monkeypatch):
    """They are read, but not run."""
    from fugunc.explore.drafts import Drafts
    from fugunc.explore.runs import Runs

    monkeypatch.setattr(Runs, "start", lambda *_: None)
    return Drafts(tmp_path, tmp_path / "saved")


@pytest.fixture
def app_on():
    return _running
