"""The delay's control: a preset or a family, its parameters, and a small plot of it."""

from typing import Any
from urllib.parse import quote

import numpy as np
from dash import ALL, MATCH, Dash, Input, Output, State, ctx, dcc, html, no_update

from cfr_dash.analysis.choices import Choices
from cfr_dash.errors import InputError
from cfr_dash.estimators.delay import DEFAULT_DELAY, FAMILIES, PRESETS, Delay
from cfr_dash.web import controls

_KINDS = {preset.spec: preset.label for preset in PRESETS} | {
    name: f"Your own: {family.label.lower()}" for name, family in FAMILIES.items()
}


def delay_control(choices: Choices, name: str = "delay", label: str = "Delay to death") -> html.Div:
    delay = Delay.parse(choices.text(name))
    kind = str(delay) if str(delay) in _KINDS else delay.family
    menu = dcc.Dropdown(
        id={"delay-kind": name},
        options=[{"label": text, "value": key} for key, text in _KINDS.items()],
        value=kind,
        clearable=False,
        searchable=False,
        maxHeight=420,
    )
    # The form only proposes a delay. This input holds the last valid one, for the URL.
    accepted = dcc.Input(id=controls.choice_id(choices, name), value=str(delay), type="hidden")
    return html.Div(
        [
            controls.field(name, label, menu),
            html.Div(_parameters(name, kind, delay), id={"delay-form": name}, className="pair"),
            html.Div(_preview(delay), id={"delay-preview": name}, className="delay-preview"),
            html.Div(accepted, hidden=True),
            dcc.Store(id={"delay-accepted": name}, data={"id": accepted.id, "spec": str(delay)}),  # type: ignore[attr-defined]
        ]
    )


def register(app: Dash) -> None:
    @app.callback(
        Output({"delay-form": MATCH}, "children"),
        Output({"delay-preview": MATCH}, "children"),
        Output({"delay-accepted": MATCH}, "data"),
        Input({"delay-kind": MATCH}, "value"),
        Input({"delay-kind": MATCH, "parameter": ALL}, "value"),
        State({"delay-accepted": MATCH}, "data"),
        prevent_initial_call=True,
    )
    def propose(kind: object, texts: list[object], accepted: Any) -> tuple[Any, Any, Any]:
        form: Any = no_update
        try:
            if any("parameter" not in trigger for trigger in ctx.triggered_prop_ids.values()):
                delay = _converted(Delay.parse(str(accepted["spec"])), str(kind))
                form = _parameters(ctx.outputs_list[0]["id"]["delay-form"], str(kind), delay)
            else:
                delay = Delay.parse(f"{kind}:{','.join(map(str, texts))}")
        except InputError as error:
            problem = f"{error} The last valid delay stays in use."
            return no_update, html.P(problem, className="notice", role="alert"), no_update
        return form, _preview(delay), {"id": accepted["id"], "spec": str(delay)}

    app.clientside_callback(
        "accepted => { dash_clientside.set_props(accepted.id, {value: accepted.spec}); }",
        Input({"delay-accepted": MATCH}, "data"),
        prevent_initial_call=True,
    )


def _converted(delay: Delay, kind: str) -> Delay:
    """A preset, or the member of another family that resembles `delay`."""
    if kind not in FAMILIES:
        return Delay.parse(kind)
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


def _parameters(name: str, kind: str, delay: Delay) -> list[html.Div]:
    if kind not in FAMILIES:
        return []
    numbers = str(delay).partition(":")[2]
    labels = ("Weights of day 0, 1, 2, ...",) if kind == "table" else FAMILIES[kind].parameters
    return [
        controls.field(
            f"{name}-{index}",
            label,
            dcc.Input(
                id={"delay-kind": name, "parameter": index},
                value=text,
                debounce=controls.TYPING_PAUSE,
            ),
        )
        for index, (label, text) in enumerate(
            zip(labels, [numbers] if kind == "table" else numbers.split(","), strict=True)
        )
    ]


def _preview(delay: Delay) -> list[Any]:
    days = max(delay.quantile(0.99) + 1, 30)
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
        controls.hint(f"Mean {delay.mean:.1f} days, SD {delay.sd:.1f}.{source}"),
    ]
