"""The groups of a line list, which says whose each death is."""

import numpy as np

from cfr_dash.analysis.counts.groups import by_place, daily, everybody
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.risk.table import Division, Group, Ratios, rates_table, reference_among
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Events, Grouping, by_delay
from cfr_dash.estimators.estimate import tail_probability
from cfr_dash.estimators.outbreak.evidence import Outbreak
from cfr_dash.estimators.outbreak.rates import Posterior

_QUANTILES = (np.arange(200) + 0.5) / 200
"""At which a posterior is sampled, for the interval of a ratio."""


def groupings_of(place: PlaceAnalysis) -> list[Grouping]:
    """None for a part of a line list, since groupings are never crossed."""
    dataset = place.dataset
    if not dataset.is_line_list or place.counts.row != everybody(dataset):
        return []
    places = by_place(dataset)
    is_known = any(set(places.labels) == set(grouping.labels) for grouping in dataset.groupings)
    if len(places.labels) == 1 or is_known:
        return list(dataset.groupings)
    return [*dataset.groupings, places]


def divided_by(place: PlaceAnalysis, grouping: Grouping, most: int | None = None) -> Division:
    """The cases of the shown days, in the `most` largest groups."""
    level = place.settings.level
    daily_cases = daily(grouping.cases, len(grouping.labels), place.dataset.days)
    daily_cases[:, : place.shown.start] = 0
    daily_cases[:, place.shown.stop :] = 0
    sizes = daily_cases.sum(axis=1)
    largest_first = np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)]
    groups = []
    posteriors = []
    for row in np.sort(largest_first[:most]):
        outbreak = _outbreak(place, grouping, row, daily_cases[row])
        # All groups share the delay that the whole list has shown.
        posterior = place.inputs.posterior(outbreak, place.inputs.delays, learns_delay=False)
        rate = posterior.rate(level)
        groups.append(Group(grouping.labels[row], sizes[row], outbreak.deaths.sum(), rate))
        posteriors.append(posterior)
    table = rates_table(grouping.name, groups, level, _adjusted_ratios(groups, posteriors, level))
    return Division(grouping.name, place.shown, table, largest_first.size - len(groups))


def _outbreak(place: PlaceAnalysis, grouping: Grouping, group: int, cases: Floats) -> Outbreak:
    recoveries = Events.of(grouping.recoveries)
    is_shown = (place.shown.start <= recoveries.day) & (recoveries.day < place.shown.stop)
    is_counted = (recoveries.place == group) & is_shown
    deaths = by_delay(grouping.deaths, group, cases.size)
    deaths[cases == 0] = 0
    recovered = float(recoveries.people[is_counted].sum())
    return Outbreak(cases, deaths, place.counts.has_dated_deaths, recovered)


def _adjusted_ratios(groups: list[Group], posteriors: list[Posterior], level: float) -> Ratios:
    """The interval is that of the ratio of two independent posteriors."""
    no_ratio, lower, upper = np.full((3, len(groups)), np.nan)
    if not any(group.deaths for group in groups):
        return Ratios(no_ratio, lower, upper)
    tail = tail_probability(level)
    reference = reference_among(groups)
    rates = np.array([group.adjusted.estimate for group in groups])
    ratio = rates / rates[reference]
    reference_rates = posteriors[reference].rate_quantiles(_QUANTILES)
    for row, posterior in enumerate(posteriors):
        if row == reference:
            continue
        all_pairs = posterior.rate_quantiles(_QUANTILES)[:, None] / reference_rates
        low, high = np.quantile(all_pairs, [tail, 1 - tail])
        lower[row] = min(low, ratio[row]) if groups[row].deaths else 0
        upper[row] = max(high, ratio[row])
    return Ratios(ratio, lower, upper)
