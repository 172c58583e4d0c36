"""From returns to parameters, with their uncertainty."""
