"""Scores from the closed form: kernels, top-k and Dask."""
