import os
import subprocess
import sys
from pathlib import Path

from helpers import WORM_TOML, write


def test_a_run_survives_a_home_and_cache_that_cannot_be_written_to():
    """Both ArviZ and Matplotlib write there when imported."""
    blocked = str(write("file", "").absolute() / "home")  # no folder can be made under a file, even by root
    environment = os.environ | dict.fromkeys(("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR"), blocked)
    command = [sys.executable, "-m", "fugunc", "run", write("s.toml", WORM_TOML), "--no-sensitivity"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0 and Path("results/s/report.html").exists(), done.stderr
    assert list(Path("results/s/figures").glob("*input-densities*"))
    (line,) = done.stderr.splitlines()
    assert "MPLCONFIGDIR" in line
