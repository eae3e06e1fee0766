"""A date with a slider and a play button. The slider counts days from 1970."""

from collections.abc import Callable
from datetime import date
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from cfr_dash.analysis.query import Query
from cfr_dash.data.dataset import Dataset
from cfr_dash.web.components import controls, widgets

SLOTS = ("slider.min", "slider.max", "slider.marks", "frame.data")
_MOST_FRAMES = 120


def layout(
    slot_id: Callable[[str], str], query: Query, name: str, label: str, dataset: Dataset, blank: str
) -> list[Any]:
    """It edits the choice `name`. The first view that is drawn gives the slider its dates."""
    slider = dcc.Slider(
        id=slot_id("slider"),
        min=_number(dataset.start),
        max=_number(dataset.end),
        step=1,
        marks={},
        allow_direct_input=False,
        tooltip={"transform": "asDate"},
    )
    named = widgets.attributes(data_field="slider", data_label=label)
    return [
        html.Button("Play", id="play", className="tool primary"),
        html.Div(slider, className="slider", **named),
        controls.day(query, name, label, dataset, blank),
        dcc.Store(id=slot_id("frame")),
    ]


def slots(
    slot_id: Callable[[str], str], first: date, last: date, now: date, *, shown: bool
) -> dict[str, Any]:
    days = (last - first).days
    # Whole weeks, so that a weekly reporter has news in every frame.
    step = 1 if days <= _MOST_FRAMES else 7 * -(-days // (7 * _MOST_FRAMES))
    frame = {"first": _number(first), "last": _number(last), "day": _number(now), "step": step}
    years = range(first.year + 1, last.year + 1)
    marks = (
        {_number(date(year, 1, 1)): str(year) for year in years[:: 1 + len(years) // 6]}
        if len(years) > 1
        else {_number(end): f"{end:%b %Y}" for end in (first, last)}
    )
    playable = shown and frame | {"slider": slot_id("slider")}
    return dict(zip(SLOTS, (frame["first"], frame["last"], marks, playable), strict=True))


def _number(day: date) -> int:
    return (day - date(1970, 1, 1)).days


def register(app: Dash, slot_id: Callable[[str], str], name: str) -> None:
    slider, box = (slot_id("slider"), "value"), (controls.date_id(name), "date")
    app.clientside_callback(
        ClientsideFunction("player", "keepInStep"),
        [Output(*slider), Output(*box)],
        [Input(*slider), Input(*box)],
    )
    widgets.on_arrival(app, slot_id("frame"), ClientsideFunction("player", "drawn"))
