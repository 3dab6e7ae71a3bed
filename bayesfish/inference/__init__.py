"""Priors, compiling, sampling, and the fit with its file."""
