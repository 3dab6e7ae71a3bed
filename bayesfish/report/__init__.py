"""Plots, the HTML report, `results.json` and CSV tables."""
