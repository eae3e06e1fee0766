"""Case curves for a simulation: built-in shapes, or a place's own."""

from collections.abc import Callable

import numpy as np
from scipy.special import expit

from cfr_dash.arrays import Floats
from cfr_dash.errors import InputError


def _wave(day: Floats, peak: float, rise: float, fall: float) -> Floats:
    """Exponential growth and decline at these daily rates, joined smoothly."""
    shape = np.exp(-np.logaddexp(-rise * (day - peak), fall * (day - peak)))
    # Its maximum, in closed form, so that the height does not depend on how many days are drawn.
    share = fall / (rise + fall)
    return shape / (share**share * (1 - share) ** (1 - share))


CURVES: dict[str, tuple[str, Callable[[Floats], Floats]]] = {
    "outbreak": ("Growing outbreak", lambda day: expit(0.07 * (day - 110))),
    "wave": ("One sharp wave", lambda day: 0.04 + 0.96 * _wave(day, 110, 0.12, 0.09)),
    "waves": (
        "Three waves",
        lambda day: (
            0.03 * expit(0.1 * (day - 20))
            + 0.35 * _wave(day, 70, 0.09, 0.05)
            + 0.6 * _wave(day, 200, 0.06, 0.06)
            + 0.95 * _wave(day, 330, 0.11, 0.07)
        ),
    ),
    "steady": ("Steady", np.ones_like),
}
"""Each peaks near 1."""


def built_in_cases(curve: str, days: int, peak: float) -> Floats:
    return _whole_people(peak * CURVES[curve][1](np.arange(days, dtype=float)))


def cases_from(reported: Floats, days: int, peak: float | None = None) -> Floats:
    """From the first case on, for at most `days` days, and rescaled if a peak is given."""
    if not (reported > 0).any():
        raise InputError("That place has no cases to simulate deaths from.")
    last_report = np.flatnonzero(np.isfinite(reported))[-1]
    cases = np.nan_to_num(reported[np.argmax(reported > 0) : last_report + 1][:days])
    return _whole_people(cases if peak is None else cases * peak / cases.max())


def _whole_people(cases: Floats) -> Floats:
    """Rounded through the running total, so that fractions of a case a day still add up."""
    return np.diff(np.floor(np.cumsum(cases) + 0.5), prepend=0)
