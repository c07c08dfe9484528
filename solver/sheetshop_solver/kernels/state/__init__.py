"""The arrays that kernels work on."""
