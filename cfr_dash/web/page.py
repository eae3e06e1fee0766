"""What all pages share: a query string in, the contents of named slots out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, ctx, dcc, html, no_update
from dash.development.base_component import Component

from cfr_dash.analysis.catalog import Catalog
from cfr_dash.analysis.work.priority import right_of_way
from cfr_dash.errors import InputError, log_fault
from cfr_dash.web.components.widgets import attributes, notice
from cfr_dash.web.faults import UNEXPECTED
from cfr_dash.web.visit import Slots, Visit

# Slow work goes on in requests of this length, so it shows progress and holds up nobody.
_SECONDS_A_TURN = 0.4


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
