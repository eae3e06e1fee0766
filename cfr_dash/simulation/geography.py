"""The map of a fictional country: an island of ragged districts, in the open Pacific."""

from typing import NamedTuple

import numpy as np

from cfr_dash.arrays import Floats

_CENTRE = np.array([-120.0, -5.0])
"""Longitude and latitude. No real land lies within a thousand kilometres."""
_WIDTH_IN_DEGREES = 6
_POINTS_ON_A_BORDER = 14
_BENDS = ((4.0, 0.3), (1.6, 0.07), (0.7, 0.03), (0.3, 0.012))
"""The wavelengths and heights of the waves in the borders, in widths of a district."""
_WAVES_OF_EACH_LENGTH = 3


class Island(NamedTuple):
    centres: Floats
    """A row for each district: east and north of the middle, with the coast at about 1."""
    rings: list[Floats]
    """Each district's closed outline, as rows of longitude and latitude."""


def island(districts: int, rng: np.random.Generator) -> Island:
    """Districts are the Voronoi cells of scattered towns. The cells around them are the sea."""
    # Only this map needs it, and it is slow to import.
    from scipy.spatial import Voronoi

    reach = int(np.sqrt(districts)) + 3
    steps = np.arange(-reach, reach + 1)
    grid = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    towns = grid + rng.uniform(-0.4, 0.4, grid.shape)
    land = np.argsort(_distance_from_middle(towns, rng))[:districts]

    cells = Voronoi(towns)
    rings = [_ring(cells.vertices[cells.regions[cells.point_region[town]]]) for town in land]
    points = _bent(np.concatenate(rings), rng)
    degrees = _CENTRE + points * _WIDTH_IN_DEGREES / np.ptp(points[:, 0])
    ends = np.cumsum([len(ring) for ring in rings])
    centres = towns[land] / np.abs(towns[land]).max()
    return Island(centres, np.split(degrees.round(5), ends[:-1]))


def _distance_from_middle(points: Floats, rng: np.random.Generator) -> Floats:
    """Shorter in some directions, which makes capes and gulfs."""
    east, north = points.T
    angle = np.arctan2(north, east)
    capes = 1 + 0.2 * np.cos(2 * angle) + 0.15 * np.cos(3 * angle + rng.uniform(0, 2 * np.pi))
    return np.hypot(east, north) / capes


def _ring(corners: Floats) -> Floats:
    """Around a convex cell, with points along each side that its neighbour has too."""
    east, north = (corners - corners.mean(axis=0)).T
    corners = corners[np.argsort(np.arctan2(north, east))]
    following = np.roll(corners, -1, axis=0)
    sides = np.linspace(corners, following, _POINTS_ON_A_BORDER, endpoint=False, axis=1)
    return np.vstack([*sides, corners[:1]])


def _bent(points: Floats, rng: np.random.Generator) -> Floats:
    """Each wave shifts the plane sideways, so neighbours keep their border and never overlap."""
    for wavelength, height in _BENDS:
        for _ in range(_WAVES_OF_EACH_LENGTH):
            direction, phase = rng.uniform(0, 2 * np.pi, 2)
            along = np.array([np.cos(direction), np.sin(direction)])
            across = np.array([-along[1], along[0]])
            shift = height * np.sin(2 * np.pi * (points @ along) / wavelength + phase)
            points = points + np.outer(shift, across)
    return points
