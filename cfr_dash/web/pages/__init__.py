"""The pages, in the order of the navigation."""

from cfr_dash.web.page import Page
from cfr_dash.web.pages.compare import page as compare
from cfr_dash.web.pages.compare.lagged import page as lagged
from cfr_dash.web.pages.country import page as country
from cfr_dash.web.pages.data import page as data
from cfr_dash.web.pages.lab import page as lab
from cfr_dash.web.pages.line_list import page as line_list
from cfr_dash.web.pages.methods import page as methods

PAGES = (country.PAGE, compare.PAGE, line_list.PAGE, lab.PAGE, data.PAGE, methods.PAGE)
ALL_PAGES = (lagged.PAGE, *PAGES)
"""With those that stand behind another's entry in the navigation."""


def page_at(path: str, search: str) -> Page:
    """The first page stands in for an unknown path."""
    return next((page for page in ALL_PAGES if page.path == path and page.takes(search)), PAGES[0])
