"""Names for the array types in annotations."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]
Single = NDArray[np.float32]
# Real, or complex for IQ data.
Samples = NDArray[Any]
