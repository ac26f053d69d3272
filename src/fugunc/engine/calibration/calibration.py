"""Weighs draws of the prior by the observations, and gathers the posterior into one DataTree."""

import math
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import special

from fugunc.distributions.posterior import LOWEST_ESS
from fugunc.engine.calibration import checks, groups, likelihood
from fugunc.engine.calibration.joint_prior import JointPrior
from fugunc.engine.sampling import Stream, generator, hypercube
from fugunc.errors import InputError, at
from fugunc.estimators.importance_weights import ImportanceWeights, reliable_weights
from fugunc.estimators.tempering import TemperingError, temper
from fugunc.messages.doubts import Doubt, by_kind, settled
from fugunc.messages.phrases import listed
from fugunc.messages.problems import Place, Problem
from fugunc.models.declaration import Array
from fugunc.reading.calibration_record import ATTRIBUTE, CalibrationRecord, ObservedTable
from fugunc.scenario.doubts.calibration_conflicts import conflict_doubt
from fugunc.scenario.scenario import Scenario
from fugunc.version import __version__

FEWEST_SAMPLES = 4096


@dataclass(frozen=True)
class _PosteriorDraws:
    scores: Array  # by column and draw, equally weighted and in random order
    ess: float
    pareto_k: float = math.nan
    stages: int = 1


class Calibration:
    """Making one compares the observations with the prior, which settles `doubts`. `tree` does the rest."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self.notices: list[Problem] = []
        self._observed = list(zip(scenario.observations, checks.observed_cases(scenario), strict=True))
        outputs_by_case: dict[str, list[str]] = {}
        for table, case in self._observed:
            outputs_by_case.setdefault(case.name, []).append(table.output)
        self._prior = JointPrior(scenario, outputs_by_case)
        self._prior_scores = self._draw_scores()
        self._earlier = self._earlier_observations()

        self._records: list[ObservedTable] = []
        for (table, case), predicted in zip(self._observed, self._predicted(self._prior_scores), strict=True):
            record = likelihood.compared_with_prior(table, case, predicted)
            with at(table.place):
                checks.check_new(record, self._earlier)
            self._records.append(record)
            self.notices += likelihood.warnings(table, predicted)

    @property
    def doubts(self) -> list[Doubt]:
        """The open ones, on observations that conflict with the prior."""
        found = []
        for case in dict.fromkeys(record.case for record in self._records):
            conflicts = [conflict_doubt(each) for each in self._records if each.case == case and each.conflicts]
            found += [(case, doubt) for doubt in settled(conflicts, case, self._scenario.confirmations)]
        return [doubt for doubt in by_kind(found, len(self._scenario.cases)) if doubt.is_open]

    def tree(self) -> xr.DataTree:
        scenario = self._scenario
        posterior = self._draw_posterior()
        record = CalibrationRecord(observations=self._with_predictions(posterior.scores), earlier=self._earlier)
        attrs = {
            "title": scenario.title,
            "fugunc_version": __version__,
            "seed": scenario.settings.seed,
            "ess": posterior.ess,
            "pareto_k": posterior.pareto_k,
            "stages": posterior.stages,
            ATTRIBUTE: record.model_dump_json(),
        }
        datasets = {
            "/": xr.Dataset(attrs=attrs),
            "posterior": groups.of_inputs(self._prior, posterior.scores, scenario.model),
            "prior": groups.of_inputs(self._prior, self._prior_scores, scenario.model),
            "observed_data": groups.of_observations(record.observations),
        }
        self._check_enough_earlier_draws(datasets["posterior"])
        return xr.DataTree.from_dict(datasets)

    def _draw_scores(self) -> Array:
        settings = self._scenario.settings
        count = groups.CHAINS * math.ceil(max(settings.samples, FEWEST_SAMPLES) / groups.CHAINS)
        if count != settings.samples:
            cause = (
                f"{settings.samples:,} is rounded up to {count:,}, as a calibration takes at least {FEWEST_SAMPLES:,} "
                f"draws, in {groups.CHAINS} equal chains"
            )
            self.notices.append(Problem("samples-rounded", cause, subject="samples").at("samples"))
        power_of_two = 1 << (count - 1).bit_length()
        points = hypercube(settings.seed, (Stream.CALIBRATION, 0), range(1), power_of_two, len(self._prior.columns))
        return special.ndtri(points[:, 0, :count])  # type: ignore[no-any-return]

    def _earlier_observations(self) -> tuple[ObservedTable, ...]:
        """Those that the prior was itself calibrated to."""
        found: list[ObservedTable] = []
        for entry in self._prior.entries:
            if entry.calibrated:
                found += [*entry.calibrated.calibration.earlier, *entry.calibrated.calibration.observations]
        return tuple(dict.fromkeys(found))

    def _predicted(self, scores: Array) -> list[Array]:
        """The draws of each table's output."""
        outputs = self._prior.outputs(scores)
        found = []
        for table, case in self._observed:
            predicted = outputs[case.name, table.output]
            if not np.isfinite(predicted).all():
                raise InputError(
                    f"{table.output} has no finite value in some draws, so they cannot be weighed",
                    code="not-finite",
                    remedy="narrow the distributions with min and max, or observe another output",
                    place=table.place,
                )
            found.append(predicted)
        return found

    def _log_likelihood(self, scores: Array) -> Array:
        total = np.zeros(scores.shape[1])
        for (table, _), predicted in zip(self._observed, self._predicted(scores), strict=True):
            total += likelihood.log_likelihood(table, predicted)
        return total

    def _draw_posterior(self) -> _PosteriorDraws:
        random = generator(self._scenario.settings.seed, Stream.CALIBRATION, 1)
        scores = self._prior_scores
        log_weights = self._log_likelihood(scores)
        if not np.isfinite(log_weights).any():
            raise self._out_of_reach("in no draw is the output above 0 wherever it was detected")
        if weights := reliable_weights(log_weights):
            return _PosteriorDraws(scores[:, weights.resample(random)], weights.ess, pareto_k=weights.pareto_k)
        try:
            tempered = temper(scores, self._log_likelihood, random)
        except TemperingError as error:
            raise self._out_of_reach(str(error)) from None
        return _PosteriorDraws(random.permutation(tempered.scores, axis=1), tempered.ess, stages=tempered.stages)

    def _out_of_reach(self, reason: str) -> InputError:
        suspects = [record for record in self._records if record.conflicts] or self._records
        outputs = list(dict.fromkeys(record.output for record in suspects))
        remedy = "check their values, unit and gsd, and widen the priors if those are right"
        if any(entry.posterior_file for entry in self._prior.entries):
            remedy += "; a prior from a file has only so many draws, so calibrate the original priors to all the data"
        return InputError(
            f"no posterior was found for the observations of {listed(outputs)}: {reason}",
            code="unreachable-observations",
            remedy=remedy,
            subject=outputs[0],
            names=outputs,
            place=Place(f"{self._scenario.name}, [[observations]]", ("observations",)),
        )

    def _with_predictions(self, posterior_scores: Array) -> tuple[ObservedTable, ...]:
        """At any site, as a run with the posterior gives them, and not at the very site that was sampled."""
        scores = posterior_scores.copy()
        scores[self._prior.site_rows] = self._prior_scores[self._prior.site_rows]
        return tuple(
            record.model_copy(update={"posterior": likelihood.prediction(predicted)})
            for record, predicted in zip(self._records, self._predicted(scores), strict=True)
        )

    def _check_enough_earlier_draws(self, posterior: xr.Dataset) -> None:
        """A prior that is a file has only so many draws, and no tempering adds to them."""
        for entry in self._prior.entries:
            if not entry.posterior_file or entry.name not in posterior:
                continue
            draws = posterior[entry.name].values.reshape(self._prior_scores.shape[1], -1)
            fewest = min(_effective_values(column) for column in draws.T if np.isfinite(column).all())
            if fewest < LOWEST_ESS:
                cause = f"in effect only {fewest:.0f} of this file's draws remain, so the new posterior is rough"
                remedy = "calibrate the original priors to all the observations at once, or give the file more draws"
                self.notices.append(Problem("small-effective-sample", cause, remedy, entry.name).at(entry.place))


def _effective_values(draws: Array) -> float:
    _, counts = np.unique(draws, return_counts=True)
    return ImportanceWeights(counts / len(draws)).ess
