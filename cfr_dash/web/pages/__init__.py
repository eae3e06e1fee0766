"""The pages, in the order of the navigation."""

from cfr_dash.web.pages.compare import page as compare
from cfr_dash.web.pages.country import page as country
from cfr_dash.web.pages.data import page as data
from cfr_dash.web.pages.lab import page as lab
from cfr_dash.web.pages.line_list import page as line_list
from cfr_dash.web.pages.methods import page as methods

PAGES = (country.PAGE, compare.PAGE, line_list.PAGE, lab.PAGE, data.PAGE, methods.PAGE)
