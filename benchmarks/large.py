"""Runs of many chemicals or many draws."""

import csv
import operator
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import job
from measure import LEAN, RELEASE, command, compare, peak_memory, seconds, show, with_peak_memory

import fugunc

FOREST_RANKED = 'model = "level1"\ndistributions = ["literature-1-order"]\n[options]\nbenchmark = "Fenitrothion 7"\n'
ONE_OUTPUT = """\
model = "earthworm"
distributions = ["literature-1-order", "field-soil"]
[inputs]
application_rate = "2 lb/acre"
depth = "1 cm"
kd = "99.38 L/kg"
kow = 2.94e4
henry = "8.21e-7 atm m3/mol"
mammal_noael = "20 mg/kg/day"
[analysis]
outputs = ["rq_mammal_15g_chronic_dose"]
"""


EVERY_RQ = """\
model = "earthworm"
distributions = ["literature-1-order", "field-soil"]
[inputs]
application_rate = "2 lb/acre"
depth = "5 cm"
organic_carbon = "2 %"
bird_ld50 = "200 mg/kg"
bird_lc50 = "500 mg/kg"
bird_noaec = "50 mg/kg"
mammal_ld50 = "300 mg/kg"
mammal_lc50 = "800 mg/kg"
mammal_noaec = "100 mg/kg"
mammal_noael = "5 mg/kg/day"
worm_lc50 = "90 mg/kg"
worm_noec = "9 mg/kg"
[analysis]
samples = 1024  # the tables are as large as at the default sizes, and a batch is small beside them
sensitivity_samples = 512
outer_samples = 128
inner_samples = 16
"""
# Prints the processor time of the analysis, and then that of writing all its files.
ANALYSE_AND_WRITE = """
import sys, time
from fugunc import load, run
start = time.process_time()
result = run(load("worms.toml", cases=sys.argv[1]), draws=False)
analysed = time.process_time()
result.save(sys.argv[2])
print(analysed - start, time.process_time() - analysed)
"""


def inventory(count):
    """The forest's chemicals over and over, under new names."""
    with job.TABLE.open(encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    with Path(name := f"inventory-{count}.csv").open("w", encoding="utf-8", newline="") as file:
        repeated = (rows[number % len(rows)] for number in range(count))
        csv.writer(file).writerows([header, *([f"{row[0]} {number}", *row[1:]] for number, row in enumerate(repeated))])
    return name


def scale():
    def cases(count):
        table = inventory(count)
        return lambda: fugunc.run(fugunc.load("forest", cases=table), draws=False).save("out", report=False)

    def draws(count):
        return lambda: fugunc.run("oxyfluorfen", samples=count, sensitivity=False, draws=False)

    cases(17)()
    compare("170 cases / 17 cases", cases(170), cases(17))
    compare("10 million draws / 1 million", draws(10 * 2**20), draws(2**20))


def workers():
    Path("ranked.toml").write_text(FOREST_RANKED, "utf-8")
    thousand = ["ranked.toml", "--cases", inventory(1000), *LEAN]
    one_worker = command(*thousand, "--out", "one")
    two_workers = command(*thousand, "--out", "two", "--workers", 2)
    separate = [command(*thousand, "--out", out) for out in ("left", "right")]
    with ThreadPoolExecutor(2) as pool:
        turns = [
            (seconds(one_worker), seconds(two_workers), seconds(lambda: list(pool.map(operator.call, separate))))
            for _ in range(5)
        ]
    if any(table.read_bytes() != Path("two", table.name).read_bytes() for table in Path("one").glob("*.csv")):
        sys.exit("the tables of one worker and of two differ")
    show("1,000 chemicals, one worker / two", [(one, two) for one, two, _ in turns])
    show("Two separate runs, in turn / at once", [(2 * one, both) for one, _, both in turns])
    show("The gain of two workers / that of two separate runs", [(both / 2, two) for _, two, both in turns])


def writing():
    """One turn of each, as they take minutes."""
    Path("worms.toml").write_text(EVERY_RQ, "utf-8")
    for count, released in ((1000, True), (1000, False), (10_000, False)):
        name = f"{count:,} chemicals with every earthworm RQ, {f'at {RELEASE[:7]}' if released else 'now'}"
        lines, peak = with_peak_memory("-c", ANALYSE_AND_WRITE, inventory(count), "worms", released=released)
        analysis, files = map(float, lines[-1].split())
        show(f"Writing / analysis, {name}", [(files, analysis)])
        print(f"Peak memory / 1 GiB, {name}: {peak:.2f}", flush=True)


def memory():
    Path("ranked.toml").write_text(FOREST_RANKED, "utf-8")
    Path("one.toml").write_text(ONE_OUTPUT, "utf-8")
    peak_memory("10 million draws of one output, kept", ["one.toml", "--samples", 10**7])
    peak_memory("10,000 chemicals, --no-draws", ["ranked.toml", "--cases", inventory(10_000), "--no-draws"])
