"""A scenario, simulated, and analysed exactly as a real place is."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

import numpy as np

from cfr_dash.analysis.lab.scenario import LOADED_PLACE, Scenario
from cfr_dash.analysis.methods.table import METHODS, Needs, Target
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.query import Query
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Breakdown, Dataset, Place, Source, no_rows
from cfr_dash.data.storage.shelf import Shelf
from cfr_dash.estimators import Delay, RatioBias, misspecified_bias
from cfr_dash.simulation.ages import Ages
from cfr_dash.simulation.case_curves import built_in_cases, cases_from
from cfr_dash.simulation.epidemic import (
    daily_deaths,
    expected_deaths,
    simulate_cohort_deaths,
    simulate_deaths,
)

NAME = "Simulated place"
_PEOPLE_PER_PEAK_CASE = 2000
"""The paper's robust model needs a population for each place."""

# The robust rates borrow from other places, so the simulation invents some.
_NEIGHBOURS = 24
_SMALLEST_NEIGHBOURS_PEAK = 5
_LARGEST_NEIGHBOURS_PEAK = 50_000
_NEIGHBOURS_LOG_RATE_SD = 0.25
"""Their rates are similar to the simulated place's, but not the same."""


def scenario_cases(scenario: Scenario, loaded: PlaceAnalysis) -> Floats:
    """The daily cases: a built-in curve, or the curve of the loaded place."""
    peak = 10**scenario.size
    if scenario.curve != LOADED_PLACE:
        return built_in_cases(scenario.curve, scenario.days, peak)
    return cases_from(loaded.cases, scenario.days, None if scenario.own_size else peak)


class SimulatedPlace(PlaceAnalysis):
    """It has a line list and a known truth, and day numbers in place of dates."""

    def __init__(self, scenario: Scenario, cases: Floats, shelf: Shelf) -> None:
        self.scenario = scenario
        self.risk = scenario.true_risk.daily(cases.size)
        deaths_by_delay = _deaths_by_delay(scenario, cases, self.risk)

        # Places by days, with the simulated place in the first row.
        all_cases = np.array([cases])
        all_deaths = np.array([daily_deaths(deaths_by_delay)])
        if any(METHODS[name].needs == Needs.ALL_PLACES for name in scenario.show):
            their_cases, their_deaths = _neighbours(scenario, cases, self.risk)
            all_cases = np.vstack([all_cases, their_cases])
            all_deaths = np.vstack([all_deaths, their_deaths])

        dataset = _dataset(all_cases, all_deaths, self.risk)
        self.ages = Ages.behind(self.risk) if scenario.by_age else Ages.steady(cases.size)
        if any(METHODS[name].needs == Needs.AGES for name in scenario.show):
            rng = np.random.default_rng([scenario.seed, 2]) if scenario.noise else None
            dataset = _with_ages(dataset, self.ages.divide(cases, deaths_by_delay, rng))

        query = Query().changed(
            location=NAME,
            lag=scenario.assumed_lag,
            delay=scenario.assumed_delay,
            given_delay=scenario.assume_for_unbiased,
            view=Target.CUMULATIVE if scenario.tab == Target.CUMULATIVE else Target.OVER_TIME,
            truth=True,
        )
        super().__init__(dataset, query, shelf)
        self.counts.deaths_by_delay = deaths_by_delay
        self.shown = slice(0, cases.size)
        self.first_date = None

    @property
    def methods(self) -> list[str]:
        """The ticked estimators that belong on the open tab."""
        return [
            name
            for name, method in METHODS.items()
            if name in self.scenario.show and method.target == self.display.target
        ]

    def bias(self) -> RatioBias:
        """The bias of the chosen ratio, split by its causes."""
        scenario = self.scenario
        if "lag" in METHODS[scenario.bias_of].reads:
            assumed = Delay("fixed", (scenario.assumed_lag,))
        else:
            assumed = scenario.assumed_delay
        return misspecified_bias(
            self.cases, self.risk, scenario.true_delay, assumed, window=self.settings.window
        )

    def error(self, method: str) -> Floats:
        """The absolute error on each day that has an estimate."""
        truth = np.array(self.truth(self.display.target))
        if METHODS[method].needs == Needs.AGES:
            truth = self.ages.at_fixed_mix(self.cases, self.risk)
        error = np.abs(self.estimates[method].rate - truth)
        return error[np.isfinite(error)]


def _deaths_by_delay(scenario: Scenario, cases: Floats, risk: Floats) -> Floats:
    """`[d, k]` holds the deaths k days after a case of day d: drawn, or else as expected."""
    delay = scenario.true_delay
    if scenario.noise:
        return simulate_cohort_deaths(cases, risk, delay, np.random.default_rng(scenario.seed))
    return np.outer(cases * risk, delay.pmf[: cases.size])


def _neighbours(scenario: Scenario, cases: Floats, risk: Floats) -> tuple[Floats, Floats]:
    """The cases and deaths of places of all sizes, with the same waves and similar rates."""
    rng = np.random.default_rng([scenario.seed, 1])
    peaks = np.geomspace(_SMALLEST_NEIGHBOURS_PEAK, _LARGEST_NEIGHBOURS_PEAK, _NEIGHBOURS)[:, None]
    their_cases = np.round(cases * peaks / max(cases.max(), 1)).astype(float)
    relative_risk = rng.lognormal(0, _NEIGHBOURS_LOG_RATE_SD, peaks.shape)
    their_risk = (risk * relative_risk).clip(max=1)
    if scenario.noise:
        return their_cases, simulate_deaths(their_cases, their_risk, scenario.true_delay, rng)
    return their_cases, expected_deaths(their_cases, their_risk, scenario.true_delay)


def _with_ages(dataset: Dataset, breakdowns: Iterable[Breakdown]) -> Dataset:
    """Those of the first place. Its neighbours have none."""
    others = (0, 0), (0, len(dataset.places) - 1), (0, 0)
    padded = [replace(part, counts=np.pad(part.counts, others)) for part in breakdowns]
    return replace(dataset, breakdowns=tuple(padded))


def _dataset(cases: Floats, deaths: Floats, risk: Floats) -> Dataset:
    places = []
    for row, peak in enumerate(cases.max(axis=1).tolist()):
        name = NAME if row == 0 else f"Neighbour {row}"
        places.append(Place(name, population=_PEOPLE_PER_PEAK_CASE * max(peak, 1)))
    return Dataset(
        source=Source("Simulation", simulated=True),
        places=tuple(places),
        start=date(2000, 1, 1),
        cases=cases,
        deaths=deaths,
        listed=np.ones(cases.shape, dtype=bool),
        true_rate=np.broadcast_to(risk, cases.shape),
        # Marks a line list. Its matrix is kept apart, since without noise it holds fractions.
        cohort_deaths=no_rows(),
    )
