import numpy as np
import pytest
import xarray as xr
from helpers import DATA, refusal, worm, write

import fugunc


def posterior(path, **more):
    entries = {"kd": {"variable": "kd", "unit": "mL/g"}, "log_kow": {"variable": "log_kow"}}
    return worm(uncertainty={key: {"dist": "posterior", "data": path} | entry | more for key, entry in entries.items()})


@pytest.mark.parametrize("name", ["posterior-arviz-0.23.nc", "posterior-arviz-1.nc"])
def test_a_posterior_keeps_its_pairs(name, recwarn):
    result = fugunc.run(posterior(DATA / name))
    with xr.open_dataset(DATA / name, group="posterior") as stored:
        pairs = set(zip(stored["kd"].values.ravel().round(9), stored["log_kow"].values.ravel().round(9), strict=True))
    kd, kow = (result.inputs[each].values.ravel() for each in ("kd", "kow"))
    assert set(zip(kd.round(9), np.log10(kow).round(9), strict=True)) == pairs
    assert set(result.sensitivity["input"]) == {"kow+kd"} and set(result.studies["input"]) == {"kow", "kd"}
    assert not [each for each in recwarn if each.category is fugunc.FuguncWarning]


def test_poor_chains_are_warned_of():
    chains = np.random.default_rng(0).normal(0, 0.1, (4, 50)) + np.arange(4)[:, None]
    stuck = xr.Dataset({"kd": (("chain", "draw"), 100 + chains), "log_kow": (("chain", "draw"), 3 + chains)})
    stuck.to_netcdf("stuck.nc", group="posterior", engine="h5netcdf")
    with pytest.warns(fugunc.FuguncWarning) as caught:
        fugunc.check(posterior("stuck.nc"))
    assert all(any(words in str(each.message) for each in caught) for words in ("R-hat", "effective sample size"))


def test_mistakes_with_a_posterior():
    assert "did you mean kd" in refusal(posterior(DATA / "posterior-arviz-1.nc", variable="kdd"))
    logarithm = {"dist": "posterior", "data": DATA / "posterior-arviz-1.nc", "variable": "log_kow"}
    assert "name this entry log_kow" in refusal(worm(uncertainty={"kow": logarithm}))
    assert "not a netCDF file" in refusal(posterior(write("fit.nc", "text")))
