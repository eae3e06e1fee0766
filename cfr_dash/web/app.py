"""The app factory."""

from dash import Dash
from flask_compress import Compress

from cfr_dash.analysis.catalog import Catalog
from cfr_dash.data.loader import Loader
from cfr_dash.settings import Settings
from cfr_dash.web import banner, delay_control, downloads, shell, upload_routes
from cfr_dash.web.assets import ASSETS
from cfr_dash.web.pages import PAGES

_LARGEST_REQUEST_BUT_AN_UPLOAD = 1_000_000
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title><link rel="icon" href="assets/icon.svg">{%css%}</head>
<body>
<noscript>This dashboard needs JavaScript.</noscript>
{%app_entry%}{%config%}{%scripts%}{%renderer%}
</body>
</html>"""


def create_app(settings: Settings | None = None, loader: Loader | None = None) -> Dash:
    """Nothing starts here: the loader waits for the first request, which comes after any fork."""
    settings = settings or Settings.from_environment()
    catalog = Catalog(settings, loader or Loader(settings))
    app = Dash(
        __name__,
        title="CFR Dashboard",
        update_title=None,
        index_string=_INDEX,
        assets_folder=str(ASSETS),
        suppress_callback_exceptions=True,
    )
    # Dash's own switch allows only gzip at a level that takes longer than drawing the chart.
    app.server.config["COMPRESS_LEVEL"] = 3
    Compress(app.server)
    app.server.config["MAX_CONTENT_LENGTH"] = _LARGEST_REQUEST_BUT_AN_UPLOAD
    app.server.before_request(catalog.loader.start)
    app.server.before_request(catalog.uploads.sweep)
    shell.register(app, catalog)
    banner.register(app, catalog)
    delay_control.register(app)
    downloads.register(app, catalog)
    upload_routes.register(app, catalog)
    for page in PAGES:
        page.register(app, catalog)
    return app
