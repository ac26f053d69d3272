"""Runs side by side."""

import itertools
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path

import pandas as pd

from fugunc.errors import InputError
from fugunc.report.comparison import contents, side_by_side
from fugunc.report.comparison.changes import Change, RunPair
from fugunc.report.comparison.runs import NamedRun, distinct_names
from fugunc.report.lookup import Lookup
from fugunc.result import Result
from fugunc.results import folder as folders
from fugunc.results import storage
from fugunc.results.csv_text import write_csv

ResultOrPath = Result | str | PathLike[str]


class RunComparison:
    """Several runs in order, and what changed from each to the next. Get one from `fugunc.compare`.

    Attributes
    ----------
    table : pandas.DataFrame
        As ``comparison.csv``: each run's chance of reaching each level of concern, its interval, and the verdict.
    changes : pandas.DataFrame
        As ``changes.csv``: ``earlier``, ``later``, ``case``, ``kind``, ``subject``, ``before`` and ``after``.
    """

    def __init__(self, runs: Sequence[NamedRun]) -> None:
        self._runs = runs
        self._pairs = [RunPair(earlier, later) for earlier, later in itertools.pairwise(runs)]
        self.table = pd.DataFrame(list(side_by_side.rows(runs)), columns=list(side_by_side.COLUMNS))
        rows = []
        for pair in self._pairs:
            for change, cases in pair.changes.items():
                rows += [[pair.earlier.name, pair.later.name, case, *change] for case in cases or [""]]
        self.changes = pd.DataFrame(rows, columns=["earlier", "later", "case", *Change._fields])

    def save(self, folder: str | PathLike[str], docx: bool = False) -> Path:
        """Write what ``fugunc compare`` writes.

        Parameters
        ----------
        folder
            Where to write. An earlier comparison there is replaced, and no other file is touched.
        docx
            Whether to write the report as a Word file too.

        Returns
        -------
        pathlib.Path
            The folder.

        Raises
        ------
        InputError
            Where the folder holds a run's results or report, or a file of yours would be overwritten.
        """
        from fugunc.report import page
        from fugunc.report.comparison.figure import ComparedCurves

        folder = Path(folder)
        with folders.replacing(folder) as staging:
            if (folder / folders.RESULTS).exists() or "summary.csv" in folders.ours(folder):
                raise InputError(
                    f"{folder} holds the results of a run, which a comparison would replace",
                    code="folder-of-a-run",
                    remedy="name another folder for the comparison",
                    subject=str(folder),
                )
            for name, frame in (("comparison.csv", self.table), ("changes.csv", self.changes)):
                with (staging / name).open("w", encoding="utf-8", newline="") as file:
                    write_csv(file, list(frame.columns), frame.itertuples(index=False))
            figure = ComparedCurves(self._runs).block(staging / "figures")
            page.write_files(contents.report(self._runs, self._pairs, figure), staging, docx)
        return folder

    def __str__(self) -> str:
        return "\n".join(contents.lines(self._runs, self._pairs))

    def __repr__(self) -> str:
        return f"<fugunc.RunComparison of {len(self._runs)} runs>\n{self}"

    def _repr_html_(self) -> str:
        from fugunc.report import page

        return page.fragment(contents.summary(self._runs, self._pairs))


def compare(results: Sequence[ResultOrPath] | Mapping[str, ResultOrPath]) -> RunComparison:
    """Set two or more runs side by side, such as the steps of a refinement.

    Parameters
    ----------
    results
        In order, each a `Result`, a ``results.nc`` of any release, or its folder. A mapping gives each run its name.
        Otherwise the names are the titles, or where those are alike, the names of the files or folders.

    Returns
    -------
    RunComparison
        The chances and verdicts, and what changed from each run to the next.

    Raises
    ------
    InputError
        Where there are fewer than two runs, or a file is absent or damaged.
    """
    if isinstance(results, Result | str | PathLike):
        results = [results]
    given = list(results.values() if isinstance(results, Mapping) else results)
    if len(given) < 2:
        raise InputError(
            f"a comparison takes at least two runs, and got {len(given)}",
            code="too-few-runs",
            remedy="name the results of each run, the earliest first",
            subject="results",
        )
    lookups = [_opened(each) for each in given]
    if isinstance(results, Mapping):
        names = [str(name) for name in results]
    else:
        paths = [None if isinstance(each, Result) else Path(each) for each in given]
        names = distinct_names([lookup.title for lookup in lookups], paths)
    return RunComparison([NamedRun(name, lookup) for name, lookup in zip(names, lookups, strict=True)])


def _opened(given: ResultOrPath) -> Lookup:
    if isinstance(given, Result):
        return Lookup(given.tree)
    if not isinstance(given, str | PathLike):
        raise InputError(
            f"a {type(given).__name__} is not the result of a run",
            code="wrong-type",
            remedy="give what fugunc.run returned, or the path of a results.nc",
            subject="results",
        )
    path = Path(given)
    return Lookup(storage.read(path / folders.RESULTS if path.is_dir() else path))
