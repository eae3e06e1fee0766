"""Fewer points, with no gap, no lost district and no ring that plotly would turn inside out."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest

from cfr_dash.data.boundaries.simplifying import POINT_BUDGET, simplified
from tests.maps import square


def area(ring):
    """By the shoelace formula. Clockwise is positive."""
    x, y = (ring - ring[0]).T
    return (x[1:] * y[:-1] - x[:-1] * y[1:]).sum() / 2


def wiggly_grid(columns, rows, steps):
    """Districts that fill a rectangle, and whose inner borders are random walks."""
    random = np.random.default_rng(1)
    along = np.linspace(0, 1, steps + 1)

    def border(x, y, is_upright):
        walk = np.append(0, random.normal(0, 0.1 / steps**0.5, steps).cumsum())
        is_inner = 0 < x < columns if is_upright else 0 < y < rows
        aside = is_inner * walk * 4 * along * (1 - along)
        return np.column_stack([x + aside, y + along] if is_upright else [x + along, y + aside])

    corners = [(x, y) for x in range(columns + 1) for y in range(rows + 1)]
    upright = {corner: border(*corner, True) for corner in corners}
    level = {corner: border(*corner, False) for corner in corners}
    return [
        [[np.vstack([level[x, y], upright[x + 1, y], level[x, y + 1][::-1], upright[x, y][::-1]])]]
        for x in range(columns)
        for y in range(rows)
    ]


def test_500_districts_fit_the_budget_keep_their_areas_and_still_meet():
    shapes = wiggly_grid(25, 20, steps=100)
    rings = [shape[0][0] for shape in simplified(shapes)]
    assert 0.9 * POINT_BUDGET < sum(map(len, rings)) <= POINT_BUDGET
    assert list(map(area, rings)) == pytest.approx([-area(s[0][0]) for s in shapes], rel=0.03)
    edges = Counter(frozenset(edge) for ring in rings for edge in pairwise(map(tuple, ring)))
    for edge, count in edges.items():
        is_outer = all(x in (0, 25) or y in (0, 20) for x, y in edge)
        assert count == 2 or is_outer


def test_a_tiny_district_stays_and_a_speck_of_an_island_goes():
    large = np.array(square(0, 0, 20), float)
    speck = np.array(square(21, 1, 0.001))
    town = np.array(square(22, 1, 0.001))
    country, small = simplified([[[speck], [large]], [[town]]])
    assert [area(polygon[0]) for polygon in country] == [400]
    assert area(small[0][0]) == pytest.approx(1e-6)


@pytest.mark.parametrize("direction", [1, -1])
def test_outer_rings_run_clockwise_and_holes_the_other_way(direction):
    rings = [np.array(ring[:-1], float)[::direction] for ring in (square(0, 0, 3), square(1, 1))]
    [[[outer, hole]]] = simplified([[rings]])
    assert (area(outer), area(hole)) == (9, -1)
    assert (outer[0] == outer[-1]).all()


def test_a_sliver_is_wound_as_it_lies_on_the_globe():
    # The great circle between its ends bulges north to 60.4, past the third point.
    sliver = np.array([[0, 60], [10, 60.1], [20, 60], [0, 60]], float)
    [[[ring]]] = simplified([[[sliver]]])
    assert area(ring) < 0


def test_a_country_on_the_antimeridian_is_in_one_piece():
    shapes = simplified([[[np.array(square(west, -17), float)]] for west in (179, -180)])
    assert [(s[0][0][:, 0].min(), area(s[0][0])) for s in shapes] == [(179, 1), (180, 1)]
