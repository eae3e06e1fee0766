"""Turning one place's reports into daily counts, keeping the totals and a list of what was done."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.repair import openings
from cfr_dash.data.repair.absences import Absences, absences_of
from cfr_dash.data.repair.batches import (
    covered_days,
    detected_spans,
    spread,
    stated_spans,
    zeros_before,
)
from cfr_dash.data.repair.corrections import absorb_corrections
from cfr_dash.data.repair.silences import silent_days
from cfr_dash.data.repair.stoppages import without_stoppages
from cfr_dash.estimators.series import runs


class Kind(Enum):
    BATCH = auto()
    """A report covered several days, and was spread over them."""
    CORRECTION = auto()
    """A negative count was taken out of earlier days."""
    NEGATIVE_AS_ZERO = auto()
    """A negative count became 0, since repairs are switched off."""
    MISSING_ROW = auto()
    """A file had no row for a day, week or month, which counts as 0."""
    MISSING_REPORT = auto()
    """A weekly or monthly table had no row where one was due, which stays unreported."""
    SILENCE = auto()
    """Zeros meant that nothing was reported, and became unreported days."""
    STOPPAGE = auto()
    """Deaths were not reported while cases went on."""
    BLANK = auto()
    """A count was blank, and stays unreported."""
    BALANCE = auto()
    """The first running total held events from before the series, which were set aside."""
    LATE_TOTAL = auto()
    """In a sum, a place's late first running total was shared among the earlier days."""


@dataclass(frozen=True)
class Repair:
    kind: Kind
    days: Integers
    """The days of the reports concerned."""
    total: float
    """The sum of those reports."""


@dataclass(frozen=True)
class Series:
    counts: Floats
    """Never negative; NaN where unreported."""
    repairs: tuple[Repair, ...]
    balance: float = 0
    """The part of a running total that stems from before the series. It is not in `counts`."""
    reported_later: Mask | None = None
    """The days without a report of their own: those inside a batch, and those of a correction."""

    @property
    def missing_rows(self) -> Integers:
        """The dates without a row that count as a report of 0."""
        for repair in self.repairs:
            if repair.kind == Kind.MISSING_ROW:
                return repair.days
        return np.empty(0, np.int64)


@dataclass(frozen=True)
class DailyCounts:
    cases: Series
    deaths: Series
    from_line_list: bool = False

    @property
    def starts_mid_epidemic(self) -> bool:
        """Whether the first days already hold deaths of cases from before the series began."""
        if self.from_line_list:
            return False
        if self.cases.balance > 0:
            return True
        return openings.starts_mid_epidemic(self.cases.counts, self.deaths.counts)


def daily_counts(dataset: Dataset, row: int, *, as_reported: bool = False) -> DailyCounts:
    """One place's counts, ready for the estimators.

    With `as_reported`, nothing is spread or second-guessed, and negatives count as zero.
    """
    if dataset.is_line_list:
        # A line list dates each person, so its zeros are true and it has no batches.
        return DailyCounts(
            Series(dataset.cases[row], ()), Series(dataset.deaths[row], ()), from_line_list=True
        )
    cases_from_totals, deaths_from_totals = dataset.from_totals
    listed, absences = dataset.listed[row], absences_of(dataset, row)
    case_reports = _Reports(dataset.cases[row], listed, absences, cases_from_totals)
    death_reports = _Reports(dataset.deaths[row], listed, absences, deaths_from_totals)
    if as_reported:
        return DailyCounts(case_reports.as_reported(), death_reports.as_reported())

    repaired_cases = _repair_cases(case_reports, death_reports)
    cases = repaired_cases.series
    deaths = _without_stoppages(cases, _repair_deaths(death_reports, repaired_cases))
    if cases_from_totals and openings.has_balance(cases.counts):
        cases = _without_balance(cases)
        if deaths_from_totals:
            deaths = _without_balance(deaths)
    return DailyCounts(cases, deaths)


class _Reports:
    """One series as read, with zeros on the days that a later row covers."""

    def __init__(self, values: Floats, listed: Mask, absences: Absences, from_totals: bool) -> None:
        self.missing_rows, self.missing_reports = np.zeros((2, values.size), dtype=bool)
        if absences.days.size and np.isfinite(values).any():
            # Even a missing report is a zero at first, so that the next may be found to catch up.
            self.missing_rows[absences.days] = True
            self.missing_reports[absences.unreported] = True
            values = np.where(self.missing_rows, 0.0, values)
            listed = listed | self.missing_rows
        self.spans = stated_spans(values, listed, from_totals)
        covered = _in_a_batch(self.spans)
        # Daily files often leave out the days on which nothing happened.
        if _is_daily(listed):
            self.missing_rows = ~listed & ~covered & _between_reports(values)
        self.values = np.where(np.isnan(values) & (covered | self.missing_rows), 0.0, values)
        self.unreported = self.missing_reports
        """All days of the missing reports."""
        if self.missing_reports.any():
            self.unreported = _in_a_batch(np.where(self.missing_reports, self.spans, 1))

    def as_reported(self) -> Series:
        days_by_kind = {
            Kind.MISSING_ROW: self.missing_rows & ~self.missing_reports,
            Kind.MISSING_REPORT: self.missing_reports,
            Kind.BLANK: self._blank_days(),
            Kind.NEGATIVE_AS_ZERO: self.values < 0,
        }
        counts = np.where(self.unreported, np.nan, self.values.clip(min=0))
        return self._series(counts, self.spans, days_by_kind)

    def repaired(
        self, corrected: Floats, spans: Integers, counts: Floats, silent: Mask, unreported: Mask
    ) -> Series:
        """The series with its list of repairs. `counts` is `corrected`, spread over the spans."""
        counts = np.where(silent | unreported, np.nan, counts)
        days_by_kind = {
            Kind.MISSING_ROW: self.missing_rows & (counts == 0),
            Kind.MISSING_REPORT: self.missing_reports & unreported,
            Kind.BLANK: self._blank_days(),
            Kind.BATCH: (spans > 1) & (corrected > 0),
            Kind.CORRECTION: self.values < 0,
            Kind.SILENCE: silent & ~unreported,
        }
        return self._series(counts, spans, days_by_kind)

    def _blank_days(self) -> Mask:
        return np.isnan(self.values) & _between_reports(self.values)

    def _series(self, counts: Floats, spans: Integers, days_by_kind: dict[Kind, Mask]) -> Series:
        repairs = []
        for kind, days in days_by_kind.items():
            if days.any():
                total = float(np.nansum(self.values[days]))
                repairs.append(Repair(kind, np.flatnonzero(days), total))
        # A batch's last day has a report of its own, and the days before it have none.
        waiting_for_batch = _in_a_batch(spans) & (spans <= 1)
        return Series(counts, tuple(repairs), reported_later=waiting_for_batch | (self.values < 0))


class _RepairedCases(NamedTuple):
    """The cases, with what they show of the place's reporting."""

    series: Series
    spans: Integers
    silent: Mask


def _repair_cases(cases: _Reports, deaths: _Reports) -> _RepairedCases:
    corrected = absorb_corrections(cases.values)
    spans = np.maximum(cases.spans, detected_spans(corrected))
    counts = spread(corrected, spans)
    silent = silent_days(corrected, counts, deaths=deaths.values)
    unreported = cases.unreported & (counts == 0)
    series = cases.repaired(corrected, spans, counts, silent, unreported)
    return _RepairedCases(series, spans, silent)


def _repair_deaths(deaths: _Reports, cases: _RepairedCases) -> Series:
    """Deaths are often too few to show their own schedule, so they may borrow that of the cases."""
    corrected = absorb_corrections(deaths.values)
    spans = np.maximum(deaths.spans, detected_spans(corrected))
    came_with_the_cases = (corrected > 0) & (zeros_before(corrected) + 1 >= cases.spans)
    spans = np.where(came_with_the_cases, np.maximum(spans, cases.spans), spans)
    counts = spread(corrected, spans)

    silent = silent_days(corrected, counts, cases=cases.series.counts)
    for first, end in runs(cases.silent):
        if (counts[first:end] == 0).all():
            silent[first:end] = True
    # A report that caught up on the cases did so on the deaths too, even if it had none.
    unreported = deaths.unreported & (counts == 0) & np.isnan(cases.series.counts)
    return deaths.repaired(corrected, spans, counts, silent, unreported)


def _without_stoppages(cases: Series, deaths: Series) -> Series:
    counts, stopped = without_stoppages(cases.counts, deaths.counts)
    if not stopped.any():
        return deaths
    repair = Repair(Kind.STOPPAGE, np.flatnonzero(stopped), deaths.counts[stopped].sum())
    return replace(deaths, counts=counts, repairs=(*deaths.repairs, repair))


def _without_balance(series: Series) -> Series:
    counts, balance = openings.without_balance(series.counts)
    if balance == 0:
        return series
    first_report = np.flatnonzero(np.isfinite(counts))[:1]
    repair = Repair(Kind.BALANCE, first_report, balance)
    return replace(series, counts=counts, repairs=(*series.repairs, repair), balance=balance)


def _in_a_batch(spans: Integers) -> Mask:
    """Whether each day is covered by a report of several days."""
    days, _ = covered_days(spans)
    covered = np.zeros(spans.size, dtype=bool)
    covered[days] = True
    return covered


def _between_reports(values: Floats) -> Mask:
    """The days from the first report to the last."""
    reported = np.isfinite(values)
    since_first = np.logical_or.accumulate(reported)
    until_last = np.logical_or.accumulate(reported[::-1])[::-1]
    return since_first & until_last


def _is_daily(listed: Mask) -> bool:
    """Whether the file's rows are usually one day apart."""
    rows = np.flatnonzero(listed)
    return rows.size < 2 or bool(np.median(np.diff(rows)) == 1)
