"""The replay's slider and play button. The slider counts days from 1970; the URL holds a date."""

from datetime import date, timedelta
from typing import Any

import numpy as np
from dash import ClientsideFunction, Dash, Input, Output, dcc, html

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.query import Query
from cfr_dash.web.components import controls, widgets
from cfr_dash.web.visit import Slots

SLIDER, FRAME = "country-replay", "country-frame"
SLOTS = ("replay.min", "replay.max", "replay.marks", "frame.data")
_EPOCH = date(1970, 1, 1)
_MOST_FRAMES = 120


def replay_date(now: PlaceAnalysis) -> date:
    """The chosen date, or the middle of the data, moved into the dates that are shown."""
    dataset = now.dataset
    day = dataset.day_of(now.display.replay) if now.display.replay else dataset.days // 2
    return dataset.date_of(int(np.clip(day, now.shown.start, now.shown.stop - 1)))


def layout(now: PlaceAnalysis) -> list[Any]:
    first, last = _ends(now)
    slider = dcc.Slider(
        id=SLIDER,
        min=first,
        max=last,
        step=1,
        marks={},
        value=(replay_date(now) - _EPOCH).days,
        allow_direct_input=False,
        tooltip={"transform": "asDate"},
    )
    named = widgets.attributes(data_field="replay", data_label="As of")
    return [
        html.Button("Play", id="replay-play", className="tool primary"),
        html.Div(slider, className="slider", **named),
        controls.relay(now.query, "replay"),
        dcc.Store(id=FRAME),
    ]


def slots(now: PlaceAnalysis, replaying: bool) -> Slots:
    first, last = _ends(now)
    marks = {day: f"{_EPOCH + timedelta(day):%b %Y}" for day in (first, last)}
    # Whole weeks, so that a weekly reporter has news in every frame.
    step = 1 if last - first <= _MOST_FRAMES else 7 * -(-(last - first) // (7 * _MOST_FRAMES))
    frame = {"day": (replay_date(now) - _EPOCH).days, "first": first, "last": last, "step": step}
    return dict(zip(SLOTS, (first, last, marks, replaying and frame), strict=True))


def _ends(now: PlaceAnalysis) -> tuple[int, int]:
    first = (now.dataset.date_of(now.shown.start) - _EPOCH).days
    return first, first + now.shown.stop - now.shown.start - 1


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("replay", "dateOf"),
        Output(controls.choice_id(Query(), "replay"), "value"),
        Input(SLIDER, "value"),
        prevent_initial_call=True,
    )
    app.clientside_callback(ClientsideFunction("replay", "drawn"), Input(FRAME, "data"))
