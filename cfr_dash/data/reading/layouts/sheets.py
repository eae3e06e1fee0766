"""Which sheets of a workbook to read."""

from collections.abc import Iterator
from contextlib import suppress

from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.formats.grid import Grid
from cfr_dash.data.reading.formats.unpacking import Member
from cfr_dash.data.reading.layouts.detection import recognise_layout
from cfr_dash.data.reading.options import ReadOptions
from cfr_dash.data.reading.text import listed
from cfr_dash.data.reading.vocabulary import SERIES
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted


def choose_sheets(member: Member, options: ReadOptions, findings: Findings) -> list[str]:
    """The first that holds a whole table, or else one of cases and one of deaths."""
    names = list(member.sheets)
    if options.sheet is not None and names != [""]:
        for name in names:
            if name.casefold() == options.sheet.casefold():
                return [name]
        raise InputError(
            f"There is no sheet called {quoted(options.sheet)}. The sheets are {listed(names)}."
        )
    if len(names) == 1:
        return names
    grids = dict(_opened(member))
    holding: dict[str | None, str] = {}
    for name, grid in grids.items():
        with suppress(InputError):
            layout = recognise_layout(grid, options, name, alone=False)
            if layout.missing_role is None:
                whole = layout.kind == "line list" or "series" in layout.columns
                holding.setdefault(None if whole else layout.series, name)
    if None in holding:
        chosen = [holding[None]]
    elif len(holding) == len(SERIES):
        chosen = list(holding.values())
    else:
        chosen = [max(grids, key=lambda name: len(grids[name].sample), default=names[0])]
    findings.note(
        f"Of the sheets {listed(names)}, only {listed(chosen)} was read. "
        "To read another, move it to the front or name it (--sheet NAME)."
        if len(chosen) == 1
        else f"The sheets {listed(chosen)} were read together."
    )
    return chosen


def _opened(member: Member) -> Iterator[tuple[str, Grid]]:
    for name, open_grid in member.sheets.items():
        with suppress(InputError):
            yield name, open_grid()
