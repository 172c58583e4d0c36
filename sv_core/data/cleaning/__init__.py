"""Stage 4: from the chosen rows and columns to one log return a period, with an account of the rest."""
