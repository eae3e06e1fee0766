"""From the reports of tables to a data set, checked against the file's own arithmetic."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np

from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Breakdown, Dataset, FromTotals, Source
from cfr_dash.data.reading.assembly import renames, stated_totals
from cfr_dash.data.reading.assembly.axis import first_day
from cfr_dash.data.reading.assembly.breakdowns import (
    grouped_parts,
    parts_worth_keeping,
    with_breakdowns_completed,
)
from cfr_dash.data.reading.assembly.checks import check_deaths_against_cases, check_places_differ
from cfr_dash.data.reading.assembly.cumulative import with_running_totals_identified
from cfr_dash.data.reading.assembly.differencing import differenced, without_mistyped_totals
from cfr_dash.data.reading.assembly.merging import with_cases_and_deaths_joined, with_chosen_merges
from cfr_dash.data.reading.assembly.panel import Panel, add_counts
from cfr_dash.data.reading.assembly.pivoting import pivot_reports
from cfr_dash.data.reading.assembly.similar_names import offer_similar_names
from cfr_dash.data.reading.assembly.unused_columns import (
    check_unused_columns,
    report_unused_columns,
)
from cfr_dash.data.reading.assembly.wholes import with_sums_marked
from cfr_dash.data.reading.codes import Code
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.layouts.reports import Reports
from cfr_dash.data.reading.limits import LIMITS
from cfr_dash.data.reading.options import ReadOptions
from cfr_dash.data.reading.values.age_bands import chosen_limits


def assemble(
    tables: Sequence[Reports], source: Source, options: ReadOptions, findings: Findings
) -> Dataset:
    """Joins the tables, mends and checks their counts, and gives new counts for each day."""
    panel = pivot_reports(tables, options, findings)
    panel = with_running_totals_identified(panel, options, findings)
    panel = stated_totals.with_blanks_filled(panel, findings)
    if findings.blank_zeros:
        panel = stated_totals.with_zeros_restored(panel, findings)
    panel = with_chosen_merges(panel, options.merges, findings)
    if not findings.is_published:
        panel = _with_places_mended(panel, options, findings)
        panel = without_mistyped_totals(panel, findings)
    panel, whole = with_sums_marked(panel, tables, options, findings)
    if not findings.is_published:
        stated_totals.check_against_stated_totals(panel, findings)
        check_unused_columns(panel, options, findings)
        report_unused_columns(tables, panel, options, findings)
        check_places_differ(panel, findings)
    panel = replace(panel, others=parts_worth_keeping(panel))
    panel = differenced(panel, findings)
    places_are_added_up = whole is not None and not findings.own_total
    check_deaths_against_cases(panel, places_are_added_up, findings)
    return _on_daily_axis(panel, source, whole, options, findings)


def _with_places_mended(panel: Panel, options: ReadOptions, findings: Findings) -> Panel:
    if not options.merges:
        panel = with_cases_and_deaths_joined(panel, findings)
    if len(panel.places) == 1:
        return panel
    decided = {name.casefold() for name, _ in options.merges}
    panel = renames.with_renames_merged(panel, decided, findings)
    panel = renames.without_reassigned(panel, findings)
    renames.check_stopped_totals(panel, decided, findings)
    offer_similar_names([place.name for place in panel.places], panel.listed, decided, findings)
    return panel


def _on_daily_axis(
    panel: Panel, source: Source, whole: str | None, options: ReadOptions, findings: Findings
) -> Dataset:
    first = first_day(panel.listed, panel.days)
    day_count = int(panel.days[-1]) - first + 1
    shape = (len(panel.places), day_count)
    columns = panel.days - first

    def daily(values: Floats) -> Floats:
        if columns.size == day_count:
            return values
        matrix = np.full(shape, np.nan)
        matrix[:, columns] = values
        return matrix

    listed = np.zeros(shape, bool)
    listed[:, columns] = panel.listed
    breakdowns = []
    for (divided_by, series_name), parts_by_label in grouped_parts(panel.others).items():
        if len(parts_by_label) * listed.size > LIMITS.place_days:
            findings.note(Code.BREAKDOWN_TOO_LARGE)
            continue
        counts = [
            daily(add_counts([part.values for part in parts])) for parts in parts_by_label.values()
        ]
        labels = tuple(parts_by_label)
        breakdowns.append(Breakdown(divided_by, series_name, labels, np.array(counts)))
    dataset = Dataset(
        source=source,
        places=tuple(panel.places),
        start=date.fromordinal(first),
        cases=daily(panel.cases.values),
        deaths=daily(panel.deaths.values),
        listed=listed,
        from_totals=FromTotals(bool(panel.cases.cumulative), bool(panel.deaths.cumulative)),
        breakdowns=tuple(breakdowns),
        whole=whole,
    )
    return with_breakdowns_completed(dataset, chosen_limits(options.age_bands), findings)
