"""`healthz`, for monitors and load balancers."""

from datetime import UTC, datetime
from typing import Any

from dash import Dash

from cfr_dash import __version__
from cfr_dash.analysis.catalog import DEMO, Catalog
from cfr_dash.errors import log_fault
from cfr_dash.web.visit import Visit


def register(app: Dash, catalog: Catalog) -> None:
    @app.server.get("/healthz")
    def healthz() -> tuple[dict[str, Any], int]:
        try:
            report = _report(catalog)
        except Exception as error:
            log_fault("The health check", error)
            report = {"status": "failing"}
        return report | {"version": __version__}, 503 if report["status"] == "failing" else 200


def _report(catalog: Catalog) -> dict[str, Any]:
    loader, edition = catalog.loader.status(), catalog.edition(None)
    visit = Visit.open(catalog, edition, "")
    # Not merely alive: it can turn its data into a rate.
    visit.place().estimates["naive"]
    source, last_count = visit.dataset.source, visit.dataset.last_count
    lacks_its_data = edition == DEMO and catalog.settings.data
    return {
        "status": "failing" if lacks_its_data else "degraded" if loader.state == "failed" else "ok",
        "source": source.name,
        "simulated": source.simulated,
        "last_count": str(last_count),
        "age_days": None if source.simulated else (datetime.now(UTC).date() - last_count).days,
        "retrieved": source.retrieved and source.retrieved.isoformat(timespec="seconds"),
        "loader": {"state": loader.state, "message": loader.message},
    }
