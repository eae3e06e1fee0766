"""The rates of the places of one level, such as all districts or all provinces."""

import numpy as np
import pandas as pd

from cfr_dash.analysis.counts.all_places import AllPlaces
from cfr_dash.analysis.places.counts import Whole
from cfr_dash.arrays import Floats, Integers
from cfr_dash.estimators import Estimate
from cfr_dash.estimators.estimate import no_notes
from cfr_dash.estimators.outbreak.rates import Range
from cfr_dash.estimators.places.evidence import Evidence, evidence_of
from cfr_dash.estimators.places.rates import robust_rates_of
from cfr_dash.estimators.remarks import Remark
from cfr_dash.estimators.robust.rates import MOSTLY_BORROWED_SHARE
from cfr_dash.estimators.series import WEEK

_DAYS_OF_SILENCE = 2 * WEEK
"""A place that has missed two weekly reports has stopped. One may merely be late."""


def totals_of(places: AllPlaces, days: slice) -> Evidence:
    """The period's cases and deaths, with what a first running total holds if it is among them."""
    earlier = earlier_counts(places, days)

    def total(daily: Floats, balance: Floats) -> Floats:
        is_reported = np.isfinite(daily[:, days]).any(axis=1)
        return np.where(is_reported, np.nansum(daily[:, days], axis=1) + balance, np.nan).round()

    return Evidence(total(places.cases, earlier.cases), total(places.deaths, earlier.deaths))


def earlier_counts(places: AllPlaces, days: slice) -> Evidence:
    has_begun = places.cases > 0
    is_opening = ~has_begun[:, : days.start].any(axis=1) & has_begun[:, days].any(axis=1)
    return Evidence(places.earlier_cases * is_opening, places.earlier_deaths * is_opening)


def last_reports(places: AllPlaces, last_day: int) -> Integers:
    """The last day on which each place had both counts, or -1 if it has not stopped since."""
    is_reported = np.isfinite(places.cases[:, : last_day + 1] + places.deaths[:, : last_day + 1])
    days_silent = np.argmax(is_reported[:, ::-1], axis=1)
    return np.where(days_silent >= _DAYS_OF_SILENCE, last_day - days_silent, -1)


def rates_of_level(
    places: AllPlaces, whole: Whole, days: slice, whole_rate: Range, threshold: float, level: float
) -> pd.DataFrame:
    totals = totals_of(places, days)
    cases = places.cases / whole.cases_entered
    evidence = evidence_of(cases, places.deaths, whole.fit, days, earlier_counts(places, days))
    rates = robust_rates_of(*evidence, whole_rate.estimate, 0.05, threshold, level)
    estimate = (
        Estimate(
            rates.rate,
            rates.lower,
            rates.upper,
            totals.deaths,
            totals.cases,
            no_notes(rates.rate.shape),
        )
        .cautioned(rates.borrowed > MOSTLY_BORROWED_SHARE, Remark.MOSTLY_BORROWED)
        .withheld(totals.cases == 0, Remark.NO_CASES)
        .where_reported(totals.cases, totals.deaths)
    )
    has_rate = np.isfinite(estimate.rate)
    return pd.DataFrame(
        {
            "cases": totals.cases,
            "deaths": totals.deaths,
            "estimate": estimate.rate,
            "lower": estimate.lower,
            "upper": estimate.upper,
            "above": np.where(has_rate, rates.above, np.nan),
            "borrowed": np.where(has_rate, rates.borrowed, np.nan),
            "note": estimate.note,
        },
        index=places.rows,
    )
