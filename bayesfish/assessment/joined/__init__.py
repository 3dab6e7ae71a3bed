"""The time series of a stock, joined with its life history into dynamics for a TAC."""
