"""`fugunc.load`. It stands apart from the other functions, which need pandas and xarray, so that it starts quickly."""

from collections.abc import Sequence
from os import PathLike

from fugunc.errors import refuse_open, warn
from fugunc.messages.problems import Problem, by_cases
from fugunc.scenario import load as stages
from fugunc.scenario.load import Source
from fugunc.scenario.scenario import Scenario


def load(
    source: Source,
    *,
    distributions: Sequence[str | PathLike[str]] | None = None,
    cases: str | PathLike[str] | None = None,
    skip_invalid: bool = False,
    sheet: str | None = None,
    strict: bool = False,
) -> Scenario:
    """Read a scenario and check all of it.

    Parameters
    ----------
    source
        The path of a scenario file, the name of an example, or a dict shaped like the file.
    distributions
        Names or files of distribution sets, in place of the scenario's own list.
    cases
        A table of cases, in place of the scenario's own.
    skip_invalid
        Leave out the cases that are invalid, and list them, where they would otherwise stop the loading.
    sheet
        The sheet of cases, in a workbook.
    strict
        Whether an open doubt is an error.

    Returns
    -------
    Scenario
        What `screen`, `check`, `run` and `salib_problem` take.

    Raises
    ------
    InputError
        With every mistake that was found, in its ``problems``.

    Examples
    --------
    >>> import fugunc
    >>> fugunc.load("pcnb").case_names
    ['cotton', 'potato', 'cole']
    """
    if isinstance(distributions, str | PathLike):
        distributions = [distributions]
    scenario = stages.load(source, distributions=distributions, cases=cases, skip_invalid=skip_invalid, sheet=sheet)
    warn(scenario.notices)
    warn(Problem("case-skipped", each.reason, subject=each.case).at("skipped") for each in scenario.skipped)
    warn(by_cases((case.name, warning) for case in scenario.cases for warning in case.warnings))
    if strict:
        refuse_open(scenario.open_doubts())
    return scenario


def loaded(scenario: Scenario | Source) -> Scenario:
    return scenario if isinstance(scenario, Scenario) else load(scenario)
