"""Small pieces of HTML that several pages use. Text given to them stays text."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from dash import dcc, html

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.narration.captions import curve_notes
from cfr_dash.narration.summary import Figure
from cfr_dash.web.charts.styles import Curve

HEADLINE_SLOTS = ("heading", "answer", "figures", "warnings")
_GRAPH_CONFIG: Any = {
    "displayModeBar": False,
    "showSendToCloud": False,
    "showTips": False,
    "scrollZoom": False,
    "topojsonURL": "./assets/map/",
}


def attributes(**named: str) -> dict[str, Any]:
    """`aria_label` as `aria-label`, which Python cannot spell as a keyword."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def notice(text: str) -> html.P:
    return html.P(text, className="notice")


def remark(text: str) -> html.P:
    return html.P(text, className="notes")


def problem(text: str) -> html.P:
    return html.P(text, className="warning", role="alert")


def warning_list(warnings: Iterable[str]) -> list[html.P]:
    return [html.P(warning, className="warning") for warning in warnings]


def bullets(items: Iterable[Any]) -> html.Ul:
    return html.Ul([html.Li(item) for item in items])


def chart_notes(place: PlaceAnalysis, curves: Sequence[Curve]) -> html.Div:
    """The reasons for gaps. Many of them fold away, unless they explain a missing curve."""
    notes = curve_notes(place, {curve.label: curve.estimate for curve in curves})
    if len(notes) <= 2:
        return html.Div(bullets(notes), className="notes")
    missing = any(place.latest(curve.estimate) is None for curve in curves)
    subject = f": {curves[0].label}" if len(curves) == 1 else ""
    summary = html.Summary(f"{len(notes)} notes on gaps and cautions{subject}")
    return html.Div(html.Details([summary, bullets(notes)], open=missing), className="notes")


def headline(slot_id: Callable[[str], str]) -> list[Any]:
    """The top of a page, with `HEADLINE_SLOTS` to fill."""
    return [
        html.H1(id=slot_id("heading")),
        html.P(id=slot_id("answer"), className="answer", role="status"),
        html.Div(id=slot_id("figures"), className="tiles"),
        html.Div(id=slot_id("warnings")),
    ]


def progress(label: str, share: float | None) -> html.Label:
    bar = html.Progress(max="1") if share is None else html.Progress(max="1", value=f"{share:.3f}")
    return html.Label([label, bar], className="progress")


def tiles(figures: Iterable[Figure]) -> list[html.Div]:
    return [
        html.Div([html.Div(text, className=part) for part, text in parts], className="tile")
        for parts in (vars(figure).items() for figure in figures)
    ]


def table(headers: Sequence[str], rows: Iterable[Sequence[Any]], label: str) -> html.Div:
    head = html.Thead(html.Tr([html.Th(header, scope="col") for header in headers]))
    body = html.Tbody(
        [html.Tr([html.Th(first, scope="row"), *map(html.Td, rest)]) for first, *rest in rows]
    )
    region = attributes(role="region", aria_label=label)
    return html.Div(html.Table([head, body]), className="table", tabIndex=0, **region)


def chart_slots(name: str) -> tuple[str, ...]:
    return f"{name}.figure", f"{name}-title", f"{name}-caption", f"{name}-summary"


def chart_contents(name: str, figure: dict[str, Any]) -> dict[str, Any]:
    """The title and caption stand in the page, where they can wrap, and again in a PNG."""
    meta = figure["layout"]["meta"]
    contents = figure, meta["title"], meta["caption"], f"{meta['title']}. {meta['summary']}"
    return dict(zip(chart_slots(name), contents, strict=True))


def chart_card(
    chart_id: str,
    height: int,
    *,
    tools: Sequence[Any] = (),
    tabs: Any = None,
    above: Sequence[Any] = (),
    below: Any = None,
) -> html.Figure:
    png = html.Button("PNG", className="tool", **attributes(data_png=chart_id))
    graph = dcc.Graph(id=chart_id, config=_GRAPH_CONFIG, responsive=True, style={"height": height})
    title = html.H2(id=f"{chart_id}-title")
    return html.Figure(
        [
            html.Div(
                [tabs or title, html.Div([*tools, png], className="tools")], className="card-bar"
            ),
            title if tabs else None,
            *above,
            html.Div(graph, role="img", **attributes(aria_labelledby=f"{chart_id}-summary")),
            html.P(id=f"{chart_id}-summary", hidden=True),
            below,
            html.Figcaption(id=f"{chart_id}-caption"),
        ],
        className="card",
    )


def tool(label: str, hint: str, kind: str = "", **properties: Any) -> html.Button:
    return html.Button(label, className=f"tool {kind}".strip(), title=hint, **properties)


def share_tools(csv_id: str = "", csv_contents: str = "") -> list[Any]:
    csv = html.A("CSV", id=csv_id, className="tool", download="", title=csv_contents)
    return [
        tool("Link", "Copy a link to this view", "copy-link"),
        tool("Embed", "Copy HTML that shows this view in another page", "copy-embed"),
        *([csv] if csv_id else []),
    ]
