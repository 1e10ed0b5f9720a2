"""Names for array types. Shapes stand in each function's docstring, frames first."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Labels = NDArray[Any]
"""Of Python's strings."""
