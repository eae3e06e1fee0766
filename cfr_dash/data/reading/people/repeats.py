"""People who were entered twice, within a list or across several."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from cfr_dash.arrays import Integers, Mask
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.people.records import Records
from cfr_dash.data.reading.people.traits import NO_GROUP
from cfr_dash.data.reading.text import decode, is_placeholder, key

_DAYS_OF_ONE_ILLNESS = 90
_MOST_REDATED = 0.2
"""If more of the rows repeat an identifier under another date, it is not a person's."""


def without_repeats(parts: Sequence[Records], findings: Findings) -> list[Records]:
    """Rows with one identifier are one person, unless they contradict each other.

    The row that tells most about the outcome is kept.
    """
    if any(part.ids is None for part in parts):
        return list(parts)
    person, start = _persons(parts), _joined(parts, "start")
    if not (shared := np.bincount(person)[person] > 1).any():
        return list(parts)
    fate, end = _joined(parts, "fate"), _joined(parts, "end")
    rows = np.flatnonzero(shared)
    rows = rows[np.lexsort((rows, end[rows] == 0, -fate[rows], person[rows]))]
    is_best = np.diff(person[rows], prepend=-1) != 0
    others, best = rows[~is_best], rows[is_best][np.cumsum(is_best) - 1][~is_best]

    same = np.abs(start[others] - start[best]) <= _DAYS_OF_ONE_ILLNESS
    for role in ("location", "place", "age", "sex"):
        trait = _trait(parts, role)
        same &= (trait[others] == trait[best]) | (trait[others] == 0) | (trait[best] == 0)
    unlike = ~same | (start[others] != start[best])
    if unlike.sum() > max(_MOST_REDATED * person.size, 2):
        same[:] = False
    if not same.all():
        findings.note(
            "Rows that share an identifier, but differ in date, place, age or sex: "
            f"{(~same).sum():,}, counted as different people."
        )
    repeated = np.zeros(person.size, bool)
    repeated[others[same]] = True
    if same.any():
        findings.note(
            "People who were entered twice count once, with the most final of their outcomes. "
            "To count every row: --column id=."
        )
    pieces = np.split(repeated, np.cumsum([part.start.size for part in parts])[:-1])
    return [_without(part, rows, findings) for part, rows in zip(parts, pieces, strict=True)]


def _persons(parts: Sequence[Records]) -> Integers:
    """A number for each identifier. Each row without one has a number of its own."""
    ids = pa.concat_arrays([part.ids for part in parts]).dictionary_encode()
    sizes = np.cumsum([0, *(len(part.ids or ()) for part in parts)])
    positions = [part.positions + before for part, before in zip(parts, sizes, strict=False)]
    person = np.from_dlpack(ids.indices).astype(np.int64)[np.concatenate(positions)]
    shared = np.flatnonzero(np.bincount(person) > 1).tolist()
    none = [code for code in shared if _is_no_identifier(decode(ids.dictionary[code].as_py()))]
    return np.where(np.isin(person, none), len(ids) + np.arange(person.size), person)


def _is_no_identifier(text: str) -> bool:
    """Such as 0, or "pending"."""
    return is_placeholder(text.strip("0")) or (len(text) > 2 and not any(map(str.isdigit, text)))


def _trait(parts: Sequence[Records], role: str) -> Integers:
    """A number for each value, and 0 for none."""
    numbers: dict[str, int] = {}

    def number(text: str) -> int:
        blank = is_placeholder(text) or text == NO_GROUP
        return 0 if blank else numbers.setdefault(key(text), len(numbers) + 1)

    columns = [{**part.groups, "location": part.location}.get(role) for part in parts]
    return np.concatenate(
        [
            column.mapped(number) if column and column.header else 0 * part.start
            for column, part in zip(columns, parts, strict=True)
        ]
    )


def _joined(parts: Sequence[Records], name: str) -> Integers:
    return np.concatenate([getattr(part, name) for part in parts])


def _without(part: Records, rows: Mask, findings: Findings) -> Records:
    if not rows.any():
        return part
    row_numbers = part.location.row_numbers[rows]
    findings.ledger.set_aside("entered twice", row_numbers.size, row_numbers)
    arrays = {name: one[~rows] for name, one in vars(part).items() if isinstance(one, np.ndarray)}
    groups = {name: column.select(~rows) for name, column in part.groups.items()}
    return replace(part, **arrays, location=part.location.select(~rows), groups=groups)
