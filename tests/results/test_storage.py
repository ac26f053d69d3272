import errno
import gc
import io
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import h5netcdf
import h5py
import numpy as np
import pytest
import xarray as xr
from helpers import DATA, RQ, WORM_TOML, files, tables, worm, write

import fugunc
from fugunc.results import draws as stored_draws
from fugunc.results.rows import TABLES

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


@pytest.fixture(scope="module")
def results():
    scenario = worm(distributions=["literature-1-order"], analysis={"samples": 1024, "sensitivity_samples": 512})
    return fugunc.run(scenario, seed=1), fugunc.run(scenario, seed=2, sensitivity=False)


@pytest.fixture
def earlier(results):
    write("s.toml", WORM_TOML)
    return files(results[0].save("out", report=False))


def visible(folder):
    return {
        name: content
        for name, content in files(folder).items()
        if not name.startswith((".fugunc-writing", ".fugunc-lock"))
    }


def test_a_saved_result_opens_whole(results, earlier):
    opened = fugunc.open_result("out/results.nc")
    xr.testing.assert_equal(opened.tree, results[0].tree)
    assert tables(opened.save("again", report=False)) == tables("out")
    with xr.open_datatree("out/results.nc") as tree:
        assert (tree.attrs["format_version"], tree.attrs["seed"]) == (3, 1)
        assert json.loads(tree.attrs["versions"])["numpy"] == np.__version__
        assert tree["inputs"]["kd"].attrs["units"] == "L/kg"


def test_the_stored_scenario_repeats_the_run_without_its_files():
    write("cases.csv", "name;Log Kow;kd (mL/g)\na;3,25;40\nb;4;7\n")
    write("depths.csv", "depth (mm)\n10\n20\n35\n80\n>150\n")
    fitted = {"depth": {"dist": "fit", "family": "gamma", "data": "depths.csv"}}
    scenario = worm(distributions=["literature-1-order", "koc-kow-correlated"], cases="cases.csv", variability=fitted)
    fugunc.run(scenario, samples=512, sensitivity_samples=256, seed=5).save("a", report=False)
    for name in ("cases.csv", "depths.csv"):
        Path(name).unlink()
    fugunc.run(fugunc.open_result("a").scenario).save("b", report=False)
    assert tables("a") | {"input_summary.csv": b""} == tables("b") | {"input_summary.csv": b""}


def test_draws_too_many_for_memory_go_through_a_file(results, monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(stored_draws, "IN_MEMORY_BYTES", 0)
    result = fugunc.run(results[0].scenario)
    xr.testing.assert_equal(fugunc.open_result(result.save("out", report=False)).draws, results[0].draws)
    for chosen in ({"draw": [9, 2, 2], "replicate": [3, 1]}, {"draw": slice(None, None, -3), "case": 0}):
        xr.testing.assert_equal(result.draws.isel(chosen).copy(deep=True), results[0].draws.isel(chosen))
    draws = result.draws[RQ]
    del result
    gc.collect()
    xr.testing.assert_equal(draws, results[0].draws[RQ])
    assert list(tmp_path.glob("fugunc-*"))
    del draws
    gc.collect()
    assert not list(tmp_path.glob("fugunc-*"))


def test_format_1_opens_and_reports(cli):
    result = fugunc.open_result(DATA / "format-1" / "results.nc")
    assert result.draws[RQ].shape == (2, 8, 16)
    assert list(result.summary["screening"]) == pytest.approx([1 / 0.65, 0.5 / 0.65])
    assert all(len(getattr(result, name)) for name in ("sensitivity", "shapley", "variability", "studies"))
    assert cli("report", DATA / "format-1" / "results.nc", "--out", "out").exit_code == 0
    for scenario in (result.scenario, DATA / "format-1" / "scenario.toml"):
        assert list(fugunc.screen(scenario)[RQ].values) == pytest.approx([1 / 0.65, 0.5 / 0.65])


def test_format_1_gains_the_fields_that_a_run_has_today():
    old = fugunc.open_result(DATA / "format-1" / "results.nc")
    new = fugunc.run(old.scenario)
    for name in set(old.tree.children) & set(TABLES):
        assert set(old.tree[name].variables) == set(new.tree[name].variables), name
    before, now = (result.tree["input_summary"].to_dataset().swap_dims(row="input") for result in (old, new))
    for flag in ("used", "follows_parents", "assumed"):
        np.testing.assert_array_equal(before[flag], now[flag].sel(input=before["input"]))


def test_format_1_gains_a_verdict_for_the_default_goal():
    old = fugunc.open_result(DATA / "format-1" / "results.nc")
    assert list(old.verdict["p_met"]) == list(1 - old.exceedance["probability"]) and "Neither of the two" in repr(old)
    xr.testing.assert_equal(fugunc.open_result(old.save("out", report=False)).tree, old.tree)


def test_a_newer_file_is_refused(earlier):
    with h5netcdf.File("out/results.nc", "a") as file:
        file.attrs["format_version"] = 4
    with pytest.raises(fugunc.InputError, match=r"format version 4.*upgrade"):
        fugunc.open_result("out")


def test_a_damaged_or_foreign_file_is_refused(results, earlier):
    whole = earlier["results.nc"]
    with h5py.File(io.BytesIO(whole)) as file:
        place = file["draws"][RQ].id.get_chunk_info(0).byte_offset + 100
    xr.Dataset({"a": 1}).to_netcdf("other.nc", engine="h5netcdf")
    for content in (
        b"",
        b"text",
        whole[: len(whole) // 2],
        whole[:place] + b"wrong" + whole[place + 5 :],
        Path("other.nc").read_bytes(),
    ):
        with pytest.raises(fugunc.InputError, match=r"damaged|not written by fugunc"):
            fugunc.open_result(write("bad.nc", content))


def test_a_rerun_leaves_no_stale_table_and_spares_other_files(results, earlier):
    write("out/notes.csv", "mine")
    write("out/ranking.csv", "mine too")
    results[1].save("out", report=False)
    results[1].save("fresh", report=False)
    assert "sensitivity.csv" in earlier
    assert files("out") == files("fresh") | {"notes.csv": b"mine", "ranking.csv": b"mine too"}


@pytest.mark.parametrize("name", ["summary.csv", "studies.csv", "report.html"])
def test_a_file_that_is_not_ours_is_never_overwritten(cli, earlier, name):
    write(f"out/{name}", "my edits")
    done = cli("run", "s.toml", "--out", "out", *["--no-report"] * (name != "report.html"))
    assert done.exit_code == 2 and name in done.stderr
    assert files("out") == earlier | {name: b"my edits"}


def test_a_manifest_cannot_point_outside_its_folder(results, earlier):
    shutil.copy("out/summary.csv", "outside.csv")
    manifest = json.loads(earlier[".fugunc-files.json"])
    write("out/.fugunc-files.json", json.dumps(manifest | {"../outside.csv": manifest["summary.csv"]}))
    results[1].save("out", report=False)
    assert Path("outside.csv").exists()


def test_report_keeps_off_another_runs_folder(cli, results, earlier):
    results[1].save("other", report=False)
    assert cli("report", "other/results.nc", "--out", "out").exit_code == 2
    assert files("out") == earlier


@pytest.mark.parametrize("failing", range(1, 13))
def test_a_failure_at_any_move_leaves_the_earlier_results(results, earlier, monkeypatch, failing):
    real, calls = os.replace, []

    def replace(*arguments):
        calls.append(arguments)
        if len(calls) == failing:
            raise OSError(errno.ENOSPC, "No space left on device")
        real(*arguments)

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(OSError, match="No space"):
        results[1].save("out", report=False)
    assert files("out") | {".fugunc-files.json": b""} == earlier | {".fugunc-files.json": b""}
    results[1].save("out", report=False)


def run_with(prelude):
    code = (
        f"{prelude}\nfrom fugunc.cli import app\napp(['run', 's.toml', '--out', 'out', '--seed', '9', '--no-report'])"
    )
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)


def test_a_process_with_draws_in_a_file_ends_cleanly(earlier, tmp_path):
    done = run_with(
        f"import tempfile, fugunc.results.draws as d\nd.IN_MEMORY_BYTES, tempfile.tempdir = 0, {str(tmp_path)!r}"
    )
    assert done.returncode == 0 and not list(tmp_path.glob("fugunc-*"))


@posix_only
@pytest.mark.parametrize("sent", ["SIGKILL", "SIGINT", "SIGTERM"])
def test_a_kill_while_writing_leaves_the_earlier_results(results, earlier, sent):
    done = run_with(
        "import os, signal, time, fugunc.report.spreadsheets as s\n"
        f"s.write_columns = lambda file, *_: (file.write('half'), os.kill(os.getpid(), signal.{sent}), time.sleep(5))"
    )
    assert done.returncode == (-signal.SIGKILL if sent == "SIGKILL" else 1) and "Traceback" not in done.stderr
    assert visible("out") == earlier and fugunc.open_result("out").tree.attrs["seed"] == 1
    results[0].save("out", report=False)
    assert files("out") == earlier


@posix_only
@pytest.mark.parametrize("moves", [4, 10])
def test_a_kill_amid_the_moves_never_mixes_two_runs(cli, earlier, moves):
    run_with(
        "import os\nreal, calls = os.replace, []\n"
        f"os.replace = lambda *a: (calls.append(a), os._exit(9) if len(calls) == {moves} else real(*a))"
    )
    whole = tables(fugunc.open_result("out").save("whole", report=False))
    assert {n: c for n, c in visible("out").items() if n.endswith(".csv")}.items() < whole.items()
    assert cli("run", "s.toml", "--out", "out", "--no-report").exit_code == 0


@posix_only
def test_a_write_that_the_system_refuses_leaves_the_earlier_results(earlier):
    done = run_with("import resource\nresource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000))")
    assert done.returncode == 1 and "Earlier results are as they were" in done.stderr and "Traceback" not in done.stderr
    assert files("out") == earlier


def test_format_2_opens_whole_and_its_scenario_gives_the_same_numbers(cli):
    old = fugunc.open_result(DATA / "format-2" / "results.nc")
    assert old.draws[RQ].shape == (2, 8, 16)
    # Kow × lipid × soil / Kd / NOAEC, with 10 × rate / (5 cm × 1.3) mg/kg in the soil
    expected = [1e5 * 0.01 * (10 * rate / 6.5) / 100 / 40 for rate in (1, 0.1)]
    assert list(old.summary.query("output == @RQ")["screening"]) == pytest.approx(expected)
    assert all(len(getattr(old, name)) for name in ("verdict", "robustness", "shapley", "studies", "warnings"))
    assert cli("report", DATA / "format-2" / "results.nc", "--out", "out").exit_code == 0
    for scenario in (old.scenario, DATA / "format-2" / "scenario.toml"):
        new = fugunc.run(scenario)
        np.testing.assert_allclose(new.exceedance["probability"], old.exceedance["probability"])
        np.testing.assert_allclose(new.sensitivity["st"], old.sensitivity["st"], rtol=1e-9, atol=1e-12)
