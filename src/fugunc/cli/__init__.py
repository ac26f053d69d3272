"""The commands: thin callers of the Python interface. Importing a module registers its commands."""

from fugunc.cli import commands, explore, fit, series
from fugunc.cli.application import app

__all__ = ["app", "commands", "explore", "fit", "series"]
