"""The Data page's upload form: what was understood of a file, and the means to correct it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from dash import ALL, ClientsideFunction, Dash, Input, State, dcc, html

from cfr_dash.data.dataset import Dataset
from cfr_dash.data.reading import Preview, ReadOptions
from cfr_dash.data.reading.templates import TEMPLATES
from cfr_dash.narration import words
from cfr_dash.settings import Settings
from cfr_dash.web.components import controls, widgets

_KINDS = {"counts": "Counts by date", "line list": "One row a person"}
_ROLES = {
    "counts": {
        "date": "Date",
        "cases": "Cases",
        "deaths": "Deaths",
        "population": "Population",
        "series": "Says cases or deaths",
    },
    "line list": {
        "confirmed": "Date confirmed",
        "died": "Date of death",
        "outcome": "Outcome",
        "count": "Number of people",
    },
}
_ORDERS = {"": "Work it out", "dmy": "Day first: 31/01", "mdy": "Month first: 01/31"}
_TOTALS = {"": "Work it out", "0": "New counts", "1": "Running totals"}
_DECIMALS = {"": "Work it out", ".": "Point: 1,234.5", ",": "Comma: 1.234,5"}
_PREVIEWED_PLACES = 6


def too_large(megabytes: int) -> str:
    return f"An upload may be {megabytes} MB at most. Zip the file, or drop unneeded columns."


def layout(settings: Settings) -> list[Any]:
    if not settings.uploads:
        return [html.P("Uploads are switched off on this server.")]
    templates = [
        html.A(name.replace("-", " "), href=f"./download/{name}-template.csv", download="")
        for name in TEMPLATES
    ]
    zone = html.Div(
        [
            html.Button("Choose a file", id="upload-choose", className="tool primary"),
            html.Span(
                f"or drop it here: CSV, TSV, Excel or Parquet, also as gz or zip, up to "
                f"{settings.upload_megabytes} MB. For cases and deaths in two files, choose both."
            ),
        ],
        id="upload-zone",
        **widgets.attributes(
            data_limit=str(settings.upload_megabytes * 1_000_000),
            data_refusal=too_large(settings.upload_megabytes),
        ),
    )
    privacy = (
        "The server keeps only counts by date and group, never the rows, and for "
        f"{settings.upload_hours:g} hours. Templates: "
    )
    return [
        zone,
        controls.hint([privacy, *[part for link in templates for part in (", ", link)][1:], "."]),
        html.P(id="upload-status", className="notice", role="status"),
    ]


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("upload", "submit"),
        Input({"uploadAction": ALL}, "n_clicks"),
        State({"upload": ALL, "was": ALL}, "value"),
    )


def read_options(fields: Mapping[str, str]) -> ReadOptions:
    """`fields` holds what the user has changed, by the names of the form's controls."""
    roles = ["location", *_ROLES.get(fields.get("kind", ""), ())]
    header = fields.get("where-column")
    values = fields.get("where-value", "").split(";")
    return ReadOptions(
        columns={role: fields[role] for role in roles if role in fields},
        where=tuple((header, value) for value in values) if header else (),
        date_order=fields.get("date-order") or None,
        cumulative={"0": False, "1": True}.get(fields.get("cumulative", "")),
        guess_group=True,
        decimal=fields.get("decimal") or None,
        encoding=fields.get("encoding") or None,
        sheet=fields.get("sheet") or None,
    )


def preview_form(preview: Preview, fields: Mapping[str, str]) -> list[Any]:
    dataset = preview.dataset
    problem = [widgets.problem(preview.problem or "")]
    outcome = _understood(dataset, preview.layout) if dataset else problem
    buttons = [html.Button("Read again", id={"uploadAction": "preview"}, className="tool")]
    if dataset:
        buttons.insert(
            0, html.Button("Use this data", id={"uploadAction": "keep"}, className="tool primary")
        )
    return [*outcome, _corrections(preview, fields), html.Div(buttons, className="tools")]


def _understood(dataset: Dataset, layout: str) -> list[Any]:
    kind = "counts" if not dataset.is_line_list else "a line list"
    cases, deaths = np.nansum(dataset.cases, axis=1), np.nansum(dataset.deaths, axis=1)
    single = [not place.aggregate for place in dataset.places]
    total = (
        f"Read as {kind}{f' in the layout of {layout}' if layout else ''}: "
        f"{words.count(cases[single].sum(), 'case')} and "
        f"{words.count(deaths[single].sum(), 'death')} "
        f"in {words.count(sum(single), 'place' if not dataset.is_line_list else 'group')}."
    )

    def row(index: int) -> tuple[str, ...]:
        days = np.flatnonzero(dataset.listed[index])
        dates = (
            words.period(dataset.date_of(days[0]), dataset.date_of(days[-1])) if days.size else ""
        )
        return dataset.places[index].name, dates, *map(words.count, (cases[index], deaths[index]))

    rows = map(row, np.argsort(-cases, kind="stable")[:_PREVIEWED_PLACES])
    return [
        html.P(html.Strong(total), role="status"),
        widgets.table(("Largest", "Dates", "Cases", "Deaths"), rows, "What was read"),
        widgets.bullets(dataset.source.notes),
    ]


def _corrections(preview: Preview, fields: Mapping[str, str]) -> html.Div:
    headers = {"": "None"} | {header: header for header in preview.headers if header}
    kind = fields.get("kind") or ("line list" if preview.kind == "line list" else "counts")

    def menu(name: str, label: str, options: Mapping[str, str], understood: str = "") -> html.Div:
        value = fields.get(name, understood)
        control = dcc.Dropdown(
            id={"upload": name, "was": value},
            options=controls.options(options),
            value=value,
            clearable=False,
            searchable=len(options) > 12,
        )
        return controls.field(f"upload-{name}", label, control)

    def columns(roles: Mapping[str, str]) -> list[html.Div]:
        return [
            menu(role, label, headers, preview.columns.get(role, ""))
            for role, label in roles.items()
        ]

    def box(name: str, label: str, blank: str = "") -> html.Div:
        value = fields.get(name, "")
        control = dcc.Input(id={"upload": name, "was": value}, value=value, placeholder=blank)
        return controls.field(f"upload-{name}", label, control)

    kinds = dcc.RadioItems(
        id={"upload": "kind", "was": kind}, options=controls.options(_KINDS), value=kind
    )
    counts = [*columns(_ROLES["counts"]), menu("cumulative", "Numbers are", _TOTALS)]
    return html.Div(
        [
            html.Div(
                kinds, **widgets.attributes(data_field="upload-kind", data_label="Kind of file")
            ),
            html.Div(counts, className="only-counts"),
            html.Div(columns(_ROLES["line list"]), className="only-line-list"),
            *columns({"location": "Place or group"}),
            menu("date-order", "Date order", _ORDERS),
            menu("where-column", "Keep only rows where", headers),
            box("where-value", "has the value", "a; b; c"),
            menu("decimal", "Decimal mark", _DECIMALS),
            box("encoding", "Encoding", "Work it out"),
            box("sheet", "Sheet of a workbook", "Work it out"),
        ],
        className="corrections",
    )
