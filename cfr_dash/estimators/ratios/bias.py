"""The exact bias of the ratios when the truth is known (Goldwasser et al., sections 2.2, 2.3)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cfr_dash.arrays import Counts, Floats
from cfr_dash.estimators.delays.distribution import Delay
from cfr_dash.estimators.ratios.convolutional import resolving_cases
from cfr_dash.estimators.series import as_counts, divide


@dataclass(frozen=True)
class RatioBias:
    """The two terms of proposition 2, for each day."""

    factor: Floats
    """The misspecification factor A."""
    from_change: Floats
    """`A` times the well-specified bias: the ratio is late when the rate moves."""
    from_misspecification: Floats
    """`rate * (A - 1)`: the assumed delay counts the wrong cases."""

    @property
    def total(self) -> Floats:
        return self.from_change + self.from_misspecification


def well_specified_bias(cases: Counts, rate: ArrayLike, delay: Delay, *, window: int = 1) -> Floats:
    """Proposition 1: the bias of the convolutional ratio that uses the true delay."""
    cases, rate = as_counts(cases, "cases"), np.asarray(rate, dtype=float)
    fatal = resolving_cases(cases * rate, delay, window)
    return divide(fatal, resolving_cases(cases, delay, window)) - rate


def misspecification_factor(
    cases: Counts, true_delay: Delay, assumed_delay: Delay, *, window: int = 1
) -> Floats:
    """A: the cases that really fall due, over those that the assumed delay counts."""
    cases = as_counts(cases, "cases")
    return divide(
        resolving_cases(cases, true_delay, window), resolving_cases(cases, assumed_delay, window)
    )


def misspecified_bias(
    cases: Counts, rate: ArrayLike, true_delay: Delay, assumed_delay: Delay, *, window: int = 1
) -> RatioBias:
    """Proposition 2: the bias under any assumed delay. `fixed:L` gives the lagged ratio's."""
    factor = misspecification_factor(cases, true_delay, assumed_delay, window=window)
    return RatioBias(
        factor,
        from_change=factor * well_specified_bias(cases, rate, true_delay, window=window),
        from_misspecification=np.asarray(rate, dtype=float) * (factor - 1),
    )
