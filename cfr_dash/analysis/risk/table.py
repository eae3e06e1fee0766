"""Each group's crude and adjusted rate, and their ratios to the first group's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from cfr_dash.arrays import Floats
from cfr_dash.data.reading.text import NOT_STATED
from cfr_dash.estimators.binomial import binomial_estimate
from cfr_dash.estimators.estimate import normal_quantile
from cfr_dash.estimators.outbreak.rates import Range
from cfr_dash.estimators.series import divide

NO_RATE = Range(np.nan, np.nan, np.nan)
_TOLERANCE = 0.02
"""Each group's reports are spread over their days apart, so sums within dates differ a little."""
_NOTABLE_SHARE = 0.1
"""A smaller gap moves a group's rate by less than its interval usually allows."""


class Group(NamedTuple):
    label: str
    cases: float
    deaths: float
    """Either count is NaN if the data does not give it."""
    adjusted: Range = NO_RATE


class Ratios(NamedTuple):
    """For each group. NaN where there is none."""

    estimate: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Division:
    """A place's people by one trait, such as age."""

    name: str
    days: slice
    """Those that the counts are of."""
    table: pd.DataFrame
    """As `rates_table` gives it."""
    groups_left_out: int = 0
    """A line list's smallest, where only so many were asked for."""
    is_withheld: bool = False
    """Whether a group is so small that it could point to a person. The table is then empty."""
    is_among_all_cases: bool = False
    """Whether each group's deaths are set against all the place's cases, and not its own."""
    ignores_divided_cases: bool = False
    """Whether that is so although the file divides the cases too."""
    all_cases: float = np.nan
    all_deaths: float = np.nan
    """The place's own counts of those days, which the groups of a table may not add up to."""

    @property
    def misses_cases(self) -> bool:
        return not self.is_among_all_cases and _differs(self.table.cases, self.all_cases)

    @property
    def misses_deaths(self) -> bool:
        return _differs(self.table.deaths, self.all_deaths)

    @property
    def unstated(self) -> tuple[float, float] | None:
        """The shares of the cases and of the deaths in no group, if they differ enough to bias."""
        table = self.table
        if self.is_among_all_cases or not (table.cases.sum() and table.deaths.sum()):
            return None
        in_no_group = table[table.group == NOT_STATED]
        cases = in_no_group.cases.sum() / table.cases.sum()
        deaths = in_no_group.deaths.sum() / table.deaths.sum()
        return (cases, deaths) if abs(cases - deaths) > _NOTABLE_SHARE else None


def _differs(of_groups: pd.Series, total: float) -> bool:
    """Whether the groups' counts, if there are any, add up to something else."""
    return bool(of_groups.notna().any() and abs(of_groups.sum() - total) > _TOLERANCE * total)


def rates_table(
    name: str, groups: Sequence[Group], level: float, adjusted_ratios: Ratios | None = None
) -> pd.DataFrame:
    """The columns that `groups` prints. Without adjusted ratios there are no crude ones either."""
    cases = np.array([group.cases for group in groups], float)
    deaths = np.array([group.deaths for group in groups], float)
    crude = binomial_estimate(deaths, cases, level)
    if adjusted_ratios is None:
        crude_ratios = adjusted_ratios = Ratios(*np.full((3, len(groups)), np.nan))
    else:
        rated_deaths = np.where(np.isfinite(crude.rate), deaths, np.nan)
        crude_ratios = _wald_ratios(cases, rated_deaths, reference_among(groups), level)
    return pd.DataFrame(
        {
            "variable": name,
            "group": [group.label for group in groups],
            "cases": cases,
            "deaths": deaths,
            "cfr": crude.rate,
            "exact_lower": crude.lower,
            "exact_upper": crude.upper,
            "risk_ratio": crude_ratios.estimate,
            "rr_lower": crude_ratios.lower,
            "rr_upper": crude_ratios.upper,
            "adjusted": [group.adjusted.estimate for group in groups],
            "adjusted_lower": [group.adjusted.lower for group in groups],
            "adjusted_upper": [group.adjusted.upper for group in groups],
            "adjusted_ratio": adjusted_ratios.estimate,
            "ar_lower": adjusted_ratios.lower,
            "ar_upper": adjusted_ratios.upper,
        }
    )


def reference_among(groups: Sequence[Group]) -> int:
    """The position of the first group that has a rate and a death, or else 0."""
    for position, group in enumerate(groups):
        if 0 < group.deaths <= group.cases:
            return position
    return 0


def _wald_ratios(cases: Floats, deaths: Floats, reference: int, level: float) -> Ratios:
    """There is no interval without deaths, or without survivors."""
    base = slice(reference, reference + 1)
    risk = deaths / cases
    ratio = divide(risk, risk[base])
    variance_of_log = divide(1 - risk, deaths)
    factor = np.exp(normal_quantile(level) * np.sqrt(variance_of_log + variance_of_log[base]))
    factor[base] = np.nan
    factor[factor == 1] = np.nan
    return Ratios(ratio, ratio / factor, ratio * factor)
