"""Every shipped spread: fitted to a data file, quoted, or assumed."""

from evidence_fit.curves import fit_errors, normal_errors, span
from evidence_fit.samples import OPERA, Sample
from fugunc.scenario.entries.evidence_figures import Spread

AS_QUOTED = "the figure is as quoted and was not rebuilt"
# Input: the RMSE and size of the test set, and the report that gives them.
OPERA_REPORTS = {
    "kow": (0.79, 3510, "Q17-16-0016"),
    "koc": (0.61, 184, "Q17-26-0017"),
    "henry": (1.82, 150, "Q17-19-0020"),
    "solubility": (0.86, 1066, "Q17-13-0012"),
    "vapor_pressure": (1.00, 679, "Q17-14-0013"),
}


def fitted(sample: Sample) -> Spread:
    return Spread(
        evidence=sample.evidence,
        input=sample.input,
        errors=fit_errors(sample.table, sample.symmetric),
        source=sample.source,
        assumed=False,
        valid=span(sample.table.given) if "given" in sample.table else None,
    )


def normal(evidence: str, name: str, sd: float, n: int, source: str) -> Spread:
    """Quoted for ``n`` chemicals, or assumed where there are none."""
    return Spread(evidence=evidence, input=name, errors=normal_errors(sd, n), source=source, assumed=n == 0, valid=None)


def without_data() -> list[Spread]:
    unknown = "assumption: a value of unknown origin may be measured or predicted, so its SD lies between theirs"
    return [
        normal(
            "measured", "koc", 0.41, 66, f"Koc in the compilations of OPERA and SWAT+, where they differ; {AS_QUOTED}"
        ),
        *(
            normal("opera", name, sd, n, f"OPERA's RMSE on its test set in QMRF {report}, {OPERA}; {AS_QUOTED}")
            for name, (sd, n, report) in OPERA_REPORTS.items()
        ),
        normal("literature", "kow", 0.5, 0, unknown),
        normal("literature", "koc", 0.5, 0, unknown),
        normal(
            "episuite", "koc", OPERA_REPORTS["koc"][0], 0, "assumption: EPI Suite predicts Koc as well as OPERA does"
        ),
        normal(
            "from-pka",
            "koc",
            OPERA_REPORTS["koc"][0],
            0,
            "assumption: the regression for acids and bases predicts Koc as well as OPERA does",
        ),
    ]


def all_spreads(samples: list[Sample]) -> dict[tuple[str, str], Spread]:
    spreads = {(spread.evidence, spread.input): spread for spread in [*map(fitted, samples), *without_data()]}
    return dict(sorted(spreads.items()))
