"""Other forms, priors or indices for one stock, side by side and pooled into one advice."""
