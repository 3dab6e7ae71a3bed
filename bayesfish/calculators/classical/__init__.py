"""The models of the classical school of fisheries science, one a file."""
