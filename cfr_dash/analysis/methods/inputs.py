"""All that a method is given."""

from dataclasses import dataclass
from functools import cached_property

from cfr_dash.analysis.choices.estimation import Estimation
from cfr_dash.analysis.comparison.robust_curves import RobustCurves
from cfr_dash.analysis.counts.prepared import PlaceCounts
from cfr_dash.arrays import Floats
from cfr_dash.data.storage.shelf import Shelf
from cfr_dash.estimators import Delay, best_lag
from cfr_dash.estimators.ratios.lagged import DEFAULT_LAG


@dataclass(frozen=True, eq=False)
class Inputs:
    counts: PlaceCounts
    chosen: Estimation
    shelf: Shelf
    wanted: slice
    """A slow method may leave out the other days."""

    @property
    def series(self) -> tuple[Floats, Floats]:
        return self.counts.cases, self.counts.deaths

    @property
    def line_list(self) -> tuple[Floats, Floats, Delay | None]:
        """Cases, deaths by delay, and None for a line list that is to estimate its own delay."""
        delay = self.chosen.delay if self.chosen.given_delay else None
        return self.counts.cases, self.counts.deaths_by_delay, delay

    @cached_property
    def fitted_lag(self) -> int | None:
        return best_lag(*self.series)

    @property
    def lag(self) -> int:
        if self.chosen.lag is not None:
            return self.chosen.lag
        return DEFAULT_LAG if self.fitted_lag is None else self.fitted_lag

    @cached_property
    def robust_curves(self) -> RobustCurves:
        return RobustCurves(self.counts, self.chosen, self.lag, self.wanted, self.shelf)
