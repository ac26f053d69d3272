"""What makes a model with many outputs cheap must not change what is found for any of them."""

import numpy as np
from numpy.testing import assert_allclose

import fugunc
from fugunc.engine.analyses import nested


def doses(residue, endpoint):
    return {"rq": residue / endpoint, "small_rq": residue / endpoint / 3, "sum": residue + endpoint}


def run(*names):
    outputs = [fugunc.Output(name, thresholds=[1]) for name in ("rq", "small_rq", "sum")]
    scenario = {
        "model": fugunc.Model(doses, [fugunc.Input("residue"), fugunc.Input("endpoint")], outputs),
        "inputs": {"residue": 1, "endpoint": 1},
        "uncertainty": {"endpoint": {"gsd": 2}},
        "variability": {"residue": {"gsd": 3}},
        "analysis": {"samples": 1024, "outer_samples": 128, "inner_samples": 32, "outputs": list(names)},
    }
    return fugunc.run(scenario, sensitivity=False, draws=False)


def bands(result, output):
    return result.tree["details"]["site_quantiles"].sel(output=output).values


def test_an_output_has_the_same_bands_alone_as_beside_others():
    together = run("rq", "small_rq", "sum")
    for output in ("small_rq", "sum"):
        assert np.isfinite(bands(together, output)).all()
        assert_allclose(bands(together, output), bands(run(output), output), rtol=1e-12)


def test_the_size_of_a_block_changes_no_share(monkeypatch):
    whole = run("rq", "sum")
    monkeypatch.setattr(nested, "_BLOCK_VALUES", 256)
    in_pieces = run("rq", "sum")
    assert len(whole.variability) == 2
    assert in_pieces.variability.equals(whole.variability)
    assert_allclose(bands(in_pieces, "sum"), bands(whole, "sum"), rtol=1e-12)
