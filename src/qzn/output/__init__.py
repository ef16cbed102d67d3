"""Results as terminal tables, files, plots and the HTML report."""
