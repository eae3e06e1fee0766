"""Reading choices as a small file. It holds headers and category names, and nobody's record."""

import codecs
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import orjson

from cfr_dash.data.reading.options import (
    AND,
    PERIODS,
    ROLES_OF_SEVERAL,
    ReadOptions,
    chosen_headers,
)
from cfr_dash.data.reading.people.wordings import savable_outcomes
from cfr_dash.data.reading.reader import Preview
from cfr_dash.errors import InputError
from cfr_dash.language import gettext
from cfr_dash.parsing import quoted

FORMAT = 3
"""Format 2 has no outlines or age bands. Format 1 has no running totals by series, merges, whole
or folding either. Both are read as they are."""
_EARLIER_FORMAT = 2
"""Written where it will do, so that older servers open the file and caches keep their names."""
LARGEST_BYTES = 1_000_000
_MARK = "cfr-dash-reading"
_UNSAVED = ("guess_group", "guess_places", "ages_as_places", "complete_to")
_SAVED = [option.name for option in fields(ReadOptions) if option.name not in _UNSAVED]
_PAIRS = ("where", "outcomes", "merges", "outlines")
_SWITCHES = ("cumulative", "fold_small_groups")


def as_understood(options: ReadOptions, preview: Preview) -> ReadOptions:
    """The options with the reader's guesses added, so that next week's file is read alike."""
    period = options.period
    if not period and preview.period in PERIODS:
        period = preview.period
    return replace(
        options,
        columns={**_found_columns(options, preview), **options.columns},
        kind="line list" if preview.kind == "line list" else "counts",
        date_order=preview.date_order,
        decimal=options.decimal or preview.decimal,
        period=period,
        outcomes=savable_outcomes(options, preview),
        running_totals=preview.running_totals,
        merges=tuple(dict.fromkeys([*options.merges, *preview.merges])),
        whole=preview.own_total if options.whole is None else options.whole,
    )


def _found_columns(options: ReadOptions, preview: Preview) -> dict[str, str]:
    """The headers that the reader has guessed, by role, as far as they can be saved."""
    if preview.is_published or not preview.is_one_table:
        return {}
    # One column may serve in two roles, but cannot be chosen for both. The location comes first.
    taken = chosen_headers(options)
    found = {}
    for role in sorted(preview.columns, key=lambda role: role != "location"):
        headers = [header for header in preview.columns[role] if header not in taken]
        # Several dates may stand in for a blank one, and to name one would switch off the others.
        if len(headers) == 1 or (headers and role in ROLES_OF_SEVERAL):
            found[role] = AND.join(headers)
            taken.update(headers)
    for series, labels in preview.series_labels.items():
        found[series] = AND.join(labels)
    # To save a column that is in doubt would answer the question, and silence the warning.
    in_doubt = _roles_in_doubt(preview)
    return {role: headers for role, headers in found.items() if role not in in_doubt}


def _roles_in_doubt(preview: Preview) -> set[str]:
    roles: set[str] = set()
    for question in preview.questions:
        if question.finding in preview.doubts:
            for answer in question.answers:
                roles.update(answer.choice.columns)
    return roles


def to_text(options: ReadOptions) -> str:
    """JSON of the options that differ from their defaults."""
    defaults = ReadOptions()
    version = FORMAT if options.outlines or options.age_bands else _EARLIER_FORMAT
    document: dict[str, Any] = {_MARK: version}
    for name in _SAVED:
        value = getattr(options, name)
        if value != getattr(defaults, name) and value != []:
            document[name.replace("_", "-")] = value
    layout = orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE
    return orjson.dumps(document, option=layout).decode()


def from_bytes(content: bytes, name: str) -> ReadOptions:
    try:
        return _parsed(content)
    except InputError as error:
        refusal = gettext("The saved choices {file} cannot be used.", file=quoted(name))
        raise InputError(f"{refusal} {error}") from None


def from_file(path: Path) -> ReadOptions:
    try:
        with path.open("rb") as file:
            return from_bytes(file.read(LARGEST_BYTES + 1), path.name)
    except OSError as error:
        raise InputError(
            gettext(
                "{file} cannot be read: {reason}.", file=quoted(path.name), reason=error.strerror
            )
        ) from None


def _parsed(content: bytes) -> ReadOptions:
    document = _json_object(content)
    version = document.pop(_MARK, None)
    if not isinstance(version, int):
        raise InputError(gettext("It is not a file that the upload form has saved."))
    if version > FORMAT:
        raise InputError(gettext("It is from a later version of this program."))
    choices = {name.replace("-", "_"): value for name, value in document.items()}
    for name, value in choices.items():
        if name not in _SAVED or not _has_right_type(name, value):
            raise InputError(
                gettext(
                    "Its entry {name} is unknown, or holds the wrong kind of value.",
                    name=quoted(name),
                )
            )
    for name in _PAIRS:
        if name in choices:
            choices[name] = tuple(tuple(pair) for pair in choices[name])
    return ReadOptions(**choices)


def _json_object(content: bytes) -> dict[str, Any]:
    """Empty if the content is not a JSON object."""
    try:
        # Notepad puts a byte-order mark before a file that it has edited.
        document = orjson.loads(content[:LARGEST_BYTES].removeprefix(codecs.BOM_UTF8))
    except orjson.JSONDecodeError:
        return {}
    return document if isinstance(document, dict) else {}


def _has_right_type(name: str, value: Any) -> bool:
    if name == "columns":
        return isinstance(value, dict) and _is_list_of_texts(list(value.values()))
    if name == "running_totals":
        return isinstance(value, dict) and all(isinstance(item, bool) for item in value.values())
    if name in _PAIRS:
        return isinstance(value, list) and all(_is_pair_of_texts(item) for item in value)
    if name == "sheets":
        return _is_list_of_texts(value)
    if name in _SWITCHES:
        return isinstance(value, bool)
    return isinstance(value, str)


def _is_list_of_texts(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def _is_pair_of_texts(value: Any) -> bool:
    return _is_list_of_texts(value) and len(value) == 2
