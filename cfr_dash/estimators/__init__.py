"""Case fatality estimators: arrays in, results out.

The names listed here are the library's public surface. Series hold new counts, one a day and
oldest first, with NaN on unreported days.
"""

from cfr_dash.errors import InputError
from cfr_dash.estimators.bias import (
    RatioBias,
    misspecification_factor,
    misspecified_bias,
    well_specified_bias,
)
from cfr_dash.estimators.bias_flags import BiasFlags, Flag, flag_lagged_bias
from cfr_dash.estimators.convolutional import convolutional_ratio
from cfr_dash.estimators.delay import Delay
from cfr_dash.estimators.estimate import Estimate
from cfr_dash.estimators.garske import garske_ratio
from cfr_dash.estimators.lagged import best_lag, lagged_ratio
from cfr_dash.estimators.naive import naive_ratio
from cfr_dash.estimators.robust import RobustFit, robust_rates

__all__ = [
    "BiasFlags",
    "Delay",
    "Estimate",
    "Flag",
    "InputError",
    "RatioBias",
    "RobustFit",
    "best_lag",
    "convolutional_ratio",
    "flag_lagged_bias",
    "garske_ratio",
    "lagged_ratio",
    "misspecification_factor",
    "misspecified_bias",
    "naive_ratio",
    "robust_rates",
    "well_specified_bias",
]
