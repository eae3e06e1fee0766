"""Which outlines belong to which place, on each level of a data set."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from cfr_dash.data.boundaries.levels import Level, Mends, match_level
from cfr_dash.data.boundaries.names import bare_name
from cfr_dash.data.boundaries.outlines import Matched, MatchReport, PlaceOutlines
from cfr_dash.data.boundaries.shapes import Boundaries, Layer, Polygon
from cfr_dash.data.boundaries.simplifying import simplified
from cfr_dash.data.dataset import Dataset, Place
from cfr_dash.data.reading.structure.place_names import is_unstated


@dataclass(frozen=True, eq=False)
class Matching:
    boundaries: Boundaries
    dataset: Dataset
    levels: Sequence[Level]
    """The single places, and then each level of their parents from the smallest."""

    @cached_property
    def finest(self) -> Level:
        """The smallest places for which there is a layer."""
        return next(level for level in self.levels if level.outlines)

    @cached_property
    def report(self) -> MatchReport:
        matched = []
        for level in self.levels:
            for place in level.places:
                match = level.matches.get(place.name)
                if match:
                    label = level.outlines[match.outline].label
                    matched.append(Matched(place.name, label, match.basis))
        finest = self.finest
        return MatchReport(
            name=self.boundaries.name,
            places=len(finest.places),
            matched=matched,
            unmatched=[place.name for place in finest.places if place.name not in finest.matches],
            unused=[
                outline.label
                for position, outline in enumerate(finest.outlines)
                if position not in finest.owners
            ],
            sharing=[names for names in finest.owners.values() if len(names) > 1],
            only_parents=finest is not self.levels[0],
            left_out=self.boundaries.left_out,
        )


def match(boundaries: Boundaries, dataset: Dataset, mends: Mends = ()) -> Matching:
    """The data set must have its sums, or they get no outlines."""
    levels = _with_layers(_places_by_level(dataset), boundaries.layers)
    return Matching(boundaries, dataset, [level.mended(mends) for level in levels])


def outlines_for(boundaries: Boundaries, dataset: Dataset, mends: Mends = ()) -> PlaceOutlines:
    """As `match`, and simplified for a map."""
    matching = match(boundaries, dataset, mends)
    shapes: dict[str, list[Polygon]] = {}
    ids: dict[str, list[str]] = {}
    unused = {}
    shared = {}
    for level in matching.levels:
        for position, outline in enumerate(level.outlines):
            owners = level.owners.get(position, [])
            if not owners and level is not matching.finest:
                continue
            outline_id = str(len(shapes))
            shapes[outline_id] = outline.polygons
            if not owners:
                unused[outline_id] = outline.label
            elif len(owners) == 1:
                ids[owners[0]] = [outline_id]
            else:
                shared[outline_id] = owners
    _add_sums(ids, shared, matching)
    simple = dict(zip(shapes, simplified(list(shapes.values())), strict=True))
    return PlaceOutlines(simple, ids, unused, shared, matching.report)


def _is_whole(place: Place, dataset: Dataset) -> bool:
    if dataset.whole:
        return place.name == dataset.whole
    return place.aggregate and dataset.is_line_list


def _places_by_level(dataset: Dataset) -> list[list[Place]]:
    singles = []
    by_depth: dict[int, list[Place]] = {}
    for place in dataset.places:
        if not place.aggregate and not is_unstated(place):
            singles.append(place)
        elif place.aggregate and not _is_whole(place, dataset):
            by_depth.setdefault(len(place.parents), []).append(place)
    return [singles, *(by_depth[depth] for depth in sorted(by_depth, reverse=True))]


def _with_layers(places_by_level: Sequence[list[Place]], layers: Sequence[Layer]) -> list[Level]:
    """A layer serves one level only, or a province would get the district that has its name."""
    trials = []
    for depth, places in enumerate(places_by_level):
        for number, layer in enumerate(layers):
            level = match_level(places, layer)
            found = len(level.matches)
            # Parents can do with their members' outlines, so a few namesakes are no reason.
            if depth == 0 or 2 * found >= len(places):
                share = found / max(len(places), 1)
                misfit = abs(len(layer) - len(places))
                trials.append(((-found * share, misfit), depth, number, level))
    chosen: dict[int, Level] = {}
    used = set()
    for _, depth, number, level in sorted(trials, key=lambda trial: trial[0]):
        if depth not in chosen and number not in used:
            chosen[depth] = level
            used.add(number)
    return [chosen.get(depth, Level(places)) for depth, places in enumerate(places_by_level)]


def _add_sums(ids: dict[str, list[str]], shared: dict[str, list[str]], matching: Matching) -> None:
    """A sum without an outline of its own gets those that lie wholly within it."""
    dataset = matching.dataset
    places = {place.name: place for place in matching.finest.places}
    owners = [(ids[name][0], [name]) for name in places if name in ids]
    owners += [(outline, names) for outline, names in shared.items() if names[0] in places]
    within: dict[tuple[str, ...], list[str]] = {}
    for outline, names in owners:
        parents = places[names[0]].parents
        for depth in range(len(parents) + 1):
            if all(places[name].parents[:depth] == parents[:depth] for name in names):
                within.setdefault(parents[:depth], []).append(outline)
    sharers = {name for names in shared.values() for name in names}
    for place in dataset.places:
        if place.aggregate and place.name not in ids and place.name not in sharers:
            path = () if _is_whole(place, dataset) else (*place.parents, bare_name(place))
            if path in within:
                ids[place.name] = within[path]
