"""Outlines with few enough points to send and to draw, whose neighbours still meet.

Douglas and Peucker's method ranks the points of all rings at once. A point that several rings
share is kept in all of them or in none, and so no gap opens along a border.
"""

import math
from collections.abc import Sequence

import numpy as np

from cfr_dash.arrays import Floats, Integers, Mask
from cfr_dash.data.boundaries.shapes import Polygon, Ring

Shape = list[Polygon]

POINT_BUDGET = 20_000
"""About 310 kB of GeoJSON, and a quarter of that when compressed."""
_LEAST_POINTS_EACH = 12
"""The budget grows to this for each outline, as thousands of triangles would not be a map."""
_FINEST_SHARE = 1 / 4000
"""Of the map's width. Finer detail is under a pixel, even in a view of one province."""
_LEAST_ISLAND_SHARE = 1 / 1000
"""Of the map's width. A smaller island or hole is left out."""
_MOST_RINGS = 2000
"""Beside the largest of each outline. A delta's islands would use up the budget."""
_MOST_ROUNDS = 100
"""A coast needs about 30. An even zigzag would need one for each of its points."""
_STEPS_ACROSS = 20
"""Rounding leaves at least so many steps across the smallest outline."""
_MOST_DECIMALS = 6


def simplified(shapes: Sequence[Shape]) -> list[Shape]:
    """Each ring is closed, and wound as plotly needs it: an outer one clockwise.

    Across the antimeridian, longitudes run on past 180.
    """
    shapes = _in_one_piece(shapes)
    width = _extent(np.concatenate([polygon[0] for shape in shapes for polygon in shape]))
    shapes = _without_specks(shapes, width * _LEAST_ISLAND_SHARE)
    smallest = min(_extent(shape[0][0]) for shape in shapes)
    step = max(min(width * _FINEST_SHARE, smallest / _STEPS_ACROSS), 10**-_MOST_DECIMALS)
    decimals = math.ceil(-math.log10(step))

    rings = [_closed(ring) for shape in shapes for polygon in shape for ring in polygon]
    budget = max(POINT_BUDGET, _LEAST_POINTS_EACH * len(shapes))
    thinned = iter(_thinned(rings, width * _FINEST_SHARE, budget))
    results = []
    for shape in shapes:
        polygons = []
        for polygon in shape:
            # Rounding can turn a sliver over, so the winding comes last.
            outer, *holes = (_closed(next(thinned).round(decimals)) for _ in polygon)
            if _has_area(outer):
                holes = [_clockwise(hole)[::-1] for hole in holes if _has_area(hole)]
                polygons.append([_clockwise(outer), *holes])
        results.append(polygons or [[_box_around(shape[0][0])]])
    return results


def _in_one_piece(shapes: Sequence[Shape]) -> Sequence[Shape]:
    """A country such as Fiji lies at both ends of the usual longitudes."""
    longitudes = np.concatenate([polygon[0][:, 0] for shape in shapes for polygon in shape])
    if np.ptp(longitudes) <= 180 or np.ptp(longitudes % 360) > 180:
        return shapes

    def eastward(ring: Ring) -> Ring:
        return np.column_stack([ring[:, 0] % 360, ring[:, 1]])

    return [[[eastward(ring) for ring in polygon] for polygon in shape] for shape in shapes]


def _extent(points: Floats) -> float:
    return float(np.ptp(points, axis=0).max())


def _without_specks(shapes: Sequence[Shape], least: float) -> list[Shape]:
    """Each shape's largest polygon comes first, and stays however small it is."""
    shapes = [sorted(shape, key=lambda polygon: -_extent(polygon[0])) for shape in shapes]
    extents = []
    for shape in shapes:
        rings = [ring for polygon in shape for ring in polygon]
        extents += [_extent(ring) for ring in rings[1:]]
    if len(extents) > _MOST_RINGS:
        least = max(least, sorted(extents)[-_MOST_RINGS])

    def without_small_holes(polygon: Polygon) -> Polygon:
        return [polygon[0], *(hole for hole in polygon[1:] if _extent(hole) > least)]

    kept = []
    for largest, *others in shapes:
        islands = [polygon for polygon in others if _extent(polygon[0]) > least]
        kept.append([without_small_holes(polygon) for polygon in (largest, *islands)])
    return kept


def _closed(ring: Ring) -> Ring:
    """It ends on its first point, and no point follows itself."""
    ring = np.vstack([ring, ring[:1]])
    moves = (ring[1:] != ring[:-1]).any(axis=1)
    return ring[np.concatenate([[True], moves])]


def _thinned(rings: Sequence[Ring], finest: float, budget: int) -> list[Ring]:
    points = np.concatenate(rings)
    lengths = np.array([len(ring) for ring in rings])
    starts = np.cumsum(lengths) - lengths
    # Equal points get the same number, in whichever rings they are.
    _, vertex = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)

    is_fixed = _junctions(vertex, starts)
    for start, ring in zip(starts, rings, strict=True):
        is_fixed[start + _corners(ring)] = True
    is_fixed = np.isin(vertex, vertex[is_fixed])

    of_vertex = np.zeros(vertex.max() + 1)
    np.maximum.at(of_vertex, vertex, _importance(points, is_fixed, finest))
    importance = of_vertex[vertex]
    tolerance = finest
    if len(points) > budget:
        tolerance = max(finest, np.partition(importance, -budget - 1)[-budget - 1])
    is_kept = is_fixed | (importance > tolerance)
    return [ring[kept] for ring, kept in zip(rings, np.split(is_kept, starts[1:]), strict=True)]


def _junctions(vertex: Integers, starts: Integers) -> Mask:
    """The points where borders part: those that are joined to more than two others."""
    count = vertex.max() + 1
    ends = np.sort(np.column_stack([vertex[:-1], vertex[1:]]), axis=1)
    ends = np.delete(ends, starts[1:] - 1, axis=0)
    edges = np.unique(ends[:, 0] * count + ends[:, 1])
    neighbours = np.bincount(np.concatenate(np.divmod(edges, count)), minlength=count)
    return neighbours[vertex] > 2


def _corners(ring: Ring) -> Integers:
    """Its ends, and enough points to keep an area however small the ring is."""
    offsets = ring - ring[0]
    farthest = np.hypot(*offsets.T).argmax()
    side = offsets[:, 0] * offsets[farthest, 1] - offsets[:, 1] * offsets[farthest, 0]
    return np.array([0, farthest, side.argmin(), side.argmax(), len(ring) - 1])


def _importance(points: Floats, is_fixed: Mask, finest: float) -> Floats:
    """For each point, the tolerance below which Douglas and Peucker keep it.

    A round splits every open stretch at the point that lies farthest from its chord.
    """
    importance = np.where(is_fixed, np.inf, 0.0)
    is_kept = is_fixed.copy()
    undecided = np.flatnonzero(~is_fixed)
    for _ in range(_MOST_ROUNDS):
        if not undecided.size:
            break
        kept = np.flatnonzero(is_kept)
        position = np.searchsorted(kept, undecided)
        before, after = kept[position - 1], kept[position]
        distance = _distance_to_chord(points[undecided], points[before], points[after])

        opens_stretch = np.diff(position, prepend=-1) > 0
        stretch = np.cumsum(opens_stretch) - 1
        greatest = np.maximum.reduceat(distance, np.flatnonzero(opens_stretch))[stretch]
        is_open = greatest > finest
        farthest = np.flatnonzero(is_open & (distance == greatest))
        # No point outranks those that its stretch hangs from.
        ceiling = np.minimum(importance[before[farthest]], importance[after[farthest]])
        importance[undecided[farthest]] = np.minimum(distance[farthest], ceiling)
        is_kept[undecided[farthest]] = True
        is_open[farthest] = False
        undecided = undecided[is_open]
    return importance


def _distance_to_chord(points: Floats, starts: Floats, ends: Floats) -> Floats:
    x, y = (points - starts).T
    chord_x, chord_y = (ends - starts).T
    squared_length = np.maximum(chord_x**2 + chord_y**2, 1e-30)
    along = np.clip((x * chord_x + y * chord_y) / squared_length, 0, 1)
    return np.hypot(x - along * chord_x, y - along * chord_y)


def _spherical_area(ring: Ring) -> float:
    """Positive if the ring runs clockwise around the smaller part of a unit sphere.

    plotly joins points by great circles, on which a sliver can turn the other way than on paper.
    It would then fill the whole map. This adds up each edge's triangle with the south pole.
    """
    longitude, latitude = np.radians(ring).T
    turn = np.diff(longitude)
    from_pole = np.tan(latitude / 2 + np.pi / 4)
    product = from_pole[:-1] * from_pole[1:]
    area = 2 * np.arctan2(product * np.sin(turn), 1 + product * np.cos(turn)).sum()
    return math.remainder(area, 4 * math.pi)


def _has_area(ring: Ring) -> bool:
    """A unit sphere's 1e-14 is under a square metre, and above the error of the sum."""
    return len(ring) > 3 and abs(_spherical_area(ring)) > 1e-14


def _clockwise(ring: Ring) -> Ring:
    return ring if _spherical_area(ring) > 0 else ring[::-1]


def _box_around(ring: Ring) -> Ring:
    """Stands in for an outline that has no area left, so that its place is not lost."""
    margin = 1e-4
    west, south = ring.min(axis=0) - margin
    east, north = ring.max(axis=0) + margin
    corners = [(west, south), (west, north), (east, north), (east, south), (west, south)]
    return np.array(corners).round(_MOST_DECIMALS)
