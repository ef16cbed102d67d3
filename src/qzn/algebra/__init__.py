"""QZNs, quantum fuzzy sets and fidelity; classical fuzzy numbers and Z-numbers."""
