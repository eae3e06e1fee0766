"""The Lab's Monte Carlo study, run a piece at a time."""

from cfr_dash.analysis.lab.scenario import Scenario
from cfr_dash.analysis.work.piecework import Recipe, finished_pieces
from cfr_dash.analysis.work.priority import give_way
from cfr_dash.arrays import Floats
from cfr_dash.data.storage.shelf import Shelf, shelf_key
from cfr_dash.simulation.study import Replicates, Study, in_pieces, run_replicates

MOST_REPLICATE_DAYS = 800_000
_REPLICATE_DAYS_IN_A_PIECE = 8000
_MOST_REPLICATES_IN_A_PIECE = 100
"""Each has a cost of its own, however few its days."""


def study_of(scenario: Scenario, cases: Floats) -> Study:
    risk = scenario.true_risk.daily(cases.size)
    delays = scenario.true_delay, scenario.assumed_delay
    return Study(cases, risk, *delays, given_delay=scenario.assume_for_unbiased, seed=scenario.seed)


def advance(study: Study, replicates: int, shelf: Shelf, seconds: float) -> Replicates | float:
    """The replicates, or else the share of them that is done after about so many seconds."""
    step = min(max(_REPLICATE_DAYS_IN_A_PIECE // study.cases.size, 1), _MOST_REPLICATES_IN_A_PIECE)
    parts = in_pieces(range(replicates), step)

    def recipe(part: range) -> Recipe:
        return shelf_key("study", part, *vars(study).values()), lambda: vars(
            run_replicates(study, part, give_way)
        )

    done = finished_pieces(parts, recipe, shelf, seconds)
    if len(done) < len(parts):
        return len(done) / len(parts)
    return Replicates.concatenate([Replicates(**piece) for piece in done])
