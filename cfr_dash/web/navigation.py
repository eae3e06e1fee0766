"""Which pages the navigation offers for a data set, and what it calls them."""

from cfr_dash.data.dataset import Dataset
from cfr_dash.language import gettext
from cfr_dash.web.page import Page


def page_label(page: Page, dataset: Dataset) -> str:
    if page.name == "country":
        return first_page_label(dataset)
    return gettext(page.label)


def first_page_label(dataset: Dataset) -> str:
    """The first page is named after what the data's places are."""
    if dataset.has_countries:
        return gettext("Country")
    if dataset.is_line_list or len(dataset.places) == 1:
        return gettext("Outbreak")
    return gettext("Place")


def has_several_places(dataset: Dataset) -> bool:
    """Sums do not count, nor do a line list's classes of case."""
    return sum(not place.aggregate for place in dataset.places) > 1


def is_offered(page: Page, dataset: Dataset) -> bool:
    """Whether the page can do anything for this data. Its address works either way."""
    if page.name == "compare":
        return has_several_places(dataset)
    if page.name == "line-list":
        if dataset.is_line_list:
            # Its curves need dates of death.
            return dataset.has_dated_deaths
        # For counts it shows a simulated line list, which belongs with the simulated pandemic.
        return dataset.source.simulated and dataset.has_countries
    return True
