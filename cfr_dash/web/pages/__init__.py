"""The pages, in the order of the navigation."""

from cfr_dash.web.pages import compare, country, data, methods

PAGES = (country.PAGE, compare.PAGE, data.PAGE, methods.PAGE)
