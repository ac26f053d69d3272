"""Checks that both sides agree, then prints how many times as long the first takes as the second.

python benchmarks/run.py [waiting] [sobol] [level4] [worm] [wildlife] [scale] [workers] [memory]
"""

import os

os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")

import compileall
import csv
import io
import operator
import statistics
import subprocess
import sys
import tarfile
import tempfile
import time
import tomllib
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import job
import level4
import numpy as np
import peers

import fugunc

ROUNDS = 3
LEAN = ["--no-report", "--no-draws"]
RELEASE = "450cca6cafcfec028daf917611d48bb9cd638bcb"
# Started from a small process, since a child's peak memory begins at its parent's.
PEAK_MEMORY = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def seconds(work, clock):
    start = clock()
    work()
    return clock() - start


def compare(name, first, second, factor=1.0, rounds=ROUNDS, clock=time.perf_counter):
    """Side by side, in turns."""
    pairs = [(seconds(first, clock), seconds(second, clock)) for _ in range(rounds)]
    ratios = [factor * one / other for one, other in pairs]
    times = " and ".join(f"{statistics.median(side):.3g} s" for side in zip(*pairs, strict=True))
    print(f"{name}: {statistics.median(ratios):.3g} ({min(ratios):.3g} to {max(ratios):.3g}); {times}", flush=True)


def python(*arguments, **settings):
    words = [sys.executable, *map(str, arguments)]
    return lambda: subprocess.run(words, check=True, capture_output=True, env=os.environ | settings)


def command(*arguments):
    return python("-m", "fugunc", "run", *arguments)


def peak_memory(name, arguments):
    start = time.perf_counter()
    peak = int(python("-c", PEAK_MEMORY, sys.executable, "-m", "fugunc", "run", *arguments)().stdout)
    peak *= 1 if sys.platform == "darwin" else 1024
    print(f"Peak memory / 1 GiB, {name}: {peak / 2**30:.2f}; {time.perf_counter() - start:.0f} s", flush=True)


def agree(name, difference, limit):
    print(f"{name}: largest difference {difference:.2g}", flush=True)
    if not difference <= limit:
        sys.exit(f"they must agree within {limit}")


def with_fugunc():
    rows = fugunc.run(tomllib.loads(job.SCENARIO), draws=False).sensitivity
    return rows[["s1", "st"]].to_numpy().reshape(-1, len(job.ORDERS), 2).swapaxes(1, 2)


def sobol():
    ours = with_fugunc()
    others = {"SALib": peers.with_salib, "SciPy": peers.with_scipy, "OpenTURNS": peers.with_openturns}
    for name, peer in others.items():
        agree(f"Indices, {name} and fugunc", np.abs(peer() - ours).max(), 0.02)
    for name, peer in others.items():
        compare(f"{name} / fugunc, in process", peer, with_fugunc)
    compare("SALib / bare model arithmetic", peers.with_salib, peers.bare_arithmetic())
    Path("job.toml").write_text(job.SCENARIO, "utf-8")
    compare("SALib script / fugunc run, whole process", python(peers.__file__), command("job.toml", *LEAN))


def kinetic():
    few, many = level4.draws(512), level4.draws(16384)
    for name, peer in (("solve_ivp", level4.with_solve_ivp), ("expm", level4.with_expm)):
        agree(f"Level IV, {name} and fugunc, relative", np.abs(peer(few) / level4.with_fugunc(few) - 1).max(), 1e-3)
    compare(
        "solve_ivp loop / fugunc, per draw", lambda: level4.with_solve_ivp(few), lambda: level4.with_fugunc(many), 32
    )
    compare("batched expm / fugunc, per draw", lambda: level4.with_expm(many), lambda: level4.with_fugunc(many))


WORM = """\
model = "earthworm"
[inputs]
application_rate = "1 kg/ha"
applications = 3
application_interval = "7 d"
depth = "5 cm"
half_life_soil = "30 d"
averaging_period = "21 d"
kd = "100 L/kg"
log_kow = 4
bird_noaec = "50 mg/kg"
mammal_noael = "5 mg/kg/day"
[uncertainty]
kow = { gsd = 2 }
kd = { gsd = 2 }
half_life_soil = { gsd = 2 }
"""


def kinetic_worm():
    """Whole runs with their Sobol indices. The kinetic one also has two more uncertain inputs and a time course."""
    equilibrium, with_rates = tomllib.loads(WORM), tomllib.loads(WORM)
    rates = {"worm_elimination_rate": "0.2 1/d", "worm_metabolism_rate": "0.05 1/d"}
    with_rates["inputs"] |= rates
    with_rates["uncertainty"] |= {name: {"gsd": 2} for name in rates}
    fugunc.run(equilibrium)
    compare(
        "Kinetic worm / equilibrium, in CPU time",
        lambda: fugunc.run(with_rates),
        lambda: fugunc.run(equilibrium),
        clock=time.process_time,
    )


WIDE_FOLIAR = """\
model = "foliar"
distributions = ["kenaga"]
[options]
amphibians = true
[inputs]
application_rate = "1.15 lb/acre"
applications = 3
application_interval = "10 d"
bird_ld50 = "1900 mg/kg"
bird_lc50 = "5000 mg/kg"
bird_noaec = "172 mg/kg"
mammal_ld50 = "2000 mg/kg"
mammal_lc50 = "3000 mg/kg"
mammal_noaec = "750 mg/kg"
mammal_noael = "37.5 mg/kg/day"
[uncertainty]
half_life_foliage = { gsd = 2 }
bird_ld50 = { gsd = 2 }
bird_lc50 = { gsd = 2 }
bird_noaec = { gsd = 2 }
mammal_ld50 = { gsd = 2 }
mammal_lc50 = { gsd = 2 }
mammal_noaec = { gsd = 2 }
mammal_noael = { gsd = 2 }
"""


def children_cpu_time():
    spent = os.times()
    return spent.children_user + spent.children_system


def wildlife():
    """Default runs with their Sobol indices, of the two models with the most outputs."""
    fugunc.run("oxyfluorfen")  # so that no timed run in process has libraries to import
    Path("wide-foliar.toml").write_text(WIDE_FOLIAR, "utf-8")
    for name in ("foliar", "food-web", "wide-foliar.toml"):
        compare(
            f"{name} / oxyfluorfen, in process, in CPU time",
            partial(fugunc.run, name),
            partial(fugunc.run, "oxyfluorfen"),
            clock=time.process_time,
        )
        compare(
            f"{name} / oxyfluorfen, whole command, in CPU time",
            command(name, "--out", "wildlife"),
            command("oxyfluorfen", "--out", "earthworm"),
            clock=children_cpu_time,
        )
        peak_memory(name, [name, "--out", "wildlife"])


def waiting():
    """Whole commands beside those of the first release, in one environment and with both compiled."""
    archive = subprocess.run(
        ["git", "archive", RELEASE], cwd=Path(job.__file__).parents[1], check=True, capture_output=True
    )
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall("release", filter="data")
    sources = [Path(fugunc.__file__).parents[1], Path("release", "src").absolute()]
    for source in sources:
        compileall.compile_dir(source / "fugunc", quiet=1)
    for words in ("run oxyfluorfen", "screen oxyfluorfen", "run forest-kinetic"):
        ours, theirs = (
            python("-m", "fugunc", *words.split(), *(["--out", out] if "run" in words else []), PYTHONPATH=str(source))
            for source, out in zip(sources, ("now", "then"), strict=True)
        )
        ours(), theirs()
        compare(f"fugunc {words}, now / at {RELEASE[:7]}", ours, theirs, rounds=5)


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
    compare(
        "1,000 chemicals, one worker / two",
        command(*thousand, "--out", "one"),
        command(*thousand, "--out", "two", "--workers", 2),
        rounds=5,
    )
    with ThreadPoolExecutor(2) as pool:
        both = [command(*thousand, "--out", out) for out in ("left", "right")]
        compare(
            "The most that this machine allows: two whole runs in turn / at once",
            both[0],
            lambda: list(pool.map(operator.call, both)),
            factor=2,
            rounds=1,
        )
    if any(table.read_bytes() != Path("two", table.name).read_bytes() for table in Path("one").glob("*.csv")):
        sys.exit("the tables of one worker and of two differ")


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


def memory():
    Path("worms.toml").write_text(EVERY_RQ, "utf-8")
    Path("ranked.toml").write_text(FOREST_RANKED, "utf-8")
    Path("one.toml").write_text(ONE_OUTPUT, "utf-8")
    for name, arguments in {
        "10 million draws of one output, kept": ["one.toml", "--samples", 10**7],
        "10,000 chemicals, --no-draws": ["ranked.toml", "--cases", inventory(10_000), "--no-draws"],
        "10,000 chemicals with every earthworm RQ, --no-draws": [
            "worms.toml",
            "--cases",
            inventory(10_000),
            "--no-draws",
        ],
    }.items():
        peak_memory(name, arguments)


if __name__ == "__main__":
    warnings.simplefilter("ignore", fugunc.FuguncWarning)
    parts = {
        "waiting": waiting,
        "sobol": sobol,
        "level4": kinetic,
        "worm": kinetic_worm,
        "wildlife": wildlife,
        "scale": scale,
        "workers": workers,
        "memory": memory,
    }
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for part in sys.argv[1:] or parts:
            parts[part]()
