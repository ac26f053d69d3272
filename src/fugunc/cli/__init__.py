"""The commands: thin callers of the Python interface. Importing a module registers its commands."""

from fugunc.cli import calibrate, columns, commands, compare, explore, fit, series
from fugunc.cli.application import app

__all__ = ["app", "calibrate", "columns", "commands", "compare", "explore", "fit", "series"]
