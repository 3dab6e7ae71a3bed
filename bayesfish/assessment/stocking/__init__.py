"""The cohort model, its food budget, and the release that a food supply supports."""
