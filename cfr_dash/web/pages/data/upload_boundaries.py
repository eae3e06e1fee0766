"""The upload form's part on boundaries: adding them, what matched, and mending the rest."""

from dash import html

from cfr_dash import formatting
from cfr_dash.analysis.counts.groups import with_total
from cfr_dash.data.boundaries.levels import Basis, Level
from cfr_dash.data.boundaries.matching import Matching, match
from cfr_dash.data.boundaries.shapes import MOST_BYTES, Boundaries
from cfr_dash.data.dataset import Dataset, Place
from cfr_dash.data.reading import ReadOptions
from cfr_dash.data.reading.limits import MEGABYTE
from cfr_dash.language import gettext, ngettext
from cfr_dash.narration.boundaries import how_many_matched, what_did_not_match
from cfr_dash.web.components import widgets
from cfr_dash.web.pages.data import upload_controls as controls
from cfr_dash.web.pages.data.boundaries import matched_table
from cfr_dash.web.pages.data.upload_changes import CHOSEN, OUTLINE
from cfr_dash.web.pages.data.upload_controls import Element

_MOST_MENUS = 40
_MOST_ENTRIES = 10_000
"""In all menus together. So many are about a megabyte, which is sent again with each change."""


def boundaries_part(
    boundaries: Boundaries | str | None, dataset: Dataset | None, options: ReadOptions
) -> list[Element]:
    """A text in place of the boundaries says why they cannot be used."""
    heading = html.H3(gettext("Boundaries for a map"))
    if isinstance(boundaries, str):
        rest = gettext("Your data and your choices are kept, and can be used without a map.")
        return [heading, _result(widgets.problem(boundaries)), widgets.remark(rest), _buttons()]
    if dataset is None:
        return []
    if boundaries is None:
        return [heading, *_offer()] if len(dataset.places) > 1 else []
    matching = match(boundaries, with_total(dataset), options.outlines)
    report = matching.report
    part = [heading, _result(html.P(how_many_matched(report)))]
    sentences = what_did_not_match(report)
    if sentences:
        part.append(widgets.bullets(sentences))
    part += _menus(matching, dict(options.outlines))
    if report.matched:
        contents = [_change_of_any(matching), *matched_table(report)]
        part.append(controls.fold("matches", gettext("See or change the matches"), contents))
    return [*part, _buttons()]


def _result(message: Element) -> html.Div:
    """It takes the focus when boundaries have been added."""
    return html.Div(message, id="upload-boundaries-result", tabIndex=-1)


def _offer() -> list[Element]:
    formats = gettext(
        "For a map of your places, add their boundaries: GeoJSON or a zipped shapefile, in "
        "longitude and latitude, up to {size} MB. Only the outlines and their names are kept.",
        size=formatting.count(MOST_BYTES // MEGABYTE),
    )
    add = html.Button(gettext("Add boundaries"), id="upload-boundaries", className="tool")
    return [widgets.remark(formats), html.Div(add, className="boundary-tools")]


def _buttons() -> html.Div:
    other = html.Button(gettext("Replace boundaries"), id="upload-boundaries", className="tool")
    remove = html.Button(gettext("Remove boundaries"), id="upload-no-boundaries", className="tool")
    return html.Div([other, remove], className="boundary-tools")


def _menus(matching: Matching, mends: dict[str, str]) -> list[Element]:
    """One for each place that needs a decision. It stays once that is made, to be changed again."""
    level = matching.finest
    most = max(min(_MOST_MENUS, _MOST_ENTRIES // len(level.outlines)), 1)
    waiting = [
        place.name
        for place in level.places
        if not _is_settled(place.name, level) and not _is_decided(place.name, level, mends)
    ]
    decided = [name for name in mends if _is_decided(name, level, mends)]
    shown = {*waiting[:most], *decided[-most:]}
    menus = [_menu(place, level, mends) for place in level.places if place.name in shown]
    if not menus:
        return []
    if len(waiting) <= most:
        return [controls.grid(menus)]
    more = ngettext(
        "{count} more place gets a menu as you decide these.",
        "{count} more places get a menu as you decide these.",
        len(waiting) - most,
        count=formatting.count(len(waiting) - most),
    )
    return [controls.grid(menus), widgets.remark(more)]


def _is_settled(name: str, level: Level) -> bool:
    return name in level.matches and level.matches[name].basis != Basis.CODE_AGAINST_NAME


def _is_decided(name: str, level: Level, mends: dict[str, str]) -> bool:
    """Saved choices may name an outline that these boundaries lack."""
    is_chosen = name in level.matches and level.matches[name].basis == Basis.CHOSEN
    return is_chosen or mends.get(name) == ""


def _menu(place: Place, level: Level, mends: dict[str, str]) -> Element:
    labels = {"": gettext("Not chosen")}
    for position in level.suggestions(place):
        label = level.outlines[position].label
        labels[CHOSEN + label] = gettext("{outline} (suggested)", outline=label)
    for value, label in _entries(level, place.name).items():
        labels.setdefault(value, label)
    value = ""
    if _is_decided(place.name, level, mends):
        match = level.matches.get(place.name)
        value = CHOSEN + (level.outlines[match.outline].label if match else "")
    caption = gettext("Outline for {place}", place=place.name)
    return controls.menu(OUTLINE + place.name, caption, labels, value)


def _entries(level: Level, place_name: str = "") -> dict[str, str]:
    """The outlines that are free, and then those that the place would share with another."""
    free = {}
    taken = {}
    for position, outline in sorted(enumerate(level.outlines), key=lambda entry: entry[1].label):
        others = [name for name in level.owners.get(position, []) if name != place_name]
        if others:
            taken[CHOSEN + outline.label] = gettext(
                "{outline} (shared with {places})",
                outline=outline.label,
                places=formatting.listing(others, most=2),
            )
        else:
            free[CHOSEN + outline.label] = outline.label
    return {CHOSEN: gettext("No outline"), **free, **taken}


def _change_of_any(matching: Matching) -> Element:
    level = matching.finest
    names = sorted((place.name for place in level.places), key=str.casefold)
    places = {"": gettext("Choose a place")} | controls.entries_for(names)
    outlines = {"": gettext(controls.AUTOMATIC)} | _entries(level)
    fields = [
        controls.menu("outline-place", gettext("Place to match"), places, required=True),
        controls.menu("outline-label", gettext("Its outline"), outlines),
    ]
    return controls.together("outline", fields, gettext("Match"))
