"""The line above every page that says when data is simulated, loading, failing or renewed."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from cfr_dash.analysis import words
from cfr_dash.analysis.catalog import DEMO, Catalog, is_upload
from cfr_dash.analysis.query import Query
from cfr_dash.errors import InputError
from cfr_dash.web.widgets import progress

_BUSY_POLL_MS = 1000
_IDLE_POLL_MS = 30_000


def layout() -> list[Any]:
    return [
        html.Div(id="banner", role="status"),
        dcc.Interval(id="banner-poll", interval=_IDLE_POLL_MS),
        dcc.Store(id="newer-data"),
    ]


def register(app: Dash, catalog: Catalog) -> None:
    @app.callback(
        Output("banner", "children"),
        Output("banner-poll", "interval"),
        Output("newer-data", "data"),
        Input("banner-poll", "n_intervals"),
        State("edition", "data"),
        State("url", "search"),
    )
    def update(_: object, edition: object, search: object) -> tuple[list[Any], int, bool]:
        if is_upload(str(edition)):
            return [_upload_line(catalog, str(edition))], _IDLE_POLL_MS, False
        status, current = catalog.loader.status(), catalog.loader.current()
        newer = current is not None and current.version != edition
        lines = []
        if edition == DEMO:
            lines.append(_simulated_line(real_data_is_ready=newer))
        elif newer:
            lines.append(_line("Newer data has arrived. ", _switch("Show it", keep_place=True)))
        if status.state == "loading":
            lines.append(_line(progress(status.message, status.progress)))
        elif status.state == "failed":
            kept = " The last good data stays in use." if current else ""
            lines.append(_line(status.message + kept, kind="problem"))
        elif status.state == "offline" and catalog.settings.data and not current:
            lines.append(_line(f"{status.message} So the mirror cannot be read.", kind="problem"))
        chosen = Query.from_search(str(search))[0].data
        move = newer and edition == DEMO and chosen != DEMO
        return lines, _BUSY_POLL_MS if status.state == "loading" else _IDLE_POLL_MS, move

    app.clientside_callback(ClientsideFunction("cfr", "moveIfIdle"), Input("newer-data", "data"))


def _simulated_line(*, real_data_is_ready: bool) -> html.Div:
    way_out: list[Any] = (
        ["Real data is ready. ", _switch("Show it", keep_place=False)]
        if real_data_is_ready
        else [
            "For real data, go online, load a file on the Data page, or start with ",
            html.Code("cfr-dash serve --data FILE"),
            ".",
        ]
    )
    label = html.Strong("Simulated data. ")
    return _line(label, "All places and numbers are fictional. ", *way_out, kind="simulated")


def _upload_line(catalog: Catalog, token: str) -> html.Div:
    try:
        expiry = words.moment(catalog.uploads.expiry(token))
        state = f"Anyone with this link can see it until {expiry}. "
    except InputError as error:
        state = f"{error} "
    return _line(
        html.Strong("Your upload. "), state, _switch("Back to the default data", keep_place=False)
    )


def _switch(label: str, *, keep_place: bool) -> html.Button:
    return html.Button(label, className="link " + ("reload" if keep_place else "leave-data"))


def _line(*children: Any, kind: str = "") -> html.Div:
    return html.Div(list(children), className=f"banner {kind}")
