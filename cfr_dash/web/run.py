"""Serving from one process, on any operating system."""

import sys

import waitress

from cfr_dash.data.sources.loader import Loader
from cfr_dash.errors import InputError
from cfr_dash.language import gettext
from cfr_dash.narration.reading.sentences import problem_for_anyone
from cfr_dash.settings import Settings
from cfr_dash.web.app import create_app
from cfr_dash.web.faults import start_logging
from cfr_dash.web.pages.data import upload_changes
from cfr_dash.web.server import heap


def run(settings: Settings, host: str, port: int) -> None:
    start_logging()
    heap.share_one()
    loader = Loader(settings, explain=problem_for_anyone)
    if settings.data and "://" not in settings.data:
        # A mistake in the file should stop the command, not hide behind demonstration data.
        loader.load_now()
    largest_request = settings.upload_megabytes * 1_000_000 + upload_changes.LARGEST_BYTES + 1
    app = create_app(settings, loader, works_ahead=True)
    try:
        server = waitress.create_server(
            app.server,
            host=host,
            port=port,
            max_request_body_size=largest_request,
            # Otherwise it would spool a large upload, raw rows and all, to a temporary file.
            inbuf_overflow=2 * largest_request,
        )
    except (OSError, ValueError) as error:
        raise InputError(
            gettext("Cannot listen on {host}:{port}: {reason}", host=host, port=port, reason=error)
        ) from None
    loader.start()
    address = f"http://{host}:{getattr(server, 'effective_port', port)}{settings.url_prefix}"
    print(gettext("CFR Dashboard is at {address}", address=address), file=sys.stderr, flush=True)
    server.run()
