"""Deaths that stopped being reported while cases went on, whether at once or by fading away."""

import numpy as np

from cfr_dash.arrays import Floats, Mask
from cfr_dash.estimators.series import WEEK, runs

_SHORTEST_STOPPAGE = 6 * WEEK
_YEAR = 365
_TIME_TO_DIE = 3 * WEEK
_MISSED_DEATHS = 15
"""Even if the rate had fallen to a fifth, none of so many would come only one time in twenty."""
_STRAY_SHARE = 0.05


def without_stoppages(cases: Floats, deaths: Floats) -> tuple[Floats, Mask]:
    """The deaths, blank where their zeros cannot be true, and the days that were made blank.

    Stray deaths after the end of reporting move to its last day, which keeps the total.
    """
    cases, known = np.nan_to_num(cases), np.nan_to_num(deaths)
    quiet = runs(known == 0)
    result = deaths.copy()
    for first, end in quiet[np.diff(quiet)[:, 0] >= _SHORTEST_STOPPAGE]:
        before = slice(max(first - _YEAR, 0), first)
        if not (rate := _rate(result[before], cases[before])):
            continue
        # A surge of cases may be a milder variant, so it counts only up to the usual level.
        usual = cases[before].mean()
        in_run, ever_after = (
            min(cases[first : stop - _TIME_TO_DIE].sum(), usual * (stop - first))
            for stop in (end, cases.size)
        )
        strays = known[end:].sum()
        if rate * ever_after >= _MISSED_DEATHS and strays <= _STRAY_SHARE * rate * ever_after:
            result[first - 1] += strays
            result[first:] = np.nan
            break
        after = slice(end, end + _YEAR)
        missed = in_run * min(rate, _rate(deaths[after], cases[after]))
        caught_up = known[end : end + WEEK].sum() >= missed / 2
        if missed >= _MISSED_DEATHS and not caught_up:
            result[first:end] = np.nan
    return result, np.isnan(result) & np.isfinite(deaths)


def _rate(deaths: Floats, cases: Floats) -> float:
    """The lowest that is plausible."""
    confirmed, died = cases[np.isfinite(deaths)].sum(), np.nansum(deaths)
    return float(np.clip((died - 2 * np.sqrt(died)) / confirmed, 0, 1)) if confirmed else 0.0
