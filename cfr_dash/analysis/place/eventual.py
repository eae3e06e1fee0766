"""How many of the cases so far will have died in the end."""

import numpy as np
from scipy.special import gammaincinv

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.place.headline import (
    PeriodRate,
    Range,
    best_estimate,
    blended,
    from_the_curves,
    outbreak_share,
)
from cfr_dash.estimators.estimate import normal_quantile, tail_probability


def eventual_deaths(place: PlaceAnalysis) -> Range:
    """Among the cases behind the cumulative rate. Only the deaths so far are certain."""
    share = outbreak_share(place)
    overall = from_the_curves(place) if share < 1 else None
    if overall and not share:
        return _behind(place, overall)
    posterior, tail = place.outbreak, tail_probability(place.chosen.level)
    to_come = posterior.expected_deaths[0]
    low, high = (posterior.deaths_to_come(one)[0] for one in (tail, 1 - tail))
    dead = posterior.evidence.deaths.round(6).item()
    young = Range(dead + to_come, dead + min(low, to_come), dead + max(high, to_come))
    return Range(*blended(young, _behind(place, overall), share)) if overall else young


def _behind(place: PlaceAnalysis, overall: PeriodRate) -> Range:
    daily, level, days = place.counts.daily, place.chosen.level, overall.days
    cases = np.nansum(place.given.series[0][days]) + daily.cases.balance
    dead = np.nansum(place.deaths[days]) + daily.deaths.balance
    if place.dataset.is_line_list:
        dead = place.counts.deaths_by_delay[days].sum()
        to_come = overall.estimate * cases - dead
    else:
        # Some of the dead may belong to cases from before the series, or to unreported ones.
        rate = np.nan_to_num(best_estimate(place).rate[days], nan=overall.estimate)
        not_due = 1 - place.given.delay.cdf(days.stop)[::-1]
        to_come = max(
            overall.estimate * cases - dead, np.nansum(place.given.series[0][days] * rate * not_due)
        )
    still_open = max(cases - dead - place.counts.recoveries(days).sum(), 0)
    to_come = float(np.clip(to_come, 0, still_open))
    # What the band has beyond binomial noise is doubt about the deaths to come.
    band_sd = cases * (overall.upper - overall.lower) / (2 * normal_quantile(level))
    doubt = max(band_sd**2 - cases * overall.estimate * (1 - overall.estimate), 0)
    mean, tail = to_come + 0.5, tail_probability(level)
    scale = 1 + doubt / mean
    low, high = gammaincinv(mean / scale, [tail, 1 - tail]) * scale - 0.5
    low, high = np.clip(low, 0, to_come), np.clip(high, to_come, still_open)
    return Range(dead + to_come, dead + low, dead + high)
