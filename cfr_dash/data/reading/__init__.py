"""Reading files of counts: bytes -> columns of text -> rows of numbers -> a data set."""

from cfr_dash.data.reading.files import read_files
from cfr_dash.data.reading.layouts import OWID_SOURCE
from cfr_dash.data.reading.options import ROLES, ReadOptions

__all__ = ["OWID_SOURCE", "ROLES", "ReadOptions", "read_files"]
