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
_MATERIAL = 0.1


def differenced(dataset: Dataset, findings: Findings) -> Dataset:
    """Of a data set that still holds the totals. A new outbreak becomes a place of its own."""
    restarts = np.zeros(dataset.cases.shape, bool)
    # A publisher's totals fall only when cases are taken back or moved elsewhere.
    if any(dataset.from_totals) and not findings.layout:
        leading = dataset.cases if dataset.from_totals[0] else dataset.deaths
        for row in np.flatnonzero((leading < _before(leading)).any(axis=1)):
            deaths = dataset.deaths[row] if all(dataset.from_totals) else leading[row]
            restarts[row, _restart_days(leading[row], deaths, dataset)] = True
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


def _restart_days(totals: Floats, deaths: Floats, dataset: Dataset) -> list[int]:
    """Where a total falls after months without a report, or plunges with its deaths for good."""
    days = np.flatnonzero(np.isfinite(totals))
    values, found = totals[days], []
    for at in np.flatnonzero(np.diff(values) < 0) + 1:
        (earlier, day), (old, new) = days[at - 1 : at + 1], values[at - 1 : at + 1]
        pause = (day - earlier) / _DAYS_BETWEEN_OUTBREAKS
        is_new_year = dataset.date_of(day).year > dataset.date_of(earlier).year
        plunges = (
            new <= (0.6 if is_new_year else _RESTARTS_UNDER) * old and old >= _SMALLEST_OLD_TOTAL
        )
        # A slip is mended in one leap, and a new outbreak grows by steps.
        is_slip = (values[at:][values[at:] > new][:1] >= 0.9 * old).any()
        was_spike = at >= 2 and values[at - 2] <= new and not is_new_year
        dead = np.nanmax(deaths[:day], initial=0)
        deaths_stay = dead > 0 and (deaths[day:][np.isfinite(deaths[day:])][:1] >= dead).any()
        after_a_pause = (pause >= 1 and new <= old / 2) or (pause >= 2 and new < 0.95 * old)
        if after_a_pause or (plunges and not (is_slip or was_spike or deaths_stay)):
            found.append(int(day))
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
    lost = np.nanmax(totals, axis=1, initial=0) - np.nansum(new, axis=1)
    if not findings.layout and lost.sum() > max(np.nansum(new), _SMALLEST_OLD_TOTAL):
        findings.doubt(f"The total of {name} ends far below its peak. Is a number mistyped?")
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
