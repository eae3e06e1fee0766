"""Which data set a view shows."""

from cfr_dash.data.dataset import Dataset
from cfr_dash.data.loader import Loader
from cfr_dash.data.shelf import Shelf
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted
from cfr_dash.settings import Settings
from cfr_dash.simulation.demonstration import demonstration_data

DEMO = "demo"


class Catalog:
    """A page resolves its `data` choice to an edition once, and names that edition from then on.

    So a refresh cannot change the numbers under a reader, whichever worker answers.
    """

    def __init__(self, settings: Settings, loader: Loader) -> None:
        self.settings = settings
        self.loader = loader
        self.shelf = Shelf(settings.cache_dir / "results")

    def edition(self, data: str | None) -> str:
        if data == DEMO:
            return DEMO
        if data:
            raise InputError(f"There is no data called {quoted(data)}.")
        current = self.loader.current()
        return current.version if current else DEMO

    def dataset(self, edition: str) -> Dataset:
        dataset = demonstration_data() if edition == DEMO else self.loader.version(edition)
        if dataset is None:
            raise InputError("The data has been updated since this page opened. Reload the page.")
        return dataset
