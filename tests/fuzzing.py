"""To search harder than the suite does, set CFR_DASH_FUZZ_FACTOR to a multiple of its examples."""

import os

from hypothesis import settings
from hypothesis import strategies as st

NONSENSE = ["", " ", "nan", "-inf", "-1", "1e999", "9" * 5000, "\0", "\ud800", "٣", "<b>{}%s", "(["]

junk = st.sampled_from(NONSENSE) | st.text(max_size=8)
json_values = st.recursive(
    st.none() | st.booleans() | st.floats() | st.sampled_from([0, 10**30]) | junk,
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(junk, inner, max_size=2),
    max_leaves=3,
)
# Hypothesis's own draws favour the first of each kind, and the faults lie in combinations.
randoms = st.randoms(use_true_random=True)


def examples(count):
    return settings(max_examples=count * int(os.environ.get("CFR_DASH_FUZZ_FACTOR", "1")))
