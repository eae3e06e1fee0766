"""Files that a view offers. Each takes the view's own query string."""

import re
from collections.abc import Callable

from dash import Dash
from flask import Response, abort, request

from cfr_dash.analysis.catalog import Catalog
from cfr_dash.analysis.comparison import Comparison
from cfr_dash.analysis.tables import estimates_table, to_csv
from cfr_dash.errors import InputError
from cfr_dash.web.page import Visit


def _estimates(visit: Visit) -> tuple[str, str]:
    place = visit.place()
    return place.place.name, to_csv(estimates_table(place, visit.query.method, place.shown))


def _robust(visit: Visit) -> tuple[str, str]:
    comparison = Comparison(visit.dataset, visit.query)
    return str(comparison.date), to_csv(comparison.table)


_FILES: dict[str, Callable[[Visit], tuple[str, str]]] = {
    "estimates.csv": _estimates,
    "robust.csv": _robust,
}
"""Each gives its subject, for the file's name, and its text."""


def register(app: Dash, catalog: Catalog) -> None:
    @app.server.get(f"{app.config.routes_pathname_prefix}download/<name>")
    def download(name: str) -> Response:
        if name not in _FILES:
            abort(404)
        try:
            edition = request.args.get("edition") or catalog.edition(request.args.get("data"))
            visit = Visit.open(catalog, edition, request.query_string.decode(errors="replace"))
            if visit.fallbacks:
                # A file has no place for a notice, so it must not fall back.
                raise InputError(" ".join(visit.fallbacks))
            subject, text = _FILES[name](visit)
        except InputError as error:
            return Response(f"No file was made. {error}", 400, mimetype="text/plain")
        label = f"{'simulated ' * visit.dataset.source.simulated}{subject}"
        stem = re.sub(r"[^a-z0-9]+", "-", label.lower()).strip("-")[:80]
        # The byte-order mark is how Excel knows that a CSV file is UTF-8.
        response = Response(f"\ufeff{text}", mimetype="text/csv")
        response.headers["Content-Disposition"] = f'attachment; filename="{stem or "cfr"}-{name}"'
        return response
