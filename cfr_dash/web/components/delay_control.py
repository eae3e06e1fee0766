"""The delay's control: a preset or a family, its parameters, and a small plot of it."""

from typing import Any
from urllib.parse import quote

import numpy as np
from dash import ALL, MATCH, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.exceptions import PreventUpdate

from cfr_dash.analysis.choices.record import Choices
from cfr_dash.errors import InputError
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY, FAMILIES, PRESETS, Delay
from cfr_dash.web.components import controls, widgets

_AUTO = "auto"
_KINDS = {preset.spec: preset.label for preset in PRESETS} | {
    name: f"Your own: {family.label.lower()}" for name, family in FAMILIES.items()
}


def delay_control(
    choices: Choices, name: str = "delay", label: str = "Delay to death", *, auto: bool = False
) -> html.Div:
    """Where `auto` is not on offer, the default preset stands in for it."""
    delay = _parsed(choices.text(name)) or (None if auto else DEFAULT_DELAY)
    kind = _AUTO if delay is None else str(delay) if str(delay) in _KINDS else delay.family
    menu = dcc.Dropdown(
        id=_id(name, "kind"),
        options=controls.options({_AUTO: "Automatic"} | _KINDS if auto else _KINDS),
        value=kind,
        clearable=False,
        searchable=False,
        maxHeight=420,
    )
    return html.Div(
        [
            controls.field(name, label, menu),
            html.Div(_parameters(name, kind, delay), id=_id(name, "form"), className="pair"),
            html.Div(_preview(delay), id=_id(name, "preview"), className="delay-preview"),
            # The form only proposes a delay. This holds the last valid one, for the URL.
            controls.relay(choices, name),
        ]
    )


def register(app: Dash) -> None:
    accepted = {"choice": MATCH, "part": ALL, "default": ALL}

    @app.callback(
        Output(_id(MATCH, "form"), "children"),
        Output(_id(MATCH, "preview"), "children"),
        Output(accepted, "value"),
        Input(_id(MATCH, "kind"), "value"),
        Input({"choice": MATCH, "parameter": ALL}, "value"),
        State(accepted, "value"),
        prevent_initial_call=True,
    )
    def propose(
        kind: object, texts: list[object], last_valid: list[object]
    ) -> tuple[Any, Any, list[Any]]:
        form: Any = no_update
        try:
            if any("delay" in trigger for trigger in ctx.triggered_prop_ids.values()):
                delay = _converted(_parsed(str(last_valid[0])) or DEFAULT_DELAY, str(kind))
                form = _parameters(ctx.outputs_list[0]["id"]["choice"], str(kind), delay)
            elif str(kind) in FAMILIES:
                delay = Delay.parse(f"{kind}:{','.join(map(str, texts))}")
            else:
                raise PreventUpdate
        except InputError as error:
            problem = widgets.problem(f"{error} The last valid delay stays in use.")
            return no_update, problem, [no_update]
        return form, _preview(delay), [str(delay or _AUTO)]


def _id(choice: Any, piece: str) -> dict[str, Any]:
    return {"choice": choice, "delay": piece}


def _parsed(text: str) -> Delay | None:
    return None if text == _AUTO else Delay.parse(text)


def _converted(delay: Delay, kind: str) -> Delay | None:
    """A preset, or the member of another family that resembles `delay`."""
    if kind not in FAMILIES:
        return _parsed(kind)
    if kind == delay.family:
        return delay
    mean = max(round(delay.mean, 1), 1)
    sd = max(round(delay.sd, 1), round(mean / 10, 1))
    size = round(mean**2 / max(sd**2 - mean, mean / 10), 2)
    alike = {
        "nbinom": (mean, size),
        "zinb": (mean, size, 0),
        "fixed": (round(mean),),
        "table": tuple(delay.pmf[: delay.quantile(0.99) + 1].round(4).tolist()),
    }
    try:
        return Delay(kind, alike.get(kind, (mean, sd)))
    except InputError:
        return _converted(DEFAULT_DELAY, kind)


def _parameters(name: str, kind: str, delay: Delay | None) -> list[html.Div]:
    if kind not in FAMILIES:
        return []
    numbers = str(delay).partition(":")[2]
    labels = ("Weights of day 0, 1, 2, ...",) if kind == "table" else FAMILIES[kind].parameters
    texts = enumerate([numbers] if kind == "table" else numbers.split(","))
    boxes = (controls.text_box({"choice": name, "parameter": at}, text) for at, text in texts)
    return [controls.field(f"{name}-{at}", labels[at], box) for at, box in enumerate(boxes)]


def _preview(delay: Delay | None) -> list[Any]:
    return sketch(delay) if delay else []


def sketch(delay: Delay, caption: str = "") -> list[Any]:
    days = max(delay.quantile(0.97) + 1, 30)
    pmf = np.pad(delay.pmf, (0, days))[:days]
    bars = "".join(f"M{day + 0.5} 1v-{share:.3f}" for day, share in enumerate(pmf / pmf.max()))
    svg = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {days} 1" '
        f'preserveAspectRatio="none"><path d="{bars}" stroke="#7c93a8" stroke-width=".8"/></svg>'
    )
    source = next((f" {preset.source}." for preset in PRESETS if preset.spec == str(delay)), "")
    return [
        html.Img(src=f"data:image/svg+xml,{quote(svg)}", alt="The chance of each delay"),
        html.Div([html.Span("day 0"), html.Span(f"day {days - 1}")], className="axis"),
        controls.hint(caption or f"Mean {delay.mean:.1f} days, SD {delay.sd:.1f}.{source}"),
    ]
