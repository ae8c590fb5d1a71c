"""The contour of 47 CFR 15.712(a), from curves, antenna patterns and terrain. Arrays in, arrays out."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
