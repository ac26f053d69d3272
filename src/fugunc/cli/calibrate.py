"""fugunc calibrate."""

from pathlib import Path
from typing import Annotated

import typer

import fugunc
from fugunc.cli import terminal
from fugunc.cli.application import Scenario, Strict, command


@command
def calibrate(
    scenario: Scenario,
    out: Annotated[Path, typer.Option(metavar="FILE", help="Where to write the posterior.")] = Path("posterior.nc"),
    samples: Annotated[int | None, typer.Option(help="Draws; 4096 at least.")] = None,
    seed: Annotated[int | None, typer.Option(help="The same seed gives the same draws.")] = None,
    strict: Strict = False,
) -> None:
    """Narrow the uncertain inputs with the scenario's observations, and write their posterior."""
    from fugunc.cli import calibrate_output
    from fugunc.results import calibration_file

    loaded = fugunc.load(scenario)
    calibration_file.check(out, loaded.posterior_paths)
    tree = fugunc.calibrate(loaded, samples=samples, seed=seed, strict=strict)
    calibration_file.write(tree, out)
    calibrate_output.say_comparison(tree)
    terminal.say(f"\nWrote {out}\n")
    calibrate_output.say_entries(tree, loaded, calibrate_output.path_from(Path(scenario).parent, out))
