"""A table's cases and deaths by age, in one set of bands that is in order of age."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cfr_dash.arrays import Floats
from cfr_dash.data.dataset import Breakdown
from cfr_dash.data.reading.assembly.panel import add_counts
from cfr_dash.data.reading.codes import Code
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.text import NOT_STATED, is_placeholder, plain
from cfr_dash.data.reading.values import age_bands
from cfr_dash.data.reading.values.age_groups import ranges_of, without_nested
from cfr_dash.data.reading.values.age_texts import AgeRange, parse_range
from cfr_dash.data.reading.word_lists import CELLS, pattern

_SHORTHAND = re.compile(r"(?i)_|^[uo]\d|\dplus")
"""As in the headers "cases_0_4", "u5" and "15plus"."""
_UNKNOWN = pattern(CELLS["outcomes"]["unknown"])


def in_common_bands(
    by_age: Sequence[Breakdown],
    totals: Mapping[str, Floats],
    limits: Sequence[float],
    are_totals: Mapping[str, bool],
    findings: Findings,
) -> list[Breakdown]:
    """In the bands between the chosen limits, or else in the finest that the series share.

    `totals` has the counts of all ages together, by series. `are_totals` says which series were
    running totals.
    """
    by_age = [_counting_once(breakdown, totals[breakdown.series]) for breakdown in by_age]
    by_age = [
        _with_the_older(one, totals[one.series], are_totals[one.series], findings) for one in by_age
    ]
    labels = list(dict.fromkeys(label for breakdown in by_age for label in breakdown.labels))
    ranges = ranges_of(labels)
    with_people = {
        label
        for breakdown in by_age
        for label, counts in zip(breakdown.labels, breakdown.counts, strict=True)
        if np.nan_to_num(counts).any()
    }
    used = {label: ranges[label] for label in ranges if label in with_people}
    if used and limits:
        members = _chosen_bands(used, limits)
    else:
        members = _shared_bands(used, ranges)
        joins_groups = (len(set(map(used.get, band)) - {None}) > 1 for band in members.values())
        if any(joins_groups):
            findings.note(Code.AGE_GROUPS_JOINED, bands=list(members))

    # Words such as "Adults" fit no band, and stay as they are.
    others = [label for label in labels if label not in ranges]
    unknown = [label for label in others if _is_unknown(label)]
    members |= {label: [label] for label in others if label not in unknown}
    if len(members) < 2:
        return []
    findings.has_ages |= bool(used)
    if unknown:
        members[NOT_STATED] = unknown
    return [_merged(breakdown, members, totals[breakdown.series]) for breakdown in by_age]


def _is_unknown(label: str) -> bool:
    return is_placeholder(label) or _UNKNOWN.fullmatch(plain(label)) is not None


def _counting_once(breakdown: Breakdown, total: Floats) -> Breakdown:
    """If the parts come to more than the whole, one such as "<1" is counted in "<5" as well."""
    if np.nansum(breakdown.counts) <= np.nansum(total):
        return breakdown
    labels = without_nested(breakdown.labels)
    rows = [breakdown.labels.index(label) for label in labels]
    return replace(breakdown, labels=tuple(labels), counts=breakdown.counts[rows])


def _with_the_older(
    breakdown: Breakdown, total: Floats, is_running: bool, findings: Findings
) -> Breakdown:
    """Many tables give all cases, and then those under five among them."""
    if len(breakdown.labels) > 1:
        return breakdown
    [label], [counts] = breakdown.labels, breakdown.counts
    younger = ranges_of([label]).get(label)
    if younger is None or younger.first > 0 or np.nansum(counts) >= np.nansum(total):
        return breakdown
    older = age_bands.label_of(AgeRange(younger.end, np.inf))
    findings.note(Code.OLDER_BY_DIFFERENCE, younger=age_bands.label_of(younger), older=older)
    others = rest_of(total, counts, is_running)
    return replace(breakdown, labels=(label, older), counts=np.array([counts, others]))


def rest_of(total: Floats, part: Floats, is_running: bool) -> Floats:
    """The total without one part. After a blank, a running part covers several of its reports."""
    if not is_running:
        return total - part
    rest = np.full(total.shape, np.nan)
    for place, has_both in enumerate(np.isfinite(total + part)):
        so_far = np.nancumsum(total[place]) - np.nancumsum(part[place])
        rest[place, has_both] = np.diff(so_far[has_both], prepend=0)
    return rest


def _chosen_bands(used: Mapping[str, AgeRange], limits: Sequence[float]) -> dict[str, list[str]]:
    """The file's labels in each band, by the band's label."""
    age_bands.refuse_split_groups(used.values(), limits)
    return {
        age_bands.label_of(band): [label for label in used if used[label].overlaps(band)]
        for band in age_bands.bands_between(limits)
    }


def _shared_bands(
    used: Mapping[str, AgeRange], ranges: Mapping[str, AgeRange]
) -> dict[str, list[str]]:
    """Groups that overlap become one band. A group that holds nobody joins no others together."""
    apart = {
        label: age_range
        for label, age_range in ranges.items()
        if not any(age_range.overlaps(other) for other in used.values())
    }
    kept = {**used, **apart}
    bands: list[tuple[AgeRange, list[str]]] = []
    for label in sorted(kept, key=lambda label: kept[label]):
        band, members = kept[label], [label]
        if bands and bands[-1][0].overlaps(band):
            earlier, earlier_members = bands.pop()
            band = AgeRange(earlier.first, max(earlier.end, band.end))
            members = [*earlier_members, label]
        bands.append((band, members))
    return {_name(band, members): members for band, members in bands}


def _name(band: AgeRange, members: Sequence[str]) -> str:
    """The file's own label, if that says the ages and nothing else."""
    [label, *others] = members
    is_plain = not others and not _SHORTHAND.search(label) and parse_range(label) == band
    if is_plain or not all(map(age_bands.is_whole_months, band)):
        return " + ".join(members)
    return age_bands.label_of(band)


def _merged(breakdown: Breakdown, members: Mapping[str, list[str]], total: Floats) -> Breakdown:
    """A band without a number holds nobody, wherever the others come to the total."""
    own = dict(zip(breakdown.labels, breakdown.counts, strict=True))
    blank = np.full(total.shape, np.nan)
    counts = np.array(
        [
            add_counts([blank, *(own[label] for label in labels if label in own)])
            for labels in members.values()
        ]
    )
    is_complete = add_counts(list(counts)) == total
    counts[np.isnan(counts) & is_complete] = 0
    return replace(breakdown, labels=tuple(members), counts=counts)
