"""Forecasts of biomass from the early years of many stocks, scored against the later years."""
