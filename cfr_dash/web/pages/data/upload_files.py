"""What each file of an upload is: a table, saved choices or boundaries."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import IO

from cfr_dash.data.boundaries.files import holds_tables, is_meant_as_boundaries, read_boundaries
from cfr_dash.data.boundaries.shapefiles import PARTS
from cfr_dash.data.boundaries.shapes import Boundaries
from cfr_dash.data.reading import ReadOptions, saved
from cfr_dash.errors import or_reason

Files = list[tuple[str, IO[bytes]]]


@dataclass(frozen=True)
class SortedFiles:
    tables: Files
    saved_choices: ReadOptions
    boundaries: Boundaries | str | None
    """A text says why they cannot be used. That does not stop the tables from being read."""
    recognised: Sequence[int]
    """The positions of the files that turned out to be boundaries, for the browser to note."""


def sort_files(files: Files, known_boundaries: int) -> SortedFiles:
    """The browser puts first the files that it knows to be boundaries. New ones replace those."""
    others = dict(list(enumerate(files))[known_boundaries:])
    recognised = [number for number, file in others.items() if is_meant_as_boundaries(*file)]
    if any(name.lower().endswith(".shp") for name, _ in others.values()):
        loose_parts = [n for n, (name, _) in others.items() if name.lower().endswith(PARTS)]
        # The .shp file comes first, so that its advice is the one that is given.
        recognised += [number for number in loose_parts if number not in recognised]
    if all(number in recognised or _is_choices(name) for number, (name, _) in others.items()):
        # A zip file with both is the data, unless another file is.
        recognised = [number for number in recognised if not holds_tables(others[number][1])]

    saved_choices = ReadOptions()
    tables: Files = []
    for number, (name, file) in others.items():
        if number in recognised:
            continue
        if _is_choices(name):
            saved_choices = saved.from_bytes(file.read(saved.LARGEST_BYTES), name)
        else:
            tables.append((name, file))
    maps = [files[number] for number in recognised or range(known_boundaries)]
    boundaries = or_reason(read_boundaries, maps) if maps else None
    return SortedFiles(tables, saved_choices, boundaries, recognised)


def _is_choices(name: str) -> bool:
    return name.lower().endswith(".json")
