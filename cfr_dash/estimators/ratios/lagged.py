"""The lagged ratio (Goldwasser et al., equation 2), and the choice of its lag."""

import numpy as np

from cfr_dash.arrays import Counts, Floats
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.estimators.estimate import Estimate
from cfr_dash.estimators.ratios.convolutional import convolutional_ratio
from cfr_dash.estimators.series import paired_counts, trailing_sum

DEFAULT_LAG = 14
LONGEST_AUTOMATIC_LAG = 40
_SMOOTHING_DAYS = 7
_FEWEST_PAIRS = 14


def lagged_ratio(
    cases: Counts, deaths: Counts, lag: int = DEFAULT_LAG, *, window: int = 7, level: float = 0.95
) -> Estimate:
    """Recent deaths over the cases of `lag` days before, as if every death took that long.

    Swings with the shape of the case curve, even under a constant rate. The band is exact
    binomial.
    """
    return convolutional_ratio(cases, deaths, Delay("fixed", (lag,)), window=window, level=level)


def best_lag(cases: Counts, deaths: Counts) -> int | None:
    """The lag, up to 40 days, at which weekly sums of cases and deaths correlate most.

    None if they correlate at no lag, as when there are no deaths.
    """
    cases, deaths = (
        trailing_sum(series, _SMOOTHING_DAYS)[_SMOOTHING_DAYS - 1 :]
        for series in paired_counts(cases, deaths)
    )
    lags = range(min(LONGEST_AUTOMATIC_LAG + 1, cases.size))
    correlations = [_correlation(cases[: cases.size - lag], deaths[lag:]) for lag in lags]
    return int(np.argmax(correlations)) if max(correlations, default=0) > 0 else None


def _correlation(x: Floats, y: Floats) -> float:
    paired = np.isfinite(x + y)
    x, y = x[paired], y[paired]
    if x.size < _FEWEST_PAIRS or np.allclose(x, x[0]) or np.allclose(y, y[0]):
        return 0.0
    return float(np.corrcoef(x, y)[0, 1])
