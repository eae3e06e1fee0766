"""What the user has done in the form, and the reading options that come of it.

The server remembers nothing between two readings. So the browser sends every change each time, in
order: a JSON list, in which a change is a list of a control's name and its values.
"""

from collections.abc import Sequence
from dataclasses import replace

import orjson

from cfr_dash.data.reading import ReadOptions, saved
from cfr_dash.data.reading.options import overlaid
from cfr_dash.errors import InputError
from cfr_dash.language import gettext, gettext_noop
from cfr_dash.web.pages.data.upload_decisions import undone
from cfr_dash.web.pages.data.upload_fields import OUTCOME, ROLES_OF_KIND, with_fields

Change = Sequence[str]

LARGEST_BYTES = 1_000_000
TOO_MANY = gettext_noop("There are too many changes. Choose the file again.")
COLUMN = "column="
"""Followed by a header, it names the menu of that column's role."""
OUTLINE = "outline="
"""Followed by a place, it names the menu of that place's outline."""
CHOSEN = "="
"""It comes before the name of a total or an outline, as choosing none differs from not choosing."""
_MOST_CHANGES = 3000
_DAMAGED = gettext_noop("The changes did not arrive whole. Choose the file again.")


def parse_changes(content: bytes) -> list[Change]:
    try:
        changes = orjson.loads(content or b"[]")
    except orjson.JSONDecodeError:
        raise InputError(gettext(_DAMAGED)) from None
    if not isinstance(changes, list) or not all(map(_is_change, changes)):
        raise InputError(gettext(_DAMAGED))
    if len(changes) > _MOST_CHANGES:
        raise InputError(gettext(TOO_MANY))
    return changes


def with_changes(options: ReadOptions, changes: Sequence[Change]) -> ReadOptions:
    for change in changes:
        options = _with_change(options, change)
    return options


def columns_asked_for(changes: Sequence[Change]) -> set[str]:
    """The headers that the user has looked for or given a role. They stay in the preview."""
    headers = set()
    for name, value, *_ in changes:
        if name == "show":
            headers.add(value)
        elif name.startswith(COLUMN):
            headers.add(name.removeprefix(COLUMN))
    return headers


def _is_change(change: object) -> bool:
    if not isinstance(change, list) or len(change) < 2:
        return False
    return all(isinstance(part, str) for part in change)


def _with_change(options: ReadOptions, change: Change) -> ReadOptions:
    match change:
        case [name, choice] if name == "answer" or name.startswith(COLUMN):
            return _with_choice(options, choice)
        case ["undo", field, *which]:
            return undone(options, field, which)
        case ["merge", name, into]:
            others = [(old, new) for old, new in options.merges if old != name]
            return replace(options, merges=(*others, (name, into)))
        case ["outline", place, text]:
            return _with_outline(options, place, text)
        case [name, text] if name.startswith(OUTLINE):
            return _with_outline(options, name.removeprefix(OUTLINE), text)
        case ["whole", text]:
            return replace(options, whole=text.removeprefix(CHOSEN) if text else None)
        case ["series", cases, deaths]:
            labels = {"cases": cases.strip(), "deaths": deaths.strip()}
            chosen = {role: label for role, label in labels.items() if label}
            return overlaid(options, ReadOptions(columns=chosen))
        case ["filter", header, values]:
            added = [(header, value.strip()) for value in values.split(";")]
            return replace(options, where=tuple(dict.fromkeys([*options.where, *added])))
        case ["year", year]:
            return overlaid(options, ReadOptions(columns={"year": year}))
        case ["kind", kind] if kind in ROLES_OF_KIND:
            roles = ROLES_OF_KIND[kind]
            columns = {role: text for role, text in options.columns.items() if role in roles}
            return replace(options, kind=kind, columns=columns)
        case [name, meaning] if name.startswith(OUTCOME):
            return _with_meaning(options, name.removeprefix(OUTCOME), meaning)
        case [name, value]:
            return with_fields(options, {name: value})
    raise InputError(gettext(_DAMAGED))


def _with_choice(options: ReadOptions, text: str) -> ReadOptions:
    """The text is in the form of saved choices. A menu's present entry has none."""
    if not text:
        return options
    try:
        choice = saved.from_bytes(text.encode(), "")
    except InputError:
        raise InputError(gettext(_DAMAGED)) from None
    return overlaid(options, choice)


def _with_meaning(options: ReadOptions, text: str, meaning: str) -> ReadOptions:
    """Without a meaning, the outcome is left to the reader again."""
    outcomes = [(earlier, wording) for earlier, wording in options.outcomes if wording != text]
    if meaning:
        outcomes.append((meaning, text))
    return replace(options, outcomes=tuple(outcomes))


def _with_outline(options: ReadOptions, place: str, text: str) -> ReadOptions:
    """Without a text, the place is matched by its code and name again."""
    outlines = [(name, label) for name, label in options.outlines if name != place]
    if text:
        outlines.append((place, text.removeprefix(CHOSEN)))
    return replace(options, outlines=tuple(outlines))
