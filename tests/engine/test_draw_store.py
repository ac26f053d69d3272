"""Windows deletes no open file, so the temporary file of draws must be closed first."""

import subprocess
import sys

import pytest
from helpers import WORM_TOML, write

PRELUDE = """
import gc, os, shutil, tempfile, psutil, fugunc, fugunc.results.draws
fugunc.results.draws.IN_MEMORY_BYTES, tempfile.tempdir = 0, os.getcwd()
real = shutil.rmtree

def rmtree(path, *arguments, **options):
    if "fugunc-" in os.path.basename(path):
        print("open" if any(str(path) in each.path for each in psutil.Process().open_files()) else "closed")
    real(path, *arguments, **options)

def fail(stage, done, total):
    if done:
        raise KeyboardInterrupt

shutil.rmtree = rmtree
"""


@pytest.mark.parametrize(
    ("code", "printed"),
    [
        ("fugunc.run('s.toml').draws.mean()\ngc.collect()", ["closed", "end"]),
        ("kept = fugunc.run('s.toml')", ["end", "closed"]),
        ("try: fugunc.run('s.toml', progress=fail)\nexcept KeyboardInterrupt as e: kept = e", ["closed", "end"]),
    ],
    ids=["dropped", "at exit", "on an error"],
)
def test_the_file_is_closed_and_then_deleted(tmp_path, code, printed):
    write("s.toml", WORM_TOML)
    done = subprocess.run(
        [sys.executable, "-c", f"{PRELUDE}\n{code}\nprint('end')"], capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == printed and done.stderr == "" and not list(tmp_path.glob("fugunc-*"))
