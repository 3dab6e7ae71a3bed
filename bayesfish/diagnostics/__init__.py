"""Checks of a fit against its data, its past and its priors."""
