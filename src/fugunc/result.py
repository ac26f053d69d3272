"""What a run returns."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

import xarray as xr

from fugunc import folder as folders
from fugunc import storage
from fugunc.analysis import tables
from fugunc.errors import InputError
from fugunc.reading.posterior_file import import_arviz
from fugunc.report import spreadsheets
from fugunc.report.answer import Answer
from fugunc.report.reading import Reading


def _table(name: str) -> property:
    return property(lambda self: tables.frame(self.tree, name), doc=f"{name}.csv as a DataFrame; empty if not made.")


class Result:
    """Everything that a run found. Get one from `fugunc.run` or `fugunc.open_result`."""

    summary = _table("summary")
    exceedance = _table("exceedance")
    sensitivity = _table("sensitivity")
    shapley = _table("shapley")
    variability = _table("variability")
    studies = _table("studies")
    ranking = _table("ranking")
    time_course = _table("time_course")
    convergence = _table("convergence")
    input_summary = _table("input_summary")
    calculation = _table("calculation")
    warnings = _table("warnings")
    skipped = _table("skipped")

    def __init__(self, tree: xr.DataTree) -> None:
        self.tree = tree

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
            raise InputError("this result was made without its draws; run again without --no-draws")
        return self.tree[group].to_dataset()

    def to_arviz(self) -> Any:
        """The input and output draws as ArviZ's ``posterior``, with each replicate as a chain."""
        arviz = import_arviz()
        posterior = self.inputs.assign(self.draws.data_vars).rename(replicate="chain").transpose("chain", "draw", ...)
        if arviz.__version__.startswith("0."):
            return arviz.InferenceData(posterior=posterior)
        return xr.DataTree.from_dict({"posterior": posterior})

    def save(self, folder: str | PathLike[str], *, report: bool = True) -> Path:
        """Write results.nc, the tables and, unless ``report`` is false, the workbook, figures and report."""
        with folders.replacing(Path(folder)) as staging:
            storage.write(self.tree, staging / folders.RESULTS)
            write_files(self.tree, staging, report)
        return Path(folder)

    def __repr__(self) -> str:
        reading = Reading(self.tree)
        return "\n".join([f"<fugunc.Result {reading.title!r}>", *Answer(reading).sentences()])

    def _repr_html_(self) -> str:
        from fugunc.report import page

        return page.notebook_summary(Reading(self.tree))


def write_files(tree: xr.DataTree, folder: Path, for_people: bool) -> None:
    spreadsheets.write_csv_files(tree, folder)
    if for_people:
        from fugunc.report import page

        spreadsheets.write_workbook(Reading(tree), folder / "results.xlsx")
        page.write(Reading(tree), folder)
