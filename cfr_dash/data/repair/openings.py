"""Series that begin after their epidemic did."""

import numpy as np

from cfr_dash.arrays import Floats
from cfr_dash.estimators.series import WEEK

_FEWEST_CASES = 10
_FEWEST_DEATHS = 2
_QUIET_LEAD_DAYS = 3
# From a true start, the first week's ratio is under half the third's for any usual delay.
_EARLY_RATIO_SHARE = 0.6
_BALANCE_IN_ORDINARY_DAYS = 10
_SMALLEST_BALANCE = 50


def starts_mid_epidemic(cases: Floats, deaths: Floats) -> bool:
    """Whether the first week has too many deaths to stem from its own cases."""
    reported = np.flatnonzero(np.isfinite(cases + deaths))
    cases, deaths = cases[reported], deaths[reported]
    days = min(WEEK, reported.size // 3)
    if days < 2 or not (cases + deaths)[:_QUIET_LEAD_DAYS].any():
        return False
    (early_cases, early_deaths), (later_cases, later_deaths) = (
        (cases[stretch].sum(), deaths[stretch].sum())
        for stretch in (slice(days), slice(2 * days, 3 * days))
    )
    return bool(
        early_cases >= _FEWEST_CASES
        and early_deaths >= _FEWEST_DEATHS
        and later_cases > 0
        and early_deaths / early_cases >= _EARLY_RATIO_SHARE * later_deaths / later_cases
    )


def without_balance(counts: Floats) -> tuple[Floats, float]:
    """Cut the first report of a running total down to an ordinary one, and give what was cut."""
    reported = np.flatnonzero(np.isfinite(counts))
    if reported.size == 0:
        return counts, 0.0
    # Once spread, the first report is a run of equal days.
    first_days = int(np.argmax(counts[reported] != counts[reported[0]]))
    opening, following = reported[:first_days], reported[first_days : first_days + WEEK]
    trimmed = counts.copy()
    trimmed[opening] = np.minimum(counts[opening], counts[following].mean())
    return trimmed, float(np.nansum(counts - trimmed))


def has_balance(cases: Floats) -> bool:
    """Whether the first report of a running total holds far more than its own days' cases."""
    trimmed, balance = without_balance(cases)
    opening = np.nansum(trimmed[trimmed != cases])
    return bool(balance >= max(_SMALLEST_BALANCE, _BALANCE_IN_ORDINARY_DAYS * opening))
