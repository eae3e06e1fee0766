"""How much of the recent rate's change the ages of the cases explain."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from cfr_dash.analysis.counts import ages
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.place.recent import PeriodRate, period_before
from cfr_dash.arrays import Floats
from cfr_dash.data.reading.values.age_texts import parse_range
from cfr_dash.estimators.age_mix import mix_factor
from cfr_dash.estimators.estimate import normal_quantile

_NOTABLE_FACTOR = 1.1
"""A smaller shift is lost in the rate's own interval."""
_MOST_CHANGE_IN_STATED = 0.1
"""If the share of stated ages moves more, it may be the reporting that changed."""
_NEARLY_ALL = 0.9
"""Of a change, on the log scale. What is left beyond this cannot be told from nothing."""


class Role(Enum):
    """That of the age mix in the rate's change."""

    NONE = auto()
    EXPLAINS_ALL = auto()
    EXPLAINS_PART = auto()
    HIDES = auto()
    """The mix has moved, and the rate has not clearly moved with it."""


@dataclass(frozen=True)
class AgeMix:
    factor: float
    """By which the cases' ages alone would have moved the rate since the period before."""
    role: Role
    rate_at_earlier_mix: float
    share_explained: float
    """Of the change in the log of the rate. NaN unless the mix explains some of a clear one."""
    ageing: int
    """1 if the cases have become older, -1 if younger, and 0 if that cannot be told."""


def age_mix(place: PlaceAnalysis, recent: PeriodRate) -> AgeMix | None:
    """None without a period before, or without the ages of both periods and of enough deaths."""
    dataset = place.dataset
    if recent.before is None or not ages.has_ages(dataset):
        return None
    before = period_before(recent.days)
    # A backlog's ages are those of earlier weeks.
    by_age = ages.cases_by_age(dataset, place.counts.row).without(place.inputs.case_backlogs.days)
    if not (by_age.are_known(before).all() and by_age.are_known(recent.days).all()):
        return None
    if abs(by_age.share_stated(before) - by_age.share_stated(recent.days)) > _MOST_CHANGE_IN_STATED:
        return None
    risks = ages.risks_among(dataset, place.inputs.delay, slice(before.start, recent.days.stop))
    if risks is None:
        return None

    earlier = by_age.totals(before)
    later = by_age.totals(recent.days)
    factor, standard_error = mix_factor(earlier, later, risks)
    least_shift = max(np.log(_NOTABLE_FACTOR), normal_quantile(0.95) * standard_error)
    share_explained = np.nan
    if abs(np.log(factor)) < least_shift:
        role = Role.NONE
    elif recent.trend != np.sign(np.log(factor)):
        role = Role.HIDES
    else:
        with np.errstate(divide="ignore"):
            change = np.log(recent.estimate) - np.log(recent.before)
        share_explained = float(np.log(factor) / change)
        role = Role.EXPLAINS_ALL if share_explained >= _NEARLY_ALL else Role.EXPLAINS_PART
    return AgeMix(
        factor=factor,
        role=role,
        rate_at_earlier_mix=min(recent.estimate / factor, 1),
        share_explained=share_explained,
        ageing=_ageing(ages.age_labels(dataset), earlier, later, risks.risk),
    )


def _ageing(labels: list[str], earlier: Floats, later: Floats, risk: Floats) -> int:
    """By the ages at which the bands begin. It is told only if that is what moved the risk."""
    first_ages = []
    for label in labels:
        band = parse_range(label)
        if band is None:
            return 0
        first_ages.append(band.first)
    shift = later / later.sum() - earlier / earlier.sum()
    ageing = np.sign(shift @ first_ages)
    rise_with_age = np.sign(risk[np.argmax(first_ages)] - risk[np.argmin(first_ages)])
    return int(ageing) if ageing * rise_with_age == np.sign(shift @ risk) else 0
