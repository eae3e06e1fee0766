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
_FEWEST_RISES, _RISES_WORTH_A_QUESTION, _CHANGES_WORTH_A_QUESTION = 3, 4, 10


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

    @property
    def is_straight(self) -> bool:
        """Without any scatter, the numbers have little to say."""
        return np.unique(self.after - self.before).size == 1

    @property
    def is_unbroken(self) -> bool:
        """It never falls, but perhaps once to start again."""
        return self.falls == (self.after < self.before / 4).sum() <= 1

    @property
    def creeps(self) -> bool:
        """Level for a week or more, with small rises between, as when an outbreak is ending."""
        rose = (self.after > self.before) & (self.before > 0)
        is_small = bool(rose.any() and (self.after[rose] <= 1.5 * self.before[rose]).all())
        return is_small and not self.falls and (self.after == self.before).sum() >= 7 * rose.sum()

    @property
    def falls_too_often(self) -> bool:
        deep = (self.after < 0.9 * self.before).sum()
        often = self.rises + self.falls >= _CHANGES_WORTH_A_QUESTION and 2 * self.falls > self.rises
        return bool(often or (deep >= 3 and 2 * deep > self.rises))


def which_are_totals(
    matrices: Mapping[str, Floats],
    series: Mapping[str, Sequence[Series]],
    chosen: bool | None,
    findings: Findings,
) -> dict[str, bool]:
    """The user's word counts first, then the label's, then the numbers'. In doubt, it asks."""
    said = {name: _labelled(name, parts, chosen) for name, parts in series.items()}
    if set(said.values()) == {False}:
        return dict.fromkeys(matrices, bool(chosen))
    steps = {name: _Steps.of(matrix) for name, matrix in matrices.items()}
    if chosen is not None:
        return _as_chosen(chosen, said, steps)
    labels = {name: quoted(parts[0].label) for name, parts in series.items()}
    for name in steps:
        if said[name] and steps[name].falls_too_often:
            raise InputError(
                f"{labels[name]} falls too often to be a running total. Please {_FIX}."
            )

    def odds(own: _Steps) -> float:
        if not findings.period:
            return own.evidence
        return 0 if own.is_straight else own.evidence - _PERIODS_ARE_NEW

    evidence = {name: odds(steps[name]) for name in steps if said[name] is None}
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
        elif evidence[name] >= _IN_DOUBT or _climbs_suspiciously(own, steps, findings):
            raise InputError(
                f"{labels[name]} {'hardly ever' if own.falls else 'never'} falls, like a running "
                f'total. Please {_FIX}, or label them "total_{name}" or "new_{name}".'
            )
        elif own.climb >= 2 and not own.falls:
            findings.note(
                f"{labels[name]} never falls, but new counts may well do that, and it was read as "
                "such. If it is a running total, say so (--cumulative)."
            )
    return totals


def _climbs_suspiciously(own: _Steps, steps: Mapping[str, _Steps], findings: Findings) -> bool:
    if not all(one.is_unbroken for one in steps.values()):
        return False
    if own.is_straight:
        return own.climb > _RISES_WORTH_A_QUESTION and not findings.period
    return own.climb >= _RISES_WORTH_A_QUESTION + 2 * own.falls or (
        own is steps["cases"] and own.creeps
    )


def _as_chosen(
    chosen: bool, said: Mapping[str, bool | None], steps: Mapping[str, _Steps]
) -> dict[str, bool]:
    """The user's word is about both series, unless one alone is plainly the other kind."""
    plainly_other = {
        name: (said[name] is False or own.falls_too_often)
        if chosen
        else (bool(said[name]) and own.could_be_totals and None in said.values())
        for name, own in steps.items()
    }
    is_alone = sum(plainly_other.values()) == 1
    return {name: chosen != (is_alone and is_other) for name, is_other in plainly_other.items()}


def _labelled(name: str, parts: Sequence[Series], chosen: bool | None) -> bool | None:
    said = {part.cumulative for part in parts}
    if True in said and len(said) > 1 and chosen is None:
        raise InputError(
            f"Some of the {name} are labelled as running totals and some are not. "
            "Keep one kind (--where HEADER=VALUE), or give them the same label."
        )
    return said.pop() if len(said) == 1 else None
