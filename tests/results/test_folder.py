"""Saving on Windows, by simulation, and beside a failing report."""

import errno
import os
import stat
from pathlib import Path

import pytest
from helpers import WORM_TOML, files, tables, write

import fugunc
from fugunc import api, file_names
from fugunc.report import page, spreadsheets
from fugunc.report.figures import style
from fugunc.results import folder

RUN = ["run", "s.toml", "--out", "out", "--no-sensitivity"]


@pytest.fixture
def earlier(cli, monkeypatch):
    """The files of a run with seed 1, among them a stand-in for the report, which is slow to make."""
    write("s.toml", WORM_TOML)
    with monkeypatch.context() as patch:
        patch.setattr(page, "write", lambda _, into, docx: write(into / "report.html", "old"))
        assert cli(*RUN, "--seed", 1).exit_code == 0
    monkeypatch.setattr(folder, "_PAUSES", (0, 0))
    return files("out")


def hold(monkeypatch, name, against):
    """As a program does on Windows that has out/name open: no move, and maybe no writing or reading."""
    held, real_open = Path("out", name).absolute(), Path.open

    def opening(path, mode="r", *arguments, **options):
        if path.absolute() == held and (against == "reading" or (against == "writing" and mode not in ("r", "rb"))):
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return real_open(path, mode, *arguments, **options)

    def guarded(move):
        def moving(origin, target):
            if held in (Path(origin).absolute(), Path(target).absolute()):
                raise PermissionError(errno.EACCES, "Access is denied", str(origin), None, str(target))
            move(origin, target)

        return moving

    monkeypatch.setattr(Path, "open", opening)
    for move in ("replace", "rename"):
        monkeypatch.setattr(os, move, guarded(getattr(os, move)))


def forbid_running(monkeypatch):
    monkeypatch.setattr(api, "run", lambda *_, **__: pytest.fail("the run began"))


@pytest.mark.parametrize("against", ["reading", "writing", "moving"])
@pytest.mark.parametrize("name", ["results.xlsx", "calculation.csv", "results.nc"])
def test_an_open_result_is_found_before_the_run(cli, earlier, monkeypatch, name, against):
    with monkeypatch.context() as patch:
        patch.setattr(file_names, "WINDOWS", against == "moving")
        hold(patch, name, against)
        forbid_running(patch)
        done = cli(*RUN, "--no-report")
    assert done.exit_code == 2 and name in done.stderr and "Close that" in done.stderr
    assert files("out") == earlier


def test_excels_lock_file_is_heeded(cli, earlier, monkeypatch):
    write("out/~$results.xlsx", "owner")
    forbid_running(monkeypatch)
    for done in (cli(*RUN), cli("report", "out")):
        assert done.exit_code == 2 and "delete the hidden ~$results.xlsx" in done.stderr


def test_an_open_file_that_stays_hinders_nothing(cli, earlier, monkeypatch):
    hold(monkeypatch, "results.xlsx", "reading")
    write("x.csv", "x\n1\n3\n4\n9\n20\n7\n")
    assert cli("fit", "x.csv", "--column", "x", "--family", "lognormal", "--out", "out").exit_code == 0
    assert {"results.xlsx", "fits.png"} <= set(folder.ours(Path("out")))


@pytest.mark.parametrize(
    ("name", "against"), [("summary.csv", "writing"), ("summary.csv", "moving"), ("results.nc", "moving")]
)
def test_a_result_opened_during_the_run_loses_neither_run(cli, earlier, monkeypatch, name, against):
    cli(*RUN, "--seed", 2, "--no-report", "--out", "expected")
    real = api.run
    monkeypatch.setattr(api, "run", lambda *a, **k: (real(*a, **k), hold(monkeypatch, name, against))[0])
    done = cli(*RUN, "--seed", 2, "--no-report")
    (line,) = done.stderr.splitlines()
    assert done.exit_code == 1 and name in line and str(Path("out/new-1")) in line
    assert files("out/new-1") == files("expected")
    assert all(files("out")[each] == content for each, content in earlier.items() if each != folder.MANIFEST)


def test_a_file_that_is_held_for_a_moment_is_waited_for(cli, earlier, monkeypatch):
    real, refused = os.replace, set()

    def replace(origin, target):
        if origin not in refused:
            refused.add(origin)
            raise PermissionError(errno.EACCES, "Access is denied")
        real(origin, target)

    monkeypatch.setattr(os, "replace", replace)
    assert cli(*RUN, "--seed", 2, "--no-report").exit_code == 0
    assert fugunc.open_result("out").tree.attrs["seed"] == 2


def test_files_are_made_in_a_folder_with_the_usual_rights():
    with folder.replacing(Path("out")) as staging:
        assert {stat.S_IMODE(path.stat().st_mode) for path in (staging, staging.parent)} == {
            stat.S_IMODE(Path("out").stat().st_mode)
        }


@pytest.mark.parametrize(("longest", "words"), [(0, "cannot be written to"), (259, "shorter path")])
def test_what_only_trying_shows_is_found_before_the_run(cli, monkeypatch, longest, words):
    def limited(make):
        def making(path, *arguments, **options):
            if len(str(path.absolute())) > longest:
                raise OSError(errno.EACCES, "Refused")
            make(path, *arguments, **options)

        return making

    write("s.toml", WORM_TOML)
    for name in ("mkdir", "touch"):
        monkeypatch.setattr(Path, name, limited(getattr(Path, name)))
    forbid_running(monkeypatch)
    done = cli("run", "s.toml", "--out", "o" * (190 - len(str(Path.cwd()))))
    assert done.exit_code == 2 and words in done.stderr and [path.name for path in Path().iterdir()] == ["s.toml"]


def test_long_names_keep_every_path_within_the_limit_of_windows(cli, monkeypatch):
    names = ["CON", "a" * 499 + ".", "A" * 500]
    write("s.toml", WORM_TOML + "".join(f'[[cases]]\nname = "{name}"\n' for name in names[::-1]))
    out, real, moved = Path("o" * 100), os.replace, []
    monkeypatch.setattr(
        os, "replace", lambda *paths: (moved.extend(Path(paths[0]).rglob("*")), moved.extend(paths), real(*paths))
    )
    for _ in range(2):  # the second run moves the first one's files aside
        assert cli("run", "s.toml", "--out", out, "--no-sensitivity").exit_code == 0
    ours = [Path(path) for path in moved if Path(path).is_relative_to(out)]
    assert any("aaaa" in path.name for path in ours) and max(len(str(path)) for path in ours) <= 259
    assert not any(file_names.is_device(path.name) for path in ours)
    assert len({name.lower() for name in files(out)}) == len(files(out))


def test_a_name_in_another_letter_case_is_the_same_file():
    with folder.replacing(Path("out")) as staging:
        write(staging / "plot.png", "old")
    if not Path("out/Plot.png").exists():
        os.link("out/plot.png", "out/Plot.png")  # one file under both names, as on Windows
    with folder.replacing(Path("out"), keep=["plot.png"]) as staging:
        write(staging / "Plot.png", "new")
    assert list(folder.ours(Path("out"))) == ["Plot.png"] and files("out")["Plot.png"] == b"new"


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize(
    ("module", "name", "error"),
    [
        (spreadsheets, "write_workbook", KeyError("sheet")),
        (style, "blank", OSError("no such\nfont")),
        (page, "write", MemoryError()),
    ],
)
def test_a_failing_report_leaves_the_tables_and_no_other_report(cli, earlier, monkeypatch, module, name, error):
    cli(*RUN, "--seed", 2, "--no-report", "--out", "expected")
    monkeypatch.setattr(module, name, failing(error))
    done = cli(*RUN, "--seed", 2)
    (line,) = done.stderr.splitlines()
    assert done.exit_code == 1 and type(error).__name__ in line and "fugunc report" in line
    assert files("out") == files("expected") and tables("out")


def test_a_failing_rebuild_changes_nothing(cli, earlier, monkeypatch):
    monkeypatch.setattr(page, "write", failing(ValueError("no font")))
    done = cli("report", "out")
    assert done.exit_code == 1 and len(done.stderr.splitlines()) == 1 and files("out") == earlier


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device")])
def test_ctrl_c_or_a_full_disk_in_the_workbook_leaves_the_earlier_results(cli, earlier, monkeypatch, error):
    monkeypatch.setattr("xlsxwriter.workbook.ZipFile", failing(error))
    assert cli(*RUN, "--seed", 2).exit_code == 1 and files("out") == earlier
