"""Putting all places on the age mix of their whole, by indirect standardisation."""

from dataclasses import dataclass

import numpy as np

from cfr_dash.analysis.counts import ages
from cfr_dash.analysis.counts.all_places import AllPlaces
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.arrays import Floats, Mask
from cfr_dash.data.dataset import Dataset
from cfr_dash.errors import InputError
from cfr_dash.estimators.age_mix import daily_mean_risk
from cfr_dash.language import gettext


class NoAgeMix(InputError):
    """The places can be compared, but not on one age mix."""


@dataclass(frozen=True)
class SameAges:
    dataset: Dataset
    days: slice
    risk: Floats
    """For each age."""
    mean_risk: Floats
    """Of the whole's cases on each day."""
    shares: dict[str, float]
    """Of the whole's cases in the period, by age band. Empty if they are withheld."""

    @classmethod
    def of(cls, whole: PlaceAnalysis, days: slice) -> "SameAges":
        """Raises `NoAgeMix` with the reason if that cannot be done."""
        dataset = whole.dataset
        if dataset.is_line_list:
            raise NoAgeMix(
                gettext(
                    "A line list's places cannot be put on one age mix. To protect people, "
                    "their ages are not kept by place."
                )
            )
        if not ages.has_ages(dataset):
            raise NoAgeMix(
                gettext("Putting places on one age mix needs their cases and deaths by age.")
            )
        by_age = ages.cases_by_age(dataset, whole.counts.row)
        if not by_age.are_known(days).all():
            raise NoAgeMix(
                gettext("Too many of these cases have no stated age to put places on one age mix.")
            )
        risks = ages.risks_among(dataset, whole.inputs.delay, days)
        if risks is None:
            raise NoAgeMix(
                gettext("Too few deaths have a stated age to put places on one age mix.")
            )
        mean_risk = daily_mean_risk(by_age.stated, risks.risk)
        shares = ages.shares_to_show(dataset, by_age.totals(days))
        return cls(dataset, days, risks.risk, mean_risk, shares)

    def weighted_cases(self, places: AllPlaces) -> tuple[Floats, Mask]:
        """Each case counts by the risk of its age, and whether each place's ages are known."""
        by_age = ages.cases_by_age(self.dataset, places.rows)
        are_known = by_age.are_known(self.days)
        weights = daily_mean_risk(by_age.stated, self.risk) / self.mean_risk
        return places.cases * np.where(are_known[:, None], weights, 1), are_known
