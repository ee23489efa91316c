"""Notes on tests on samples that reject too often. The rates are those of docs/performance.md."""

from symats.analysis.anova.cautions import (
    BOOTSTRAPS,
    TOLERATED,
    USE_BOOTSTRAP,
    ats_size,
    df2_cautions,
    permutation_cautions,
    too_small,
    wts_size,
)
from symats.analysis.methods.projection import Projection

# Subjects in the smallest sample, from which on simulated levels stay below 7.5%.
_FOR_CORRELATIONS, _FOR_ONE_JACKKNIFED = 100, 40
_FOR_COVARIANCES, _FOR_SKEWED_COVARIANCES = 25, 150


def sample_cautions(
    projection: Projection, estimand: str, method: str, resampling: str | None, jackknife: bool
) -> list[str]:
    sizes = [group.size for group in projection.groups]
    notes = _small_samples(projection, estimand, method, resampling, jackknife)
    if (method, estimand) == ("welch", "mean") and len(sizes) > 2 and len(projection.residual) > 1:
        notes.append(
            "For more than two groups this is not Welch's ANOVA, which weights the means by their "
            "precision, but the ATS with Satterthwaite's df2. --method='wald' has those weights."
        )
    if resampling == "permutation":
        if method != "wald":
            notes.insert(
                0, "The permutation p-value is that of the WTS; permuting is not valid for the ATS."
            )
        notes += permutation_cautions(wts_size(projection), sizes)
    return notes


def _small_samples(
    projection: Projection, estimand: str, method: str, resampling: str | None, jackknife: bool
) -> list[str]:
    smallest = min(group.size for group in projection.groups)
    size = wts_size(projection) if method == "wald" else ats_size(projection, smallest)
    if estimand == "correlation" and not jackknife and smallest < _FOR_CORRELATIONS:
        return [
            f"With {smallest} subjects in a sample, the p-value for correlations can be too small, "
            "also with resampling: at the 5% level, groups of 10 to 20 reject a true hypothesis in "
            "about 20% of cases. Use --variance='jackknife'"
            + (" with --method='box'." if method == "wald" else ".")
        ]
    if jackknife and len(projection.residual) == 1 and smallest < _FOR_ONE_JACKKNIFED:
        return [
            f"With {smallest} subjects in a sample, the p-value for a single row can be too small "
            "even with the jackknife: at the 5% level, 10 to 30 subjects reject a true hypothesis "
            "in 13% to 8% of cases. Ask for p < 0.01"
            + ("." if method == "welch" else ", with --method='welch'.")
        ]
    if estimand == "covariance" and (notes := _of_covariances(projection, method, size)):
        return notes
    if method == "welch":
        return df2_cautions([group.size for group in projection.groups])
    if method == "pearson" or resampling in BOOTSTRAPS or size <= TOLERATED:
        return []
    cure = "Use --method='welch'." if len(projection.residual) == 1 else USE_BOOTSTRAP
    return [too_small("the asymptotic p-value", size, cure)]


def _of_covariances(projection: Projection, method: str, size: float) -> list[str]:
    """Products are skewed, which cancels between like samples or entries, but not against y."""
    sizes = [group.size for group in projection.groups]
    start = f"With {min(sizes)} subjects in a sample, the p-value for covariances can be too small"
    is_lopsided = projection.root.system.right_side().any() or max(sizes) > 2 * min(sizes)
    if is_lopsided and min(sizes) < _FOR_SKEWED_COVARIANCES:
        cure = "If" if method == "welch" else "Use --method='welch', and if"
        return [
            f"{start}, also with resampling: at the 5% level, 25 skewed observations reject a true "
            f"hypothesis in up to 15% of cases. {cure} the data are skewed, ask for p < 0.01."
        ]
    if method != "welch" and (min(sizes) < _FOR_COVARIANCES or size > TOLERATED):
        return [f"{start}. Use --method='welch'."]
    return []
