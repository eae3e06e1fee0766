"""Sending a browser only those of a view's slots that it does not have yet."""

import hashlib
import re
from typing import Any

import orjson
from dash.development.base_component import Component

from cfr_dash.web.visit import Slots

SENT = "sent.data"
"""The slot in which the browser keeps the list of what it has."""
_ALWAYS_SENT = (".data", ".figure")
"""Stores and charts: the browser acts on their arrival."""


def only_news(drawn: Slots, sent: str) -> Slots:
    """Without the slots that the browser has already. `sent` lists them with their digests."""
    held = dict(re.findall(r"([\w.-]{1,40})=(\w{12})", sent, re.ASCII))
    digests = _digests(drawn)
    same = {slot for slot, digest in digests.items() if held.get(slot) == digest}
    listed = " ".join(f"{slot}={digest}" for slot, digest in (held | digests).items())
    news = {slot: value for slot, value in drawn.items() if slot not in same}
    return news | {SENT: listed}


def ready_to_send(news: Slots) -> Slots:
    """With components as JSON. Dash would otherwise walk through every value of a large table."""
    return {
        slot: value if slot.endswith(_ALWAYS_SENT) else orjson.Fragment(as_json(value))
        for slot, value in news.items()
    }


def _digests(drawn: Slots) -> dict[str, str]:
    return {
        slot: hashlib.sha256(as_json(value)).hexdigest()[:12]
        for slot, value in drawn.items()
        if not slot.endswith(_ALWAYS_SENT)
    }


def as_json(value: object) -> bytes:
    def plain(other: Any) -> Any:
        return other.to_plotly_json() if isinstance(other, Component) else other.tolist()

    return orjson.dumps(value, plain, orjson.OPT_NON_STR_KEYS)
