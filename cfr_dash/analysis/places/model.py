"""The rates of the places of one level, such as all districts, under the fit of their whole."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import logit

from cfr_dash.analysis.counts.all_places import AllPlaces
from cfr_dash.analysis.counts.outbreak import entry_of
from cfr_dash.analysis.counts.prepared import PlaceCounts
from cfr_dash.analysis.methods import fits
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.places.counts import Stop, stops_before, totals_of, undated_counts
from cfr_dash.analysis.places.period import rate_of_whole
from cfr_dash.analysis.places.same_ages import SameAges
from cfr_dash.arrays import Floats
from cfr_dash.data.repair.stoppages import MISSED_DEATHS
from cfr_dash.estimators import Estimate
from cfr_dash.estimators.delays.candidates import Candidates
from cfr_dash.estimators.estimate import no_notes, normal_quantile
from cfr_dash.estimators.outbreak.rates import Range, chance_known
from cfr_dash.estimators.places.evidence import Counts, evidence_of
from cfr_dash.estimators.places.expected import WholeFit
from cfr_dash.estimators.places.rates import RobustRates
from cfr_dash.estimators.remarks import Remark
from cfr_dash.estimators.robust.rates import MOSTLY_BORROWED_SHARE
from cfr_dash.estimators.series import WEEK

_SHARED_PART = 0.5
"""Of the whole's variance beyond chance. The rest comes from its places' own reporting."""
_STEADYING_DEATHS = 10
"""At the period's rate, these join each earlier month's, so that a few deaths show no change."""


@dataclass(frozen=True)
class Model:
    """What the places of every level have in common."""

    whole: PlaceAnalysis
    """Of all places, whichever of them are shown."""
    days: slice
    fit: WholeFit
    typical_rate: float
    shared_variance: float

    @classmethod
    def of(cls, whole: PlaceAnalysis, days: slice) -> "Model":
        cases = float(np.nansum(whole.cases[days]))
        rate = rate_of_whole(whole, days) or whole.inputs.outbreak.rate(whole.settings.level)
        # Without any death, the places are still no safer than half a death would make them.
        typical_rate = max(rate.estimate, 0.5 / (cases + 1))
        shared_variance = 0.0
        if whole.dataset.is_one_epidemic:
            shared_variance = _SHARED_PART * _beyond_chance(rate, cases, whole.settings.level)
        return cls(whole, days, _fit_of(whole, days, typical_rate), typical_rate, shared_variance)

    def counts_table(self, places: AllPlaces) -> pd.DataFrame:
        """The columns that need no estimate, by row of the data set."""
        totals = totals_of(places, self.days, self._undated(places))
        last_report = np.full(places.rows.size, None)
        note = no_notes(places.rows.size)
        for at, stop in self._stops(places).items():
            note[at], last_report[at] = stop.remark, stop.last_report
        columns = {
            "cases": totals.cases,
            "deaths": totals.deaths,
            "cases_per_100000": 100_000 * totals.cases / places.population,
            "last_report": last_report,
            "note": pd.Series(note, places.rows, dtype=object),
        }
        return pd.DataFrame(columns, index=places.rows)

    def table(
        self, places: AllPlaces, threshold: float, same_ages: SameAges | None = None
    ) -> pd.DataFrame:
        """With the rates. That a place has stopped reporting comes before any other note."""
        table = self.counts_table(places)
        totals = Counts(table.cases.to_numpy(), table.deaths.to_numpy())
        undated = self._undated(places)
        cases, is_as_asked = places.cases, np.ones(places.rows.size, dtype=bool)
        if same_ages:
            cases, is_as_asked = same_ages.weighted_cases(places)
        evidence = evidence_of(cases, places.deaths, self.fit, self.days, undated)
        has_rate = (totals.cases > 0) & np.isfinite(totals.deaths) & is_as_asked

        rates = RobustRates.of(evidence, has_rate, self.typical_rate, self.shared_variance)
        lower, upper = rates.interval(self.whole.settings.level)
        deaths_due = evidence.own.cases * self.typical_rate
        lacks_deaths = (evidence.own.deaths == 0) & (deaths_due >= MISSED_DEATHS)
        estimate = (
            Estimate(rates.rate, lower, upper, totals.deaths, totals.cases, no_notes(lower.shape))
            .cautioned(evidence.has_too_many_deaths, Remark.MORE_DEATHS_THAN_CASES)
            .cautioned(lacks_deaths, Remark.NO_DEATH_AMONG_MANY)
            .cautioned(rates.borrowed > MOSTLY_BORROWED_SHARE, Remark.FEW_OWN_CASES)
            .withheld(~is_as_asked, Remark.AGES_UNKNOWN)
            .withheld(totals.cases == 0, Remark.NO_CASES)
            .where_reported(totals.cases, totals.deaths)
        )
        return table.assign(
            estimate=estimate.rate,
            lower=estimate.lower,
            upper=estimate.upper,
            above=np.where(has_rate & (threshold > 0), rates.chance_above(threshold), np.nan),
            borrowed=np.where(has_rate, rates.borrowed, np.nan),
            note=table.note.where(table.note != "", estimate.note),
        )

    def _undated(self, places: AllPlaces) -> Counts:
        has_all_cases = self.whole.counts.has_all_cases_from(self.days.start)
        return undated_counts(places, self.days, has_all_cases)

    def _stops(self, places: AllPlaces) -> dict[int, Stop]:
        """Separate outbreaks in one file have merely ended."""
        whole = self.whole
        if not (whole.dataset.is_one_epidemic or whole.dataset.has_countries):
            return {}
        return stops_before(whole.dataset, places, whole.counts.reported_until(whole.shown.stop))


def _beyond_chance(rate: Range, cases: float, level: float) -> float:
    """The variance of the log odds that an interval holds besides that of a binomial count."""
    if not 0 < rate.lower <= rate.upper < 1:
        return 0.0
    sd = (logit(rate.upper) - logit(rate.lower)) / (2 * normal_quantile(level))
    binomial_variance = 1 / max(cases * rate.estimate * (1 - rate.estimate), 1e-9)
    return float(max(sd**2 - binomial_variance, 0))


def _fit_of(whole: PlaceAnalysis, period: slice, typical_rate: float) -> WholeFit:
    counts, inputs = whole.counts, whole.inputs
    days = whole.dataset.days
    rate = _daily_rate(whole, typical_rate)
    if whole.dataset.is_line_list:
        entry = entry_of(counts, inputs.outbreak.outbreak)
        known_by_age = inputs.delays.weights @ chance_known(inputs.delays.pmfs, entry)
        ages = np.arange(days)[::-1].clip(max=known_by_age.size - 1)
        known = known_by_age[ages]
        rate[: period.start] = _rate_before(counts, period.start, known, typical_rate)
        return WholeFit(rate, None, np.ones(days), known)

    to_death = inputs.to_death
    # The sum of countries shows neither their delay nor their course: one of them may fill it.
    if not whole.dataset.is_one_epidemic and not inputs.is_delay_given:
        to_death = Candidates.under(inputs.delay_prior).delay
    if counts.says_whose_deaths:
        return WholeFit(rate, None, *counts.shares_entered(to_death))
    return WholeFit(rate, to_death, *counts.shares_entered(None))


def _rate_before(counts: PlaceCounts, stop: int, known: Floats, typical_rate: float) -> Floats:
    """A line list's rate on each day before `stop`, from the cases of its four weeks.

    A change that all places share must not count as each one's own past.
    """
    step = (stop - 1 - np.arange(stop)) // (4 * WEEK)
    deaths = np.bincount(step, counts.deaths_by_delay[:stop].sum(axis=1))
    resolved = np.bincount(step, (counts.cases * known)[:stop])
    return ((deaths + _STEADYING_DEATHS) / (resolved + _STEADYING_DEATHS / typical_rate))[step]


def _daily_rate(whole: PlaceAnalysis, typical_rate: float) -> Floats:
    """The deconvolution's, bridging its gaps. A small or young outbreak has one rate."""
    days = np.arange(whole.dataset.days)
    if whole.dataset.is_one_epidemic and not whole.counts.is_outbreak:
        rate = fits.deconvolution(whole.inputs).over_time.rate
        has_rate = rate > 0
        if has_rate.any():
            return np.interp(days, days[has_rate], rate[has_rate])
    return np.full(days.size, typical_rate)
