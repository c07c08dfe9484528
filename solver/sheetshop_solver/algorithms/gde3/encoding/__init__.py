"""Between the instance and its schedules on one side, and the kernels' arrays and genes on the other."""
