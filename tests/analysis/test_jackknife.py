"""The jackknife for correlations, against leaving out each subject in turn."""

import json

import numpy as np
import pytest
from scipy.linalg import block_diag

from symats import InputError, sample_test
from tests.analysis.definitions import centre, draw

OPTIONS = {"estimand": "correlation", "variance": "jackknife"}
EQUAL = np.kron(centre(2), np.eye(3))


def correlations(sample):
    return np.corrcoef(sample.T)[np.triu_indices(3, 1)]


def covariance(sample):
    others = [correlations(np.delete(sample, k, axis=0)) for k in range(len(sample))]
    return (len(sample) - 1) * np.cov(others, rowvar=False, bias=True)


def test_the_variance_is_that_of_leaving_one_out():
    samples = draw((12, 17), 3)
    z = EQUAL @ np.concatenate(list(map(correlations, samples)))
    middle = EQUAL @ block_diag(*map(covariance, samples)) @ EQUAL.T
    result = sample_test(EQUAL, *samples, **OPTIONS)
    assert result.ats_s == pytest.approx(z @ z / np.trace(middle), rel=1e-10)
    assert result.wts == pytest.approx(z @ np.linalg.pinv(middle, 1e-10) @ z, rel=1e-10)
    assert result.notes == () and "jackknife" in str(result)
    assert 'variance="jackknife"' in sample_test(EQUAL, *samples, estimand="correlation").notes[0]


def test_a_single_correlation_is_still_doubted_in_a_small_sample():
    (note,) = sample_test([[1]], *draw((15,), 2), **OPTIONS).notes
    assert "p < 0.01" in note and 'method="welch"' in note
    assert sample_test([[1]], *draw((50,), 2), **OPTIONS).notes == ()


def test_what_has_no_jackknife_is_refused():
    data = {"a": [1, 2, 4, 3, 7], "b": [0, 0, 0, 0, 1]}
    with pytest.raises(InputError, match="Without one of its subjects, column 'b' is constant"):
        sample_test([[1]], data, **OPTIONS)
    with pytest.raises(InputError, match="at least 4 subjects"):
        sample_test([[1]], *draw((3,), 2), **OPTIONS)
    with pytest.raises(InputError, match="is for correlations"):
        sample_test(np.eye(3), data, estimand="covariance", variance="jackknife")


def test_on_the_command_line(run, tmp_path):
    (sample,) = draw((9,), 3)
    np.savetxt(tmp_path / "d.csv", sample, "%.12g", ",", header="a,b,c", comments="")
    options = "--response=a:c", "--estimand=correlation", "--variance=jackknife", "--json"
    record = json.loads(run("test", "cor_a_b = 0", "--data", tmp_path / "d.csv", *options).out)
    assert record["wts"] == pytest.approx(correlations(sample)[0] ** 2 / covariance(sample)[0, 0])
