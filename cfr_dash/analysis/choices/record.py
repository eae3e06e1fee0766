"""Frozen records of a user's choices, which read and write themselves as text.

URL parameters, controls and command-line flags all derive from the fields declared here.
"""

from collections.abc import Callable, Mapping
from dataclasses import Field, dataclass, field, fields, replace
from functools import cache
from typing import Any, Self
from urllib.parse import parse_qsl, urlencode

from cfr_dash.errors import InputError

ITEM_SEPARATOR = "\n"


def choice(default: Any, parse: Callable[[str], Any], help: str, *, auto: bool = False) -> Any:
    """Declare a field. With `auto`, that word stands for None."""

    def read(text: str) -> Any:
        return None if auto and text.strip().lower() == "auto" else parse(text)

    return field(default=default, metadata={"parse": read, "help": help, "none": "auto" * auto})


def list_of(parse: Callable[[str], Any], *, commas: bool) -> Callable[[str], tuple[Any, ...]]:
    """A list comes as a repeated parameter or flag. With `commas`, one may hold several items."""

    def parse_list(text: str) -> tuple[Any, ...]:
        parts = (text.replace(",", ITEM_SEPARATOR) if commas else text).split(ITEM_SEPARATOR)
        return tuple(dict.fromkeys(parse(part) for part in parts if part.strip()))

    return parse_list


@dataclass(frozen=True)
class Choices:
    """A field may itself hold `Choices`. Their names count as this record's own."""

    @classmethod
    @cache
    def declared(cls) -> dict[str, Field[Any]]:
        """The fields by their public names: `as_of` is `as-of` in a URL or a flag."""
        declared: dict[str, Field[Any]] = {}
        for one in fields(cls):
            own = {one.name.replace("_", "-"): one}
            declared |= one.default.declared() if isinstance(one.default, Choices) else own
        return declared

    @property
    def values(self) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for name, value in vars(self).items():
            values |= value.values if isinstance(value, Choices) else {name: value}
        return values

    def changed(self, **changes: Any) -> Self:
        for name, part in vars(self).items():
            if isinstance(part, Choices):
                theirs = changes.keys() & part.values.keys()
                changes[name] = part.changed(**{one: changes.pop(one) for one in theirs})
        return replace(self, **changes)

    @classmethod
    def read(cls, texts: Mapping[str, str]) -> tuple[Self, dict[str, str]]:
        """The choices, and why any text was refused. A refused one keeps its default."""
        values, refused = {}, {}
        for name, one in cls.declared().items():
            text = texts.get(name)
            if text is None or (not text.strip() and not isinstance(one.default, tuple)):
                continue
            try:
                values[one.name] = one.metadata["parse"](text)
            except InputError as error:
                refused[name] = str(error)
        return cls().changed(**values), refused

    @classmethod
    def from_search(cls, search: str) -> tuple[Self, dict[str, str]]:
        """Read a URL's query string."""
        lists = {name for name, one in cls.declared().items() if isinstance(one.default, tuple)}
        texts: dict[str, str] = {}
        for name, text in parse_qsl(search.removeprefix("?"), keep_blank_values=True):
            repeated = name in lists and name in texts
            texts[name] = texts[name] + ITEM_SEPARATOR + text if repeated else text
        return cls.read(texts)

    def text(self, name: str) -> str:
        one = self.declared()[name]
        value = self.values[one.name]
        return one.metadata["none"] if value is None else _as_text(value)

    def to_search(self) -> str:
        """A query string of the choices that differ from their defaults."""
        values = self.values
        changed = {
            name: self.text(name).split(ITEM_SEPARATOR)
            for name, one in self.declared().items()
            if values[one.name] != one.default
        }
        return "?" + urlencode(changed, doseq=True, safe=":,")


def _as_text(value: object) -> str:
    if isinstance(value, tuple):
        return ITEM_SEPARATOR.join(map(_as_text, value))
    if isinstance(value, bool):
        return "1" if value else "0"
    return f"{value:.12g}" if isinstance(value, float) else str(value)
