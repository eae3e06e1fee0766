"""Telling running totals from new counts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cfr_dash.arrays import Floats
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.layouts.reports import Series
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

_FIX = "say whether the counts are cumulative (--cumulative or --no-cumulative)"
_SURE, _IN_DOUBT = np.log(1000), np.log(10)
_PERIODS_ARE_NEW = np.log(30)
"""A count for a named week or month is seldom a running total."""
_TOTALS_STAY, _TOTALS_SLIP, _TOTALS_PLUNGE = 0.95, 0.045, 0.005
_SCATTER = 0.1
"""Of new counts, beyond Poisson noise."""
_RISES_PER_FALL = 4
_FEWEST_RISES, _RISES_WORTH_A_QUESTION, _CHANGES_WORTH_A_QUESTION = 3, 5, 10


@dataclass(frozen=True)
class _Steps:
    """Each report of a place, and the one before it."""

    before: Floats
    after: Floats
    climb: int
    """The most rises of any one place."""

    @classmethod
    def of(cls, matrix: Floats) -> "_Steps":
        known = np.isfinite(matrix)
        values, place = matrix[known], np.nonzero(known)[0]
        same_place = np.diff(place) == 0
        before, after = values[:-1][same_place], values[1:][same_place]
        climbs = np.bincount(place[1:][same_place], after > before)
        return cls(before, after, int(climbs.max(initial=0)))

    @property
    def rises(self) -> int:
        return int((self.after > self.before).sum())

    @property
    def falls(self) -> int:
        return int((self.after < self.before).sum())

    @property
    def could_be_totals(self) -> bool:
        whole = (self.after % 1 == 0).all() and (self.after >= 0).all()
        return bool(whole and _RISES_PER_FALL * self.falls <= self.rises)

    @property
    def evidence(self) -> float:
        """The log odds of totals against new counts, from the direction of each step.

        New counts fall often, unless they grow faster than they scatter. Totals fall only when
        they are corrected.
        """
        if not self.could_be_totals or self.climb < _FEWEST_RISES:
            return 0.0
        before, after = self.before[self.before > 0], self.after[self.before > 0]
        change = after - before
        trend = np.median(sliding_window_view(np.pad(change, 2, mode="edge"), 5), axis=1).clip(
            min=0
        )
        noise = np.sqrt(before + after + 2 * (_SCATTER * before) ** 2)
        new_stay = (1 / (1 + np.exp(-1.7 * (trend + 0.5) / noise))).clip(max=_TOTALS_STAY)
        if_stayed = np.log(_TOTALS_STAY / new_stay)
        if_fell = np.log(
            np.where(after < 0.8 * before, _TOTALS_PLUNGE, _TOTALS_SLIP) / (1 - new_stay)
        )
        # A week's count spread over its days stays level too, so level steps cannot outvote rises.
        level = if_stayed[change == 0][: self.rises].sum()
        return float(if_stayed[change > 0].sum() + level + if_fell[change < 0].sum())

    @property
    def is_smooth_growth(self) -> bool:
        """As in a model's output, which looks the same either way."""
        change = self.after - self.before
        return bool((np.diff(change) >= -1).all() and change[-1] > 2 * max(change[0], 1))


def which_are_totals(
    matrices: Mapping[str, Floats],
    series: Mapping[str, Sequence[Series]],
    chosen: bool | None,
    findings: Findings,
) -> dict[str, bool]:
    """The user's word counts first, then the label's, then the numbers'. In doubt, it asks."""
    if chosen is not None:
        return dict.fromkeys(matrices, chosen)
    said = {name: _labelled(name, parts) for name, parts in series.items()}
    if set(said.values()) == {False}:
        return dict.fromkeys(matrices, False)
    steps = {name: _Steps.of(matrix) for name, matrix in matrices.items()}
    labels = {name: quoted(parts[0].label) for name, parts in series.items()}
    for name, own in steps.items():
        if (
            said[name]
            and own.rises + own.falls >= _CHANGES_WORTH_A_QUESTION
            and 2 * own.falls > own.rises
        ):
            raise InputError(
                f"{labels[name]} falls too often to be a running total. Please {_FIX}."
            )

    against = _PERIODS_ARE_NEW * bool(findings.period)
    evidence = {name: steps[name].evidence - against for name in steps if said[name] is None}
    sure = [name for name in evidence if evidence[name] >= _SURE]
    sure = [] if any(steps[name].is_smooth_growth for name in sure) else sure
    totals = {name: bool(said[name]) for name in steps}
    for name in evidence:
        own, beside_totals = steps[name], bool(sure) or any(said.values())
        if name in sure or (beside_totals and own.could_be_totals and (own.rises or sure)):
            totals[name] = True
            findings.note(
                f"{labels[name]} hardly ever falls, so it was taken for a running total. "
                "If it holds new counts, say so (--no-cumulative)."
            )
            continue
        unbroken = not any(one.falls for one in steps.values()) and not findings.period
        if evidence[name] >= _IN_DOUBT or (unbroken and own.climb >= _RISES_WORTH_A_QUESTION):
            raise InputError(
                f"{labels[name]} {'hardly ever' if own.falls else 'never'} falls, like a running "
                f'total. Please {_FIX}, or label them "total_{name}" or "new_{name}".'
            )
        if own.climb >= 2 and not own.falls:
            findings.note(
                f"{labels[name]} never falls, but new counts may well do that, and it was read as "
                "such. If it is a running total, say so (--cumulative)."
            )
    return totals


def _labelled(name: str, parts: Sequence[Series]) -> bool | None:
    said = {part.cumulative for part in parts}
    if True in said and len(said) > 1:
        raise InputError(
            f"Some of the {name} are labelled as running totals and some are not. "
            "Keep one kind (--where HEADER=VALUE), or give them the same label."
        )
    return said.pop() if len(said) == 1 else None
