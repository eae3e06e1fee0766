"""The total of a line list's groups."""

from dataclasses import replace

import numpy as np

from cfr_dash.analysis.work.memo import memoized
from cfr_dash.arrays import Floats, Integers
from cfr_dash.data.dataset import Dataset, Place
from cfr_dash.estimators.series import divide

ALL_GROUPS = "All groups"


def with_total(dataset: Dataset) -> Dataset:
    """A line list's groups share no person, so they can be added up. Other data stays as it is."""
    names = {place.name for place in dataset.places}
    if not dataset.is_line_list or len(names) == 1 or ALL_GROUPS in names:
        return dataset
    return _totalled(dataset, dataset.source)


@memoized(3)
def _totalled(dataset: Dataset, _source: object) -> Dataset:
    """The source is part of the key, since a version leaves out when and how a file was read."""
    cohort_deaths: Integers = dataset.cohort_deaths  # type: ignore[assignment]
    cells, cell_of_row = np.unique(cohort_deaths[:, 1:3], axis=0, return_inverse=True)
    deaths = np.bincount(cell_of_row, cohort_deaths[:, 3], len(cells)).astype(np.int64)
    total_rows = np.column_stack([np.full(len(cells), len(dataset.places)), cells, deaths])

    def summed(matrix: Floats) -> Floats:
        return np.vstack([matrix, matrix.sum(axis=0)])

    true_rate = dataset.true_rate
    if true_rate is not None:
        pooled = divide((true_rate * dataset.cases).sum(axis=0), dataset.cases.sum(axis=0))
        true_rate = np.vstack([true_rate, np.where(pooled >= 0, pooled, true_rate.mean(axis=0))])
    return replace(
        dataset,
        places=(*dataset.places, Place(ALL_GROUPS, aggregate=True)),
        cases=summed(dataset.cases),
        deaths=summed(dataset.deaths),
        listed=np.vstack([dataset.listed, dataset.listed.any(axis=0)]),
        true_rate=true_rate,
        cohort_deaths=np.vstack([cohort_deaths, total_rows]),
    )
