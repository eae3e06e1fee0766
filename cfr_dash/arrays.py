"""Names for the types used throughout."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

Counts = ArrayLike
"""New counts, one a day and oldest first. NaN is an unreported day, which is not a zero."""

Pause = Callable[[], None]
"""Called between the steps of a long computation, so that its caller can put other work first."""
