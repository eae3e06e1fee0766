"""`gunicorn app:server` serves this, and `python app.py` is `cfr-dash serve`."""

import sys

from cfr_dash.cli import main
from cfr_dash.web.app import create_app
from cfr_dash.web.faults import start_logging
from cfr_dash.web.server import heap

if __name__ == "__main__":
    sys.exit(main(["serve", *sys.argv[1:]]))

start_logging()
heap.share_one()
server = create_app(works_ahead=True).server
