"""Benchmarks. `make benchmarks` runs them all; each prints Markdown tables."""
