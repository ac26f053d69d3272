"""Limits far above real use, so that a mistake is refused at once and does not fill the machine."""

SCENARIO_BYTES = 20 * 2**20
TABLE_BYTES = 200 * 2**20  # of a workbook, once unpacked, without its empty cells
FORMATTED_WORKBOOK_BYTES = 2**30  # the same, with them
TABLE_CELLS = 20_000_000
NESTING = 10  # of tables and lists in a scenario
CASES = 100_000
NAME_LENGTH = 500
RECEPTORS = 200
THRESHOLDS = 100  # of one output
SAMPLES = 2**30
NESTED_SAMPLES = 2**16  # outer or inner
DATA_VALUES = 1_000_000
FIT_VALUES = 20_000
UPLOAD_BYTES = 50 * 2**20  # of one file, in the browser app
ARCHIVE_BYTES = 200 * 2**20  # of a zip file that the app opens, once unpacked
ARCHIVE_ENTRIES = 1000
WORKERS = 1024
SERIES_LINES = 1_000_000
