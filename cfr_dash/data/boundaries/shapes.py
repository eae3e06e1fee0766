"""Boundaries as they were read, whatever their format, and how large they may be."""

from collections.abc import Mapping
from dataclasses import dataclass

from cfr_dash import formatting
from cfr_dash.arrays import Floats
from cfr_dash.data.reading.limits import MEGABYTE, refuse_above
from cfr_dash.data.reading.text import decode, is_placeholder
from cfr_dash.errors import InputError
from cfr_dash.language import gettext, ngettext_noop

Ring = Floats
"""Rows of longitude and latitude, in degrees."""
Polygon = list[Ring]
"""The outer ring, and then any holes."""

MOST_BYTES = 100 * MEGABYTE
"""Of the file, and of what is unpacked from it. Parsed JSON takes ten times its size in memory."""
MOST_FEATURES = 20_000
MOST_POINTS = 3_000_000
_LONGEST_TEXT = 120
_TOO_MANY_FEATURES = ngettext_noop(
    "There is more than {limit} outline, which is the limit. Leave out the levels that you do "
    "not need.",
    "There are more than {limit} outlines, which is the limit. Leave out the levels that you do "
    "not need.",
)
_TOO_MANY_POINTS = ngettext_noop(
    "The outlines have more than {limit} point, which is the limit. Simplify them, for example "
    "in QGIS.",
    "The outlines have more than {limit} points, which is the limit. Simplify them, for example "
    "in QGIS.",
)


@dataclass(frozen=True, eq=False)
class Feature:
    properties: Mapping[str, str]
    """Any of them may identify a person, so they are never stored as they are."""
    polygons: list[Polygon]


Layer = list[Feature]
"""The features of one level, such as all provinces."""


@dataclass(frozen=True, eq=False)
class Boundaries:
    name: str
    """That of the file."""
    layers: list[Layer]
    left_out: int = 0
    """The number of features that are points or lines, or have no geometry."""


class Tally:
    """Counts what is read from one file, and refuses it as soon as that is too much."""

    def __init__(self) -> None:
        self.left_out = 0
        self._bytes = 0
        self._features = 0
        self._points = 0

    def add_bytes(self, count: int) -> None:
        self._bytes += count
        if self._bytes > MOST_BYTES:
            raise InputError(
                gettext(
                    "Boundaries may be {size} MB at most, once unpacked. Leave out the levels that "
                    "you do not need, or simplify the outlines, for example in QGIS.",
                    size=formatting.count(MOST_BYTES // MEGABYTE),
                )
            )

    def foresee(self, features: int = 0, points: int = 0) -> None:
        """Refuses what is still to be read, before the memory for it is spent."""
        refuse_above(MOST_FEATURES, self._features + features, _TOO_MANY_FEATURES)
        refuse_above(MOST_POINTS, self._points + points, _TOO_MANY_POINTS)

    def add_feature(self) -> None:
        self.foresee(features=1)
        self._features += 1

    def add_points(self, count: int) -> None:
        self.foresee(points=count)
        self._points += count


def as_texts(properties: Mapping[str, object]) -> dict[str, str]:
    """The properties that could be a name or a code: texts and whole numbers."""
    texts = {}
    for field, value in properties.items():
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        if isinstance(value, str | int) and not isinstance(value, bool):
            text = decode(str(value)[:_LONGEST_TEXT].encode(errors="replace"))
            if not is_placeholder(text):
                texts[field] = text
    return texts


def values_by_field(layer: Layer) -> dict[str, dict[int, str]]:
    """For each property, its values by the positions of the features that have one."""
    fields: dict[str, dict[int, str]] = {}
    for position, feature in enumerate(layer):
        for field, value in feature.properties.items():
            fields.setdefault(field, {})[position] = value
    return fields
