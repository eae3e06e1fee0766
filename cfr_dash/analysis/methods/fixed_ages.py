"""The rate over time if the cases had always had the same ages."""

from dataclasses import dataclass

import numpy as np

from cfr_dash.analysis.counts import ages
from cfr_dash.analysis.counts.prepared import PlaceCounts
from cfr_dash.analysis.methods import fits
from cfr_dash.analysis.methods.inputs import Inputs
from cfr_dash.arrays import Floats
from cfr_dash.estimators import Estimate
from cfr_dash.estimators.age_mix import daily_mean_risk
from cfr_dash.estimators.remarks import Remark


@dataclass(frozen=True)
class AtFixedMix:
    estimate: Estimate
    fitted_deaths: Floats
    shares: dict[str, float] | None
    """Of the place's cases, by age band. Empty if withheld, and None without an estimate."""

    @classmethod
    def unavailable(cls, days: int, reason: Remark) -> "AtFixedMix":
        return cls(Estimate.unavailable(days, reason), np.full(days, np.nan), None)


def are_ages_known(counts: PlaceCounts) -> bool:
    """On any day with cases."""
    if not ages.has_ages(counts.dataset):
        return False
    by_age = ages.cases_by_age(counts.dataset, counts.row)
    return bool(by_age.stated[:, ~by_age.unknown_days].any())


def age_standardised(inputs: Inputs) -> AtFixedMix:
    """The deconvolution, with each case weighted by its age's risk: indirect standardisation."""
    counts = inputs.counts
    dataset = counts.dataset
    if not are_ages_known(counts):
        return AtFixedMix.unavailable(dataset.days, Remark.NEEDS_AGES)
    by_age = ages.cases_by_age(dataset, counts.row)
    (is_unknown,) = by_age.unknown_days
    known_days = np.flatnonzero(~is_unknown & by_age.stated.any(axis=(0, 1)))
    risks = ages.risks_among(dataset, inputs.delay, slice(known_days[0], known_days[-1] + 1))
    if risks is None:
        return AtFixedMix.unavailable(dataset.days, Remark.TOO_FEW_DEATHS_BY_AGE)
    mix = by_age.totals()
    risk_of_the_mix = risks.risk @ mix / mix.sum()
    (mean_risk,) = daily_mean_risk(by_age.stated, risks.risk)
    fit = fits.deconvolution(inputs, mean_risk / risk_of_the_mix)
    estimate = fit.over_time.withheld(is_unknown, Remark.AGES_UNKNOWN)
    return AtFixedMix(estimate, fit.fitted_deaths, ages.shares_to_show(dataset, mix))
