"""What `sample_test` returns."""

from dataclasses import dataclass, field

from symats.core.display import Displayed


@dataclass(frozen=True, repr=False)
class SampleTestResult(Displayed):
    """A test on samples. `pvalue` is asymptotic, whatever the resampling.

    `statistic` is ATS_s for "box", "welch" and "weighted", the WTS for "wald" and W for "pearson".
    `df` is None for "weighted", `df2` is None but for "welch", and `traces` is None but for
    "pearson". `group_sizes` are by the samples' names, and `variables` is empty if unnamed.
    """

    statistic: float
    pvalue: float
    log_pvalue: float
    method: str
    estimand: str
    df: float | None
    ats_s: float
    wts: float
    wts_valid: bool
    resampling: str | None
    n_resamples: int | None
    resampling_pvalue: float | None
    resampling_error: float | None
    traces: tuple[float, float, float] | None
    notes: tuple[str, ...]
    df2: float | None = None
    group_sizes: dict[str, int] = field(default_factory=dict, hash=False)
    variables: tuple[str, ...] = ()
    variance: str = "delta"
