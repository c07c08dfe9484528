"""Genes or objectives, with a row for each individual."""

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]
