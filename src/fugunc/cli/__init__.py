"""The commands: thin callers of the Python interface."""

from fugunc.cli.commands import app

__all__ = ["app"]
