"""Growth, maturity, natural mortality and yield per recruit, as parts of an assessment."""
