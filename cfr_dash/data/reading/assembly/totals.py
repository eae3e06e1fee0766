"""Telling running totals from new counts, and turning the one into the other."""

from collections.abc import Sequence

import numpy as np

from cfr_dash.arrays import Floats
from cfr_dash.data.reading.findings import Findings, counted
from cfr_dash.data.reading.layouts.reports import Series
from cfr_dash.data.reading.text import key
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

# New counts fall about as often as they rise. Totals fall only when they are corrected.
RISES_WORTH_A_NOTE = 2
CHANGES_WORTH_A_QUESTION = 10
RISES_PER_FALL_OF_TOTALS = 10


def is_cumulative(
    name: str, parts: Sequence[Series], matrix: Floats, chosen: bool | None, findings: Findings
) -> bool:
    """The user's word counts first, then the label's. The numbers can only raise a doubt."""
    if chosen is not None:
        return chosen
    said = {part.cumulative for part in parts}
    if True in said and len(said) > 1:
        raise InputError(
            f"Some of the {name} are labelled as running totals and some are not. "
            "Keep one kind (--where HEADER=VALUE), or give them the same label."
        )
    if said == {False}:
        return False
    changes = np.diff(_carried_forward(matrix), axis=1)
    rises, falls = int((changes > 0).sum()), int((changes < 0).sum())
    label = quoted(parts[0].label)
    fix = (
        "say whether the counts are cumulative (--cumulative or --no-cumulative), "
        f'or label them "total_{name}" or "new_{name}"'
    )
    if True in said:
        if rises + falls >= CHANGES_WORTH_A_QUESTION and 2 * falls > rises:
            raise InputError(f"{label} falls too often to be a running total. Please {fix}.")
        return True
    longest_climb = (changes > 0).sum(axis=1).max()
    if longest_climb >= RISES_WORTH_A_NOTE and rises >= RISES_PER_FALL_OF_TOTALS * falls:
        doubt = f"{label} {'hardly ever' if falls else 'never'} falls, like a running total"
        # Plain "cases" and "deaths" are what this program itself calls new counts.
        if longest_climb >= CHANGES_WORTH_A_QUESTION and key(parts[0].label) != name:
            raise InputError(f"{doubt}. Please {fix}.")
        findings.note(f"{doubt}, but was read as new counts. If that is wrong, {fix}.")
        if longest_climb >= CHANGES_WORTH_A_QUESTION:
            findings.doubts.append(f"{doubt}. If it is one, every rate here is wrong: {fix}.")
    return False


def differenced(name: str, totals: Floats, findings: Findings) -> Floats:
    """Each total less the last one before it, however many blanks lie between."""
    before = np.pad(np.nan_to_num(_carried_forward(totals))[:, :-1], ((0, 0), (1, 0)))
    new = totals - before
    findings.note(
        f"The {name} are running totals, and were turned into new counts. "
        "The first count is the whole total up to its date."
    )
    if falls := int((new < 0).sum()):
        findings.note(
            f"The total of {name} falls {counted(falls, 'time')}, which gives a negative count."
        )
    return new


def _carried_forward(matrix: Floats) -> Floats:
    latest = np.maximum.accumulate(np.isfinite(matrix) * np.arange(matrix.shape[1]), axis=1)
    return np.take_along_axis(matrix, latest, axis=1)
