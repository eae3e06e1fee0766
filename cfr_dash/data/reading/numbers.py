"""A column of counts."""

import math

import numpy as np

from cfr_dash.arrays import Floats
from cfr_dash.data.reading.table import Column
from cfr_dash.errors import InputError

# An empty cell, and how R and Python write a missing number.
BLANKS = ("", "NA", "NaN", "nan")
LARGEST = 1e12


def parse_numbers(column: Column) -> Floats:
    """Each row's number, or NaN where it is blank."""
    numbers = [_parse_number(column, code) for code in range(len(column.texts))]
    return np.array(numbers, np.float64)[column.codes]


def _parse_number(column: Column, code: int) -> float:
    text = column.texts[code]
    if text in BLANKS:
        return math.nan
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if math.isnan(number):
        raise InputError(f"The {column.cite(code)} is not a number.")
    if abs(number) > LARGEST:
        raise InputError(f"The {column.cite(code)} is too large to be a count of people.")
    return number
