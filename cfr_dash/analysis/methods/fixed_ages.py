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
    shares: dict[str, float]
    """Of all the place's cases, by age band. Empty if there is no estimate."""

    @classmethod
    def unavailable(cls, days: int, reason: Remark) -> "AtFixedMix":
        return cls(Estimate.unavailable(days, reason), np.full(days, np.nan), {})


def are_ages_known(counts: PlaceCounts) -> bool:
    if not ages.has_ages(counts.dataset):
        return False
    by_age = ages.cases_by_age(counts.dataset, np.array([counts.row]))[:, 0]
    return bool(ages.are_mostly_stated(by_age, counts.cases))


def age_standardised(inputs: Inputs) -> AtFixedMix:
    """The deconvolution, with each case weighted by its age's risk: indirect standardisation."""
    counts = inputs.counts
    dataset = counts.dataset
    if not are_ages_known(counts):
        return AtFixedMix.unavailable(dataset.days, Remark.NEEDS_AGES)
    risks = ages.risks_among(dataset, inputs.delay, slice(0, dataset.days))
    if risks is None:
        return AtFixedMix.unavailable(dataset.days, Remark.TOO_FEW_DEATHS_BY_AGE)
    by_age = ages.cases_by_age(dataset, np.array([counts.row]))[:, 0]
    risk_of_the_mix = risks.risk @ by_age.sum(axis=1) / by_age.sum()
    weights = daily_mean_risk(by_age, risks.risk) / risk_of_the_mix
    fit = fits.deconvolution(inputs, weights)
    return AtFixedMix(fit.over_time, fit.fitted_deaths, ages.shares(dataset, by_age))
