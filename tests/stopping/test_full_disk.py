"""A disk that fills, imitated by a limit on the size of a file, and an output that cannot be written."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from commands import ended, left_behind
from helpers import WORM_TOML, write

import fugunc

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs resource limits and /dev/full")
with_one_or_two_workers = pytest.mark.parametrize("workers", [1, 2])


@with_one_or_two_workers
def test_while_the_draws_are_written(workers):
    limit = "resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, 2**20))"
    status, _, lines = ended("--workers", workers, "--no-report", "--samples", 2**18, prelude=limit)
    assert status == 1 and len(lines) == 1, lines
    assert all(words in lines[0] for words in ("temporary", "File too large", "nothing was saved", "--no-draws"))
    assert not left_behind() and not Path("out").exists()


SAVING = """
import errno, resource, fugunc, fugunc.results.draws
from pathlib import Path
from fugunc.results import calibration_file
fugunc.results.draws.IN_MEMORY_BYTES = 0
{prepare}
write(Path("whole"))
size = max(path.stat().st_size for path in Path("whole").glob("*.nc"))
for limit in [*range(100, size, size // 7), size - 1]:
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
    try:
        write(Path("out"))
    except OSError as error:
        print(error.errno == errno.EFBIG and not list(Path("out").glob("*")))
    else:
        print(False)
"""
WRITERS = {
    "results": "result = fugunc.run('s.toml', samples=2**16)\nwrite = lambda into: result.save(into, report=False)",
    "calibration": (
        "import numpy, xarray\n"
        "tree = xarray.DataTree.from_dict({'posterior': xarray.Dataset({'kow': ('draw', numpy.ones(2**16))})})\n"
        "write = lambda into: calibration_file.write(tree, into / 'posterior.nc')"
    ),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_at_any_point_of_a_netcdf_file(kind):
    write("s.toml", WORM_TOML)
    code = SAVING.format(prepare=WRITERS[kind])
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    assert set(done.stdout.split()) == {"True"}


@with_one_or_two_workers
def test_a_full_output_loses_no_result_and_is_told_truly(workers):
    with Path("/dev/full").open("w") as full:
        status, _, lines = ended("--workers", workers, "--no-report", stdout=full)
    assert status == 1
    assert lines == ["The output could not be printed (No space left on device). The new files are saved in out."]
    assert len(fugunc.open_result("out").summary) == 4


def test_a_reader_that_leaves_loses_no_result():
    reader, writer = os.pipe()
    os.close(reader)
    status, _, lines = ended("--no-report", stdout=writer)
    os.close(writer)
    assert (status, lines) == (1, []) and len(fugunc.open_result("out").summary) == 4


def in_a_shell(words):
    done = subprocess.run(["sh", "-c", f'"$0" -m fugunc {words}', sys.executable], capture_output=True, text=True)
    return done.returncode, done.stderr.splitlines()


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("screen s.toml >&-", "standard output is closed). Nothing was saved"),
        ("screen s.toml --csv >&-", "standard output is closed). Nothing was saved"),
        ("examples >&- <&-", "standard output is closed"),
        ("new oxamyl mine >/dev/full", "The new files are saved in mine"),
        ("--version >&-", "standard output is closed"),
        ("--help >/dev/full", "No space left on device"),
    ],
)
def test_an_output_that_is_closed_or_full_is_one_line(words, said):
    write("s.toml", WORM_TOML)
    status, lines = in_a_shell(words)
    assert status == 1 and len(lines) == 1 and said in lines[0], lines


def test_a_closed_standard_error_hinders_nothing():
    write("s.toml", WORM_TOML)
    assert in_a_shell("run s.toml --samples 1000 --workers 2 --no-report 2>&-") == (0, [])
    assert Path("results/s/results.nc").exists()
