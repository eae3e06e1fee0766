"""The rate of the latest cases whose outcome is mostly known."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import expit, gammaincinv, logit

from cfr_dash.analysis.counts.outbreak import outbreak_of
from cfr_dash.analysis.methods import fits
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.arrays import Floats
from cfr_dash.estimators import Estimate
from cfr_dash.estimators.deconvolution.periods import Periods
from cfr_dash.estimators.delays.learning import days_to_settle
from cfr_dash.estimators.estimate import normal_quantile, tail_probability
from cfr_dash.estimators.outbreak.rates import Range
from cfr_dash.estimators.remarks import Remark
from cfr_dash.estimators.series import WEEK

SPANS = (4 * WEEK, 8 * WEEK, 12 * WEEK)
"""The shortest is taken whose interval is useful, or else the one with the narrowest."""
_USEFUL_SPREAD = 10
"""An interval whose ends differ by more does not even give the order of the rate."""


@dataclass(frozen=True)
class PeriodRate(Range):
    """Among the cases of `days`."""

    days: slice
    before: float | None = None
    """The rate of as many days before, if they have one."""
    trend: int = 0
    """1 or -1 if it has clearly risen or fallen since then."""

    @property
    def spread(self) -> float:
        """The upper end of the interval over the lower."""
        return self.upper / self.lower if self.lower else np.inf


class _Change(NamedTuple):
    rate_before: float
    log_odds_ratio: float
    standard_error: float


def recent_rate(place: PlaceAnalysis) -> PeriodRate | None:
    """The period ends with the shown dates, if those are settled. All later deaths count."""
    rates = _rates_of(place)
    if rates is None:
        return None
    earliest = int(np.argmax(place.cases > 0))
    if place.shown.start < rates.stop:
        earliest = max(earliest, place.shown.start)
    tried = []
    for span in SPANS:
        days = slice(max(rates.stop - span, earliest), rates.stop)
        if rates.has_cases(days):
            tried.append(_with_its_change(rates, days, place.settings.level))
            if tried[-1].spread <= _USEFUL_SPREAD:
                break
    return min(tried, key=lambda rate: (rate.spread, rate.upper), default=None)


def period_before(days: slice) -> slice:
    """As many days, as far as the data reaches back."""
    return slice(max(2 * days.start - days.stop, 0), days.start)


def period_rate(place: PlaceAnalysis, days: slice) -> Range | None:
    """Among the cases of any days, settled or not. None if they have no rate."""
    rates = _rates_of(place)
    return rates.of(days) if rates and rates.has_cases(days) else None


def _rates_of(place: PlaceAnalysis) -> "_Cohorts | _Deconvolved | None":
    if place.counts.has_dated_deaths:
        return _Cohorts(place)
    periods = fits.deconvolution(place.inputs).periods
    return _Deconvolved(place, periods) if periods else None


def _with_its_change(rates: "_Cohorts | _Deconvolved", days: slice, level: float) -> PeriodRate:
    rate = rates.of(days)
    earlier = period_before(days)
    if not rates.has_cases(earlier):
        return PeriodRate(rate.estimate, rate.lower, rate.upper, days)
    change = rates.change(earlier, days)
    is_clear = abs(change.log_odds_ratio) > normal_quantile(level) * change.standard_error
    # Two periods share much of their error, so a change can be clear inside the rate's interval.
    # Stated beside that interval, it would read as a contradiction.
    is_outside = not rate.lower <= change.rate_before <= rate.upper
    trend = int(np.sign(change.log_odds_ratio)) if is_clear and is_outside else 0
    return PeriodRate(rate.estimate, rate.lower, rate.upper, days, change.rate_before, trend)


class _Deconvolved:
    """Counts do not say whose deaths they are, so the deconvolution shares them out."""

    def __init__(self, place: PlaceAnalysis, periods: Periods) -> None:
        self._place, self._periods = place, periods
        curve = place.estimates["deconvolution"]
        settled = np.isfinite(curve.rate) & (curve.note != Remark.PROVISIONAL)
        # However short the delay, the last report may be a partial one.
        settled[max(np.flatnonzero(place.counts.reported)[-1] + 1 - WEEK, 0) :] = False
        self.stop = int(np.flatnonzero(settled[: place.shown.stop]).max(initial=-1)) + 1

    def has_cases(self, days: slice) -> bool:
        return bool(self._periods.cases[days].any())

    def of(self, days: slice) -> Range:
        place = self._place
        rate, lower, upper = self._periods.band(days, place.settings.level)
        if place.settings.wide_bands:
            lower = self._widened(rate, lower, "lower", days)
            upper = self._widened(rate, upper, "upper", days)
        upper = min(upper, max(self._highest_possible(days), rate))
        return Range(float(rate), float(lower), float(upper))

    def _highest_possible(self, days: slice) -> float:
        """The rate if every death since the period began had been among its cases.

        In a trough, an interval that is symmetric on the log odds reaches far beyond this.
        """
        inputs = self._place.inputs
        last_report = np.flatnonzero(np.isfinite(inputs.series.deaths))[-1]
        deaths = inputs.series.deaths[days.start : last_report + 1]
        if np.isnan(deaths).any():
            return 1.0
        cases = self._periods.cases[days]
        due = inputs.delay.convolve(np.pad(cases, (0, deaths.size)))[: deaths.size].sum()
        most_deaths = gammaincinv(deaths.sum() + 1, 1 - tail_probability(inputs.settings.level))
        return float(most_deaths / max(due, most_deaths))

    def change(self, earlier: slice, later: slice) -> _Change:
        return _Change(self.of(earlier).estimate, *self._periods.change(earlier, later))

    def _widened(self, rate: float, bound: float, side: str, days: slice) -> float:
        """Widen one side of a period's interval as its days' were widened, on the log odds."""
        wide = self._place.estimates["deconvolution"][days]
        plain = fits.deconvolution(self._place.inputs).over_time[days]
        wide_margins = _margins(wide, side)
        plain_margins = _margins(plain, side)
        margin = logit(bound) - logit(rate)
        added = max(np.nanmean(wide_margins**2 - plain_margins**2), 0)
        return float(expit(logit(rate) + np.sign(margin) * np.sqrt(margin**2 + added)))


def _margins(curve: Estimate, side: str) -> Floats:
    """From each day's rate to one end of its interval, on the log odds."""
    return logit(getattr(curve, side).clip(1e-12, 1 - 1e-12)) - logit(curve.rate)


class _Cohorts:
    """A line list does say, so a period's cases are an outbreak of their own."""

    def __init__(self, place: PlaceAnalysis) -> None:
        self._place, self._delays = place, place.inputs.delays
        settled = place.dataset.days - days_to_settle(self._delays.delay)
        self.stop = max(min(place.shown.stop, settled), 0)

    def has_cases(self, days: slice) -> bool:
        return bool(self._place.cases[days].any())

    def of(self, days: slice) -> Range:
        place = self._place
        outbreak = outbreak_of(place.counts, days)
        posterior = place.inputs.posterior(outbreak, self._delays, learns_delay=False)
        return posterior.rate(place.settings.level)

    def change(self, earlier: slice, later: slice) -> _Change:
        """With the standard error by Woolf's method, and half a case added to each cell."""
        rates = np.array([self.of(days).estimate for days in (earlier, later)])
        cases = np.array([self._place.cases[days].sum() for days in (earlier, later)])
        died = cases * rates + 0.5
        survived = cases * (1 - rates) + 0.5
        log_odds_before, log_odds = np.log(died / survived)
        standard_error = np.sqrt((1 / died + 1 / survived).sum())
        return _Change(float(rates[0]), float(log_odds - log_odds_before), float(standard_error))
