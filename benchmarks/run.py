"""Checks that both sides agree, then prints how many times as long the first takes as the second.

python benchmarks/run.py [PART ...], with the parts that are listed at the end of this file
"""

import os

os.environ |= dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")

import sys
import tempfile
import time
import tomllib
import warnings
from functools import partial
from pathlib import Path

import job
import large
import level4
import numpy as np
import peers
import waiting
from measure import LEAN, RELEASE, agree, command, compare, peak_memory, python, show

import fugunc

# Prints the time of the job, once the libraries are loaded.
TIMED_JOB = """
import pathlib, statistics, time, tomllib, fugunc
scenario = tomllib.loads(pathlib.Path("job.toml").read_text("utf-8"))
times = []
for _ in range(4):
    start = time.perf_counter()
    fugunc.run(scenario, draws=False)
    times.append(time.perf_counter() - start)
print(statistics.median(times[1:]))
"""


def with_fugunc():
    rows = fugunc.run(tomllib.loads(job.SCENARIO), draws=False).sensitivity
    return rows[["s1", "st"]].to_numpy().reshape(-1, len(job.ORDERS), 2).swapaxes(1, 2)


def sobol():
    """Beside the last release, and beside the fastest peer."""
    agree("Indices, SciPy and fugunc", np.abs(peers.with_scipy() - with_fugunc()).max(), 0.02)
    compare("SciPy / fugunc, in process", peers.with_scipy, with_fugunc, rounds=7)
    Path("job.toml").write_text(job.SCENARIO, "utf-8")
    then, now = python("-c", TIMED_JOB, released=True), python("-c", TIMED_JOB)
    show(f"fugunc at {RELEASE[:7]} / now, in process", [(float(then()[0]), float(now()[0])) for _ in range(7)])


def slower_peers():
    ours = with_fugunc()
    for name, peer in {"SALib": peers.with_salib, "OpenTURNS": peers.with_openturns}.items():
        agree(f"Indices, {name} and fugunc", np.abs(peer() - ours).max(), 0.02)
        compare(f"{name} / fugunc, in process", peer, with_fugunc)
    compare("fugunc / bare model arithmetic", with_fugunc, peers.bare_arithmetic())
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


if __name__ == "__main__":
    warnings.simplefilter("ignore", fugunc.FuguncWarning)
    parts = {
        "waiting": waiting.beside_the_release,
        "cores": waiting.with_and_without_a_second_core,
        "sobol": sobol,
        "peers": slower_peers,
        "level4": kinetic,
        "worm": kinetic_worm,
        "wildlife": wildlife,
        "scale": large.scale,
        "workers": large.workers,
        "writing": large.writing,
        "memory": large.memory,
    }
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for part in sys.argv[1:] or parts:
            parts[part]()
