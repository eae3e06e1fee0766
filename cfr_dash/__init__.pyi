from cfr_dash.errors import InputError as InputError
from cfr_dash.library.data import Data as Data
from cfr_dash.library.functions import DataWarning as DataWarning
from cfr_dash.library.functions import counts as counts
from cfr_dash.library.functions import estimate as estimate
from cfr_dash.library.functions import groups as groups
from cfr_dash.library.functions import places as places
from cfr_dash.library.functions import read as read
from cfr_dash.library.functions import summary as summary

__version__: str
