"""The curves and the small sample that figures are drawn from, kept for the cases of most concern."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from fugunc.engine.analyses.output_tables import OutputTables
from fugunc.engine.jobs import JobResult
from fugunc.estimators.percentiles import CURVE, PERCENTILES
from fugunc.models.declaration import Array

MOST_CASES = 24


class Curves:
    def __init__(self) -> None:
        self.cases: list[str] = []
        self._curves: list[dict[str, Array]] = []
        self._samples: list[dict[str, Array]] = []
        self._bands: list[dict[str, Array]] = []

    def add(self, outputs: OutputTables, first: JobResult) -> None:
        curves = np.stack(outputs.pooled.quantiles)[..., len(PERCENTILES) :].swapaxes(0, 1)
        self.cases.append(outputs.case.name)
        self._curves.append(dict(zip(outputs.screening, curves, strict=True)))
        self._samples.append(first.sample)
        self._bands.append(first.nested.bands)

    def dataset(self) -> xr.Dataset:
        outputs = list(dict.fromkeys(name for each in self._curves for name in each))
        quantities = list(dict.fromkeys(name for each in self._samples for name in each))
        curve = (3, len(CURVE))
        draws = len(next(iter(self._samples[0].values())))
        return xr.Dataset(
            {
                "quantiles": (("case", "output", "limit", "share"), _filled(self._curves, outputs, curve)),
                "site_quantiles": (
                    ("case", "output", "percentile", "share"),
                    _filled(self._bands, outputs, curve),
                ),
                "sample": (("case", "quantity", "point"), _filled(self._samples, quantities, (draws,))),
            },
            {
                "case": np.array(self.cases, dtype=object),
                "output": np.array(outputs, dtype=object),
                "quantity": np.array(quantities, dtype=object),
                "limit": np.array(["estimate", "low", "high"], dtype=object),
                "percentile": [5, 50, 95],
                "share": CURVE,
            },
        )


def _filled(cases: Sequence[Mapping[str, Array]], names: Sequence[str], shape: tuple[int, ...]) -> Array:
    absent = np.full(shape, np.nan)
    return np.array([[each.get(name, absent) for name in names] for each in cases])
