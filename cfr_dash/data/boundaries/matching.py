"""Which outlines belong to which place."""

from cfr_dash.data.boundaries.outlines import PlaceOutlines
from cfr_dash.data.boundaries.shapes import Boundaries
from cfr_dash.data.boundaries.simplifying import simplified
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.reading.text import key


def outlines_for(boundaries: Boundaries, dataset: Dataset) -> PlaceOutlines:
    layer = boundaries.layers[0]
    shapes = {str(n): shape for n, shape in enumerate(simplified([f.polygons for f in layer]))}
    by_text = {key(t): str(n) for n, f in enumerate(layer) for t in f.properties.values()}
    ids: dict[str, list[str]] = {}
    unmatched = []
    for place in dataset.places:
        if place.aggregate:
            continue
        found = by_text.get(key(place.code or place.name)) or by_text.get(key(place.name))
        if found is None:
            unmatched.append(place.name)
            continue
        for name in {place.name, *place.parents, dataset.whole or place.name}:
            ids.setdefault(name, []).append(found)
    return PlaceOutlines(boundaries.name, shapes, ids, {}, {}, unmatched)
