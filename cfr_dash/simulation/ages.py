"""Dividing a simulated epidemic into the young and the old, whose risk is ten times as high."""

from typing import NamedTuple

import numpy as np

from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Breakdown
from cfr_dash.simulation.epidemic import daily_deaths

_BANDS = ("0-59", "60+")
_RISK_RATIO = 10
_FEWEST_OLD = 0.1
"""Their share of the cases while the rate is at its lowest."""


class Ages(NamedTuple):
    share_old: Floats
    """Of each day's cases."""

    @classmethod
    def steady(cls, days: int) -> "Ages":
        return cls(np.full(days, _FEWEST_OLD))

    @classmethod
    def behind(cls, risk: Floats) -> "Ages":
        """Those that move the rate so, as far as ages can, while the risk at each age is fixed."""
        mean_risk = cls.steady(risk.size).mean_risk * risk / risk.min()
        return cls(((mean_risk - 1) / (_RISK_RATIO - 1)).clip(max=1))

    @property
    def run_out(self) -> bool:
        """Whether all cases are old at some time, so that the rest of the change is real."""
        return bool((self.share_old == 1).any())

    @property
    def mean_risk(self) -> Floats:
        """Of each day's cases, over that of the young."""
        return 1 + (_RISK_RATIO - 1) * self.share_old

    def at_fixed_mix(self, cases: Floats, risk: Floats) -> Floats:
        """The true rate if every day's cases had the ages of all cases."""
        return risk / self.mean_risk * (cases @ self.mean_risk) / max(cases.sum(), 1)

    def divide(
        self, cases: Floats, deaths_by_delay: Floats, rng: np.random.Generator | None
    ) -> tuple[Breakdown, Breakdown]:
        """The cases and the deaths of one place. Without `rng`, there is no noise."""
        old_among_dead = (_RISK_RATIO * self.share_old / self.mean_risk).clip(max=1)[:, None]
        if rng is None:
            old_by_delay = deaths_by_delay * old_among_dead
        else:
            old_by_delay = rng.binomial(deaths_by_delay.astype(int), old_among_dead).astype(float)

        def breakdown(series: str, everybody: Floats, old: Floats) -> Breakdown:
            return Breakdown("age", series, _BANDS, np.array([[everybody - old], [old]]))

        return (
            breakdown("cases", cases, cases * self.share_old),
            breakdown("deaths", daily_deaths(deaths_by_delay), daily_deaths(old_by_delay)),
        )
