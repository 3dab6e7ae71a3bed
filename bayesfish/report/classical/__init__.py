"""The report on the classical models, one a file."""
