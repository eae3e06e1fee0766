"""The first page's controls. A method's own settings appear only while it is ticked."""

from collections.abc import Callable, Iterable
from typing import Any

from dash import html

from cfr_dash import formatting
from cfr_dash.analysis.methods.table import METHODS, Method, Target
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.query import OUTBREAK_VIEW, Query
from cfr_dash.data.dataset import CASE_EVENTS, DEATH_EVENTS, Dataset
from cfr_dash.estimators.ratios.growth import found_share
from cfr_dash.language import gettext, gettext_noop
from cfr_dash.narration import captions
from cfr_dash.web.components import controls, widgets
from cfr_dash.web.components.delay_control import delay_control, sketch
from cfr_dash.web.pages.country import offers
from cfr_dash.web.visit import Slots, Visit

SlotId = Callable[[str], str]

_BOXES = (
    *(f"methods-{target}" for target in Target),
    "for-lag",
    "for-delay",
    "for-growth",
    "for-lasso",
    "for-beta",
    "for-points",
    "for-curves",
    "for-curves-advanced",
)
SLOTS = ("lag", "learned", "found", "for-curves.className", *(f"{box}.hidden" for box in _BOXES))
_ADVANCED = ("window", "level", "wide-bands", "as-of", "as-reported")
_EVENT_NAMES = {
    "report": gettext_noop("Report"),
    "onset": gettext_noop("Onset"),
    "admission": gettext_noop("Admission"),
    "death": gettext_noop("Death"),
    "case": gettext_noop("Case"),
}


def layout(visit: Visit, slot_id: SlotId) -> list[Any]:
    """Place, dates, lag and delay come first. The disease and the dates' meaning follow."""
    query, dataset = visit.query, visit.dataset
    parts: list[Any] = []
    if offers.has_choice_of_places(dataset):
        parts.append(controls.location(visit.query, visit.dataset, visit.place().name))
    parts.append(controls.dates(query, dataset))
    if dataset.is_line_list:
        parts.append(controls.as_of(query, dataset))

    lag = controls.lag(query, controls.hint(id=slot_id("lag")))
    learned_delay = html.Div(id=slot_id("learned"), className="delay-preview")
    return [
        *parts,
        _box(slot_id("for-lag"), [lag]),
        _box(slot_id("for-delay"), [delay_control(query, auto=True), learned_delay]),
        controls.disease(query, dataset),
        controls.pair(*_date_meaning_menus(query, dataset)),
        _box(slot_id("for-curves"), _method_controls(visit, slot_id)),
        controls.advanced(query, _ADVANCED, _advanced_controls(query, dataset, slot_id)),
    ]


def _box(box_id: str, children: list[Any]) -> html.Div:
    """Controls that stay hidden until `slots` shows them."""
    return html.Div(children, id=box_id, className="stack", hidden=True)


def _date_meaning_menus(query: Query, dataset: Dataset) -> list[html.Div]:
    """A line list's own columns leave little to choose."""

    def names(events: Iterable[str]) -> dict[str, str]:
        return {event: gettext(_EVENT_NAMES[event]) for event in events}

    source, menus = dataset.source, []
    if not (dataset.is_line_list and source.cases_by):
        label = gettext("Cases dated by")
        menus.append(
            controls.stated_first(query, "cases-by", label, names(CASE_EVENTS), source.cases_by)
        )
    if not dataset.is_line_list:
        label = gettext("Deaths dated by")
        menus.append(
            controls.stated_first(query, "deaths-by", label, names(DEATH_EVENTS), source.deaths_by)
        )
    return menus


def _method_controls(visit: Visit, slot_id: SlotId) -> list[Any]:
    query, dataset = visit.query, visit.dataset
    offered = [method for method in METHODS.values() if method.is_offered(dataset)]
    parts: list[Any] = [
        controls.method_list(
            query,
            "method",
            [method for method in offered if method.target == target],
            part=target,
            label=_method_label,
            id=slot_id(f"methods-{target}"),
            hidden=target != query.display.target,
        )
        for target in Target
    ]
    guide = gettext("Which should I use?")
    penalty = controls.text(query, "penalty", gettext("Fused lasso penalty"))
    parts += [
        html.A(guide, href=visit.link("methods"), className="hint keeps-choices"),
        _box(slot_id("for-growth"), _growth_controls(query, dataset, slot_id)),
        _box(slot_id("for-points"), controls.mass_points(query)),
        _box(slot_id("for-lasso"), [penalty]),
    ]
    if dataset.true_rate is not None:
        parts.append(controls.switch(query, "truth", gettext("Show the true rate")))
    return parts


def _method_label(method: Method) -> html.Span:
    """Where a place lacks what a method needs, the style sheet hides its tick box.

    The box keeps its tick, so that the method comes back with the next place that suits it.
    """
    requirement = offers.requirement_of(method)
    return html.Span(
        widgets.both_names(gettext(method.plain), method.name),
        className=f"needs-{requirement}" if requirement else "",
    )


def _growth_controls(query: Query, dataset: Dataset, slot_id: SlotId) -> list[Any]:
    automatic = gettext("Automatic")
    weights = controls.pair(
        controls.text(query, "missed-weight", gettext("Weight: missed")),
        controls.text(query, "found-weight", gettext("Weight: found")),
    )
    return [
        controls.pair(
            controls.day(query, "growth-start", gettext("Start of growth"), dataset, automatic),
            controls.day(query, "growth-end", gettext("End of growth"), dataset, automatic),
        ),
        controls.text(query, "growth-window", gettext("Days of growth, if automatic")),
        controls.switch(query, "underreporting", gettext("Allow for missed infections")),
        _box(slot_id("for-beta"), [weights, controls.hint(id=slot_id("found"))]),
    ]


def _advanced_controls(query: Query, dataset: Dataset, slot_id: SlotId) -> list[Any]:
    widen = gettext("Widen intervals for an uncertain delay and irregular reporting")
    for_curves = [
        controls.window(query),
        controls.switch(query, "wide-bands", widen),
        controls.pair(
            controls.text(query, "delay-mean-error", gettext("Delay's mean ±")),
            controls.text(query, "delay-sd-error", gettext("Delay's SD ±")),
        ),
        controls.hint(
            gettext("Standard errors in days, for wider intervals and the growth adjustment.")
        ),
    ]
    parts = [controls.level(query), _box(slot_id("for-curves-advanced"), for_curves)]
    if not dataset.is_line_list:
        parts += [controls.as_of(query, dataset), controls.as_reported(query)]
    return parts


def slots(place: PlaceAnalysis) -> Slots:
    settings, display = place.settings, place.display
    is_outbreak_view = display.view == OUTBREAK_VIEW
    settings_in_use = _settings_in_use(place)
    lacks = [f"lacks-{requirement}" for requirement in offers.unmet_requirements(place)]
    # The outbreak view draws the delay beneath its chart.
    learned = None if is_outbreak_view else place.inputs.learned
    return {
        "lag": captions.lag_remark(place) if settings.lag is None else None,
        "learned": sketch(learned.delay) if learned else None,
        "found": _share_found(place),
        # The outbreak's estimate has no lag, and a list with dates of death shows its own delay.
        "for-lag.hidden": is_outbreak_view,
        "for-delay.hidden": is_outbreak_view and place.counts.has_dated_deaths,
        "for-curves.hidden": is_outbreak_view,
        "for-curves.className": " ".join(["stack", *lacks]),
        "for-curves-advanced.hidden": is_outbreak_view,
        "for-growth.hidden": "growth-window" not in settings_in_use,
        "for-lasso.hidden": "penalty" not in settings_in_use,
        "for-points.hidden": "death-points" not in settings_in_use,
        "for-beta.hidden": not settings.underreporting,
        **{f"methods-{target}.hidden": target != display.target for target in Target},
    }


def _settings_in_use(place: PlaceAnalysis) -> set[str]:
    """Those that the ticked methods of the open tab read."""
    names: set[str] = set()
    for name in place.display.method:
        method = METHODS[name]
        if method.target == place.display.target and offers.can_run(method, place):
            names.update(method.reads)
    return names


def _share_found(place: PlaceAnalysis) -> str:
    lower, upper = found_share((place.settings.missed_weight, place.settings.found_weight))
    return gettext(
        "This means that between {lower} and {upper} of infections are found.",
        lower=formatting.fixed_percent(lower),
        upper=formatting.fixed_percent(upper),
    )
