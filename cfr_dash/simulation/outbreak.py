"""A small fictional outbreak, as the spreadsheet that a district would keep of it."""

import io
from dataclasses import replace
from functools import cache

import numpy as np
from scipy.special import expit

from cfr_dash.data.dataset import Dataset
from cfr_dash.data.reading import ReadOptions, read_open_file

NAME = "Simulated outbreak"
_START, _DAYS, _PEOPLE, _SEED = np.datetime64("2025-03-03"), 34, 72, 11
_WARDS = ("Example Hill", "Example Harbour", "Example Fields")


@cache
def outbreak_csv() -> str:
    """The old are likelier to die, nine days after onset. Recovery takes twice as long."""
    rng = np.random.default_rng(_SEED)
    growth = np.exp(0.07 * np.arange(_DAYS))
    onset = np.sort(rng.choice(_DAYS, _PEOPLE, p=growth / growth.sum()))
    age = rng.gamma(4, 10, _PEOPLE).clip(1, 79).astype(int)
    dies = rng.random(_PEOPLE) < expit(-0.6 + 0.04 * (age - 40))
    end = onset + np.rint(rng.gamma(4, np.where(dies, 9, 16) / 4)).astype(int)
    is_known = end < _DAYS
    columns = {
        "id": [f"SIMULATED-{number:03}" for number in range(1, _PEOPLE + 1)],
        "date_onset": _START + onset,
        "outcome": np.where(is_known, np.where(dies, "died", "recovered"), "in hospital"),
        "date_outcome": np.where(is_known, (_START + end).astype(str), ""),
        "age": age,
        "sex": rng.choice(["Female", "Male"], _PEOPLE),
        "district": rng.choice(_WARDS, _PEOPLE, p=[0.5, 0.3, 0.2]),
        "classification": rng.choice(["Confirmed", "Probable"], _PEOPLE, p=[0.75, 0.25]),
    }
    rows = [columns.keys(), *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@cache
def demonstration_outbreak() -> Dataset:
    dataset = read_open_file(io.BytesIO(outbreak_csv().encode()), NAME, ReadOptions(name=NAME))
    return replace(dataset, source=replace(dataset.source, simulated=True))
