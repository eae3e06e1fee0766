"""The controls of Rates by place."""

from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, Dash, Input, dcc, html

from cfr_dash.analysis.counts.ages import has_ages_by_place
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.places.period import Span
from cfr_dash.analysis.places.rates import RatesByPlace, ThresholdBasis
from cfr_dash.analysis.query import Query
from cfr_dash.language import gettext
from cfr_dash.narration import places as narration
from cfr_dash.web.components import controls, widgets
from cfr_dash.web.components.delay_control import delay_control
from cfr_dash.web.pages.compare.choices import CompareChoices, tier_labels
from cfr_dash.web.pages.compare.shared import filter_controls
from cfr_dash.web.visit import Slots, Visit

SlotId = Callable[[str], str]
SLOTS = ("period.data", "period-hint", "threshold-hint")
_ADVANCED = ("delay", "level", "as-of", "as-reported")


def layout(
    visit: Visit, whole: PlaceAnalysis, choices: CompareChoices, slot_id: SlotId
) -> list[Any]:
    query, dataset = visit.query, visit.dataset
    parts = [_period(visit, slot_id)]
    tiers = tier_labels(whole)
    if len(tiers) > 1:
        parts.append(controls.dropdown(choices, "tier", gettext("Level"), tiers))
    advanced = [controls.level(query)]
    # A list with dates of death shows its own delay, and no list's counts are repaired.
    if not dataset.has_dated_deaths:
        advanced.append(delay_control(query, auto=True))
    advanced.append(controls.as_of(query, dataset))
    if not dataset.is_line_list:
        advanced.append(controls.as_reported(query))
    same_ages = controls.switch(query, "age-standardised", gettext("Put all places on one age mix"))
    is_standardised = query.display.age_standardised
    return [
        *parts,
        _threshold(query, slot_id),
        html.Div(same_ages, hidden=not (has_ages_by_place(dataset) or is_standardised)),
        controls.disease(query, dataset),
        *filter_controls(dataset, choices),
        controls.advanced(query, _ADVANCED, advanced),
    ]


def _period(visit: Visit, slot_id: SlotId) -> html.Div:
    """compare.js turns a click on these buttons into `span`, `start` and `end`."""
    query = visit.query
    label = gettext("Period of the cases")
    labels: dict[str, str] = {
        Span.RECENT: gettext("Recent"),
        Span.ALL: gettext("Whole outbreak"),
        Span.CHOSEN: gettext("Chosen dates"),
    }
    has_dates = bool(query.display.start or query.display.end)
    parts = [
        html.Div(label, className="field-label"),
        controls.tabs(query, "span", label, labels, None, "radios", slot_id("span")),
        html.Div(controls.dates(query, visit.dataset), id=slot_id("dates"), hidden=not has_dates),
        controls.hint(id=slot_id("period-hint")),
        controls.relay(query, "span"),
        dcc.Store(id=slot_id("period")),
    ]
    return html.Div(parts, className="field period")


def _threshold(query: Query, slot_id: SlotId) -> html.Div:
    given = query.display.threshold
    # As `parse_rate` reads it, whatever the reader's language.
    value = f"{100 * given:.10g}%" if given else ""
    box = controls.text_box(controls.choice_id(query, "threshold"), value, gettext("Such as 2%"))
    hint = controls.hint(id=slot_id("threshold-hint"))
    return controls.field("threshold", gettext("Threshold"), box, hint)


def slots(rates: RatesByPlace) -> Slots:
    threshold_hint = ""
    if rates.threshold.basis != ThresholdBasis.GIVEN:
        threshold_hint = gettext("Now {threshold}.", threshold=narration.threshold_label(rates))
    return {
        "period.data": {"span": str(rates.span), "start": str(rates.start), "end": str(rates.end)},
        "period-hint": narration.no_recent_period(rates),
        "threshold-hint": threshold_hint,
    }


def wire(app: Dash, slot_id: SlotId) -> None:
    widgets.on_arrival(app, slot_id("period"), ClientsideFunction("compare", "showPeriod"))
    app.clientside_callback(
        ClientsideFunction("compare", "choosePeriod"),
        Input(slot_id("span"), "value"),
        prevent_initial_call=True,
    )
