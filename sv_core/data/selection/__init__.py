"""Stage 3: the rows and columns of a table that hold one series, and what kind of values they are."""
