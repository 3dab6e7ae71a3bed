"""The report on stock and recruitment, the degradation threshold and its early warnings."""
