"""Finding places among a layer's features by their names, and which fields hold those."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

from cfr_dash.data.boundaries.shapes import Layer, values_by_field
from cfr_dash.data.dataset import Place
from cfr_dash.data.reading.structure.place_names import own_name
from cfr_dash.data.reading.text import key, plain
from cfr_dash.data.reading.vocabulary import is_called

Candidates = dict[str, set[int]]
"""By the name of a place, the positions of the features that could be its own."""

_NAME_HEADER = re.compile(
    r"(shape|ou|orgunit|display|short|ref|adm(in)?\d|county|lga|ward|woreda|zone|gov|dist|prov|d)?"
    r"(name?|nom|nombre|nome)(ref)?\d?(en|fr|es|pt|ar)?"
    r"|adm(in)?\d(en|fr|es|pt|ar|ref)?|governorate|lga|ward|woreda|zone"
)
"""As OCHA, GADM, geoBoundaries and DHIS2 write it. "contact_name" must not pass."""
_AGREEING_SHARE = 0.8
"""Two fields name the same thing if they agree this often. A misprint or two is usual."""
_FEWEST_WITH_A_TITLE = 3
"""Two names can share a word by chance."""


@dataclass(frozen=True)
class NameField:
    header: str
    values: Mapping[int, str]
    """By the position of the feature."""
    candidates: Candidates

    @property
    def distinct(self) -> int:
        return len(set(self.values.values()))


def says_name(header: str) -> bool:
    return _NAME_HEADER.fullmatch(key(header)) is not None or is_called("location", header)


def says_area(header: str) -> bool:
    """A bare "name" may be a person's, where another field has the place's."""
    return says_name(header) and key(header) not in ("name", "nom", "nombre", "nome")


def bare_name(place: Place) -> str:
    """Without what tells it from a namesake: its parent, or "(all)" after a province."""
    if place.on_request:
        return re.sub(r" \([^()]*\)$", "", place.name)
    return own_name(place)


def name_fields(places: Sequence[Place], layer: Layer) -> list[NameField]:
    """The field that finds the most places, and then those that agree with it, such as in Arabic.

    A field counts if its header says so, or if it finds half of the places that it could.
    """
    title = _title_of([bare_name(place) for place in places])
    spellings = {place.name: _spellings(place, title) for place in places}
    fields = []
    for header, values in values_by_field(layer).items():
        field = NameField(header, values, _look_up(spellings, values))
        if field.distinct == 1 and len(values) > 1 and len(layer) > 2:
            continue
        if says_name(header) or 2 * len(field.candidates) >= min(len(places), field.distinct):
            fields.append(field)
    if not fields:
        return []
    if not any(field.candidates for field in fields):
        most = max(field.distinct for field in fields)
        fine = [field for field in fields if 2 * field.distinct > most]
        return [max(fine, key=lambda field: (says_area(field.header), field.distinct))]
    # Provinces may all be named after their capitals' districts. The coarser field is then meant.
    best = max(
        fields, key=lambda field: (len(field.candidates), len(field.values), -field.distinct)
    )
    return [best, *(field for field in fields if field is not best and _agree(field, best))]


def by_name(places: Sequence[Place], layer: Layer, fields: Sequence[NameField]) -> Candidates:
    """A place's namesakes, without those that the file puts under another parent."""
    namesakes: Candidates = {}
    for field in reversed(fields):
        namesakes |= field.candidates
    parents = {place.name: _keys_of_parents(place) for place in places if place.name in namesakes}
    name_headers = {field.header for field in fields}
    for header, values in values_by_field(layer).items():
        if header not in name_headers:
            namesakes = _within_parents(namesakes, parents, values)
    return namesakes


def _spellings(place: Place, title: str) -> list[str]:
    """The keys to look for, the surest first. A bare number is a code, and no name."""
    names = [place.name, bare_name(place), *place.aliases]
    keys = [key(name) for name in names] + [_without(title, name) for name in names]
    return [text for text in dict.fromkeys(keys) if text and not text.isdigit()]


def _title_of(names: Collection[str]) -> str:
    """A word that most names start or end with, such as "District" in DHIS2's. Or else nothing."""
    ends: Counter[str] = Counter()
    for name in set(names):
        words = plain(name).split()
        if len(words) > 1:
            ends.update({words[0], words[-1]})
    for word, count in ends.most_common(1):
        if count >= _FEWEST_WITH_A_TITLE and 2 * count > len(set(names)):
            return word
    return ""


def _without(title: str, name: str) -> str:
    return key(" ".join(word for word in plain(name).split() if word != title))


def _look_up(spellings: Mapping[str, list[str]], values: Mapping[int, str]) -> Candidates:
    title = _title_of(values.values())
    features: dict[str, set[int]] = {}
    for position, value in values.items():
        features.setdefault(key(value), set()).add(position)
        if title:
            features.setdefault(_without(title, value), set()).add(position)
    candidates = {}
    for name, keys in spellings.items():
        found = next((features[text] for text in keys if text in features), None)
        if found:
            candidates[name] = found
    return candidates


def _agree(field: NameField, best: NameField) -> bool:
    common = field.candidates.keys() & best.candidates.keys()
    agreeing = sum(field.candidates[name] == best.candidates[name] for name in common)
    is_as_fine = _AGREEING_SHARE <= field.distinct / best.distinct <= 1 / _AGREEING_SHARE
    return is_as_fine and agreeing > 0 and agreeing >= _AGREEING_SHARE * len(common)


def _keys_of_parents(place: Place) -> set[str]:
    return {key(parent) for parent in place.parents}


def _within_parents(
    namesakes: Candidates, parents: Mapping[str, set[str]], values: Mapping[int, str]
) -> Candidates:
    """Narrowed by a field, if that holds the parents of half of the places."""
    keys = {position: key(value) for position, value in values.items()}

    def inside(name: str, positions: Iterable[int]) -> set[int]:
        return {position for position in positions if keys.get(position) in parents[name]}

    narrowed = {name: inside(name, positions) for name, positions in namesakes.items()}
    if 2 * sum(map(bool, narrowed.values())) < sum(map(bool, parents.values())):
        return namesakes
    known = set(keys.values())
    for name, positions in namesakes.items():
        if not narrowed[name]:
            # A parent that the file spells otherwise, or leaves blank, rules nothing out.
            is_known = bool(parents[name] & known)
            narrowed[name] = positions - keys.keys() if is_known else positions
    return narrowed
