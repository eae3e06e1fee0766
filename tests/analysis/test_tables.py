import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from cfr_dash.analysis.tables import to_csv

TEXTS = st.text('ab ,"\né', min_size=1)
ROWS = st.tuples(TEXTS, st.floats(), st.integers(-9, 9) | st.none(), st.booleans())


@given(st.lists(ROWS, max_size=6))
def test_csv_is_what_pandas_would_write(rows):
    kinds = {"place, or group": "str", "rate": float, "cluster": "Int64", "ranked": bool}
    table = pd.DataFrame(rows, columns=[*kinds]).astype(kinds)
    assert to_csv(table) == table.to_csv(
        index=False,
        lineterminator="\n",
        float_format=lambda one: repr(float(one)).removesuffix(".0"),
    )


def test_numbers_of_any_size_are_read_back_exactly():
    numbers = np.random.default_rng(0).normal(size=600) * 10.0 ** np.arange(-300, 300)
    cells = to_csv(pd.DataFrame({"rate": numbers})).splitlines()[1:]
    assert list(map(float, cells)) == numbers.tolist()
