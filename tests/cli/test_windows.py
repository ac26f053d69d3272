"""What differs on Windows, by simulation: encodings, line ends, pipes and names."""

import csv
import errno
import io
import sys
from pathlib import Path

import pytest
from helpers import WORM_TOML, files, write

from fugunc import file_names
from fugunc.cli import app, terminal

NAMES = ["α-HCH", "β-HCH", "Łódź", "Bénin"]
CASES = "".join(f'[[cases]]\nname = "{name}"\n' for name in NAMES)
VALUES = "x\n1\n3\n4\n9\n20\n7\n"


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(file_names, "WINDOWS", True)


def redirected(monkeypatch, encoding, action):
    """The bytes that reach a file from standard output, as Windows sets it up."""
    stream = io.TextIOWrapper(io.BytesIO(), encoding, newline="\r\n")
    monkeypatch.setattr(sys, "stdout", stream)
    action()
    stream.flush()
    return stream.buffer.getvalue()


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_redirected_run_is_plain_and_aligned(monkeypatch, encoding):
    arguments = ["run", str(write("s.toml", WORM_TOML + CASES)), "--no-report", "--no-sensitivity"]
    text = redirected(monkeypatch, encoding, lambda: app(arguments, standalone_mode=False)).decode(encoding)
    assert not any(mark in text for mark in ("\\u", "\\x", "?", "|", "\r\r"))
    assert all(name in text for name in ("alpha-HCH", "beta-HCH", "<U+0141>"))
    assert ("Bénin" in text) == (encoding == "cp1252")
    lines = text.splitlines()
    rule = next(place for place, line in enumerate(lines) if set(line) == {"-"})
    for row in lines[rule + 1 : rule + 5]:
        assert ">= 1: " in row and row.index("not met") == lines[rule - 1].index("Goal")


def test_a_long_table_stays_aligned(monkeypatch):
    rows = [["≥ 10⁻⁷", "end"], ["a", "end"]] * 300
    lines = redirected(monkeypatch, "cp1252", lambda: terminal.table(["A", "B"], rows)).decode().splitlines()
    assert lines[1:3] == [">= 10^-7  end", "a         end"]


def test_printed_csv_is_the_same_bytes_everywhere(monkeypatch):
    assert redirected(monkeypatch, "cp1252", lambda: terminal.csv(["case"], [["α"]])) == "case\nα\n".encode()


@pytest.mark.parametrize(
    "action", [lambda: terminal.say("a"), lambda: terminal.table(["a"], []), lambda: terminal.csv(["a"], [])]
)
def test_a_closed_pipe_is_known_by_its_windows_error(monkeypatch, action):
    class Closed(io.StringIO):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(sys, "stdout", Closed())
    with pytest.raises(BrokenPipeError):
        action()


def test_names_with_accents_stay_readable_by_programs_and_get_a_note_on_excel(cli):
    done = cli("run", write("s.toml", WORM_TOML + CASES), "--no-report", "--no-sensitivity")
    assert "From Text/CSV" in done.stderr and "results.xlsx" in done.stderr
    with Path("results/s/summary.csv").open(encoding="utf-8", newline="") as file:
        assert [row["case"] for row in csv.DictReader(file)] == NAMES


@pytest.mark.skipif(file_names.WINDOWS, reason="the files themselves may be impossible there")
def test_no_folder_is_named_after_a_device(cli):
    for name in ("CON", "nul.v2", "Com1 ", "console"):
        assert cli("run", write(f"{name}.toml", WORM_TOML), "--no-report", "--no-sensitivity").exit_code == 0
    assert cli("fit", write("aux.2020.csv", VALUES), "--column", "x", "--family", "lognormal").exit_code == 0
    cli("new", "pond")
    assert cli("series", Path("pond-made-up.csv").rename("prn.a.csv")).exit_code == 0
    made = {path.name for path in Path("results").iterdir()}
    assert made == {"_CON", "_nul.v2", "_Com1", "console", "_aux.2020-fit", "_prn.a-series"}


@pytest.mark.parametrize(
    ("name", "cause"),
    [("CON", "device"), ("a/nul.txt/b", "device"), ("out.", "drops"), ("out /a", "drops"), ('out"', 'no "')],
)
def test_a_name_that_windows_would_not_keep_is_refused(cli, windows, name, cause):
    write("s.toml", WORM_TOML)
    write("x.csv", VALUES)
    for arguments in (
        ["run", "s.toml", "--out", name],
        ["new", "pond", name],
        ["fit", "x.csv", "--column", "x", "--family", "lognormal", "--out", name],
        ["series", "x.csv", "--plot", name],
    ):
        done = cli(*arguments)
        assert done.exit_code == 2 and "Windows" in done.stderr and cause in done.stderr
    assert set(files(".")) == {"s.toml", "x.csv"}


def test_a_parent_folder_is_no_trailing_dot(cli, windows):
    Path("a").mkdir()
    assert cli("new", "pond", Path("a/../b c").absolute()).stdout.endswith('pond.toml"\n')


def test_a_device_is_not_read(cli, windows):
    assert "for a device" in cli("screen", "con.toml").stderr


def test_a_table_that_excel_holds(cli, windows, monkeypatch):
    write("x.csv", VALUES)
    real = Path.open

    def refusing(path, *arguments, **options):
        if path.name == "x.csv":
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, "open", refusing)
    assert "close it if it is open in Excel" in cli("fit", "x.csv", "--column", "x").stderr
