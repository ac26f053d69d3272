"""The app is its user's alone."""

import io
import json
import socket
import subprocess
import sys
import zipfile
from pathlib import Path

import h5py
import psutil
import pytest
from helpers import WORM_TOML, files, write

from fugunc import limits

SOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


def opened(app, text, name="mine.toml"):
    status, reply = app.ask("PUT", f"/open?name={name}", text.encode())
    assert status == 200, reply
    return json.loads(reply)["go"].partition("?")[0]


@pytest.fixture(scope="module")
def requests(app):
    draft, edit = opened(app, WORM_TOML), json.dumps({"action": "value", "key": "title", "value": "New"})
    return [
        ("GET", "/", None), ("GET", "/files/app.js", None), ("GET", draft, None), ("GET", f"{draft}/news", None),
        ("GET", f"{draft}/download/scenario.toml", None), ("POST", f"{draft}/edit", edit),
        ("PUT", f"{draft}/upload?name=a.csv", "a"), ("PUT", "/open?name=a.toml", WORM_TOML),
        ("POST", "/new/model/aquatic", None),
    ]  # fmt: skip


def test_each_address_needs_the_token(app, requests):
    for method, path, body in requests:
        assert app.ask(method, path, body)[0] == 200, path
        assert app.ask(method, path, body, token=False)[0] == 403, path
        for wrong in ("", app.token[:-1], "%C3%A9"):
            status, said = app.ask(method, f"{path}{'&' if '?' in path else '?'}token={wrong}", body)
            assert status == 403 and app.token.encode() not in said
    assert app.ask("GET", "/", headers=SOCKET, token=False)[0] == 403
    assert app.ask("GET", "/?launch=", token=False)[0] == 403


def test_another_host_or_origin_is_refused_even_with_the_token(app, requests):
    own = f"127.0.0.1:{app.port}"
    others = [{"Host": host} for host in (f"other.invalid:{app.port}", "127.0.0.1", f"{own}.other.invalid")]
    others += [{"Origin": origin} for origin in ("http://other.invalid", "null", f"http://127.0.0.1:{app.port + 1}")]
    for method, path, body in requests:
        assert app.ask(method, path, body, {"Origin": f"http://{own}"})[0] == 200
        assert {app.ask(method, path, body, headers)[0] for headers in others} == {403}, path


def test_it_listens_on_loopback_only(app):
    (server,) = (child for child in psutil.Process().children() if "explore" in child.cmdline())
    assert [tuple(each.laddr) for each in server.net_connections() if each.status == "LISTEN"] == [
        ("127.0.0.1", app.port)
    ]


@pytest.mark.parametrize(
    "naming",
    [
        "cases = '{}'",
        "cases = {{ file = '{}' }}",
        "distributions = ['{}']",
        "variability.fish_lc50 = {{ dist = 'empirical', data = '{}' }}",
        "uncertainty.fish_lc50 = {{ dist = 'posterior', data = '{}' }}",
        "series.water_concentration = '{}'",
        "cases = [{{ name = 'a', series = '{}' }}]",
    ],
)
def test_an_uploaded_scenario_reads_no_other_file(app, naming):
    private = write("private.csv", "name,confidential\nconfidential,1\n").absolute()
    for path in (private, Path(*[".."] * 12, *private.parts[1:])):
        draft = opened(app, f"model = 'aquatic'\n{naming.format(path)}\n")
        page = app.ask("GET", draft)[1].decode()
        assert "private.csv" in page and "confidential" not in page
        assert zipfile.ZipFile(io.BytesIO(app.ask("GET", f"{draft}/download/scenario.zip")[1])).namelist() == [
            "mine.toml"
        ]


def test_nor_does_a_file_that_it_names(app):
    private = write("private.csv", "date,confidential\n2001-01-01,1\n").absolute()
    draft = opened(app, "model = 'aquatic'\ncases = 'cases.csv'\n")
    said = app.ask("PUT", f"{draft}/upload?name=cases.csv", f"name,series\na,{private}\n")[1].decode()
    assert "leads elsewhere" in said and "confidential" not in said
    with h5py.File("fit.nc", "w") as file:
        file.create_dataset("posterior/kow", (2, 4), float, external=[(str(private), 0, 64)])
    status, said = app.ask("PUT", f"{draft}/upload?name=fit.nc", Path("fit.nc").read_bytes())
    assert status == 400 and b"link to other data" in said


def test_an_upload_stays_in_its_folder_and_within_the_limit(app):
    draft, target = opened(app, WORM_TOML), Path("written.csv").absolute()
    app.ask("PUT", f"{draft}/upload?name={target}", "a")
    assert not target.exists()
    assert app.ask("PUT", f"{draft}/upload?name=..", "a")[0] == 400
    status, said = app.ask("PUT", f"{draft}/upload?name=big.csv", bytes(limits.UPLOAD_BYTES + 1))
    assert status == 400 and b"limit of 50 MiB" in said


def test_the_users_own_files_are_copied_and_never_written(app_on, cli):
    Path("work").mkdir()
    write("uses.csv", "name,depth (cm)\nshallow,1\ndeep,15\n")
    write(
        "work/mine.toml",
        f'# My reasons.\ncases = "../uses.csv"\n{WORM_TOML}[thresholds]\nrq_bird_chronic_diet = [2]  # agreed\n',
    )
    before = files(".")
    with app_on("work/mine.toml") as app:
        draft = "/draft/" + app.ask("GET", "/start")[1].decode().split("/draft/")[1].partition("?")[0]
        app.ask(
            "POST", f"{draft}/edit", json.dumps({"action": "value", "table": "inputs", "key": "kow", "value": "2e5"})
        )
        packed = app.ask("GET", f"{draft}/download/scenario.zip")[1]
    assert files(".") == before
    zipfile.ZipFile(io.BytesIO(packed)).extractall("away")
    text = Path("away/mine.toml").read_text("utf-8")
    assert "# My reasons." in text and "rq_bird_chronic_diet = [2]  # agreed" in text and "kow = 200000" in text
    assert "shallow,rq_bird_chronic_diet,,15.38" in cli("screen", "away/mine.toml", "--csv").stdout


def test_a_port_in_use_gets_a_message(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = cli("explore", "--no-browser", "--port", taken.getsockname()[1])
    assert done.exit_code == 2 and "leave it out" in done.stderr


def test_without_the_extra_it_says_how_to_install_it():
    code = "import sys; sys.modules['uvicorn'] = None; from fugunc.cli import app; app(['explore'])"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 1 and 'pip install ".[explore]"' in done.stderr and "Traceback" not in done.stderr
