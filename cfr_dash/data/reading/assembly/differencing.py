"""Running totals as new counts. A total that starts again does not take back the old one."""

from dataclasses import replace

import numpy as np

from cfr_dash.arrays import Floats, Mask
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.reading.findings import Findings, counted
from cfr_dash.data.reading.vocabulary import SERIES
from cfr_dash.parsing import quoted

_DAYS_BETWEEN_OUTBREAKS = 90
_RESTARTS_UNDER, _SMALLEST_OLD_TOTAL = 0.25, 10
_REPORTS_TO_MEND_A_SLIP = 3
_MATERIAL = 0.1


def differenced(dataset: Dataset, findings: Findings) -> Dataset:
    """Of a data set that still holds the totals. A new outbreak becomes a place of its own."""
    restarts = np.zeros(dataset.cases.shape, bool)
    # A publisher's totals fall only when cases are taken back or moved elsewhere.
    if any(dataset.from_totals) and not findings.layout:
        leading = dataset.cases if dataset.from_totals[0] else dataset.deaths
        for row in np.flatnonzero((leading < _before(leading)).any(axis=1)):
            restarts[row, _restart_days(leading[row])] = True
    new = {
        name: _new_counts(name, getattr(dataset, name), restarts, findings)
        for name, is_total in zip(SERIES, dataset.from_totals, strict=True)
        if is_total
    }
    dataset = replace(
        dataset, cases=new.get("cases", dataset.cases), deaths=new.get("deaths", dataset.deaths)
    )
    if len(new) == 1:
        _weigh_opening(*next(iter(new.items())), findings)
    return _with_outbreaks_apart(dataset, restarts, findings) if restarts.any() else dataset


def _restart_days(totals: Floats) -> list[int]:
    """Where a total plunges and stays down, or falls by half after months without a report."""
    days = np.flatnonzero(np.isfinite(totals))
    values, found = totals[days], []
    for at in np.flatnonzero(np.diff(values) < 0) + 1:
        old, following = values[at - 1], values[at + 1 : at + 1 + _REPORTS_TO_MEND_A_SLIP]
        plunges = values[at] <= _RESTARTS_UNDER * old and old >= _SMALLEST_OLD_TOTAL
        after_a_pause = days[at] - days[at - 1] >= _DAYS_BETWEEN_OUTBREAKS and values[at] <= old / 2
        was_a_spike = at >= 2 and values[at - 2] <= values[at] and not after_a_pause
        if after_a_pause or (plunges and not was_a_spike and not (following >= 0.9 * old).any()):
            found.append(int(days[at]))
    return found


def _new_counts(name: str, totals: Floats, restarts: Mask, findings: Findings) -> Floats:
    """Each total less the last one before it, however many blanks lie between."""
    new = totals - _before(totals)
    for row, day in np.argwhere(restarts):
        for first in day + np.flatnonzero(np.isfinite(totals[row, day:]))[:1]:
            new[row, first] = totals[row, first]
    findings.note(
        f"The {name} are running totals, and were turned into new counts. "
        "The first count is the whole total up to its date."
    )
    if falls := int((new < 0).sum()):
        findings.note(
            f"The total of {name} falls {counted(falls, 'time')}, which gives a negative count."
        )
    return new


def _before(totals: Floats) -> Floats:
    latest = np.maximum.accumulate(np.isfinite(totals) * np.arange(totals.shape[1]), axis=1)
    carried = np.nan_to_num(np.take_along_axis(totals, latest, axis=1))
    return np.pad(carried[:, :-1], ((0, 0), (1, 0)))


def _weigh_opening(name: str, new: Floats, findings: Findings) -> None:
    """Beside new counts, a first total holds people whom the other series lacks."""
    opening = np.nansum(np.take_along_axis(new, np.isfinite(new).argmax(axis=1)[:, None], axis=1))
    if opening >= _SMALLEST_OLD_TOTAL and opening > _MATERIAL * np.nansum(new):
        findings.doubt(
            f"Only the {name} are running totals, and they open at {opening:,.0f}. If those stem "
            "from before the first date, the cumulative rate is wrong."
        )


def _with_outbreaks_apart(dataset: Dataset, restarts: Mask, findings: Findings) -> Dataset:
    places, spans = (
        list(dataset.places),
        {row: (row, 0, dataset.days) for row in range(len(restarts))},
    )
    latest = {row: row for row in spans}
    for row, day in np.argwhere(restarts).tolist():
        place, when = dataset.places[row], dataset.date_of(day)
        quiet = day - np.flatnonzero(dataset.cases[row, :day] > 0).max(initial=0)
        remark = "Its earlier counts stand, and the series goes on."
        if quiet >= _DAYS_BETWEEN_OUTBREAKS and np.nansum(dataset.cases[row, day:]) > 0:
            spans[latest[row]] = (row, spans[latest[row]][1], day)
            latest[row], spans[len(places)] = len(places), (row, day, dataset.days)
            places.append(replace(place, name=f"{place.name}, from {when}", iso_code=None))
            remark = f"That is a new outbreak, listed as {quoted(places[-1].name, 100)}."
        if len(findings.notes) < 30:
            findings.note(f"The totals of {quoted(place.name)} start again on {when}. {remark}")
    rows, first, end = np.array(list(spans.values())).T
    within = (first[:, None] <= np.arange(dataset.days)) & (np.arange(dataset.days) < end[:, None])
    return replace(
        dataset,
        places=tuple(places),
        cases=np.where(within, dataset.cases[rows], np.nan),
        deaths=np.where(within, dataset.deaths[rows], np.nan),
        listed=within & dataset.listed[rows],
    )
