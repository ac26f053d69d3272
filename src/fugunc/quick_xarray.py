"""Loads xarray for a command, without the libraries that it would load to no use."""

import sys

_NEVER_OUR_ARRAYS = ("dask", "pint")


def load() -> None:
    """Shortens the wait for a verdict, most of all where Dask is installed.

    xarray imports these libraries only to ask whether an array is one of theirs. It looks for them once and remembers
    what it found, so they are hidden during its first use. Only for a process that is ours alone.
    """
    if "xarray" in sys.modules:
        return
    hidden = [name for name in _NEVER_OUR_ARRAYS if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]  # None is Python's mark for a missing module
    try:
        import xarray as xr

        xr.Dataset(coords={"row": [0]}).compute()
    finally:
        for name in hidden:
            del sys.modules[name]
