"""Loads xarray for a command, without the libraries that it would load to no use."""

import sys

_NEVER_OUR_ARRAYS = ("dask", "pint")
_LAST_EAGER_XARRAY = (2026, 9)  # 2026.12 leaves them alone by itself, and fails if they are hidden


def load() -> None:
    """Shortens the wait for a verdict, most of all where Dask is installed.

    An older xarray imports these libraries only to ask whether an array is one of theirs. It looks for them once and
    remembers what it found, so they are hidden during its first use. Only for a process that is ours alone.
    """
    from importlib import metadata

    year, month = metadata.version("xarray").split(".")[:2]
    if "xarray" in sys.modules or (int(year), int(month)) > _LAST_EAGER_XARRAY:
        return
    hidden = [name for name in _NEVER_OUR_ARRAYS if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]  # None is Python's mark for a missing module
    try:
        import xarray as xr

        xr.Dataset(coords={"row": [0]}).compute()
    finally:
        for name in hidden:
            del sys.modules[name]
