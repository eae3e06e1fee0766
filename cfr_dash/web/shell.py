"""The frame around every page: header, navigation, and the link between controls and the URL."""

from typing import Any

from dash import ALL, ClientsideFunction, Dash, Input, Output, State, dcc, html

from cfr_dash.analysis import words
from cfr_dash.analysis.catalog import Catalog
from cfr_dash.analysis.query import Query
from cfr_dash.errors import InputError
from cfr_dash.web import banner
from cfr_dash.web.page import Page, Visit
from cfr_dash.web.pages import PAGES
from cfr_dash.web.widgets import attributes, notice


def register(app: Dash, catalog: Catalog) -> None:
    app.layout = html.Div([dcc.Location(id="url"), html.Div(id="shell")])

    @app.callback(Output("shell", "children"), Input("url", "pathname"), State("url", "search"))
    def open_page(pathname: object, search: object) -> list[Any]:
        path = str(pathname).removeprefix(app.config.requests_pathname_prefix)
        page = next((page for page in PAGES if page.path == path), None)
        try:
            edition, remarks = catalog.edition(Query.from_search(str(search))[0].data), []
        except InputError as error:
            edition, remarks = catalog.edition(None), [f"{error} The default data is shown."]
        if page is None:
            remarks.append("There is no such page. This is the Country page.")
        return _shell(page or PAGES[0], Visit.open(catalog, edition, str(search)), remarks)

    app.clientside_callback(
        ClientsideFunction("cfr", "collectChoices"),
        Output("search", "data"),
        Input({"choice": ALL, "part": ALL, "default": ALL}, "value"),
        Input({"date-choice": ALL}, "date"),
        State("opening-search", "data"),
    )


def _shell(page: Page, visit: Visit, remarks: list[str]) -> list[Any]:
    opening_search = visit.query.to_search()
    links = [
        html.A(
            other.label,
            href=f"./{other.path}{opening_search}",
            className="keeps-choices",
            **attributes(aria_current="page" if other is page else "false"),
        )
        for other in PAGES
    ]
    source = f"{visit.dataset.source.name} · to {words.day(visit.dataset.last_count)}"
    return [
        html.A("Skip to the content", href="#main", className="skip"),
        html.Header(
            [
                html.A("CFR Dashboard", href="./", className="brand"),
                html.Nav(links, **attributes(aria_label="Pages")),
                html.Span(source, className="source"),
            ]
        ),
        html.Main(
            [*banner.layout(), *map(notice, remarks), page.layout(visit)], id="main", tabIndex=-1
        ),
        dcc.Store(id="search", data=visit.search),
        dcc.Store(id="opening-search", data=opening_search),
        dcc.Store(id="edition", data=visit.edition),
        dcc.Store(id="turn"),
    ]
