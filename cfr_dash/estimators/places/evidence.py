"""What each place's own counts say of the rate among its cases of one period."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.signal import fftconvolve

from cfr_dash.arrays import Floats
from cfr_dash.estimators.delays.distribution import Delay


@dataclass(frozen=True)
class WholeFit:
    rate: Floats
    delay: Delay
    share_entered: Floats


class Evidence(NamedTuple):
    cases: Floats
    deaths: Floats


def evidence_of(cases, deaths, whole: WholeFit, days: slice, earlier: Evidence) -> Evidence:
    seen = np.isfinite(cases + deaths + whole.share_entered)
    fatal = np.nan_to_num(cases) * whole.rate
    own = np.zeros_like(fatal)
    own[:, days] = fatal[:, days]

    def due(series):
        moved = fftconvolve(series, whole.delay.pmf[None], axes=1)[:, : series.shape[1]]
        return np.where(seen, moved.round(9) * whole.share_entered, 0)

    expected, of_period = due(fatal), due(own)
    share = of_period / np.where(expected > 0, expected, 1)
    share[:, days] = np.where(expected[:, days] > 0, share[:, days], 1)
    died = (share * np.where(seen, deaths, 0)).sum(axis=1) + earlier.deaths
    rate = own.sum(axis=1) / np.nansum(cases[:, days], axis=1).clip(min=1e-9)
    resolved = of_period.sum(axis=1) / rate.clip(min=1e-9) + earlier.cases
    return Evidence(np.maximum(resolved, died), died)
