"""The strata of a table of counts, which may divide its cases, its deaths, or both."""

import numpy as np

from cfr_dash.analysis.counts.prepared import PlaceCounts
from cfr_dash.analysis.counts.strata import PLACE_OF_DEATH, Strata
from cfr_dash.analysis.place.analysis import PlaceAnalysis, Totals
from cfr_dash.analysis.risk.period import adjusted_rate, days_covered, totals_in
from cfr_dash.analysis.risk.table import (
    NO_RATE,
    Division,
    Group,
    Ratios,
    rates_table,
    reference_among,
)
from cfr_dash.data.reading.people.privacy import SMALLEST_GROUP
from cfr_dash.data.reading.text import NOT_STATED
from cfr_dash.data.reading.vocabulary import Part, part_of
from cfr_dash.estimators.outbreak.rates import Range

_PERSONAL_TRAITS = ("age", "sex")


def strata_of(place: PlaceAnalysis) -> list[Strata]:
    """Each way in which the table divides this place's counts."""
    names = dict.fromkeys(breakdown.name for breakdown in place.dataset.breakdowns)
    every = [Strata(place.counts, name) for name in names]
    # Cases in hospital and at home say nothing of where people died.
    return [one for one in every if one.deaths or (one.cases and one.name != PLACE_OF_DEATH)]


def divided_into(place: PlaceAnalysis, strata: Strata) -> Division:
    ignores_divided_cases = strata.name == PLACE_OF_DEATH and bool(strata.cases)
    if ignores_divided_cases:
        # Those who stay at home are often counted only if they die, so their rate would mislead.
        strata = strata.of_deaths_only()
    level = place.settings.level
    days = days_covered(place, strata.reported_until(place.shown.stop))
    whole = totals_in(place, place.counts, days)
    is_among_all_cases = not strata.cases

    counts = {label: strata.repaired(label) for label in strata.labels}
    groups = []
    for label, own in counts.items():
        totals = totals_in(place, own, days)
        cases = totals.cases if label in strata.cases else np.nan
        deaths = totals.deaths if label in strata.deaths else np.nan
        if is_among_all_cases:
            groups.append(Group(label, whole.cases, deaths))
        elif cases > 0 or deaths > 0:
            groups.append(Group(label, cases, deaths))

    if not is_among_all_cases and _are_dead_unplaced(groups):
        groups = [_without_deaths(group) for group in groups]
    is_withheld = _could_identify(place, strata, groups)
    ratios = None
    if is_withheld or not (whole.cases or whole.deaths):
        groups = []
    elif is_among_all_cases:
        groups = _as_parts_of_the_rate(place, groups, counts, days, whole)
    else:
        groups = [_with_rate(place, group, counts[group.label], days) for group in groups]
        ratios = _adjusted_ratios(groups)
    return Division(
        strata.name,
        days,
        rates_table(strata.name, groups, level, ratios),
        is_withheld=is_withheld,
        is_among_all_cases=is_among_all_cases,
        ignores_divided_cases=ignores_divided_cases,
        all_cases=whole.cases,
        all_deaths=whole.deaths,
    )


def community_deaths(division: Division) -> tuple[float, float]:
    """Those in the community, and all whose place is known. Both are 0 in other divisions."""
    if division.name != PLACE_OF_DEATH:
        return 0.0, 0.0
    table = division.table[division.table.group != NOT_STATED]
    is_community = [part_of(label) == Part(PLACE_OF_DEATH, "community") for label in table.group]
    if not any(is_community):
        return 0.0, 0.0
    return float(table.deaths[is_community].sum()), float(table.deaths.sum())


def _are_dead_unplaced(groups: list[Group]) -> bool:
    """Whether all deaths stand under "Not stated", so that the groups' zeros are no counts."""
    with_deaths = [group for group in groups if group.deaths > 0]
    if len(with_deaths) != 1 or with_deaths[0].label != NOT_STATED:
        return False
    # Among few deaths, those of the few cases without a group may be all that there are.
    return not with_deaths[0].cases >= with_deaths[0].deaths


def _without_deaths(group: Group) -> Group:
    return group if group.label == NOT_STATED else group._replace(deaths=np.nan)


def _could_identify(place: PlaceAnalysis, strata: Strata, groups: list[Group]) -> bool:
    """Whether one place of several has an age or a sex with very few people."""
    dataset = place.dataset
    single_places = sum(not other.aggregate for other in dataset.places)
    if strata.name not in _PERSONAL_TRAITS or single_places == 1 or place.name == dataset.whole:
        return False
    for group in groups:
        # The dead are all that is known of a group without cases of its own.
        has_cases = group.label in strata.cases and group.cases > 0
        people = group.cases if has_cases else group.deaths
        if 0 < people < SMALLEST_GROUP and group.label != NOT_STATED:
            return True
    return False


def _with_rate(place: PlaceAnalysis, group: Group, counts: PlaceCounts, days: slice) -> Group:
    if group.cases > 0 and group.deaths <= group.cases:
        return group._replace(adjusted=adjusted_rate(place, counts, days))
    return group


def _as_parts_of_the_rate(
    place: PlaceAnalysis,
    groups: list[Group],
    counts: dict[str, PlaceCounts],
    days: slice,
    whole: Totals,
) -> list[Group]:
    """Each part's rate among all cases, scaled so that together they give the place's own."""
    parts = [_with_rate(place, group, counts[group.label], days) for group in groups]
    if not whole.cases or whole.deaths > whole.cases:
        return [part._replace(adjusted=NO_RATE) for part in parts]
    # What each part's own model adds to its crude rate, for the deaths to come.
    crude = np.array([part.deaths for part in parts]) / whole.cases
    added = np.array([part.adjusted.estimate for part in parts]) - crude
    added_to_whole = adjusted_rate(place, place.counts, days).estimate - whole.deaths / whole.cases
    if whole.deaths:
        # Deaths that are in no part keep their share.
        added_to_whole *= crude.sum() * whole.cases / whole.deaths
    weights = np.nan_to_num(np.abs(added))
    shares = weights / weights.sum() if weights.any() else weights
    scaled = []
    for part, estimate in zip(parts, (crude + shares * added_to_whole).clip(min=0), strict=True):
        own = part.adjusted
        if own is not NO_RATE:
            own = Range(float(estimate), min(own.lower, estimate), max(own.upper, estimate))
        scaled.append(part._replace(adjusted=own))
    return scaled


def _adjusted_ratios(groups: list[Group]) -> Ratios | None:
    """The two rates' margins are added in squares, on the log scale. None if there is no pair.

    A line list's ratio of posteriors will not do: in a long epidemic those are of the last weeks.
    """
    rates = [group.adjusted for group in groups]
    reference = reference_among(groups)
    rated = sum(rate is not NO_RATE for rate in rates)
    if rated < 2 or not (groups[reference].deaths > 0 and rates[reference].estimate > 0):
        return None
    estimates = np.array([rate.estimate for rate in rates])
    ratio = estimates / estimates[reference]
    # A group without deaths has a lower end of 0, and may have an estimate of 0.
    with np.errstate(divide="ignore", invalid="ignore"):
        below = np.log(estimates / [rate.lower for rate in rates])
        above = np.log([rate.upper for rate in rates] / estimates)
        lower = ratio / np.exp(np.hypot(below, above[reference]))
        upper = ratio * np.exp(np.hypot(above, below[reference]))
    is_zero = estimates == 0
    lower[is_zero] = 0
    upper[is_zero] = np.array([rate.upper for rate in rates])[is_zero] / estimates[reference]
    lower[reference] = upper[reference] = np.nan
    return Ratios(ratio, lower, upper)
