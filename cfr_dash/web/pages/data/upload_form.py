"""The Data page's upload form: what was understood of a file."""

from typing import Any

import numpy as np
from dash import ALL, ClientsideFunction, Dash, Input, State, html

from cfr_dash.data.dataset import Dataset
from cfr_dash.data.reading import Preview, ReadOptions
from cfr_dash.data.reading.templates import TEMPLATES
from cfr_dash.narration import words
from cfr_dash.settings import Settings
from cfr_dash.web.components import controls, widgets
from cfr_dash.web.pages.data.upload_choices import PLACE_LABEL, ROLE_LABELS, Choices

_PREVIEWED_PLACES = 6
_PREVIEWED_COLUMNS = 30
_ROLES = ROLE_LABELS["counts"] | ROLE_LABELS["line list"] | {"location": PLACE_LABEL}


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
            html.Button("Use saved choices", id="upload-choices", className="tool"),
            html.Span(
                f"Or drop a file here: CSV, TSV, Excel or Parquet, also as gz or zip, up to "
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
    example = html.A("a simulated outbreak", href="./download/simulated-outbreak.csv", download="")
    links = [part for link in templates for part in (", ", link)][1:]
    return [
        zone,
        controls.hint([privacy, *links, ". To try it: ", example, "."]),
        html.P(id="upload-status", className="notice", role="status"),
    ]


def register(app: Dash) -> None:
    app.clientside_callback(
        ClientsideFunction("upload", "submit"),
        Input({"uploadAction": ALL}, "n_clicks"),
        State({"upload": ALL, "was": ALL}, "value"),
    )


def preview_form(preview: Preview, options: ReadOptions) -> list[Any]:
    dataset, choices = preview.dataset, Choices(preview, options)

    def button(label: str, action: str, look: str = "") -> html.Button:
        return html.Button(label, id={"uploadAction": action}, className=f"tool {look}")

    again = button("Read again", "preview", "" if dataset else "primary")
    if dataset is None:
        opening, results, buttons = [widgets.problem(preview.problem or "")], [], [again]
    else:
        total, places = _understood(dataset, preview.layout)
        opening = [total, *widgets.warning_list(preview.doubts)]
        notes = [note for note in preview.notes if note not in preview.doubts]
        results = [
            html.Div([_ledger(dataset), places], className="side-by-side"),
            widgets.bullets(notes),
        ]
        buttons = [
            button("Use this data", "keep", "primary"),
            again,
            button("Save these choices", "save"),
        ]
    return [
        *opening,
        *choices.questions(),
        *_first_rows(preview),
        *results,
        choices.about(),
        *choices.folded(),
        html.Div(buttons, className="tools"),
    ]


def _first_rows(preview: Preview) -> list[Any]:
    roles = {header: role for role, header in preview.columns.items()}
    labels = {header: _ROLES[role] for header, role in (preview.also_read | roles).items()}
    by_use = sorted(enumerate(preview.all_headers), key=lambda column: column[1] not in labels)
    shown = sorted(by_use[:_PREVIEWED_COLUMNS])
    if not shown:
        return []
    headers = [
        [html.Small(labels.get(header, "\N{NO-BREAK SPACE}")), html.Div(header[:40])]
        for _, header in shown
    ]
    rows = (
        [row[at][:40] if at < len(row) else "" for at, _ in shown] for row in preview.first_rows
    )
    return [html.Div(widgets.table(headers, rows, "The first rows"), className="first-rows")]


def _ledger(dataset: Dataset) -> html.Div:
    entries = dataset.source.ledger
    rows = [(words.sentence(kind)[:-1], words.count(count)) for count, kind in entries]
    total = html.Strong("Rows in the file"), html.Strong(words.count(sum(n for n, _ in entries)))
    return widgets.table(("Every row", "Rows"), [*rows, total], "Ledger")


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
    ]
