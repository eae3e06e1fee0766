"""Which controls and tabs can do something for the data in view. The page shows no others."""

from enum import StrEnum

import numpy as np

from cfr_dash.analysis.comparison.one_date import has_enough_places
from cfr_dash.analysis.methods import fits, fixed_ages
from cfr_dash.analysis.methods.table import Method, Needs
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.place.best import best_estimate
from cfr_dash.analysis.place.dates import requested_and_shown
from cfr_dash.analysis.query import CHECKS, Display
from cfr_dash.data.dataset import Dataset
from cfr_dash.estimators.robust.stages import FEWEST_PLACES


class Requirement(StrEnum):
    """What some methods need. The style sheet hides their tick boxes by these names."""

    OTHER_PLACES = "other-places"
    POPULATIONS = "populations"
    DATES_OF_DEATH = "dates-of-death"
    AGES = "ages"


def requirement_of(method: Method) -> Requirement | None:
    if method.needs == Needs.LINE_LIST:
        return Requirement.DATES_OF_DEATH
    if method.needs == Needs.AGES:
        return Requirement.AGES
    if method.needs != Needs.ALL_PLACES:
        return None
    # Only the paper's model fits cases per head of population.
    if "case-points" in method.reads:
        return Requirement.POPULATIONS
    return Requirement.OTHER_PLACES


def unmet_requirements(place: PlaceAnalysis) -> list[Requirement]:
    own = place.counts.place
    singles = [other for other in place.dataset.places if not other.aggregate]
    with_population = [other for other in singles if other.population]
    unmet = []
    if own.aggregate or not has_enough_places(place.dataset):
        unmet.append(Requirement.OTHER_PLACES)
    if own.aggregate or not own.population or len(with_population) < FEWEST_PLACES:
        unmet.append(Requirement.POPULATIONS)
    if not place.counts.has_dated_deaths:
        unmet.append(Requirement.DATES_OF_DEATH)
    if not fixed_ages.are_ages_known(place.counts):
        unmet.append(Requirement.AGES)
    return unmet


def can_run(method: Method, place: PlaceAnalysis) -> bool:
    if not method.is_offered(place.dataset):
        return False
    return requirement_of(method) not in unmet_requirements(place)


def has_choice_of_places(dataset: Dataset) -> bool:
    """A sum that was added to a file's only place is that place again."""
    return sum(not place.on_request for place in dataset.places) > 1


def days_of_data(place: PlaceAnalysis) -> int:
    """The number of days that are shown when no dates are chosen."""
    _, shown = requested_and_shown(place.counts, Display())
    return shown.stop - shown.start


def has_rate_over_time(place: PlaceAnalysis) -> bool:
    return place.latest(best_estimate(place)) is not None


def checks(place: PlaceAnalysis) -> list[str]:
    """Those that can run, and any that is open, since a link may name it."""
    counts = place.counts
    has_rate = has_rate_over_time(place)
    has_deaths = np.nansum(place.deaths[place.shown]) > 0
    # Where deaths are dated by their case, there is no delay to vary and no past to replay.
    deaths_have_dates = counts.has_dated_deaths or not counts.says_whose_deaths
    can_check = {
        "replay": has_rate and deaths_have_dates and place.shown.stop - place.shown.start > 1,
        "fit": np.isfinite(fits.deconvolution(place.inputs).reporting_sd),
        "sensitivity": has_rate and has_deaths and deaths_have_dates,
        "found": has_rate and has_deaths,
    }
    return [name for name in CHECKS if can_check[name] or name == place.display.view]
