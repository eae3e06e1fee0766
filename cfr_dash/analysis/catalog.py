"""Which data set a view shows."""

from cfr_dash.analysis.counts.groups import with_total
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.sources.loader import Loader
from cfr_dash.data.storage.shelf import Shelf
from cfr_dash.data.storage.uploads import TOKEN_PREFIX, Uploads
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted
from cfr_dash.settings import Settings
from cfr_dash.simulation.demonstration import demonstration_data

DEMO = "demo"


def is_upload(edition: str) -> bool:
    return edition.startswith(TOKEN_PREFIX)


class Catalog:
    """A page resolves its `data` choice to an edition once, and names that edition from then on.

    So a refresh cannot change the numbers under a reader, whichever worker answers. An edition
    is `demo`, an upload's token, or a version of the server's own data.
    """

    def __init__(self, settings: Settings, loader: Loader) -> None:
        self.settings = settings
        self.loader = loader
        self.uploads = Uploads(settings.cache_dir / "uploads", settings.upload_hours)
        self._shared_shelf = Shelf(settings.cache_dir / "results")
        self.private_shelf = self._shared_shelf.in_memory_only()

    def edition(self, data: str | None) -> str:
        if not data:
            current = self.loader.current()
            return current.version if current else DEMO
        if data != DEMO and not is_upload(data):
            raise InputError(f"There is no data called {quoted(data)}.")
        self.dataset(data)
        return data

    def dataset(self, edition: str) -> Dataset:
        if edition == DEMO:
            return demonstration_data()
        if is_upload(edition):
            self.require_uploads()
            return with_total(self.uploads.get(edition))
        if dataset := self.loader.version(edition):
            return with_total(dataset)
        raise InputError("The data has been updated since this page opened. Reload the page.")

    def shelf(self, edition: str) -> Shelf:
        """Nothing derived from an upload goes to disk, where it would outlive the upload."""
        return self.private_shelf if is_upload(edition) else self._shared_shelf

    def require_uploads(self) -> None:
        if not self.settings.uploads:
            raise InputError("Uploads are switched off on this server.")
