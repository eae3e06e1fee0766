"""One list of places from several tables, and which of them are sums of the others."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cfr_dash.arrays import Integers
from cfr_dash.data.dataset import Place
from cfr_dash.data.reading.findings import Findings
from cfr_dash.data.reading.text import is_total, key, listed, words_of
from cfr_dash.parsing import quoted

_WORLD = re.compile(
    "world(wide|total|excl.*)?|global|mundo|monde|welt|national|nacional|nationwide"
)
_REGION = re.compile(
    "africa|asia|europe|europa|oceania|(the)?americas|(north|south|latin|central)america"
    r"|europeanunion\d*|eu\d*|eueea(total)?|southeastasia|westernpacific|easternmediterranean"
    "|subsaharanafrica|middleeast|(high|low|(upper|lower)middle)income(countries)?"
)


def pool_places(
    tables: Sequence[tuple[Sequence[Place], Integers]], findings: Findings
) -> tuple[list[Place], list[Integers]]:
    """Each place once, in alphabetical order, and each table's rows as positions among them."""
    described: dict[str, Place] = {}
    merged: dict[str, str] = {}
    for places, _ in tables:
        for place in places:
            known = described.get(place.name.casefold(), place)
            if known.name != place.name:
                merged[place.name] = known.name
            described[place.name.casefold()] = Place(
                name=known.name,
                iso_code=known.iso_code or place.iso_code,
                population=known.population or place.population,
                aggregate=known.aggregate or place.aggregate,
                continent=known.continent or place.continent,
            )
    if merged:
        findings.note(f"Taken as one, as only their letter case differs: {_pairs(merged)}.")
    _point_out_near_twins([place.name for place in described.values()], findings)
    positions = {name: position for position, name in enumerate(sorted(described))}
    renumbered = [
        np.array([positions[place.name.casefold()] for place in places], np.int64)[rows]
        for places, rows in tables
    ]
    return [described[name] for name in positions], renumbered


def _point_out_near_twins(names: Sequence[str], findings: Findings) -> None:
    """They are not merged, since an accent may be all that tells two towns apart."""
    firsts: dict[str, str] = {}
    lettered = (name for name in names if not re.search(r"[<>+]|\d\W+\d", name))
    twins = {
        name: first for name in lettered if (first := firsts.setdefault(key(name), name)) != name
    }
    if twins:
        findings.note(
            f"These names differ only in punctuation, accents or width: {_pairs(twins)}. They were "
            "kept apart. If they are one place, spell them alike."
        )


def _pairs(names: dict[str, str]) -> str:
    pairs = [f"{quoted(first)} and {quoted(name)}" for name, first in names.items()]
    return "; ".join(pairs[:5]) + f"; and {len(pairs) - 5:,} more" * (len(pairs) > 5)


def mark_aggregates(places: Sequence[Place], findings: Findings) -> list[Place]:
    """A continent is a sum only if there are smaller places, and so is the world."""
    totals = {
        p.name
        for p in places
        if words_of(p.name)[:1] == ["total"] or is_total(p.name) or _WORLD.fullmatch(key(p.name))
    }
    regions = {place.name for place in places if _REGION.fullmatch(key(place.name))}
    sums = next((names for names in (totals | regions, totals) if len(names) < len(places)), set())
    if marked := [place.name for place in places if place.name in sums and not place.aggregate]:
        findings.note(f"Taken as sums of other places, and never pooled: {listed(marked)}.")
    return [replace(place, aggregate=place.aggregate or place.name in sums) for place in places]
