import closed_forms
import numpy as np


def test_intervals_hold_the_truth():
    found = closed_forms.coverage(60, samples=4096, sensitivity_samples=2048)
    # 90% on the whole; and no kind as low as 50 of 60, which a true 95% gives once in 1,300 times.
    assert np.mean(list(found.values())) >= 0.9
    assert min(found.values()) > 50 / 60, found
