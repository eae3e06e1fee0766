"""The pages, in the order of the navigation."""

from cfr_dash.web.pages import country, data, methods

PAGES = (country.PAGE, data.PAGE, methods.PAGE)
