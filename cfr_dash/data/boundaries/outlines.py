"""The outlines of a data set's places: all that a map needs, and all that is stored."""

import hashlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import orjson

from cfr_dash.data.boundaries.levels import Basis
from cfr_dash.data.boundaries.shapes import Polygon


class Bounds(NamedTuple):
    """In degrees. Across the antimeridian, east is above 180."""

    west: float
    south: float
    east: float
    north: float


class Matched(NamedTuple):
    place: str
    outline: str
    basis: Basis


@dataclass(frozen=True)
class MatchReport:
    """What matched and what did not, by name."""

    name: str
    """That of the file."""
    places: int
    """The number of places on the lowest level that has a layer. `unmatched` is of those."""
    matched: Sequence[Matched]
    """On all levels."""
    unmatched: Sequence[str]
    unused: Sequence[str]
    """The outlines without a place."""
    sharing: Sequence[Sequence[str]]
    """The places in each outline that has several."""
    only_parents: bool
    """Whether there are outlines for larger areas only, such as provinces but not districts."""
    left_out: int
    """As in `Boundaries`."""


@dataclass(frozen=True, eq=False)
class PlaceOutlines:
    """Outlines are known by ids, which are those of the features in `geojson`.

    To draw a map, colour `ids_of` each place. Then draw `unused` and `shared` without a rate's
    colour, so that the country has no holes.
    """

    shapes: Mapping[str, list[Polygon]]
    """By id, and simplified."""
    ids: Mapping[str, Sequence[str]]
    """By the name of a place. See `ids_of`."""
    unused: Mapping[str, str]
    """By id, the names of the outlines that have no place."""
    shared: Mapping[str, Sequence[str]]
    """By id, the places that the user has put in one outline, such as two halves of a province.

    One colour would hide all their rates but one. So `ids_of` gives them nothing, and a map names
    them, with their rates, on an outline that is not coloured.
    """
    report: MatchReport

    @property
    def name(self) -> str:
        """That of the file."""
        return self.report.name

    def ids_of(self, place_name: str) -> tuple[str, ...]:
        """A parent without an outline has its members'. Empty if unmatched, or in `shared`."""
        return tuple(self.ids.get(place_name, ()))

    @cached_property
    def bounds(self) -> Bounds:
        """Of the outlines that have a place."""
        used = [outline for outline in self.shapes if outline not in self.unused]
        return self.bounds_of(used or self.shapes)

    def bounds_of(self, ids: Iterable[str]) -> Bounds:
        """Of at least one outline."""
        points = np.concatenate([polygon[0] for outline in ids for polygon in self.shapes[outline]])
        return Bounds(*points.min(axis=0).tolist(), *points.max(axis=0).tolist())

    @cached_property
    def geojson(self) -> bytes:
        """A FeatureCollection without properties. Outer rings run clockwise, as plotly needs."""
        features = []
        for outline, polygons in self.shapes.items():
            coordinates = [[ring.tolist() for ring in polygon] for polygon in polygons]
            geometry = {"type": "MultiPolygon", "coordinates": coordinates}
            features.append({"type": "Feature", "id": outline, "geometry": geometry})
        return orjson.dumps({"type": "FeatureCollection", "features": features})

    @cached_property
    def version(self) -> str:
        """A digest of `geojson`."""
        return hashlib.sha256(self.geojson).hexdigest()[:20]
