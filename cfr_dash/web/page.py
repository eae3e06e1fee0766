"""What all pages share: a query string in, the contents of named slots out."""

import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar
from urllib.parse import urlencode

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from cfr_dash.analysis.catalog import DEMO, Catalog, is_upload
from cfr_dash.analysis.choices import Choices
from cfr_dash.analysis.place import PlaceAnalysis
from cfr_dash.analysis.query import Query
from cfr_dash.data.dataset import Dataset
from cfr_dash.errors import InputError
from cfr_dash.priority import right_of_way
from cfr_dash.web.faults import UNEXPECTED, log_fault
from cfr_dash.web.widgets import attributes, notice, progress

Kind = TypeVar("Kind", bound=Choices)
Slots = dict[str, Any]
"""Values by `"slot.property"`, or by `"slot"` for its children. Slots left out stay as they are."""

# Slow work goes on in requests of this length, so it shows progress and holds up nobody.
_SECONDS_A_TURN = 0.4


@dataclass(frozen=True)
class Visit:
    """One look at a page."""

    catalog: Catalog
    edition: str
    dataset: Dataset
    search: str
    query: Query
    fallbacks: list[str]
    """A sentence for each value in the query string that could not be used."""
    patience: float = 0
    """The seconds that this request may spend on slow work."""

    @classmethod
    def open(cls, catalog: Catalog, edition: str, search: str, patience: float = 0) -> "Visit":
        dataset = catalog.dataset(edition)
        # Parts of it go back to the browser, and half a surrogate pair cannot be sent.
        search = search.encode(errors="replace").decode()
        query, refused = Query.from_search(search)
        if query.location:
            try:
                query = replace(query, location=dataset.places[dataset.row_of(query.location)].name)
            except InputError as error:
                query, refused["location"] = replace(query, location=None), str(error)
        query, misplaced = query.within(dataset)
        # A link must keep showing the simulation after real data has arrived.
        query = replace(query, data=edition if edition == DEMO or is_upload(edition) else None)
        return cls(
            catalog, edition, dataset, search, query, _fallbacks(refused | misplaced), patience
        )

    def choices(self, kind: type[Kind]) -> Kind:
        """A page's own choices, from the same query string."""
        choices, refused = kind.from_search(self.search)
        self.fallbacks.extend(_fallbacks(refused))
        return choices

    def place(self, **changes: Any) -> PlaceAnalysis:
        return PlaceAnalysis(
            self.dataset, replace(self.query, **changes), self.catalog.shelf(self.edition)
        )

    def waiting(self, label: str, done: float) -> Slots:
        """Show progress, and have the browser ask again. It reacts only to a new value."""
        return {"progress": progress(label, done), "unfinished.data": uuid.uuid4().hex}

    def link(self, path: str, **changes: Any) -> str:
        return f"./{path}{replace(self.query, **changes).to_search()}"

    def download(self, name: str, **changes: Any) -> str:
        return f"{self.link(f'download/{name}', **changes)}&{urlencode({'edition': self.edition})}"


def _fallbacks(refused: dict[str, str]) -> list[str]:
    return [f"The default is used for {name}. {cause}" for name, cause in refused.items()]


@dataclass(frozen=True)
class Page:
    name: str
    path: str
    label: str
    layout: Callable[[Visit], Component]
    draw: Callable[[Visit], Slots] = lambda _: {}
    slots: Sequence[str] = ()
    wire: Callable[[Dash, Catalog], None] = lambda app, catalog: None
    """Registers any callbacks of the page's own."""

    def id(self, slot: str) -> str:
        return f"{self.name}-{slot}"

    @property
    def all_slots(self) -> tuple[str, ...]:
        return *self.slots, "notices", "results.hidden", "progress", "unfinished.data"

    def frame(self, controls: Sequence[Any], results: Sequence[Any]) -> Component:
        """Controls beside results. Notices take the results' place when those cannot be drawn."""
        body = [
            html.Div(id=self.id("notices"), role="status"),
            html.Div(results, id=self.id("results"), className="results", hidden=True),
            html.Div(id=self.id("progress"), className="floating"),
            dcc.Store(id=self.id("unfinished")),
        ]
        side = [html.Aside(controls, className="controls", **attributes(aria_label="Settings"))]
        return html.Div(
            [*(side if controls else []), html.Div(body, className="content")],
            className="with-controls" if controls else "without-controls",
        )

    def register(self, app: Dash, catalog: Catalog) -> None:
        def output(slot: str) -> Output:
            name, _, prop = slot.partition(".")
            return Output(self.id(name), prop or "children")

        @app.callback(
            [output(slot) for slot in self.all_slots],
            Input("search", "data"),
            Input("turn", "data"),
            State("edition", "data"),
        )
        def redraw(search: object, turn: object, edition: object) -> list[Any]:
            continuing = list(ctx.triggered_prop_ids) == ["turn.data"]
            drawn = self.respond(catalog, str(edition), str(search), continuing)
            return [drawn.get(slot, no_update) for slot in self.all_slots]

        app.clientside_callback(
            ClientsideFunction("cfr", "continueWork"), Input(self.id("unfinished"), "data")
        )
        self.wire(app, catalog)

    @right_of_way()
    def respond(self, catalog: Catalog, edition: str, search: str, continuing: bool) -> Slots:
        try:
            visit = Visit.open(catalog, edition, search, _SECONDS_A_TURN * continuing)
            drawn = self.draw(visit)
            messages, failed = list(dict.fromkeys(visit.fallbacks)), False
        except InputError as error:
            drawn, messages, failed = {}, [str(error)], True
        except Exception as error:
            log_fault(f"The {self.name} page", error)
            drawn, messages, failed = {}, [UNEXPECTED], True
        notices = [notice(message) for message in messages]
        finished = {"progress": None, "unfinished.data": False}
        return {"notices": notices, "results.hidden": failed} | finished | drawn
