"""The commands: thin callers of the Python interface."""

from fugunc.cli import commands, fit  # noqa: F401  (importing them registers their commands)
from fugunc.cli.application import app

__all__ = ["app"]
