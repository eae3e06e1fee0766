"""Small made-up data sets."""

from datetime import date
from functools import cache

import numpy as np

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.query import Query
from cfr_dash.data.dataset import Dataset, Place, Source
from cfr_dash.data.storage.shelf import Shelf
from cfr_dash.settings import Settings

START = date(2021, 1, 1)
LEGACY = "owid_legacy_2024-08.zip"
COMPACT = "owid_compact_2025-08.csv.gz"
JHU = "jhu_daily_owid_layout.csv.gz"
OWID_FILES = (LEGACY, COMPACT, JHU)


def dataset_of(cases, deaths, *, listed=None, places=None, **fields):
    cases, deaths = (np.atleast_2d(np.array(series, dtype=float)) for series in (cases, deaths))
    return Dataset(
        source=Source("Made-up data"),
        places=places or tuple(Place(f"Place {row}") for row in range(len(cases))),
        start=START,
        cases=cases,
        deaths=deaths,
        listed=np.ones(cases.shape, dtype=bool) if listed is None else np.atleast_2d(listed),
        **fields,
    )


@cache
def _shared_shelf():
    return Shelf(Settings.from_environment().cache_dir / "results")


def analysis_of(dataset, search=""):
    query, refused = Query.from_search(search)
    assert not refused
    return PlaceAnalysis(dataset, query, _shared_shelf())


def wave(days=200, peak=80, width=20, height=5000, floor=100):
    return floor + height * np.exp(-0.5 * ((np.arange(days) - peak) / width) ** 2)


def counts_csv(places=("Northmarch", "Southmarch"), days=120, deaths=20):
    """1,000 cases a day from day 10, and `deaths` a day from day 24."""
    rows = [
        f"{place},{np.datetime64(START) + day},{1000 * (day >= 10)},{deaths * (day >= 24)},1000000"
        for place in places
        for day in range(days)
    ]
    return "\n".join(["location,date,cases,deaths,population", *rows, ""])
