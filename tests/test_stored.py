"""What release 8d47ed3 wrote still opens. These files must never change.

All state 2a − b = 1, b − c = 1/2 and 2a − c = 3/2.
"""

from pathlib import Path

import numpy as np
import pytest

import symats

STORED = Path(__file__).parent / "data" / "stored"
H, Y = np.array([[2, -1, 0], [0, 1, -1], [2, 0, -1]]), np.array([1, 0.5, 1.5])


@pytest.mark.parametrize("suffix", ["csv", "R", "py.txt", "m"])
@pytest.mark.parametrize("kind", ["exact", "float"])
def test_an_exported_hypothesis_opens_whole(kind, suffix):
    found = symats.read(STORED / f"{kind}.{suffix}")
    root, right = (np.array(each.tolist(), dtype=float) for each in (found.H, found.y))
    assert (found.shape, found.names) == ((2, 3), ("a", "b", "c"))
    np.testing.assert_allclose(root.T @ root, H.T @ H, atol=1e-14)
    np.testing.assert_allclose(root.T @ right.ravel(), H.T @ Y, atol=1e-14)


def test_a_certificate_checks(run):
    assert run("check", STORED / "certificate.json").status == 0
