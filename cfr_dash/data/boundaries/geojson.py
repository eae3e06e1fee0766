"""Reading GeoJSON."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cfr_dash.data.boundaries.projections import refuse_projected_crs, require_degrees
from cfr_dash.data.boundaries.shapes import (
    Boundaries,
    Feature,
    Layer,
    Polygon,
    Ring,
    Tally,
    as_texts,
)
from cfr_dash.errors import InputError
from cfr_dash.language import gettext, gettext_noop

_DAMAGED = gettext_noop("The coordinates of an outline are damaged. Export the layer again.")


def boundaries_from_geojson(document: Mapping[str, Any], name: str) -> Boundaries:
    """From a parsed FeatureCollection. Its rings may be wound either way."""
    tally = Tally()
    return Boundaries(name, geojson_layers(document, tally), tally.left_out)


def geojson_layers(document: object, tally: Tally) -> list[Layer]:
    """One layer, or one for each level of an export from DHIS2."""
    levels: dict[str | None, Layer] = {}
    for entry in _features_of(document):
        if not isinstance(entry, dict):
            raise InputError(gettext(_DAMAGED))
        properties = entry.get("properties")
        if not isinstance(properties, dict):
            properties = {}
        # Where a property is called "id" too, both are kept.
        texts = as_texts({"feature id": entry.get("id"), **properties})
        feature = feature_of(entry.get("geometry"), texts, tally)
        if feature:
            # A level that is no number, such as "high", is about something else.
            level = texts.get("level", "")
            levels.setdefault(level if level.isdecimal() else None, []).append(feature)
    return list(levels.values())


def feature_of(geometry: object, properties: Mapping[str, str], tally: Tally) -> Feature | None:
    """None if the geometry has no area."""
    polygons: list[Polygon] = []
    for coordinates in _polygons_in(geometry):
        rings = [_ring(points, tally) for points in _as_list(coordinates)]
        if rings and _has_extent(rings[0]):
            polygons.append([ring for ring in rings if _has_extent(ring)])
    if not polygons:
        tally.left_out += 1
        return None
    tally.add_feature()
    return Feature(properties, polygons)


def _features_of(document: object) -> list[Any]:
    if isinstance(document, dict):
        refuse_projected_crs(document.get("crs"))
        if document.get("type") == "Topology":
            raise InputError(gettext("This is TopoJSON. Export the layer as GeoJSON."))
        if document.get("type") == "Feature":
            return [document]
        if "spatialReference" in document:
            raise InputError(gettext("This is Esri JSON. Export the layer as GeoJSON."))
        if isinstance(document.get("features"), list):
            return document["features"]
    raise InputError(gettext("This is JSON, but not a GeoJSON collection of features."))


def _polygons_in(geometry: object) -> list[Any]:
    """The coordinates of each polygon, also of those in a collection."""
    polygons = []
    waiting = [geometry]
    while waiting:
        match waiting.pop():
            case {"type": "Polygon", "coordinates": coordinates}:
                polygons.append(coordinates)
            case {"type": "MultiPolygon", "coordinates": coordinates}:
                polygons += _as_list(coordinates)
            case {"type": "GeometryCollection", "geometries": geometries}:
                waiting += _as_list(geometries)
    return polygons


def _as_list(value: object) -> list[Any]:
    if value is None:
        return []
    if not isinstance(value, list | tuple):
        raise InputError(gettext(_DAMAGED))
    return list(value)


def _ring(coordinates: object, tally: Tally) -> Ring:
    points = _as_list(coordinates)
    tally.add_points(len(points))
    try:
        # A point may have a height as well.
        ring = np.array([(point[0], point[1]) for point in points], float).reshape(len(points), 2)
    except (TypeError, ValueError, LookupError, OverflowError):
        raise InputError(gettext(_DAMAGED)) from None
    if not np.isfinite(ring).all():
        raise InputError(gettext(_DAMAGED))
    require_degrees(ring)
    return ring


def _has_extent(ring: Ring) -> bool:
    return len(ring) >= 3 and bool(np.ptp(ring, axis=0).all())
