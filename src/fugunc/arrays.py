"""Names for the kinds of array, beside the models' Array of floats."""

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Counts = NDArray[np.integer]
Places = NDArray[np.intp]
