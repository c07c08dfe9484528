"""The library that does GDE3's steps. pyproject.toml decides which is installed; both take the same steps."""

import pymoo

if pymoo.__version__ == "0.6.1":  # the one that pymoode needs
    from sheetshop_solver.evolution import pymoode_backend as _chosen
else:
    from sheetshop_solver.evolution import pymoo_backend as _chosen  # type: ignore[no-redef]

Algorithm, crowding_distances, rand_1_bin = _chosen.Algorithm, _chosen.crowding_distances, _chosen.rand_1_bin
