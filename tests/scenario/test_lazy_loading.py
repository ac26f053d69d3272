"""A plain scenario does not wait for what only other scenarios need."""

import subprocess
import sys

SCRIPT = """
import sys
import fugunc
from fugunc.models.catalogue import all_inputs

fugunc.load("oxyfluorfen")
assert all_inputs.cache_info().misses == 0
assert not {"fugunc.reading.measurements", "fugunc.reading.calibration_record"} & sys.modules.keys()
"""


def test_a_scenario_without_data_loads_no_reader_of_data_and_declares_no_other_model():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
