"""What a run returns."""

import json
from contextlib import AbstractContextManager
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from fugunc import stopping
from fugunc.distributions.posterior import import_arviz
from fugunc.errors import InputError, RunError
from fugunc.messages.phrases import in_one_line
from fugunc.report import spreadsheets
from fugunc.report.figures import side_drawing
from fugunc.report.lookup import Lookup
from fugunc.report.sentences import opening
from fugunc.results import dimensions, storage, tables
from fugunc.results import folder as folders
from fugunc.results.rows import TABLES


class Result:
    """Everything that a run found. Get one from `fugunc.run` or `fugunc.open_result`.

    Attributes
    ----------
    verdict, summary, exceedance, sensitivity : pandas.DataFrame
        Each table of the run is an attribute with the name of its CSV file. It is empty if the run made none.
    tree : xarray.DataTree
        All of ``results.nc``.
    """

    def __init__(self, tree: xr.DataTree) -> None:
        self.tree = tree

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name not in TABLES:
            raise AttributeError(f"a Result has no attribute {name!r}")
        return tables.StoredTable(self.tree, TABLES[name]).frame()

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *TABLES]

    @property
    def draws(self) -> xr.Dataset:
        """The outputs over case, replicate and draw."""
        return self._kept("draws")

    @property
    def inputs(self) -> xr.Dataset:
        """The inputs that vary, over case, replicate and draw."""
        return self._kept("inputs")

    @property
    def scenario(self) -> dict[str, Any]:
        """The scenario with its sets, cases and data in line. `fugunc.run` takes it."""
        return dict(json.loads(self.tree.attrs["scenario"]))

    def _kept(self, group: str) -> xr.Dataset:
        if group not in self.tree.children:
            raise InputError(
                "this result was made without its draws",
                code="no-draws",
                remedy="run again without --no-draws",
                subject=group,
            )
        return self.tree[group].to_dataset()

    def to_xarray(self, table: str, **where: object) -> xr.Dataset:
        """Give a table as a Dataset, with a dimension for each column that names its rows.

        Parameters
        ----------
        table
            The table's name, such as ``"sensitivity"``.
        **where
            Keep only the rows with these values, such as ``scale="log10"``. One value takes its dimension away, and
            a list keeps it.

        Returns
        -------
        xarray.Dataset
            The other columns, each with ``long_name`` and, for numbers, ``units``. A row that is absent is NaN.
        """
        return dimensions.dataset(self.tree, table, where)

    def to_arviz(self) -> Any:
        """Give the draws of the inputs and outputs to ArviZ, with each replicate as a chain.

        Returns
        -------
        arviz.InferenceData or xarray.DataTree
            What the installed ArviZ takes, with the group ``posterior``. The draws are evenly spread and not random, so
            ArviZ's ``mcse`` and ``ess`` do not apply.
        """
        arviz = import_arviz()
        posterior = self.inputs.assign(self.draws.data_vars).rename(replicate="chain").transpose("chain", "draw", ...)
        if arviz.__version__.startswith("0."):
            return arviz.InferenceData(posterior=posterior)
        return xr.DataTree.from_dict({"posterior": posterior})

    def save(self, folder: str | PathLike[str], *, report: bool = True, docx: bool = False) -> Path:
        """Write what ``fugunc run`` writes.

        Parameters
        ----------
        folder
            Where to write. Earlier results there are replaced, and no other file is touched. If another run is saving
            there, this one waits for it.
        report
            Whether to write the workbook, the figures and the report, beside ``results.nc`` and the tables.
        docx
            Whether to write the report as a Word file too.

        Returns
        -------
        pathlib.Path
            The folder.

        Raises
        ------
        RunError
            Where the report cannot be made. The tables and ``results.nc`` are saved all the same.
        """
        if docx and not report:
            raise InputError(
                "a Word file is a form of the report",
                code="conflicting-options",
                remedy="ask for it or for no report, not both",
                subject="docx",
            )
        with (
            folders.replacing(Path(folder), rescue=True) as staging,
            figures_begun(self.tree, staging, wanted=report) as figures,
        ):
            storage.write(self.tree, staging / folders.RESULTS)
            spreadsheets.write_csv_files(self.tree, staging)
            failure = write_report(self.tree, staging, figures, docx) if report else None
        if failure:
            raise RunError(
                f"The report could not be made ({in_one_line(failure)}). The tables and {folders.RESULTS} "
                f"are saved in {folder}",
                code="report-failed",
                remedy=f'''to try again without a new run: fugunc report "{folder}"{(" --docx" if docx else "")}''',
                subject=str(folder),
            ) from failure
        return Path(folder)

    def __repr__(self) -> str:
        lookup = Lookup(self.tree)
        return "\n".join([f"<fugunc.Result {lookup.title!r}>", *opening.lines(lookup)])

    def _repr_html_(self) -> str:
        from fugunc.report import page

        return page.notebook_summary(Lookup(self.tree))


def figures_begun(
    tree: xr.DataTree, staging: Path, wanted: bool = True
) -> AbstractContextManager[side_drawing.SideDrawing]:
    """Where a worker stands by, it draws while the tables are written."""
    return side_drawing.begun(tree, folders.aside(staging) / "figures", wanted)


def write_report(tree: xr.DataTree, staging: Path, figures: side_drawing.SideDrawing, docx: bool) -> Exception | None:
    """The workbook, figures and report; or none of them, and then the error is returned. A full disk is raised."""
    try:
        from fugunc.report import page

        lookup = Lookup(tree)
        with folders.all_or_none(staging) as folder:
            spreadsheets.write_workbook(lookup, folder / "results.xlsx")
            figures.finish(lookup)
            page.write(lookup, folder, docx)
    except Exception as error:
        stopping.check()
        if full := folders.full_disk(error):
            raise full from None
        return error
    return None
