"""Names for the array types in annotations."""

import numpy as np
from numpy.typing import NDArray

Real = NDArray[np.float64]
Complex = NDArray[np.complex128]
Single = NDArray[np.float32]
