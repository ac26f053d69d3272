"""Has a worker process draw figures while the tables are written.

That changes only the wait: whatever the worker does not finish, the report draws itself.
"""

from __future__ import annotations

import logging
import os
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fugunc import quick_xarray
from fugunc.errors import RunError
from fugunc.parallel import processes
from fugunc.results.draws import GROUPS

if TYPE_CHECKING:
    import xarray as xr

    from fugunc.report.lookup import Lookup

_MOST_BYTES = 50 * 2**20  # of tables; a copy of more would cost more than it saves
# Left to the main process. It has loaded most of what ArviZ needs, and the worker would take a second to do so.
_NEED_ARVIZ = ("density", "densities")


@dataclass
class SideDrawing:
    folder: Path
    workers: processes.Processes | None = None
    future: Any = None

    def finish(self, lookup: Lookup) -> None:
        """Draws here what the worker has not begun, and waits for the rest."""
        if self.workers is None:
            return
        from fugunc.report.figures import drawing
        from fugunc.report.figures.selection import Selection

        figures = sorted(Selection(lookup).figures, key=lambda each: each.function not in _NEED_ARVIZ)
        drawing.draw_unclaimed(lookup, figures, self.folder)
        with suppress(Exception):  # whatever failed there will fail again in the report, and be told
            self.workers.result(self.future)


@contextmanager
def begun(tree: xr.DataTree, folder: Path, wanted: bool = True) -> Iterator[SideDrawing]:
    """Into ``folder``, if a worker is standing by."""
    side = SideDrawing(folder)
    workers = processes.standing_by()
    kept = {name: node for name, node in tree.children.items() if name not in GROUPS}
    try:
        if wanted and workers and sum(node.nbytes for node in kept.values()) <= _MOST_BYTES:
            tables = {name: node.to_dataset().compute() for name, node in kept.items()}
            with suppress(RunError):  # it has died
                side = SideDrawing(folder, workers, workers.submit(_draw, dict(tree.attrs), tables, folder.absolute()))
        yield side
    finally:
        if side.workers and not side.future.done():
            side.workers.end()  # or it would write on, into a folder that is about to be deleted


@cache
def warm_up() -> None:
    """For the worker, while the analysis runs: loads the libraries and the fonts."""
    # What they have to say, the main process tells the user when it loads them.
    logging.disable()
    warnings.simplefilter("ignore")
    named = os.environ.get("MPLCONFIGDIR")
    quick_xarray.load()
    from fugunc.report.figures import drawing, style  # noqa: F401

    style.warm_up()
    # Where Matplotlib cannot write to its cache, it makes a temporary one and names it in that variable. A worker is
    # killed in the end, and would leave it behind.
    if os.environ.get("MPLCONFIGDIR") != named:
        shutil.rmtree(os.environ["MPLCONFIGDIR"], ignore_errors=True)


def _draw(attrs: dict[str, Any], tables: dict[str, xr.Dataset], folder: Path) -> None:
    warm_up()
    import xarray as xr

    from fugunc.report.figures import drawing
    from fugunc.report.figures.selection import Selection
    from fugunc.report.lookup import Lookup

    lookup = Lookup(xr.DataTree.from_dict({"/": xr.Dataset(attrs=attrs), **tables}))
    figures = [each for each in Selection(lookup).figures if each.function not in _NEED_ARVIZ]
    drawing.draw_unclaimed(lookup, figures, folder)
