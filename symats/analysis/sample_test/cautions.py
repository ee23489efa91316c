"""Notes on tests on samples that reject too often. The rates are those of docs/performance.md."""

from symats.analysis.anova.cautions import permutation_cautions, wts_size
from symats.analysis.methods.projection import Projection
from symats.analysis.methods.resampling import PERMUTATION_NOTE

_ENOUGH_FOR_CORRELATIONS = 100
_TOLERATED_LEVEL = 0.075


def sample_cautions(
    projection: Projection, estimand: str, method: str, resampling: str | None
) -> list[str]:
    notes = [PERMUTATION_NOTE] if resampling == "permutation" and method != "wald" else []
    sizes = [group.size for group in projection.groups]
    smallest = min(sizes)
    # With one row, the ATS without a df2 is the WTS.
    is_one_row = method in ("box", "weighted") and len(projection.residual) == 1
    if estimand == "correlation" and smallest < _ENOUGH_FOR_CORRELATIONS:
        notes.append(
            f"With {smallest} subjects in a sample, tests of correlations can give p-values that "
            "are too small, also with resampling. In simulations at the 5% level they rejected a "
            "true hypothesis in about 20% of cases with groups of 10 to 20, and in 9% with groups "
            "of 50 to 100."
        )
    elif method == "wald" and (size := wts_size(projection)) > _TOLERATED_LEVEL:
        notes.append(
            "The samples are small for the rank of H, so the asymptotic p-value of the WTS is too "
            f"small: at the 5% level it rejects a true hypothesis in roughly {size:.0%} of cases. "
            "Rely on --resampling='parametric' or on --method='welch'."
        )
    elif is_one_row and not resampling and (size := wts_size(projection)) > _TOLERATED_LEVEL:
        notes.append(
            "The samples are small, so this p-value is too small: at the 5% level the test rejects "
            f'a true hypothesis in roughly {size:.0%} of cases. Rely on method="welch".'
        )
    if resampling == "permutation":
        notes += permutation_cautions(wts_size(projection), sizes)
    return notes
