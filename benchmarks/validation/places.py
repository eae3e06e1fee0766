"""Rates by place: against real cohorts, against countries' own pages, and in simulations."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from benchmarks.common import real_file
from benchmarks.validation.document import Rows
from benchmarks.validation.real_truth import COLUMNS, Score, cells, scored, truth
from cfr_dash.analysis.counts.groups import with_total
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.place.recent import period_rate
from cfr_dash.analysis.places.rates import RatesByPlace, rates_by_place
from cfr_dash.analysis.query import Query
from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import ALL_PLACES, Dataset, Place, Source
from cfr_dash.data.diseases import COVID
from cfr_dash.data.reading import read_files
from cfr_dash.data.storage.shelf import Shelf
from cfr_dash.estimators import Delay
from cfr_dash.estimators.outbreak.rates import Range
from cfr_dash.simulation.epidemic import simulate_deaths

NATIONS = {"germany_weekly": "Germany", "mexico": "Mexico (all)", "netherlands": "Netherlands"}
SHARES_KEPT = (1 / 300, 1 / 20, 2 / 3)
"""Each state stands for three districts with these shares of its counts, and with its true rate."""
SIZES = {"Under 5": 5, "5 to 49": 50, "50 or more": np.inf}
REPLICATES = 100


def table_of(cases: Floats, deaths: Floats, start: date, disease: str) -> Dataset:
    places = tuple(Place(f"District {number:03}") for number in range(len(cases)))
    listed = np.isfinite(cases) | np.isfinite(deaths)
    source = Source("Districts", disease=disease)
    return with_total(Dataset(source, places, start, cases, deaths, listed, whole=ALL_PLACES))


def compared(dataset: Dataset, **choices: object) -> RatesByPlace:
    return rates_by_place(dataset, Query().changed(**choices), Shelf())


def thinned(counts: Floats, share: float, rng: np.random.Generator) -> Floats:
    kept = rng.binomial(np.nan_to_num(counts).clip(min=0).astype(int), share)
    return np.where(np.isnan(counts), np.nan, kept)


def with_backlogs(deaths: Floats, rng: np.random.Generator) -> Floats:
    """Up to half of the deaths are held back, and reported in a lump about every 100 days."""
    reported = deaths.copy()
    reports = np.flatnonzero(np.isfinite(deaths))
    lumps = np.flatnonzero(rng.random(reports.size) < np.diff(reports, prepend=0) / 100)
    for stretch in np.split(reports, lumps + 1):
        held = thinned(deaths[stretch], rng.uniform(0, 0.5), rng)
        reported[stretch] -= held
        if stretch.size and stretch[-1] != reports[-1]:
            reported[stretch[-1]] += held.sum()
    return reported


def state_scores(source: str, has_backlogs: bool) -> Iterator[tuple[float, Score]]:
    """Each district's due deaths and its score, on every fourth Sunday."""
    rng = np.random.default_rng(23)
    dates = truth(source)[NATIONS[source]].index
    states = [
        days.reindex(dates) for name, days in truth(source).items() if name != NATIONS[source]
    ]
    cases, deaths, cohorts = [], [], []
    for state in states:
        reported = state.deaths.to_numpy(float)
        if has_backlogs:
            reported = with_backlogs(reported, rng)
        for share in SHARES_KEPT:
            cases.append(thinned(state.cases.to_numpy(float), share, rng))
            deaths.append(thinned(reported, share, rng))
            cohorts.append(state)
    dataset = table_of(np.array(cases), np.array(deaths), dates[0].date(), COVID)
    for sunday in dates[91:-3][dates[91:-3].day_of_week == 6][::4]:
        rates = compared(dataset, as_of=sunday.date())
        for place, state in zip(rates.table.iloc[1:].itertuples(), cohorts, strict=True):
            if place.cases >= 5:
                cohort = state.iloc[rates.days]
                due = place.cases * cohort.cohort_deaths.sum() / cohort.cases.sum()
                for score in scored(Range(place.estimate, place.lower, place.upper), cohort):
                    yield due, score


def states() -> Rows:
    yield ["Reports", "Deaths due", *COLUMNS]
    for label, has_backlogs in {"As published": False, "With simulated backlogs": True}.items():
        by_size: dict[str, list[Score]] = {size: [] for size in SIZES}
        for source in NATIONS:
            for due, score in state_scores(source, has_backlogs):
                by_size[next(size for size, limit in SIZES.items() if due < limit)].append(score)
        for size, scores in by_size.items():
            yield [label, size, *cells(scores)]


def own_estimates(rates: RatesByPlace) -> Iterator[tuple[Range, float]]:
    """Of the countries with 50 deaths a week: the rate among places, and that of their own page."""
    weeks = (rates.days.stop - rates.days.start) / 7
    whole = rates.whole
    for place in rates.table.iloc[1:].itertuples():
        if place.deaths >= 50 * weeks and place.estimate > 0:
            query = whole.query.changed(location=place.location)
            own = period_rate(PlaceAnalysis(whole.counts.whole, query, Shelf()), rates.days)
            if own:
                yield Range(place.estimate, place.lower, place.upper), own.estimate


def countries() -> Rows:
    yield ["File", "Points", "Own estimate inside", "Difference", "Half-width"]
    files = {"OWID": "owid_legacy_2024-08.zip", "JHU": "jhu_daily_owid_layout.csv.gz"}
    for label, name in files.items():
        dataset = read_files([real_file(f"data/{name}")])
        pairs = []
        for sunday in pd.date_range("2020-07-05", "2023-03-05", freq="13W"):
            pairs += own_estimates(compared(dataset, as_of=sunday.date(), disease=COVID))
        inside = np.mean([rate.lower <= own <= rate.upper for rate, own in pairs])
        difference = np.mean([abs(np.log(rate.estimate / own)) for rate, own in pairs])
        half_width = np.mean([np.log(rate.upper / rate.lower) / 2 for rate, _ in pairs])
        yield [label, f"{len(pairs):,}", f"{inside:.0%}", f"{difference:.2f}", f"{half_width:.2f}"]


def waves(places: int, days: int, peak: float, rng: np.random.Generator) -> Floats:
    """Daily cases of places whose sizes differ a hundredfold, and whose waves come at any time."""
    size = peak * 10 ** rng.uniform(-2, 0, (places, 1))
    phase = rng.uniform(0, 2 * np.pi, (places, 1))
    day = np.arange(days)
    start = (1 - np.exp(-day / 20)) ** 2
    return rng.poisson(size * start * np.exp(np.cos(day / 25 + phase) - 1)).astype(float)


def by_week(daily: Floats) -> Floats:
    weekly = np.full(daily.shape, np.nan)
    weekly[:, 6::7] = daily.reshape(len(daily), -1, 7).sum(axis=2)
    return weekly


OUTBREAKS = {
    # Disease, rate, delay, places, days, and the largest place's daily cases at its peak.
    "Cholera at 1%, 30 places": ("cholera", 0.01, "gamma:1.5,1.3", 30, 280, 150),
    "The same, 2 places": ("cholera", 0.01, "gamma:1.5,1.3", 2, 280, 150),
    "COVID-19 at 2%, 60 places": (COVID, 0.02, "gamma:17,10", 60, 280, 500),
    "Ebola at 50%, 9 places, week 8": ("ebola", 0.5, "gamma:8,5", 9, 56, 8),
}


def simulated(name: str, ratios: Floats, since: int, rng: np.random.Generator) -> Dataset:
    """Weekly counts, with each place's odds of death multiplied by its ratio from a day on."""
    disease, rate, delay, places, days, peak = OUTBREAKS[name]
    cases = waves(places, days, peak, rng)
    odds = np.full(cases.shape, rate / (1 - rate))
    odds[:, since:] *= ratios[:, None]
    true_rate = odds / (1 + odds)
    deaths = simulate_deaths(cases, true_rate, Delay.parse(delay), rng).astype(float)
    dataset = table_of(by_week(cases), by_week(deaths), date(2025, 1, 6), disease)
    return replace(dataset, true_rate=np.vstack([true_rate, np.full(days, rate)]))


def replicates(name: str, raised: float, since: int, count: int = REPLICATES) -> pd.DataFrame:
    """The places of many outbreaks, of which one in five has its odds raised."""
    rng = np.random.default_rng(5)
    places = OUTBREAKS[name][3]
    tables = []
    for _ in range(count):
        is_raised = rng.random(places) < 0.2
        dataset = simulated(name, np.where(is_raised, raised, 1), since, rng)
        rates = compared(dataset)
        true_rate = dataset.true_rate[:places, rates.days].mean(axis=1)
        tables.append(rates.table.iloc[1:].assign(true_rate=true_rate, is_raised=is_raised))
    table = pd.concat(tables).dropna(subset="estimate")
    return table.assign(is_covered=table.true_rate.between(table.lower, table.upper))


def simulations() -> Rows:
    yield ["Outbreak", "Raised", "Others flagged", "Raised flagged", "Cover", "Cover, raised"]
    for name in OUTBREAKS:
        table = replicates(name, 1, 0)
        yield [
            name,
            "None",
            f"{table.is_above.mean():.1%}",
            "",
            f"{table.is_covered.mean():.0%}",
            "",
        ]
        for label, since in {"Always": 0, "For 8 weeks": -56}.items():
            if since and OUTBREAKS[name][4] <= -since:
                continue
            table = replicates(name, 3, since)
            raised = table[table.is_raised]
            yield [
                "",
                label,
                f"{table.is_above[~table.is_raised].mean():.1%}",
                f"{raised.is_above.mean():.0%}",
                f"{table.is_covered.mean():.0%}",
                f"{raised.is_covered.mean():.0%}",
            ]


TABLES = {"places-states": states, "places-countries": countries, "places-simulated": simulations}
