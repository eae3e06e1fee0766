"""What a comparison of places means, in words."""

from dataclasses import dataclass

import numpy as np

from cfr_dash.analysis.comparison.one_date import Comparison
from cfr_dash.estimators.robust.rates import MOSTLY_BORROWED_SHARE
from cfr_dash.narration import words


@dataclass(frozen=True)
class Cluster:
    number: int
    rate: float
    sentence: str


def heading(comparison: Comparison) -> str:
    first = comparison.dataset.date_of(comparison.day - comparison.chosen.window + 1)
    cases = f"{words.count(comparison.lag, 'day')} before" if comparison.lag else "at the time"
    return f"All places: deaths of {words.period(first, comparison.date)}, against cases {cases}"


def overview(comparison: Comparison) -> str:
    rates = comparison.fit.rate[np.isfinite(comparison.fit.rate)]
    low, middle, high = np.quantile(rates, [0.1, 0.5, 0.9])
    return (
        f"In a typical place, {words.percent(middle)} of cases die. Of {rates.size:,} places, "
        f"eight in ten lie between {words.percent(low)} and {words.percent(high)}."
    )


def clusters(comparison: Comparison) -> list[Cluster]:
    fit, described = comparison.fit, []
    by_size = np.argsort(-np.nan_to_num(fit.fitted_cases), kind="stable")
    for number, rate in enumerate(np.exp(fit.death_model.mass_points), 1):
        members = by_size[fit.cluster[by_size] == number]
        names = [comparison.places[member].name for member in members]
        who = words.listing(names, most=3) if names else "no place's likeliest cluster"
        sentence = f"About 1 in {words.significant(1 / rate)} cases dies: {who}."
        if doubtful := comparison.unsure[members].sum():
            sentence += f" Unsure for {doubtful:,}."
        described.append(Cluster(number, float(rate), sentence))
    return described


def caveats(comparison: Comparison) -> list[str]:
    fit = comparison.fit
    kinds = {
        "Almost wholly borrowed from others, for want of cases": (
            (fit.borrowed > MOSTLY_BORROWED_SHARE) & ~fit.left_out
        ),
        "Left out of the fit, with more deaths than cases": fit.left_out,
        "No rate, for want of reports or a population": np.isnan(fit.rate),
    }
    return [
        f"{label}: {words.count(places.sum(), 'place')}."
        for label, places in kinds.items()
        if places.any()
    ]
