"""How the ages of the cases move their rate.

With shares of cases w and relative risks r by age, the cases' mean risk is `sum(w r)`. Only ratios
of it are used, so rough risks will do. Ages run along the first axis, and days along the last.
"""

from typing import NamedTuple

import numpy as np

from cfr_dash.arrays import Floats
from cfr_dash.estimators.series import WEEK, divide, next_report

_DAYS_IN_A_STEP = 4 * WEEK
_SWEEPS = 50
_STEADYING_DEATHS = 0.5
"""Each age is given these at the common risk, so that an age without a death has some risk."""


class RelativeRisks(NamedTuple):
    risk: Floats
    """For each age, against the risk of all ages together."""
    deaths: Floats
    """Those that each risk rests on."""


def relative_risks(cases_due: Floats, deaths: Floats) -> RelativeRisks:
    """Fit `E deaths = cases due * the age's risk * the place's * the month's`, by turns.

    The counts are ages by places by days. Without the places and the months, an age would seem
    deadlier for having fallen ill where or when more people died.
    """
    firsts = np.arange(0, deaths.shape[-1], _DAYS_IN_A_STEP)
    due = np.add.reduceat(cases_due, firsts, axis=-1)
    died = np.add.reduceat(deaths, firsts, axis=-1)
    deaths_by_age = died.sum(axis=(1, 2)) + _STEADYING_DEATHS
    risk = np.ones(due.shape[0])
    of_place = np.ones(due.shape[1])
    for _ in range(_SWEEPS):
        at_risk = np.tensordot(risk, due, axes=1)
        of_month = np.nan_to_num(divide(died.sum(axis=(0, 1)), of_place @ at_risk))
        of_place = np.nan_to_num(divide(died.sum(axis=(0, 2)), at_risk @ of_month))
        expected = due @ of_month @ of_place
        if expected.any():
            expected *= died.sum() / expected.sum()
        risk = deaths_by_age / (expected + _STEADYING_DEATHS)
    return RelativeRisks(risk, deaths_by_age)


def mix_factor(earlier: Floats, later: Floats, risks: RelativeRisks) -> tuple[float, float]:
    """The factor by which the change in cases by age moves the rate, and the SE of its log.

    The standard error is by the delta method, for chance in the ages and in the risks.
    """
    variance = 0.0
    mean_risks, shares_of_deaths = [], []
    for cases in (earlier, later):
        shares = cases / cases.sum()
        mean_risk = shares @ risks.risk
        variance += shares @ (risks.risk / mean_risk - 1) ** 2 / cases.sum()
        mean_risks.append(mean_risk)
        shares_of_deaths.append(shares * risks.risk / mean_risk)
    variance += np.sum((shares_of_deaths[1] - shares_of_deaths[0]) ** 2 / risks.deaths)
    return float(mean_risks[1] / mean_risks[0]), float(np.sqrt(variance))


def daily_mean_risk(cases: Floats, risk: Floats) -> Floats:
    """Of each day's cases. A day without any takes that of the next report, which may cover it.

    Days after the last report keep that one's, and a series without any case is NaN.
    """
    total = cases.sum(axis=0)
    mean_risk = divide(np.tensordot(risk, cases, axes=1), total)
    return np.take_along_axis(mean_risk, next_report(total > 0), axis=-1)
