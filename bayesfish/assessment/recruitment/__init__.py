"""Stock–recruitment: the fitted curve, the mechanistic model, and their thresholds."""
