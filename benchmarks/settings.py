"""The paper's three settings."""

from dataclasses import dataclass
from typing import Any

import numpy as np

import symats

EVALUATIONS = 5000
SIZES = {"A": (5, 10, 20, 50, 100, 200), "B": (5, 10, 20, 50, 100, 200), "C": range(5, 31, 5)}


@dataclass(frozen=True)
class Setting:
    structured: Any
    matrix: np.ndarray
    y: np.ndarray
    points: np.ndarray
    covariance: np.ndarray


def structure(name: str, size: int) -> tuple[Any, np.ndarray | None]:
    """H as a Kronecker product, and y. In C the right side is γ·h, which has solutions."""
    if name == "A":
        return symats.kron(symats.centering(2), symats.ones(size)), None
    if name == "B":
        return symats.kron(symats.centering(3), symats.identity(size)), None
    rows, columns = np.triu_indices(size)
    diagonal = (rows == columns).astype(float)
    return symats.kron(diagonal[:, None], diagonal[None, :]), 2.0 * size * diagonal


def setting(name: str, size: int) -> Setting:
    structured, y = structure(name, size)
    dense = symats.Hypothesis(structured, y, arithmetic="float")
    width = dense.shape[1]
    points = np.random.default_rng(size).standard_normal((EVALUATIONS, width))
    return Setting(structured, np.array(dense.H), np.array(dense.y), points, np.eye(width) + 1)


def batched(case: Setting, standardized: bool = True) -> np.ndarray:
    """Plain NumPy with H, and one trace."""
    residuals = case.points @ case.matrix.T
    residuals -= case.y
    values = np.einsum("ij,ij->i", residuals, residuals)
    return values / np.vdot(case.matrix @ case.covariance, case.matrix) if standardized else values


def evaluate(reduced: symats.Hypothesis, case: Setting, standardized: bool = True) -> np.ndarray:
    return reduced.ats_s(case.points, case.covariance) if standardized else reduced.ats(case.points)
