"""Deaths that stopped being reported while cases went on, whether at once or by fading away."""

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.estimators.series import WEEK, divide, runs

_SHORTEST_STOPPAGE = 6 * WEEK
"""A shorter run without deaths may be a wait for the next batch."""
_YEAR = 365
_TIME_TO_DIE = 3 * WEEK
"""The deaths of cases this close to the end of a run are not yet due within it."""
MISSED_DEATHS = 15
"""Even if the rate had fallen to a fifth, none of so many would come only one time in twenty."""
_STRAY_SHARE = 0.05
"""Later deaths up to this share of those due do not show that reporting began again."""


def without_stoppages(cases: Floats, deaths: Floats) -> tuple[Floats, Mask]:
    """The deaths, blank where their zeros cannot be true, and the days that were made blank.

    Stray deaths after the end of reporting move to its last day, which keeps the total.
    """
    cases = np.nan_to_num(cases)
    known_deaths = np.nan_to_num(deaths)
    quiet_runs = runs(known_deaths == 0)
    firsts, ends = quiet_runs.T
    long_runs = quiet_runs[ends - firsts >= _SHORTEST_STOPPAGE]
    result = deaths.copy()
    for first, end in _from_first_suspect(long_runs, cases, deaths):
        year_before = slice(max(first - _YEAR, 0), first)
        rate_before = _lowest_plausible_rate(result[year_before], cases[year_before])
        if rate_before == 0:
            continue
        usual_cases = cases[year_before].mean()

        # Did reporting end for good?
        due_ever_after = rate_before * _cases_due(cases, first, cases.size, usual_cases)
        stray_deaths = known_deaths[end:].sum()
        if due_ever_after >= MISSED_DEATHS and stray_deaths <= _STRAY_SHARE * due_ever_after:
            result[first - 1] += stray_deaths
            result[first:] = np.nan
            break

        # Or did it pause, without making up for the missed deaths afterwards?
        year_after = slice(end, end + _YEAR)
        rate_after = _lowest_plausible_rate(deaths[year_after], cases[year_after])
        missed = _cases_due(cases, first, end, usual_cases) * min(rate_before, rate_after)
        caught_up = known_deaths[end : end + WEEK].sum() >= missed / 2
        if missed >= MISSED_DEATHS and not caught_up:
            result[first:end] = np.nan
    return result, np.isnan(result) & np.isfinite(deaths)


def _from_first_suspect(quiet_runs: Integers, cases: Floats, deaths: Floats) -> Integers:
    """Skips the runs that are plausible even at the crude rate. A small place has dozens.

    Those after a suspect all stay, since a pause changes the rate by which they are judged.
    """
    firsts, ends = quiet_runs.T
    year_before = (firsts - _YEAR).clip(min=0)
    # Entry d of each is the total before day d.
    all_cases, counted_cases, all_deaths = (
        np.append(0, np.nancumsum(series))
        for series in (cases, np.where(np.isfinite(deaths), cases, 0), deaths)
    )
    crude_rate = divide(
        all_deaths[firsts] - all_deaths[year_before],
        counted_cases[firsts] - counted_cases[year_before],
    )
    due_within = crude_rate * (all_cases[ends] - all_cases[firsts])
    due_ever_after = crude_rate * (all_cases[-1] - all_cases[firsts])
    may_be_the_end = all_deaths[-1] - all_deaths[ends] <= _STRAY_SHARE * due_ever_after
    is_suspect = np.where(may_be_the_end, due_ever_after, due_within) >= MISSED_DEATHS
    return quiet_runs[np.logical_or.accumulate(is_suspect)]


def _cases_due(cases: Floats, first: int, end: int, usual_daily_cases: float) -> float:
    """The cases from day `first` whose deaths should have come before day `end`.

    A surge of cases may be a milder variant, so it counts only up to the usual level.
    """
    return min(cases[first : end - _TIME_TO_DIE].sum(), usual_daily_cases * (end - first))


def _lowest_plausible_rate(deaths: Floats, cases: Floats) -> float:
    """Deaths less two Poisson standard errors, over the cases of the days with a death count."""
    total_cases = cases[np.isfinite(deaths)].sum()
    if total_cases == 0:
        return 0.0
    total_deaths = np.nansum(deaths)
    fewest_deaths = total_deaths - 2 * np.sqrt(total_deaths)
    return float(np.clip(fewest_deaths / total_cases, 0, 1))
