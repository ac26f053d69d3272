"""Rebuilds the example reports in this folder: python reports/rebuild.py"""

import shutil
import sys
import tempfile
from pathlib import Path

import fugunc

for example in ("oxyfluorfen", "forest"):
    target = Path(sys.argv[1] if sys.argv[1:] else Path(__file__).parent, example)
    with tempfile.TemporaryDirectory() as scratch:
        fugunc.run(example, draws=False).save(scratch)
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(scratch, target, ignore=shutil.ignore_patterns("results.nc", ".*"))
        target.chmod(0o755)  # a temporary folder is private
