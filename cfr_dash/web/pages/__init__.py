"""The pages, in the order of the navigation."""

from cfr_dash.web.pages import compare, country, data, lab, line_list, methods

PAGES = (country.PAGE, compare.PAGE, line_list.PAGE, lab.PAGE, data.PAGE, methods.PAGE)
