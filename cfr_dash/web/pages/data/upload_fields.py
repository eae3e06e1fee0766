"""The reading options that named fields stand for. Scripts send them in a header, so they stay."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from cfr_dash.data.reading import ReadOptions
from cfr_dash.data.reading.options import COUNT_ROLES, LINE_LIST_ROLES
from cfr_dash.parsing import parse_date

ROLES_OF_KIND = {"counts": COUNT_ROLES, "line list": LINE_LIST_ROLES}
OUTCOME = "outcome="
"""Followed by an outcome's text, it names the field that holds its meaning."""
_PLAIN_TEXTS = (
    "kind",
    "name",
    "date-order",
    "period",
    "decimal",
    "encoding",
    "disease",
    "cases-by",
    "deaths-by",
    "age-bands",
)
_LONGEST_TEXT = 120


def with_fields(earlier: ReadOptions, fields: Mapping[str, str]) -> ReadOptions:
    """An empty field leaves its matter to the reader, and an unknown one is ignored."""
    changes: dict[str, Any] = {}
    for name in _PLAIN_TEXTS:
        if name in fields:
            text = fields[name].strip()[:_LONGEST_TEXT]
            changes[name.replace("-", "_")] = text if text else None
    if "cumulative" in fields:
        changes["cumulative"] = {"0": False, "1": True}.get(fields["cumulative"])
    if "fold-small-groups" in fields:
        changes["fold_small_groups"] = fields["fold-small-groups"] == "1"
    if "complete-to" in fields:
        day = fields["complete-to"].strip()
        changes["complete_to"] = parse_date(day) if day else None
    if "sheet" in fields:
        changes["sheets"] = tuple(sheet for sheet in fields["sheet"].split("\n") if sheet)
    if "where-column" in fields or "where-value" in fields:
        changes["where"] = _filter(earlier, fields)
    meanings = [
        (meaning, name.removeprefix(OUTCOME))
        for name, meaning in fields.items()
        if name.startswith(OUTCOME) and meaning
    ]
    outcomes = (*earlier.outcomes, *meanings)
    return replace(earlier, columns=_columns(earlier, fields), outcomes=outcomes, **changes)


def _columns(earlier: ReadOptions, fields: Mapping[str, str]) -> dict[str, str]:
    """The chosen columns. One that is given a new role loses its earlier one."""
    roles = ["location", *ROLES_OF_KIND.get(fields.get("kind", ""), ())]
    chosen = {role: fields[role] for role in roles if role in fields}
    kept = {
        role: header
        for role, header in earlier.columns.items()
        if not header or header not in chosen.values()
    }
    return kept | chosen


def _filter(earlier: ReadOptions, fields: Mapping[str, str]) -> tuple[tuple[str, str], ...]:
    """A filter has a column and values. If only one of them is sent, the other stays."""
    earlier_header = earlier.where[0][0] if earlier.where else ""
    earlier_values = [value for header, value in earlier.where if header == earlier_header]
    header = fields.get("where-column", earlier_header)
    if not header:
        return ()
    values = fields.get("where-value", ";".join(earlier_values)).split(";")
    return tuple((header, value) for value in values)
