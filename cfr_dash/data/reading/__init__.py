"""Reading files of counts: bytes -> columns of text -> rows of numbers -> a data set."""

from cfr_dash.data.reading.files import read_files, read_open_file
from cfr_dash.data.reading.layouts import OWID_SOURCE
from cfr_dash.data.reading.options import ROLES, ReadOptions
from cfr_dash.data.reading.unpacking import is_compressed

__all__ = ["OWID_SOURCE", "ROLES", "ReadOptions", "is_compressed", "read_files", "read_open_file"]
